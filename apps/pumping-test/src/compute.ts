import { type Case, type History, solve } from "dualpore";
import { type Aquifer, exactDrawdown, WELL } from "./exact.ts";

const macro = { conductivity: 2, specificStorage: 2e-6 };

export const AQUIFERS: Readonly<Record<string, Aquifer>> = {
  Theis: { macro },
  "Warren and Root": { macro, micro: { conductivity: 0, specificStorage: 1e-4 }, exchange: 1e-4 },
  "Two conducting": { macro, micro: { conductivity: 1, specificStorage: 1e-4 }, exchange: 1e-4 },
};

/** Of the observation well. */
export const DISTANCE = 10;
/** No drawdown gets this far. */
const REACH = 1e5;

export interface Settings {
  readonly cells: number;
  readonly order?: number;
  readonly time: { readonly end: number; readonly step?: number; readonly tolerance?: number };
}

/** A drawdown at the end of each step. */
export interface Curve {
  readonly computed: readonly number[];
  readonly exact: readonly number[];
}

export interface Test {
  readonly times: readonly number[];
  readonly well: Curve;
  readonly observed: Curve;
}

/** Pumps an aquifer, on cells of equal length in ln r. */
export async function pump(aquifer: Aquifer, { cells, order = 1, time }: Settings): Promise<Test> {
  const { radius, length, pumped } = WELL;
  const growth = [(REACH / radius) ** (1 / cells)];
  const { summary } = await solve({
    ...aquifer,
    mesh: { axisymmetric: true, origin: [radius], box: [REACH - radius], divisions: [cells], growth, cell: "interval" },
    thickness: length,
    macro: { ...aquifer.macro, boundary: { right: { head: 0 } } },
    wells: { well: { boundary: "left", rate: -pumped, networks: aquifer.micro?.conductivity ? "both" : "macro" } },
    method: { order },
    time,
    probes: [[DISTANCE]],
  } satisfies Case);
  const { times, wells, probes } = summary.history as Required<History>;
  const curve = (heads: readonly number[], distance: number): Curve => ({
    computed: heads.map((head) => -head),
    exact: times.map((t) => exactDrawdown(aquifer, distance, t)),
  });
  return { times, well: curve(wells.well.head, radius), observed: curve(probes[0].h1, DISTANCE) };
}

/** The relative error at the last step. */
export function lastError({ computed, exact }: Curve): number {
  return Math.abs(computed[exact.length - 1] / exact[exact.length - 1] - 1);
}

/** The greatest error of any step, over the last drawdown. */
export function worstError({ computed, exact }: Curve): number {
  return Math.max(...exact.map((value, i) => Math.abs(computed[i] - value))) / exact[exact.length - 1];
}

/** As the dip begins. Later the error of the steps falls below that of the inversion. */
const STUDY_END = 0.02;

/** For each study, the settings with n cells or steps, whose other error is far smaller. */
export const STUDIES = {
  cells: (n: number): Settings => ({ cells: n, time: { end: STUDY_END, tolerance: 1e-5 } }),
  steps: (n: number): Settings => ({ cells: 90, order: 3, time: { end: STUDY_END, step: STUDY_END / n } }),
};

import { solve } from "dualpore";
import { AQUIFER, baiocchi, barenblatt, DAM, DISCHARGE, dupuit, MOUND, neuman, STRIP } from "./exact.ts";

/** A computed curve beside the exact one. */
export interface Comparison {
  readonly x: readonly number[];
  readonly computed: readonly number[];
  readonly exact: readonly number[];
  /** That of the dam, over Charny's. */
  readonly discharge?: number;
}

const accuracy = { each: false };

/** The largest error, as a share of the largest exact value. */
export function worstError({ computed, exact }: Comparison): number {
  return Math.max(...computed.map((value, i) => Math.abs(value - exact[i]))) / Math.max(...exact);
}

function places(count: number, length: number): number[] {
  return Array.from({ length: count }, (_, i) => (length * (i + 0.5)) / count);
}

async function strip(cells: number): Promise<Comparison> {
  const { length, conductivity, recharge, left, right } = STRIP;
  const x = places(cells, length);
  const { summary } = await solve({
    mesh: { box: [length], divisions: [cells], cell: "interval" },
    bottom: 0,
    macro: { conductivity, recharge, boundary: { left: { head: left }, right: { head: right } } },
    probes: x.map((at) => [at]),
    accuracy,
  });
  return { x, computed: summary.probes.map(({ h1 = 0 }) => h1), exact: x.map(dupuit) };
}

async function mound(cells: number): Promise<Comparison> {
  const { height, reach, conductivity, specificYield } = MOUND;
  const [x, end] = [places(25, 400), 100];
  const { summary } = await solve({
    mesh: { box: [400], divisions: [cells], cell: "interval" },
    bottom: 0,
    macro: { conductivity, specificYield, initial: `max(${height} * (1 - (x / ${reach})^2), 0)` },
    time: { end },
    probes: x.map((at) => [at]),
  });
  return {
    x,
    computed: summary.probes.map(({ saturated1 = 0 }) => saturated1),
    exact: x.map((at) => barenblatt(at, end)),
  };
}

async function dam(cells: number): Promise<Comparison> {
  const { width, upstream, downstream, conductivity } = DAM;
  const x = places(10, width);
  const { summary } = await solve({
    mesh: { box: [width, 1.2 * width], divisions: [cells, 1.2 * cells], cell: "quadrilateral" },
    waterTable: true,
    macro: { conductivity, boundary: { left: { head: upstream }, right: { head: downstream } } },
    probes: x.map((at) => [at, 1]),
    accuracy,
  });
  const computed = summary.probes.map(({ waterTable1 = 0 }) => waterTable1);
  return { x, computed, exact: x.map(baiocchi()), discharge: Number(summary.budget?.in) / DISCHARGE };
}

async function pumpingTest(cells: number): Promise<Comparison> {
  const { depth, screen, rate, radial, vertical, storage, specificYield } = AQUIFER;
  const [x, radius, probe] = [[1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], 0.1, [10, 5]];
  const { summary } = await solve({
    mesh: {
      origin: [radius, 0],
      box: [3000, depth + 2],
      divisions: [cells, (11 * cells) / 40],
      growth: [30_000 ** (1 / cells), 1],
      cell: "quadrilateral",
      axisymmetric: true,
      boundaries: { screen: `x < ${radius * 1.00001} && y < ${screen}` },
    },
    waterTable: true,
    macro: {
      conductivity: [radial, vertical],
      specificStorage: storage,
      specificYield,
      initial: depth,
      boundary: { screen: { normalVelocity: rate / (2 * Math.PI * radius * screen) } },
    },
    time: { end: 10, report: x },
    probes: [probe],
  });
  const heads = summary.history?.probes?.[0].h1 as number[];
  return { x, computed: heads.map((head) => depth - head), exact: x.map((time) => neuman(probe[0], probe[1], time)) };
}

/** Each problem, with the numbers of cells along it and the axes of its picture. */
export const PROBLEMS = {
  Dupuit: { run: strip, cells: [20, 40, 80], axes: { xLabel: "x (m)", yLabel: "water table (m)" } },
  Barenblatt: { run: mound, cells: [50, 100, 200], axes: { xLabel: "x (m)", yLabel: "depth after 100 days (m)" } },
  "Rectangular dam": { run: dam, cells: [10, 20, 40], axes: { xLabel: "x (m)", yLabel: "water table (m)" } },
  Neuman: { run: pumpingTest, cells: [40, 80, 160], axes: { xLabel: "days", yLabel: "drawdown (m)", xLog: true } },
};

import { readFileSync } from "node:fs";
import { fieldAt, type NodalField } from "@dualpore/mesh";
import { parseCase, type Step, solve, type TransportSummary } from "dualpore";

/** Changes to the case. In the control a still thicker fluid pushes the same one, slowly, and so in longer steps. */
export const RUNS = {
  Conservative: [],
  SUPG: ["transport.scheme=supg"],
  Control: ["parameters.R=-3", "parameters.mu0=1e-3 * exp(6)", "transport.time={ step: 2e-4, end: 6e-3 }"],
} satisfies Record<string, string[]>;

export interface Frame {
  readonly time: number;
  readonly c: NodalField;
}

export interface Run {
  /** At t = 0 and after each step. */
  readonly frames: readonly Frame[];
  readonly transport: TransportSummary;
}

export async function fingering(set: readonly string[]): Promise<Run> {
  const source = readFileSync(new URL("../case.yaml", import.meta.url));
  const frames: Frame[] = [];
  const onStep = ({ time, fields: { c } }: Step): void => {
    frames.push({ time, c: { ...c, values: c.values.slice() } });
  };
  const { summary } = await solve(parseCase(source, { fileName: "case.yaml", set }), { onStep });
  return { frames, transport: summary.transport as TransportSummary };
}

const [COLUMNS, ROWS, HEIGHT] = [400, 40, 0.4];

/** c on a grid over the cell, by columns. */
function sampled(c: NodalField): number[][] {
  return Array.from({ length: COLUMNS }, (_: unknown, i: number): number[] =>
    Array.from(
      { length: ROWS },
      (_: unknown, j: number): number =>
        (fieldAt(c, [(i + 0.4) / COLUMNS, (HEIGHT * (j + 0.5)) / ROWS]) as number[])[0],
    ),
  );
}

function mean(values: number[]): number {
  return values.reduce((sum: number, value: number): number => sum + value) / values.length;
}

/**
 * The length over which the mean of c across the cell lies between 0.05 and 0.95, and the share of the solute that
 * is in the lower, more permeable layer.
 */
export function frontShape(c: NodalField): { mixingLength: number; lowerShare: number } {
  const columns = sampled(c);
  const means = columns.map(mean);
  const mixed = means.filter((value: number): boolean => value > 0.05 && value < 0.95);
  const lower = mean(columns.map((column: number[]): number => mean(column.slice(0, ROWS / 2))));
  return { mixingLength: mixed.length / COLUMNS, lowerShare: lower / (2 * mean(means)) };
}

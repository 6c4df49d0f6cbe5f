import type { FieldName, SoluteBalance, SolverReport, TransportStatistics } from "@dualpore/forms";

/** The fields at one point. */
export interface Probe {
  readonly at: readonly number[];
  readonly p1: number;
  readonly p2: number;
  readonly u1: readonly number[];
  readonly u2: readonly number[];
  /** With transport. */
  readonly c?: number;
}

/** Each field's distance from the case's `exact`. Pressures have the broken H1 seminorm too. */
export type FieldErrors = Partial<Record<FieldName, { readonly l2: number; readonly h1?: number }>>;

/** One solve of an adaptive run. */
export interface AdaptStep {
  readonly cells: number;
  readonly unknowns: number;
  /** The root of the sum of the cells' squared error indicators. */
  readonly indicator: number;
  readonly errors?: FieldErrors;
}

/** What happened to the solute over a whole run. */
export interface TransportSummary extends TransportStatistics {
  readonly scheme: "conservative" | "supg";
  readonly steps: number;
  /** The end, at which the rest of the summary holds. */
  readonly time: number;
  readonly flowSolves: number;
  readonly solute: SoluteBalance;
  /** The solute that has left through each boundary that the case names. */
  readonly outflow: Readonly<Record<string, number>>;
}

/** What a run found, as `summary.json` holds it. Every number in it is finite. */
export interface Summary {
  readonly formatVersion: 1;
  readonly title?: string;
  readonly cells: number;
  /** The four fields' unknowns, without multipliers. */
  readonly unknowns: number;
  readonly solver: SolverReport;
  /** Over all of an adaptive run's solves. `total` runs from reading the mesh to this summary. */
  readonly seconds: { readonly assemble: number; readonly solve: number; readonly total: number };
  readonly probes: readonly Probe[];
  /** The conserved flux out through each boundary that the case names. */
  readonly outflow: Readonly<Record<string, { readonly macro: number; readonly micro: number }>>;
  /** The worst cell's imbalance, by the conserved flux and by the velocity itself. */
  readonly massBalance: { readonly conserved: number; readonly raw: number };
  readonly errors?: FieldErrors;
  /** Every solve of an adaptive run, from the case's own mesh to the last. */
  readonly adapt?: readonly AdaptStep[];
  readonly transport?: TransportSummary;
  /** The name of each line's CSV file. */
  readonly lines?: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

export function summaryJson(summary: Summary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}

import type { Line, Table } from "@dualpore/io";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type {
  Budget,
  CaptureZone,
  FieldName,
  FlowMethod,
  FlowProgress,
  FlowSolution,
  FractureFlow,
  NetworkName,
  PathLine,
  SoluteBalance,
  SoluteBudget,
  SolverReport,
  TransientState,
  TransportState,
  TransportStatistics,
} from "@dualpore/porous";
import type { Threads } from "@dualpore/solvers";
import type { Lattice } from "../model/lattice.ts";
import type { LoadOptions } from "../model/model.ts";
import type { Section } from "./blocks.ts";
import type { Presentation } from "./units.ts";

// What `solve` takes and gives. All of it is public.

/** Where a run has got to. */
export interface Progress extends Omit<FlowProgress, "stage"> {
  readonly stage: FlowProgress["stage"] | "mesh" | "transport" | "measure" | "write";
  /** In an adaptive run, how many refinements have been made. */
  readonly adaptStep?: number;
  /** In a run in time, how many of its steps have been taken, and the time reached. `steps` is as in `Step`. */
  readonly timeStep?: { readonly step: number; readonly steps: number; readonly time?: number; readonly end?: number };
  /** One of the summary's warnings, for which the user may not want to wait. */
  readonly warning?: string;
}

/** All that a run needs to go on from a step exactly as it would have. Its parts are not for reading. */
export interface RunState {
  readonly step: number;
  readonly time?: number;
  readonly flow?: TransientState;
  readonly discrepancy?: number;
  /** @internal */
  readonly turns?: Turns;
  /** Of a flow without storage. */
  readonly volumes?: Summary["volumes"];
  /** The history so far. Earlier releases kept it as `moments`. */
  readonly recording?: object;
  readonly moments?: readonly object[];
  readonly solute: TransportState;
  readonly coupling?: { readonly seen: Float64Array; slope: Float64Array; halvings: number; solves: number };
  /** What the step's flow solve started from. The solve is repeated, which restores all that follows from it. */
  readonly guess: Float64Array | undefined;
  /** Of the flow. Without it, the paper's. */
  readonly variant?: FlowMethod["variant"];
  /** Whether the mesh has small cells where wells and narrow gaps need them. Those of earlier releases have none. */
  readonly remeshes?: boolean;
  readonly rows: readonly number[][];
  readonly warnings: readonly string[];
  readonly seconds: { readonly assemble: number; readonly solve: number; readonly total: number };
}

/** @internal The values of h1 or p1 at a time at which their mean turned. */
export interface Turn {
  readonly time: number;
  readonly mean: number;
  /** How far the mean had ranged by then. */
  readonly range: number;
  readonly values: Float64Array;
}

/** @internal The highest peak and the lowest trough of the mean head so far, and how the search for them stands. */
export interface Turns {
  readonly high?: Turn;
  readonly low?: Turn;
  /** The furthest that the mean has got in its present `direction`. */
  readonly candidate?: Turn;
  readonly direction?: number;
  readonly least?: number;
  readonly most?: number;
}

/** A run in time at t = 0, or at the end of a step. */
export interface Step {
  /** From 0. */
  readonly step: number;
  /** How many there will be; or where the run chooses them, how many at most. */
  readonly steps: number;
  readonly time: number;
  readonly isLast?: boolean;
  /** Whether `time.outputEvery` asks for this step. The first and the last always count. */
  readonly isOutput: boolean;
  /** The fields that the case has, named as in `Result`. The next step overwrites c's values, so copy them to keep them. */
  readonly fields: Readonly<
    Record<FieldName | "c", NodalField> &
      Partial<Record<"h1" | "h2" | "c1" | "c2" | "saturated1" | "saturated2", NodalField>>
  >;
  /** @internal The films take their wells, fractures and units from it. */
  readonly subject?: { readonly presentation?: Presentation; readonly solution: Pick<FlowSolution, "problem"> };
  /** For the option `resume`. Call it before `onStep` ends. */
  save(): RunState;
}

/** Options of `solve`. */
export interface SolveOptions extends LoadOptions {
  /** Default: one thread. `nodeThreads(n)` of `@dualpore/solvers/node` gives more. */
  readonly threads?: Threads;
  /** Called from within the solve, which does not yield to the event loop. If it throws, the run stops. */
  readonly onProgress?: (progress: Progress) => void;
  /** In a run in time, called at t = 0 and after each step. The run waits for it, and stops if it throws. */
  readonly onStep?: (step: Step) => void | Promise<void>;
  /** In a run in time, called once the case's files are read. It may return what `Step.save` gave for the same case. */
  readonly resume?: () => RunState | undefined;
}

/** The fields at one point. A case in heads has h1 and h2 for p1 and p2, and none has a field of an absent or still network. */
export interface Probe {
  readonly at: readonly number[];
  readonly p1: number;
  readonly p2: number;
  readonly u1: readonly number[];
  readonly u2: readonly number[];
  readonly h1?: number;
  readonly h2?: number;
  /** With a water table: in a map the saturated thickness, and in a section or a solid the water table's height. */
  readonly saturated1?: number;
  readonly saturated2?: number;
  readonly waterTable1?: number;
  readonly waterTable2?: number;
  /** With transport: c, or where each network has its own, c1 and c2. */
  readonly c?: number;
  readonly c1?: number;
  readonly c2?: number;
}

/** Each field's distance from the case's `exact`. Pressures have the broken H1 seminorm too. */
export type FieldErrors = Partial<Record<FieldName | "h1" | "h2", { readonly l2: number; readonly h1?: number }>>;

/** One solve of an adaptive run. */
export interface AdaptStep {
  readonly cells: number;
  readonly unknowns: number;
  /** The root of the sum of the cells' squared error indicators. */
  readonly indicator: number;
  /** The estimated relative error of the flow. */
  readonly accuracy?: number;
  /** Once that meets the tolerance, the largest relative error of any answer. */
  readonly worst?: number;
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
  /** The account of each concentration, by its name. `through` is its part of `outflow`. */
  readonly budget: Readonly<Record<string, SoluteBudget & { readonly through: Readonly<Record<string, number>> }>>;
}

/** A well's head, or in pressure form its pressure, and its pump's rate. */
export interface WellSummary {
  readonly head?: number;
  readonly pressure?: number;
  readonly rate: number;
}

/** What a run in time has seen. Each list has one entry for each of `times`. */
export interface History {
  readonly times: readonly number[];
  /** In the summary of a case with `time.start`: those times, as 2024-03-01 or 2024-03-01 08:30. */
  readonly dates?: readonly string[];
  /** At each probe, its heads or pressures and its concentrations, by name. */
  readonly probes: readonly Readonly<Record<string, readonly number[]>>[];
  /** For each well, the keys of its `WellSummary`, and with transport the `concentration` that it pumps. */
  readonly wells?: Readonly<Record<string, Readonly<Record<string, readonly number[]>>>>;
  /** With transport, the solute over the water that leaves each named boundary. */
  readonly effluent?: Readonly<Record<string, readonly number[]>>;
  /** The terms of the budget. */
  readonly budget: Readonly<Record<string, readonly number[]>>;
  /** The model's value for each observation that is not listed above. For a drawdown, it is the head. */
  readonly observed?: Readonly<Record<string, readonly number[]>>;
  /** The same for each prediction that is made in this run. */
  readonly predicted?: Readonly<Record<string, readonly number[]>>;
}

/** One of the case's observations beside the model, in the case's units. */
export interface Comparison {
  readonly name: string;
  readonly of: string;
  readonly sigma: number;
  /** Its point, or that of its well. */
  readonly at?: readonly number[];
  /** In order. A steady case has none, and one value. */
  readonly times?: readonly number[];
  readonly measured: readonly number[];
  readonly modelled: readonly number[];
  /** The model at t = 0 and at the end of every step. */
  readonly curve?: { readonly times: readonly number[]; readonly values: readonly number[] };
}

/** How far the model is from the observations, unweighted: over all their values, and for each. */
export interface Misfit {
  readonly count: number;
  readonly rmse: number;
  /** `bias` is the mean of model − measured. */
  readonly observations: Readonly<
    Record<string, { readonly count: number; readonly rmse: number; readonly bias: number }>
  >;
}

/** A fitted value. It has no error if it is on a bound, or the data say nothing of it, or the fit was stopped. */
export interface FittedParameter {
  readonly value: number;
  readonly standardError?: number;
  /** Of 95%. That of a positive parameter is symmetric in its logarithm. */
  readonly interval?: readonly [number, number];
}

/** A parameter that a fit has let vary from place to place. */
export interface FieldSummary {
  /** The number of its pilot points. */
  readonly points: number;
  /** Their least and greatest values. */
  readonly range: readonly [number, number];
  /** The least and the greatest standard deviation that is left, in the terms of its prior. */
  readonly factor?: readonly [number, number];
  readonly deviation?: readonly [number, number];
  /** The names of its maps. */
  readonly files: readonly string[];
}

/** A fitted field's values at its pilot points, and their standard deviations, which are factors if it `isFactor`. */
export interface FoundField {
  readonly values: Lattice;
  readonly doubt?: Lattice;
  readonly isFactor: boolean;
}

/** The values below which these shares of some samples lie. */
export type Percentiles = Readonly<Record<"2.5%" | "10%" | "50%" | "90%" | "97.5%", number>>;

/** The models that were drawn from a fit's distribution. */
export interface SamplesSummary {
  /** How many were run, and how many more could not be. */
  readonly count: number;
  readonly failed: number;
  readonly seed: number;
  /** Of their misfits. */
  readonly rmse: Percentiles;
  /** Each `file` maps the probability that ground lies in the zone. */
  readonly captureZones?: readonly (Pick<WellZone, "well" | "network" | "time"> & {
    readonly area: Percentiles;
    readonly file: string;
  })[];
}

/** What samples give beside their summary. */
export interface SampledResults {
  /** Each one's misfit, plain parameters and predictions. */
  readonly table: Table;
  /** By the name of its file, each capture zone's probability on a grid. */
  readonly chances: ReadonlyMap<string, NodalField>;
}

/** What a fit has found. */
export interface FitSummary {
  readonly converged: boolean;
  readonly iterations: number;
  readonly runs: number;
  readonly seconds: number;
  readonly parameters: Readonly<Record<string, FittedParameter>>;
  /** Those with a `range` are here instead. */
  readonly fields?: Readonly<Record<string, FieldSummary>>;
  readonly samples?: SamplesSummary;
  /** Between those that are off their bounds and have an effect, by both names. */
  readonly correlations: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

/** One of the case's `predictions`. After a fit it has an error, unless a warning says why not. */
export interface Prediction {
  readonly value: number;
  readonly standardError?: number;
  /** Of 95%. */
  readonly interval?: readonly [number, number];
  /** For each fitted parameter, the share of the variance that would go if that one were known. */
  readonly shares?: Readonly<Record<string, number>>;
  /** After a fit with samples. */
  readonly percentiles?: Percentiles;
}

/** @internal */
export interface AskedPrediction {
  readonly of: string;
  readonly at?: readonly number[];
  readonly well?: string;
  readonly boundary?: string;
  readonly term?: string;
  readonly time?: number;
  readonly in?: string;
  readonly changeIn?: string;
}

/** The summary of a scenario's run. */
export interface ScenarioSummary extends Summary {
  /** Its numbers less those of the case on the same steps. Places and times stay as they are. */
  readonly change: Pick<Summary, "probes" | "wells" | "volumes" | "history"> & {
    readonly budget: Pick<Budget, "in" | "out" | "terms">;
  };
  /** The names of the files that hold its drawdown. */
  readonly files: readonly string[];
}

/** What a scenario has given, beside its summary. */
export interface ScenarioResult {
  readonly result: Result;
  /** The case's heads or pressures less the scenario's, at the end, for each network. */
  readonly drawdowns: readonly NodalField[];
  /** Its history less the case's, at t = 0 and at the end of every step. */
  readonly change?: History;
}

/** Where a path starts and stops. The other keys are those of its last point in `PathLine`. */
export interface PathSummary {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly time: number;
  readonly share: number;
  readonly end?: string;
}

/** The lines of one of a case's `paths`. */
export interface PathSet {
  readonly name: string;
  readonly network: NetworkName;
  readonly direction: "forward" | "backward";
  readonly lines: readonly PathLine[];
}

/** A well's capture zone in one network, for one travel time. */
export interface WellZone extends CaptureZone {
  readonly well: string;
  readonly network: NetworkName;
  readonly time: number;
}

/** The errors that the mesh is estimated to cause. A large run has only `flow`, unless its case has `accuracy.each`. */
export interface Accuracy {
  /** The relative error of `budget.in`, from the gap between the heads and the flux. It errs on the high side. */
  readonly flow: number;
  /** Whether it has only `flow`, and `accuracy.each` may give no more. */
  readonly flowOnly?: boolean;
  /** The largest relative error of any answer, and that answer in words. */
  readonly worst?: { readonly relative: number; readonly of: string };
  /** This and the following are absolute errors, each under the path of its value in the summary. */
  readonly wells?: Summary["wells"];
  readonly budget?: Pick<Budget, "in" | "terms">;
  readonly outflow?: Summary["outflow"];
  readonly probes?: readonly Partial<Pick<Probe, "p1" | "p2" | "h1" | "h2">>[];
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
  /** Where the water comes from and goes to. Summaries of the first release lack it. */
  readonly budget?: Budget;
  /** In a run in time: each term of the budget, summed over the run. */
  readonly volumes?: Budget["terms"];
  readonly wells?: Readonly<Record<string, WellSummary>>;
  readonly fractures?: readonly FractureSummary[];
  /** In a run in time: its end, at which the other keys hold, its steps, and the worst discrepancy of any step's budget. */
  readonly time?: { readonly end: number; readonly steps: number; readonly discrepancy: number };
  /** With `time.start`: the dates of t = 0 and of the end, and the `units.time` in which t counts. */
  readonly calendar?: { readonly start: string; readonly end: string; readonly unit: string };
  /** At the times of `time.report`, or else at every step. */
  readonly history?: History;
  /** In a steady run. */
  readonly accuracy?: Accuracy;
  /** The worst cell's imbalance, by the conserved flux and by the velocity itself. */
  readonly massBalance: { readonly conserved: number; readonly raw: number };
  readonly errors?: FieldErrors;
  /** Every solve of an adaptive run, from the case's own mesh to the last. */
  readonly adapt?: readonly AdaptStep[];
  readonly transport?: TransportSummary;
  /** With `observations`. */
  readonly misfit?: Misfit;
  /** After a fit. */
  readonly fit?: FitSummary;
  readonly scenarios?: Readonly<Record<string, ScenarioSummary>>;
  readonly predictions?: Readonly<Record<string, Prediction>>;
  /** The name of each line's CSV file. */
  readonly lines?: Readonly<Record<string, string>>;
  readonly paths?: Readonly<Record<string, readonly PathSummary[]>>;
  readonly captureZones?: readonly Pick<WellZone, "well" | "network" | "time" | "area" | "reach">[];
  /** With `contours`, the names of their files. */
  readonly contours?: readonly string[];
  /** With `geotiff`, the names of the maps. */
  readonly geotiff?: readonly string[];
  /** The numbers of each plugin whose section the case has, by its name. */
  readonly plugins?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly warnings: readonly string[];
}

/** One fracture of a network. Its `flow` is the largest along it, and the other numbers are sums over its pieces. */
export interface FractureSummary extends Pick<FractureFlow, "name" | "network" | "size" | "gained" | "crossing"> {
  readonly flow: number;
}

/** A fracture within one facet of the mesh. */
export interface FracturePiece extends Omit<FractureFlow, "cell"> {
  /** In order round it. */
  readonly corners: readonly (readonly number[])[];
  readonly concentration?: number;
}

/** What a run with transport has seen at t = 0 and at the end of each step. */
export interface Breakthrough {
  readonly times: readonly number[];
  /** The solute in the domain. */
  readonly present: readonly number[];
  /** c, or c1, at each probe. */
  readonly probes: readonly (readonly number[])[];
  /** The solute that has left through each boundary that the case names. What has entered counts as negative. */
  readonly outflow: Readonly<Record<string, readonly number[]>>;
}

/** What `solve` gives. */
export interface Result {
  /** The case file's name, if it was read from one. */
  readonly fileName: string | undefined;
  readonly summary: Summary;
  /** The mesh that the fields live on: in an adaptive run, the last; on a cluster, this rank's part. */
  readonly mesh: Mesh;
  /** Those of a `Probe`; in a run in time, at the end. */
  readonly fields: Readonly<
    Record<FieldName, NodalField> &
      Partial<Record<"h1" | "h2" | "c" | "c1" | "c2" | "saturated1" | "saturated2", NodalField>>
  >;
  /** The history at t = 0 and at the end of every step. */
  readonly everyStep?: History;
  /** With transport. */
  readonly breakthrough?: Breakthrough;
  /** With `observations`. */
  readonly comparisons?: readonly Comparison[];
  /** With `scenarios`. */
  readonly scenarios?: ReadonlyMap<string, ScenarioResult>;
  /** @internal The jumps across which its steps kept their pace. */
  readonly paced?: readonly number[];
  /** @internal In a flow with storage, p1 at t = 0. */
  readonly start?: NodalField;
  /** @internal */
  readonly turns?: Turns;
  /** @internal The case as it was given: its text if it had one, and the changes of `--set`. */
  readonly source?: { readonly text?: string; readonly set: readonly string[]; readonly data: unknown };
  /** After a fit with samples. */
  readonly sampled?: SampledResults;
  /** After a fit of fields. */
  readonly fittedFields?: ReadonlyMap<string, FoundField>;
  /** @internal What the case asks of each prediction. */
  readonly asked?: Readonly<Record<string, AskedPrediction>>;
  /** @internal */
  readonly latticeCells?: ReadonlyMap<string, Uint8Array>;
  /** After a fit: the case's text with the fitted values. */
  readonly fittedCase?: string;
  /** For the functions of `@dualpore/porous`. */
  readonly solution: FlowSolution;
  /** With fractures, which `mesh` and `fields` leave out. */
  readonly fractures?: readonly FracturePiece[];
  /** The case's lines. */
  readonly lines: ReadonlyMap<string, Line>;
  /** If the case asks for either. */
  readonly paths?: readonly PathSet[];
  readonly captureZones?: readonly WellZone[];
  /** @internal */
  readonly presentation?: Presentation;
  /** @internal */
  readonly pluginSections?: (summary: Summary) => Section[];
}

import type { Mesh, NodalField } from "@dualpore/mesh";
import type { FieldAnimation, Table } from "@dualpore/plot";
import type { FlowSolution, WellFocus, WellState } from "@dualpore/porous";
import type { Keys } from "../input/values.ts";
import type { Checker } from "../model/checker.ts";
import type { Model } from "../model/model.ts";
import type { Focus } from "../model/site.ts";
import type { Section } from "./blocks.ts";
import type { Moment } from "./history.ts";
import type { History, Result, RunState, SolveOptions, Summary } from "./types.ts";

/** By the name of a well, the places at which it needs small cells. */
export type AskedFoci = Readonly<Record<string, readonly WellFocus[]>>;

/**
 * One thing that a case can ask for, from its keys to its part of the report. `Spec` is what it reads of the case.
 * Every feature is called for every case, in the order of `FEATURES`.
 */
export interface Feature<Spec> {
  /** Its keys at the top of a case. */
  readonly keys?: Keys;
  /** Its keys under both `macro` and `micro`. */
  readonly networkKeys?: Keys;
  /**
   * Finds the mistakes that only the mesh or a file shows; `checker.read` reads one. Sections with other mistakes are
   * missing from `spec`.
   */
  check?(spec: Partial<Spec>, mesh: Mesh, checker: Checker): void | Promise<void>;
  /** Marks cells to be cut in two as the mesh is made. It is asked again, one `level` on, until it marks none. */
  mark?(spec: Partial<Spec>, mesh: Mesh, level: number, asked: AskedFoci): Uint8Array | undefined;
  /** In place of that, the points at which the mesh of an outline is made finer. */
  foci?(spec: Partial<Spec>, asked: AskedFoci): Focus[];
  /** Where the model shows that it needs smaller cells than were `asked` for so far. The mesh is then made again. */
  ask?(model: Model<Spec>, asked: AskedFoci): AskedFoci | undefined;
  /** Gives the finished mesh the thin cells that it needs. */
  open?(spec: Partial<Spec>, mesh: Mesh, checker: Checker): Mesh | undefined;
  /** Gives the parts of the model that it adds or replaces. An adaptive run calls it for each mesh. */
  bind?(model: Model<Spec>): Partial<Model> | undefined;
  /** Its part in the steps of one run, with all that it must remember between them. */
  start?(run: Run<Spec>): Participant | undefined;
  /** Its keys of the summary, if they follow from the last fields alone. */
  measure?(run: Run<Spec>): Partial<Summary> | undefined;
  /** Its part of the history at `run.time`. At t = 0 there may be fields, but no solution yet. */
  record?(run: Run<Spec>): Moment | undefined;
  /** Its line at the head of the terminal's summary. */
  headline?(summary: Summary): string | undefined;
  /** Its table on the terminal and in the studio. A terminal shortens it, unless it is `whole`. */
  table?(summary: Summary, result?: Result): Table & { readonly whole?: boolean };
  /** Its sections of the report. All ranks call it, and the first writes them. */
  report?(result: Result, animations: readonly FieldAnimation[]): Section[];
}

/** What the features share while a case is solved. */
export interface Run<Spec = unknown> {
  readonly options: SolveOptions;
  /** The state that this run resumes. */
  readonly saved: RunState | undefined;
  readonly seconds: { assemble: number; solve: number };
  /** The time steps taken, or the refinements made. */
  step: number;
  time: number;
  /** On the present mesh, as are those below. */
  model: Model<Spec>;
  solution: FlowSolution;
  fields: Record<string, NodalField>;
  wells: Readonly<Record<string, WellState>>;
  warnings: Set<string>;
  /** What the features have recorded at t = 0 and at each step so far, if anything. */
  history(): History | undefined;
  /** Solves the flow at a time within the step under way, with c as it now reads it. One with storage knows only the step's end. */
  solveFlow(time: number): FlowSolution;
}

/** A feature's part in one run. The loop calls each method on all participants before the next method. */
export interface Participant {
  /** Brings its fields and records up to `run.time`, on the present mesh. */
  update?(): void;
  /** Its part of a checkpoint. */
  save?(): Partial<RunState>;
  /** A mesh on which to solve again. */
  refine?(): Mesh | undefined;
  /** When the next step ends, which is no later than the `limit` of those before it. Without any, the run ends. */
  nextTime?(limit: number | undefined): number | undefined;
  /** Takes the place of the feature's `record`. */
  record?(): Moment | undefined;
  /** Moves what it holds from `run.time` to `time`. */
  advance?(time: number): void;
  /** Takes the place of the feature's `measure`. */
  measure?(): Partial<Summary> | undefined;
  /** Its keys of the result. */
  result?(): Partial<Result>;
  /** Called however the run ends. */
  dispose?(): void;
}

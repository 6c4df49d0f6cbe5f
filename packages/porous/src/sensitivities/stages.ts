// A run as a chain of equations, each solved for one state from those before it.

import type { Field, Term } from "@dualpore/fem";
import type { Stage } from "@dualpore/fem/internal";
import { flowModel } from "../discretizations/index.ts";
import type { FlowModel } from "../model/model.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";
import { FlowSolver } from "../solver/solve.ts";
import { type SolvedStage, steadyProblem, TransientFlow, type TransientOptions } from "../solver/transient.ts";
import { unconfined } from "../water-table/saturation.ts";
import type { TimedModel } from "./equations.ts";
import { functionalOf, sparseOf } from "./readings.ts";

/** A problem, with what a `TransientFlow` needs of it if it is one in time. */
export interface TimedProblem extends Partial<Pick<TransientOptions, "setTime" | "startFrom">> {
  readonly problem: FlowProblem;
}

/** A step that ends at `end`. It `isFirst` after a jump in the data, and may then keep the pace. */
export interface FixedStep {
  readonly end: number;
  readonly isFirst?: boolean;
  readonly atPace?: boolean;
}

/** The unknown of a `row` starts from a `factor` times that of the steady start in the row `from`. */
type StartEntry = readonly [row: number, from: number, factor: number];

/** How the state at t = 0 is made. The `idle` wells start from the mean pressure round them. */
export interface Start {
  readonly entries: readonly StartEntry[];
  readonly idle: readonly string[];
}

/** A stage whose history is the sum of the earlier states of some indices, with weights. */
export interface LinkedStage extends Pick<Stage, "time" | "length" | "history"> {
  readonly x: Float64Array;
  readonly earlier: ReadonlyMap<number, number>;
}

type Models = [TimedModel, ...TimedModel[]];

export interface Chain {
  /** A steady flow, or the steady start of one in time. Its models are the problem's and then the moved ones'. */
  readonly steady?: { readonly models: Models; readonly x: Float64Array };
  /** The state at t = 0, and then two stages for each step. */
  readonly stepped?: { readonly models: Models; readonly stages: readonly LinkedStage[]; readonly start: Start };
}

type Options = Omit<TransientOptions, "setTime" | "startFrom">;

function solvedSteady(problems: readonly TimedProblem[], method: FlowMethod, options: Options): Chain["steady"] {
  const [{ problem, setTime }, ...moved] = problems;
  for (const each of problems) each.setTime?.(0);
  const solver = new FlowSolver(problem, method, options);
  try {
    solver.solve({ defersVelocities: true });
    const others = moved.map((each) => ({ ...each, model: flowModel(each.problem, method) }));
    for (const { model } of problem.waterTable === true ? others : [])
      unconfined(model.symbols.saturation).drainage.follow(unconfined(solver.model.symbols.saturation).drainage);
    return { models: [{ model: solver.model, setTime }, ...others], x: solver.guess as Float64Array };
  } finally {
    solver.dispose();
  }
}

/** How the state at t = 0 follows from the steady one, as `startingState` makes it. */
function startOf(stepped: FlowModel, steady: FlowModel): StartEntry[] {
  const [own, theirs] = [stepped.fields(), steady.fields()];
  const sources = new Map<number, number>();
  const copy = (to: Field, from: Field, component = 0): void => {
    const [row, source] = [own.all.offsetOf(to), theirs.all.offsetOf(from)];
    for (let k = component; k < to.space.nodeCount * to.components; k += to.components)
      sources.set(row + k, source + k);
  };
  for (const [i, { field, component }] of own.pressures.entries())
    if (stepped.problem[NETWORKS[i]].initial === undefined) copy(field, theirs.pressures[i].field, component);
  const means: StartEntry[] = [];
  for (const [{ name, initial }, field] of own.ofProcesses) {
    const [, same] = [...theirs.ofProcesses].find(([other]) => other.name === name) ?? [];
    if (same && (initial === undefined || Array.isArray(initial))) copy(field, same);
    else if (Array.isArray(initial)) {
      const { rows, values } = sparseOf(functionalOf(stepped, initial as Term[]));
      for (let k = 0; k < rows.length; k++)
        if (sources.has(rows[k])) means.push([own.all.offsetOf(field), sources.get(rows[k]) as number, values[k]]);
    }
  }
  return [...Array.from(sources, ([row, from]): StartEntry => [row, from, 1]), ...means];
}

/** Adds a step's two stages, with the weights by which TR-BDF2 has made their histories. */
function link(stages: LinkedStage[], [first, last]: readonly SolvedStage[], ofMiddle: number): void {
  const start = stages.length - 1;
  const lead = first.role === "trapezoidal" ? first.length / stages[start].length : 0;
  const opening = new Map(Array.from(lead ? stages[start].earlier : [], ([index, weight]) => [index, -lead * weight]));
  const ahead = ofMiddle / last.length;
  const closing = new Map([[start + 1, ahead]]).set(start, 1 - ahead);
  stages.push({ ...first, earlier: opening.set(start, 1 + lead) }, { ...last, earlier: closing });
}

/** Solves the first of some problems, steady or on some steps, and keeps all its states. */
export function chainOf(
  problems: readonly TimedProblem[],
  method: FlowMethod,
  steps: readonly FixedStep[] | undefined,
  options: Options,
): Chain {
  if (!steps) return { steady: solvedSteady(problems, method, options) };
  const [{ problem, setTime = (): void => {}, startFrom }, ...moved] = problems;
  const solved: SolvedStage[] = [];
  const flow = new TransientFlow(problem, method, {
    ...options,
    setTime,
    startFrom,
    onStage: (stage) => solved.push(stage),
  });
  const { model } = flow;
  const fields = model.fields();
  const [history, x] = [[{ weight: 1, state: flow.save().before }], new Float64Array(fields.all.size)];
  const { pressures = [], others } = model.storage?.partsOf(history[0].state) ?? {};
  fields.insert(x, pressures, others);
  const stages: LinkedStage[] = [{ time: 0, length: 1, history, x, earlier: new Map() }];
  try {
    for (const { end, isFirst, atPace } of steps)
      while (flow.time < end) {
        flow.step(end, { fixed: true, atPace, first: isFirst ? end - flow.time : undefined });
        link(stages, solved.splice(0), flow.weights[1]);
      }
  } finally {
    flow.dispose();
  }
  const hasSteady = fields.pressures.some((_, i) => problem[NETWORKS[i]].initial === undefined);
  const starts = problems.map((each) => ({ ...each, problem: steadyProblem(each.problem, each.startFrom) }));
  const steady = hasSteady ? solvedSteady(starts, method, options) : undefined;
  const models: Models = [
    { model, setTime },
    ...moved.map((each) => ({ ...each, model: flowModel(each.problem, method, true) })),
  ];
  const entries = steady ? startOf(model, steady.models[0].model) : [];
  const idle = Object.entries(problem.wells ?? {}).flatMap(([name, { initial }]) =>
    initial === undefined && !steady?.models[0].model.problem.wells?.[name] ? name : [],
  );
  return { steady, stepped: { models, stages, start: { entries, idle } } };
}

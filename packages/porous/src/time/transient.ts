// Steps in time by TR-BDF2, which is L-stable and of second order. Its two stages share one matrix. See docs/time.md.

import { parameter } from "@dualpore/fem";
import { maxOverRanks, type NodalField } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { flowBudget, openShare } from "../fluxes/budget.ts";
import { hasMicro, NETWORKS } from "../problem/medium.ts";
import type {
  FieldName,
  FlowMethod,
  FlowProblem,
  FlowSolution,
  FlowSolverOptions,
  WellState,
} from "../problem/problem.ts";
import { storage } from "../processes/storage.ts";
import type { WellProcess } from "../processes/well.ts";
import { FlowSolver } from "../solver/solve.ts";
import { startingFields } from "./start.ts";

/** How a `TransientFlow` is stepped, and solved within a step. */
export interface TransientOptions extends FlowSolverOptions {
  /** Is told the time for which the problem's samplers and functions are about to be read. */
  setTime(time: number): void;
  /** Whether a coefficient of the matrix changes in time. Default: only sources and given values do. */
  readonly matrixVaries?: boolean;
  /** A step's error in the pressure, relative to the greatest change so far. Default: 2e-3. */
  readonly stepTolerance?: number;
}

/** All that a `TransientFlow` needs to go on exactly as it would have. Its parts are not for reading. */
export interface TransientState {
  readonly time: number;
  readonly implicit: number;
  readonly next: number;
  readonly wasFirst: boolean;
  readonly scale: number;
  readonly before: Float64Array;
  readonly guess: Float64Array | undefined;
  readonly levels: readonly number[];
  readonly leastFlow: number;
}

/** The share of a step that each stage treats implicitly, and the weight of each earlier slope. */
const IMPLICIT = 1 - Math.SQRT1_2;
const EXPLICIT = Math.SQRT1_2 / 2;
/** Data are read this share of the time early, so that a switch at the end of a step counts for the next. */
const EARLY = 1e-12;
/** A step grows by one of these factors or not at all, as every change costs a new factorization. */
const GROWTH = { least: 2, most: 4 };
/** A flow that has died away below this share of its peak need balance no better than that would. */
const LEAST_FLOW = 0.01;
const SHORTEST = 1e-9;
const STEP_TOLERANCE = 2e-3;
/** The last stage starts from the first's result, and this share of its change again: a little short of a straight line. */
const AHEAD = 0.6;
/** Beside a step's own error, the share of its work that a stage's solver may leave undone. The last gives the budget. */
const SOLVER_SHARE = { first: 0.5, last: 0.2 };

/** a x + b y, by default in a new array. */
function mix(
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
  out: Float64Array = new Float64Array(x.length),
): Float64Array {
  blend(out, a, x, b, y);
  return out;
}

/** A step's largest error, by its slopes at the start and in the `middle`; and the largest change since the `initial` values. */
function measureStep(
  length: number,
  [slope, middle, before, reached, initial]: readonly Float64Array[],
): [error: number, change: number] {
  let error = 0;
  let change = 0;
  for (let i = 0; i < reached.length; i++) {
    const bend = (4 * EXPLICIT - 1) * slope[i] - middle[i];
    error = Math.max(error, Math.abs((2 / 3) * (reached[i] - before[i]) + (length / 3) * bend));
    // The solver's own error must not pass for a change.
    change = Math.max(change, Math.abs(reached[i] - initial[i]), Math.abs(3e-6 * reached[i]));
  }
  return [error, change];
}

/** Follows a flow with storage through time, from t = 0. Call `dispose` to stop its threads. Collective on a part. */
export class TransientFlow {
  /** The fields at t = 0. */
  readonly start: Readonly<Record<FieldName, NodalField>>;
  /** The wells at t = 0, at rest. */
  readonly startOfWells: Readonly<Record<string, WellState>>;
  /** The seconds spent so far. */
  readonly seconds = { assemble: 0, solve: 0 };
  private readonly solver: FlowSolver;
  private readonly fieldsBefore: readonly NodalField[];
  /** As in all these vectors: the pressures of both networks, and then those of the wells. */
  private readonly initial: Float64Array;
  private readonly values: Float64Array;
  /** Room for the work of a step. */
  private readonly room: readonly Float64Array[];
  private slope: Float64Array | undefined;
  private latest: FlowSolution | undefined;
  private state: TransientState;
  private inverseStep = 0;

  constructor(
    problem: FlowProblem,
    method: FlowMethod,
    private readonly options: TransientOptions,
  ) {
    options.setTime(0);
    this.start = startingFields(problem, method, options);
    const { p1, p2 } = this.start;
    this.fieldsBefore = (hasMicro(problem) ? [p1, p2] : [p1]).map((field) => ({
      ...field,
      values: field.values.slice(),
    }));
    const inverseStep = parameter(() => this.inverseStep || 1);
    const stores = this.fieldsBefore.map((field, i) => storage(problem, NETWORKS[i], field, inverseStep));
    this.solver = new FlowSolver({ ...problem, processes: [...stores, ...(problem.processes ?? [])] }, method, {
      ...options,
      repeated: true,
    });
    this.solver.bodies.rest(this.start);
    this.startOfWells = Object.fromEntries(
      Object.entries(this.solver.bodies.wells()).map(([name, { pressure }]) => [
        name,
        { pressure, rate: 0, inflow: 0 },
      ]),
    );
    this.initial = this.gather(this.start);
    this.values = this.initial.slice();
    this.room = [0, 1, 2].map(() => new Float64Array(this.initial.length));
    this.state = {
      time: 0,
      implicit: 0,
      next: 0,
      wasFirst: false,
      scale: 0,
      before: this.initial,
      guess: undefined,
      levels: [],
      leastFlow: 0,
    };
  }

  get time(): number {
    return this.state.time;
  }

  /** Of the last step's budget, relative to its flow or to a hundredth of the greatest so far. */
  get discrepancy(): number {
    return this.latest ? openShare(flowBudget(this.latest), this.state.leastFlow) : 0;
  }

  /** For each well at a point, how long after a change of its rate its pressure is not yet resolved. */
  get delays(): Record<string, number> {
    const wells = this.solver.model.site as WellProcess[];
    return Object.fromEntries(wells.flatMap(({ name, delay }) => (delay ? [[name, delay]] : [])));
  }

  /** The flow at `time`, once a step has been taken. */
  get solution(): FlowSolution | undefined {
    return this.latest;
  }

  /**
   * Takes one step, as long as its error allows, up to `longest`, and no further than `limit`. At t = 0 and after a jump in the data, give
   * the `first` step's length, as nothing tells its error. With `fixed`, the step ends at `limit` whatever its error.
   */
  step(
    limit: number,
    { first, longest = Infinity, fixed = false }: { first?: number; longest?: number; fixed?: boolean } = {},
  ): FlowSolution {
    const { time } = this;
    if (!(limit > time)) throw new RangeError(`Cannot step from ${time} to ${limit}`);
    const slope = first === undefined ? this.slope : undefined;
    for (let wanted = Math.min(longest, first ?? (this.state.next || (limit - time) / 100)); ; ) {
      // Equal steps to the limit, if it is near, share one matrix.
      const count = fixed ? 1 : Math.ceil((limit - time) / wanted - 0.1);
      const length = count <= 4 ? (limit - time) / Math.max(1, count) : wanted;
      const { solution, error, ...reached } = this.attempt(length, count <= 1 ? limit : time + length, slope);
      const factor = slope ? 0.9 * error ** (-1 / 3) : 1;
      // The slope after a first step is too rough to judge the second by.
      const isTrusted = fixed || !slope || this.state.wasFirst || length < SHORTEST * limit;
      if (isTrusted || error <= 1.5) {
        const grown =
          factor >= GROWTH.least || (error > 1 && !isTrusted) ? length * Math.min(factor, GROWTH.most) : length;
        // A step that the limit has cut short says little of the next.
        const next = factor >= 1 ? Math.max(grown, Math.min(wanted, length * factor)) : grown;
        this.accept(solution, { ...reached, next, wasFirst: !slope });
        return solution;
      }
      wanted = length * Math.max(0.2, factor);
    }
  }

  save(): TransientState {
    return this.state;
  }

  /** Goes on from a state that a flow of the same problem saved. Its last stage is solved again. */
  restore(state: TransientState): void {
    if (state.before.length !== this.initial.length)
      throw new RangeError("The state is that of another mesh or method");
    for (const [i, level] of state.levels.entries()) this.solver.bodies.all[i].level = level;
    if (state.time > 0) this.accept(this.stage(state.time, state.implicit, state.before, state), state);
  }

  dispose(): void {
    this.solver.dispose();
  }

  private accept(solution: FlowSolution, state: TransientState): void {
    this.state = state;
    this.latest = solution;
    this.gather(solution, this.values);
    this.slope = this.slopeOf(this.values, state.before, this.slope);
  }

  /** That of the latest stage. It may take the place of `reached`. */
  private slopeOf(reached: Float64Array, before: Float64Array, out?: Float64Array): Float64Array {
    return mix(this.inverseStep, reached, -this.inverseStep, before, out);
  }

  /** Without the `slope` at its start, both stages are implicit Euler steps, which cannot overshoot. */
  private attempt(
    length: number,
    time: number,
    slope?: Float64Array,
  ): Omit<TransientState, "next" | "wasFirst"> & { solution: FlowSolution; error: number } {
    const { values, initial, options, room } = this;
    const wanted = (slope ? IMPLICIT : 1 / 2) * length;
    const implicit = Math.abs(wanted / this.state.implicit - 1) < 1e-9 ? this.state.implicit : wanted;
    const opening = slope ? mix(1, values, implicit, slope, room[0]) : values;
    const started = slope && this.solver.guess;
    const halfway = this.gather(
      this.stage(this.time + (slope ? 2 : 1) * implicit, implicit, opening, { leastFlow: Infinity }),
      room[1],
    );
    const middle = this.slopeOf(halfway, opening, room[2]);
    const before = slope ? mix(1, values, EXPLICIT * length, mix(1, slope, 1, middle, room[0])) : halfway.slice();
    const { guess, bodies } = this.solver;
    if (guess && started) mix(1 + AHEAD, guess, -AHEAD, started, guess);
    const levels = bodies.all.map(({ level }) => level);
    const leastFlow = Math.max(this.state.leastFlow, this.latest ? LEAST_FLOW * flowBudget(this.latest).in : 0);
    const solution = this.stage(time, implicit, before, { guess, leastFlow });
    const reached = this.gather(solution, room[0]);
    const [worst, change] = measureStep(length, [slope ?? middle, middle, before, reached, initial]).map((own) =>
      maxOverRanks(solution.problem.mesh, own),
    );
    const scale = Math.max(this.state.scale, change);
    const error = scale && worst / (scale * (options.stepTolerance ?? STEP_TOLERANCE));
    if (Number.isNaN(error)) throw new SolverError("diverged", `the pressure overflowed at t = ${time}`);
    return { solution, error, time, implicit, scale, before, guess, levels, leastFlow };
  }

  private stage(
    time: number,
    implicit: number,
    before: Float64Array,
    { guess, leastFlow }: { guess?: Float64Array; leastFlow: number },
  ): FlowSolution {
    const inverseStep = 1 / implicit;
    const sameRock = !this.options.matrixVaries;
    const sameMatrix = sameRock && inverseStep === this.inverseStep;
    this.inverseStep = inverseStep;
    let offset = 0;
    for (const { values } of this.fieldsBefore) {
      values.set(before.subarray(offset, offset + values.length));
      offset += values.length;
    }
    for (const body of this.solver.bodies.all) body.stage = { inverseStep, before: before[offset++] };
    this.options.setTime(time * (1 - EARLY));
    const { bodyForce, macro, micro } = this.solver.model.problem;
    const defersVelocities = !(this.options.matrixVaries || bodyForce || macro.bodyForce || micro.bodyForce);
    const enough =
      SOLVER_SHARE[leastFlow === Infinity ? "first" : "last"] * (this.options.stepTolerance ?? STEP_TOLERANCE);
    const solution = this.solver.solve({ sameMatrix, sameRock, guess, leastFlow, defersVelocities, enough });
    this.seconds.assemble += solution.seconds.assemble;
    this.seconds.solve += solution.seconds.solve;
    return solution;
  }

  private gather({ p1, p2 }: Record<FieldName, NodalField>, out?: Float64Array): Float64Array {
    const parts = [
      ...[p1, p2].slice(0, this.fieldsBefore.length).map(({ values }) => values),
      this.solver.bodies.all.map(({ pressure }) => pressure),
    ];
    const all = out ?? new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
    parts.reduce((offset, part) => {
      all.set(part, offset);
      return offset + part.length;
    }, 0);
    return all;
  }
}

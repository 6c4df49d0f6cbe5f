import { ProblemError, type StepOptions } from "@dualpore/fem";
import { guardStored, type Stage, TrBdf2 } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { blend } from "@dualpore/solvers/internal";
import { BlockHeads } from "../blocks/heads.ts";
import { durationWarnings } from "../discretizations/size.ts";
import { termsOf } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import type { Storage } from "../model/storage.ts";
import { flowBudget, openShare } from "../postprocess/budget.ts";
import { NETWORKS } from "../problem/medium.ts";
import type {
  FieldName,
  FlowMethod,
  FlowProblem,
  FlowSolution,
  FlowSolverOptions,
  WellState,
} from "../problem/problem.ts";
import { saturatedAt } from "../water-table/readings.ts";
import { FlowSolver, solveFlow } from "./solve.ts";
import { startingState } from "./start.ts";
import { unjudgedEntries } from "./water-table-steps.ts";

/** How a `TransientFlow` is stepped, and solved within a step. */
export interface TransientOptions extends FlowSolverOptions {
  /** Is told the time for which the problem's samplers and functions are about to be read. */
  setTime(time: number): void;
  /** Whether a plain function or array in the matrix changes in time. Default: only sources and given values do. */
  readonly matrixVaries?: boolean;
  /** A step's error in the pressure, relative to its change, or to a tenth of the greatest so far. Default: 2e-3. */
  readonly stepTolerance?: number;
  /** The problem on the same mesh whose steady state is the start of a network without `initial`. Default: this one without its wells. */
  readonly startFrom?: FlowProblem;
  /** How soon after a change blocks must be followed. Default: within a millionth of the time that it takes to cross them. */
  readonly resolution?: number;
  /** @internal Is told of each stage that is solved. */
  onStage?(stage: SolvedStage): void;
}

/** A stage with the vector of unknowns that solves it. */
export interface SolvedStage extends Stage {
  readonly x: Float64Array;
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
  readonly volumes?: Readonly<Record<string, number>>;
  /** The scales of the processes' unknowns; and where what is stored is nonlinear, the last stage's states beside `before`. */
  readonly scales?: readonly number[];
  readonly others?: readonly { readonly weight: number; readonly state: Float64Array }[];
  /** Under a water table, the Jacobian that the last stage began with. */
  readonly jacobian?: {
    readonly time: number;
    readonly length: number;
    readonly history: NonNullable<TransientState["others"]>;
    readonly point: Float64Array;
  };
}

/** A flow that has died away below this share of its peak need balance no better than that would. */
const LEAST_FLOW = 0.01;
const STEP_TOLERANCE = 2e-3;
/** The last stage starts from the first's result, and this share of its change again: a little short of a straight line. */
const AHEAD = 0.6;
/** Stages whose lengths differ by less than this share may share a Jacobian. */
const NEARLY_AS_LONG = 0.05;
/** A step is nearly linear if its linearized equations miss no more than this many tolerances of its flow. */
const NEARLY_LINEAR = 10;
/** Beside a step's own error, the share of its work that a stage's solver may leave undone. The last gives the budget. */
const SOLVER_SHARE = { first: 0.5, last: 0.2 };

export function steadyProblem(problem: FlowProblem, startFrom?: FlowProblem): FlowProblem {
  return startFrom ?? { ...problem, wells: undefined };
}

/** The steady state to start from, unless all that is stored has an `initial` value. */
function steadyStart(model: FlowModel, method: FlowMethod, options: TransientOptions): FlowSolution | undefined {
  const { problem, symbols, storage } = model;
  const network = NETWORKS.slice(0, symbols.hasMicro ? 2 : 1).find((name) => problem[name].initial === undefined);
  const unknown = storage?.unknowns.find(({ initial }) => initial === undefined);
  if (!network && unknown)
    throw new ProblemError(
      ["processes", unknown.name, "initial"],
      `is needed for the unknown "${unknown.name}", as the networks do not start from a steady state`,
    );
  try {
    return network && solveFlow(steadyProblem(problem, options.startFrom), method, options);
  } catch (error) {
    if (!(error instanceof ProblemError) || error.path.at(-1) !== "boundary") throw error;
    throw new ProblemError(
      [network ?? "macro", "initial"],
      `there is no steady state to start from, so give one: ${error.message}`,
    );
  }
}

/** Follows a flow with storage through time, from t = 0. Call `dispose` to stop its threads. Collective on a part. */
export class TransientFlow {
  /** The fields at t = 0. */
  readonly start: Readonly<Record<FieldName, NodalField>>;
  /** The flow at t = 0, if all networks start from a steady state. */
  readonly steadyStart: FlowSolution | undefined;
  /** The wells at t = 0. They are at rest, unless they run in the steady start. */
  readonly startOfWells: Readonly<Record<string, WellState>>;
  /** The seconds spent so far. */
  readonly seconds = { assemble: 0, solve: 0 };
  /** Each term of the budget, summed over the steps so far. It is unknown after a state of an earlier release is restored. */
  volumes: Readonly<Record<string, number>> | undefined = {};
  private readonly solver: FlowSolver;
  private readonly storage: Storage;
  private readonly blocks: BlockHeads | undefined;
  private readonly stepper: TrBdf2;
  private readonly checkStored: () => void;
  /** The last stage of the last step, and of the latest attempt at one, each with what it was solved from. */
  private accepted: Pick<TransientState, "guess" | "leastFlow" | "jacobian"> & { solution?: FlowSolution } = {
    guess: undefined,
    leastFlow: 0,
  };
  private attempted = this.accepted;
  /** Where the solver's present Jacobian was assembled. */
  private jacobian: TransientState["jacobian"];
  /** The greatest flow that the linearized equations of that attempt left out. */
  private missed = 0;
  /** The budget's terms in the first stage of that attempt. */
  private midway: ReadonlyMap<string, number> = new Map();

  constructor(
    problem: FlowProblem,
    method: FlowMethod,
    private readonly options: TransientOptions,
  ) {
    options.setTime(0);
    this.solver = new FlowSolver(problem, method, { ...options, repeated: true }, true);
    const { model } = this.solver;
    const steady = steadyStart(model, method, options);
    const { scalars: resting, fields, ...start } = startingState(model, 0, steady);
    const scalars = { ...resting };
    this.start = start;
    this.steadyStart = NETWORKS.every((name) => problem[name].initial === undefined) ? steady : undefined;
    const wells = model.wells.map(({ process: { name }, head, bottom = -Infinity }): [string, WellState] => {
      const running = problem.macro.initial === undefined ? steady?.wells?.[name] : undefined;
      if (running) scalars[head.name] = problem.wells?.[name].initial ?? running.pressure;
      return [name, { rate: 0, inflow: 0, ...running, pressure: Math.max(scalars[head.name], bottom) }];
    });
    this.startOfWells = Object.fromEntries(wells);
    this.storage = model.storage as Storage;
    const stored = termsOf(problem.processes ?? [], model.symbols, true);
    this.checkStored = guardStored(stored, (message) => new ProblemError(["processes"], message));
    const tolerance = options.stepTolerance ?? STEP_TOLERANCE;
    const evolution = {
      mesh: model.mesh,
      isLinear: this.storage.rate.nonlinear.length === 0,
      judged: this.storage.judged,
      exempt: problem.waterTable && unjudgedEntries(model),
      tolerance,
      breakpoints: model.processes.flatMap(({ breakpoints = [] }) => breakpoints),
      wasNearlyLinear: (): boolean =>
        this.missed === 0 ||
        this.missed <= NEARLY_LINEAR * tolerance * flowBudget(this.attempted.solution as FlowSolution).in,
      solve: (stage: Stage): Float64Array => this.stateAfter(stage),
    };
    this.blocks = model.blocks && new BlockHeads(model.blocks, options.resolution);
    const initial = this.storage.gather({ ...start, scalars, fields }, this.blocks?.size);
    if (steady && problem.micro.initial === undefined) this.blocks?.settle(steady, initial);
    this.stepper = new TrBdf2(evolution, initial);
  }

  get time(): number {
    return this.stepper.state.time;
  }

  /** @internal */
  get model(): FlowModel {
    return this.solver.model;
  }

  /** @internal Those of the last step's slopes. */
  get weights(): readonly number[] {
    return this.stepper.weights;
  }

  /** Whether the last step kept its pace across a jump. A fixed step repeats it with the option `atPace`. */
  get keptPace(): boolean {
    return this.stepper.keptPace;
  }

  /** Of the last step's budget, relative to its flow or to a hundredth of the greatest so far. */
  get discrepancy(): number {
    const { solution, leastFlow } = this.accepted;
    return solution ? openShare(flowBudget(solution), leastFlow) : 0;
  }

  /** For each well at a point, how long after a change of its rate its pressure is not yet resolved. */
  get delays(): Record<string, number> {
    const { wells, problem } = this.solver.model;
    const delays = wells.flatMap(({ process, disc }): [string, number][] => {
      const [{ name }, isMap] = [process, typeof problem.waterTable === "object"];
      const depth =
        disc && isMap ? saturatedAt(problem, disc.well.at ?? [], this.startOfWells[name].pressure).thickness : 0;
      const delay = disc && disc.delay + (depth && disc.drainingDelay / depth);
      return delay ? [[name, delay]] : [];
    });
    return Object.fromEntries(delays);
  }

  /** @internal What a user should know before it takes so many steps. */
  adviceFor(steps: number): string[] {
    return this.model.mesh.part ? [] : durationWarnings(this.solver.size, steps);
  }

  /** The flow at `time`, once a step has been taken. */
  get solution(): FlowSolution | undefined {
    return this.accepted.solution;
  }

  /**
   * Takes one step, as long as its error allows, up to `longest`, and no further than `limit` or a process's next breakpoint. After
   * a jump in the data that is no breakpoint, give the `first` step's length.
   */
  step(limit: number, options: StepOptions = {}): FlowSolution {
    const { solution, leastFlow } = this.accepted;
    this.attempted = {
      guess: undefined,
      leastFlow: Math.max(leastFlow, solution ? LEAST_FLOW * flowBudget(solution).in : 0),
    };
    // When the last pores of a cell fill, the heads round it jump, and no step is short enough to follow that.
    const least = this.solver.model.problem.waterTable ? this.stepper.state.length : 0;
    this.stepper.step(limit, { ...options, shortest: Math.max(options.shortest ?? 0, least) });
    this.accepted = this.attempted;
    const reached = this.accepted.solution as FlowSolution;
    if (this.volumes) this.volumes = this.withStep(this.volumes, solution, reached);
    return reached;
  }

  save(): TransientState {
    const { time, length, next, wasFirst, scales, history } = this.stepper.state;
    const { guess, leastFlow, jacobian } = this.accepted;
    const [[scale, ...otherScales], [{ state: before }, ...others]] = [scales, history];
    return {
      time,
      implicit: length,
      next,
      wasFirst,
      scale,
      before,
      guess,
      levels: [],
      leastFlow,
      volumes: this.volumes,
      scales: otherScales,
      others,
      jacobian,
    };
  }

  /** Goes on from a state that a flow of the same problem saved. Its last stage is solved again. */
  restore(state: TransientState): void {
    const { implicit: length, scale, scales = [], before, others = [], guess, leastFlow } = state;
    if (before.length !== this.stepper.values.length)
      throw new RangeError("The state is that of another mesh or method");
    const history = [{ weight: others.reduce((left, { weight }) => left - weight, 1), state: before }, ...others];
    this.attempted = { guess, leastFlow };
    this.jacobian = state.jacobian;
    if (state.jacobian) {
      this.takeUp(state.jacobian);
      this.solver.linearizeAt(state.jacobian.point);
    }
    this.volumes = state.time > 0 ? state.volumes : {};
    this.stepper.restore({
      time: state.time,
      next: state.next,
      wasFirst: state.wasFirst,
      length,
      history,
      scales: [scale, ...scales],
    });
    this.accepted = this.attempted;
  }

  dispose(): void {
    this.solver.dispose();
  }

  /** Adds the last step to some volumes, with the weights by which the step itself has changed what is stored. */
  private withStep(
    volumes: Readonly<Record<string, number>>,
    from: FlowSolution | undefined,
    to: FlowSolution,
  ): Record<string, number> {
    const [ofStart, ofMiddle, ofEnd] = this.stepper.weights;
    const [start, sofar] = [from && flowBudget(from).terms, new Map(Object.entries(volumes))];
    const sums = Object.entries(flowBudget(to).terms).map(([name, end]) => [
      name,
      (sofar.get(name) ?? 0) + ofStart * (start?.[name] ?? 0) + ofMiddle * (this.midway.get(name) ?? 0) + ofEnd * end,
    ]);
    return Object.fromEntries(sums);
  }

  /** A state ends with the modes of any blocks. */
  private stateAfter(stage: Stage): Float64Array {
    const solution = this.solveStage(stage);
    const state = this.storage.gather(solution, this.blocks?.size);
    this.blocks?.finish(solution, state);
    return state;
  }

  private takeUp(stage: Omit<Stage, "role">): void {
    this.storage.rate.set(stage);
    this.options.setTime(stage.time);
    this.checkStored();
    this.blocks?.begin(stage, this.storage.partsOf().pressures, this.options.matrixVaries);
  }

  private solveStage({ role, time, ...stage }: Stage): FlowSolution {
    const { solver, options } = this;
    const { matrixVaries, stepTolerance = STEP_TOLERANCE } = options;
    const { bodyForce, macro, micro } = solver.model.problem;
    const { guess, leastFlow } = this.attempted;
    const isLast = role === "last";
    const started = role === "trapezoidal" ? solver.guess : undefined;
    const [{ jacobian }, { linearizations, model }] = [this, solver];
    this.takeUp({ ...stage, time });
    // A solve that fails leaves a Jacobian that is of no use.
    this.jacobian = undefined;
    const solution = solver.solve({
      keepsJacobian: jacobian && Math.abs(stage.length / jacobian.length - 1) < NEARLY_AS_LONG,
      sameMatrix: !matrixVaries,
      defersVelocities: !(matrixVaries || bodyForce || macro.bodyForce || micro.bodyForce),
      reduction: SOLVER_SHARE[isLast ? "last" : "first"] * stepTolerance,
      ...(isLast ? { guess, leastFlow } : { leastFlow: Infinity, isInterim: true }),
    });
    const point = model.problem.waterTable && model.nonlinear?.point;
    const isRenewed = point && solver.linearizations > linearizations;
    this.jacobian = isRenewed ? { ...stage, time, point: point.slice() } : jacobian;
    options.onStage?.({ ...stage, role, time, x: solver.guess as Float64Array });
    this.missed = Math.max(isLast ? this.missed : 0, solver.missed);
    if (!isLast) this.midway = solver.inflowsOf(solution);
    const next = isLast ? guess : solver.guess;
    // A straight line could leave the range in which a nonlinear term has a value.
    if (next && started && !solver.model.nonlinear) blend(next, 1 + AHEAD, next, -AHEAD, started);
    this.attempted = { guess: next, leastFlow, solution, jacobian };
    this.seconds.assemble += solution.seconds.assemble;
    this.seconds.solve += solution.seconds.solve;
    return solution;
  }
}

import { Newton } from "@dualpore/fem/internal";
import { Workspace } from "@dualpore/solvers";
import { flowModel } from "../discretizations/index.ts";
import { requireAddressable, requireMemory, sizeWarnings } from "../discretizations/size.ts";
import type { Size } from "../model/discretization.ts";
import type { FlowState } from "../model/fields.ts";
import { floatingPieces, floatingWarnings } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import { sumLines } from "../postprocess/budget.ts";
import type { FlowMethod, FlowProblem, FlowSolution, FlowSolverOptions, WellState } from "../problem/problem.ts";
import { unconfined } from "../water-table/saturation.ts";
import { doubtsAbout } from "../wells/resolution.ts";
import { FlowIteration } from "./iteration.ts";
import { type Kind, kindsFor } from "./jacobians.ts";
import { fieldMultipliers } from "./multipliers.ts";
import { newtonStart } from "./start.ts";
import { FlowSystem, type Solved } from "./system.ts";
import { Tangent } from "./tangent.ts";
import { explained } from "./water-table-failure.ts";

/** A drain may dry as slowly as one row of cells in each step. */
const NEWTON = { tolerance: 1e-8, maxIterations: 200 };

function checkOptions({ tolerance, maxIterations }: FlowSolverOptions): void {
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    throw new RangeError(`A solver's tolerance must be between 0 and 1, not ${tolerance}`);
  }
  if (maxIterations !== undefined && !(maxIterations >= 1)) {
    throw new RangeError(`A solver's maxIterations must be 1 or more, not ${maxIterations}`);
  }
}

interface SolveOptions {
  /**
   * A promise that no plain function or array in the matrix has changed since the last call, but only sources, the body force,
   * boundary values and the data of nonlinear terms. Parameters, and samplers with a `revision`, need no promise.
   */
  readonly sameMatrix?: boolean;
  readonly guess?: Float64Array;
  /** The least flow that the budget's discrepancy is taken relative to. With Infinity the budget is not looked at. */
  readonly leastFlow?: number;
  /** @internal Whether velocities that are no unknowns may be worked out later, as the samplers of Darcy's law will stay. */
  readonly defersVelocities?: boolean;
  /** @internal Without a `tolerance`, conjugate gradients may stop at this share of their guess's residual. */
  readonly reduction?: number;
  /** @internal Whether it is a stage within a step, which needs no states of wells. */
  readonly isInterim?: boolean;
  /** @internal Under a water table, whether the last Jacobian may serve for a start. */
  readonly keepsJacobian?: boolean;
  /** @internal Whether to give up soon where a water table is hard to find. */
  readonly isHasty?: boolean;
}

/** What a solver makes for its first solve. */
interface Prepared {
  readonly system: FlowSystem;
  readonly tangent: Tangent | undefined;
  readonly newton: Newton;
  readonly x: Float64Array;
  readonly count: number;
  readonly warnings: readonly string[];
}

function wellsIn({ wells, storage }: FlowModel, { scalars = {} }: FlowState): Record<string, WellState> {
  const before = storage?.partsOf().others;
  const states = wells.map(({ process, head, stateIn }) => {
    const rise =
      storage && before ? (scalars[head.name] - (before.get(head)?.[0] ?? 0)) * storage.rate.inverseLength : 0;
    return [process.name, stateIn(scalars, rise)];
  });
  return Object.fromEntries(states);
}

function warningsOf({ mesh, wells, warnings }: FlowModel, size: Size): string[] {
  const doubts = wells.flatMap(({ process, disc }) => (disc ? doubtsAbout(process.name, disc) : []));
  return [...warnings, ...doubts, ...(mesh.part ? [] : sizeWarnings(size))];
}

/**
 * Solves one flow problem again and again as its samplers change, keeping spaces, patterns, orderings and the last
 * solution. Call `dispose` to stop its threads.
 */
export class FlowSolver {
  /** @internal */
  readonly model: FlowModel;
  /** @internal */
  readonly size: Size;
  private readonly kinds: Kind[];
  private readonly workspace: Workspace;
  private prepared: Prepared | undefined;
  private isWarm = false;
  /** @internal The greatest flow that the linearized equations of the latest solve left out. */
  missed = 0;

  constructor(problem: FlowProblem, method?: FlowMethod, options?: FlowSolverOptions);
  /** @internal If it is `stepped`, it solves the stages of steps in time. */
  constructor(problem: FlowProblem, method: FlowMethod, options: FlowSolverOptions, stepped: boolean);
  constructor(
    problem: FlowProblem,
    method: FlowMethod = {},
    private readonly options: FlowSolverOptions = {},
    stepped = false,
  ) {
    checkOptions(options);
    this.model = flowModel(problem, method, stepped);
    this.size = this.model.discretization.size(this.model, options);
    requireMemory(this.size, options.memoryLimit);
    if (!problem.mesh.part) requireAddressable(this.size);
    this.kinds = kindsFor(this.model, this.size, options);
    this.workspace = new Workspace({ threads: options.threads });
  }

  /** A copy of the iterative solver's next starting point. Pass it to `solve` to repeat a run exactly. */
  get guess(): Float64Array | undefined {
    return this.isWarm ? this.prepared?.x.slice() : undefined;
  }

  /** Solves with the samplers as they are now. */
  solve(asked: SolveOptions = {}): FlowSolution {
    const { sameMatrix = false, guess, leastFlow = 0, defersVelocities, reduction, isInterim, isHasty } = asked;
    const { model, options } = this;
    const started = performance.now();
    options.onProgress?.({ stage: "assemble" });
    const isNew = !this.prepared;
    this.prepared ??= this.prepare();
    const { system, tangent, newton, x, count, warnings } = this.prepared;
    const { fields, jacobians } = system;
    // The guesses of earlier releases have no scalar unknowns.
    if (guess && guess.length !== x.length && guess.length !== fields.unknowns.size)
      throw new RangeError(`A guess has ${guess.length} entries, not ${x.length}`);
    [system.solving, jacobians.warnings] = [0, []];
    system.resample(isNew || sameMatrix);
    const solutionOf = (values: Float64Array, { unbalanced, balancing, ...report }: Solved): FlowSolution => ({
      ...fields.extract(values),
      problem: model.problem,
      method: model.method,
      unknowns: count,
      multipliers: fieldMultipliers(model, values),
      solver: { name: report.name, iterations: report.iterations, converged: true, residual: report.residual },
      unbalanced: unbalanced + balancing,
      seconds: { assemble: 0, solve: 0 },
      warnings: [],
    });
    const aims = { ...options, leastFlow, solutionOf, keepsJacobian: asked.keepsJacobian };
    const newtonResiduals: number[] = [];
    let iteration!: FlowIteration;
    const converge = (maxIterations = NEWTON.maxIterations): void => {
      iteration = new FlowIteration(model, system, tangent, {
        ...aims,
        reduction: options.tolerance ? undefined : reduction,
      });
      newton.solve(x, iteration, {
        ...NEWTON,
        maxIterations,
        tolerance: options.tolerance ?? ((model.problem.waterTable && reduction) || NEWTON.tolerance),
        leastSizes: fields.all.fields.map((field) =>
          leastFlow < Infinity && fields.ofPressures.fields.includes(field) ? leastFlow : 0,
        ),
        onIteration: (_, residual) => newtonResiduals.push(residual),
      });
    };
    // A step in time that fails is shortened instead.
    const { saturation } = model.symbols;
    const drainage = model.problem.waterTable && !model.storage ? unconfined(saturation).drainage : undefined;
    try {
      // Faulty data are better reported from inside a cell than from the boundary, where the level is sampled.
      if (isNew && !tangent) system.assemble();
      if (guess) x.set(guess);
      else if (!this.isWarm) newtonStart(model, system.level(), x);
      if (drainage) drainage.settle(converge, isHasty);
      else converge();
    } catch (error) {
      // An assembly that has been broken off must not pass for a finished one.
      system.inputs.reset();
      throw model.problem.waterTable ? explained(error, model) : error;
    }
    [this.isWarm, this.missed] = [true, iteration.missed];
    const solution = iteration.solution as FlowSolution;
    const notes = [
      floatingWarnings(model, system.floating),
      warnings,
      model.wells.flatMap((well) => well.warnings()),
      jacobians.warnings,
      iteration.warnings,
      drainage?.warnings ?? [],
    ];
    return {
      ...solution,
      ...(!defersVelocities && { u1: { ...solution.u1 }, u2: { ...solution.u2 } }),
      ...(model.problem.wells && !isInterim && { wells: wellsIn(model, solution) }),
      ...(tangent && { newtonResiduals }),
      seconds: { assemble: (performance.now() - started) / 1000 - system.solving, solve: system.solving },
      warnings: notes.flat(),
    };
  }

  /** @internal How many Jacobians of nonlinear terms it has assembled. */
  get linearizations(): number {
    return this.prepared?.tangent?.count ?? 0;
  }

  /** @internal Assembles the Jacobian at a point, with the samplers as they are now. */
  linearizeAt(point: Float64Array): void {
    this.prepared ??= this.prepare();
    const { system, tangent } = this.prepared;
    system.resample(false);
    tangent?.moveTo(point.slice());
    system.assembleJacobian();
  }

  /** @internal The terms of the budget of its latest `solution`, whether or not they balance. */
  inflowsOf(solution: FlowSolution): ReadonlyMap<string, number> {
    const { system, x } = this.prepared as Prepared;
    return sumLines(solution, (line) => system.outflowOf(line, x, true)).terms;
  }

  /** @internal The first digits of the change that a load would make to the latest solution. */
  responseTo(load: Float64Array): Float64Array {
    return (this.prepared as Prepared).system.responseTo(load, { tolerance: 1e-4 });
  }

  /** Stops its threads, and gives back what PETSc holds for it. */
  dispose(): void {
    this.prepared?.system.jacobians.dispose();
    this.workspace.dispose();
  }

  private prepare(): Prepared {
    const { model, workspace } = this;
    const { nonlinear } = model;
    if (this.kinds[0] === "iterative" && !model.mesh.part) workspace.expect(this.size.surelyUsed);
    const system = new FlowSystem(workspace, model, this.options, this.kinds);
    const { fields } = system;
    if (!nonlinear) system.floating = floatingPieces(model);
    const [terms, linearized] = [nonlinear?.terms, nonlinear?.tangent].map((own) => fields.bind(own ?? []));
    // A term in `latest` may switch in a way that its parts do not show.
    const newton = new Newton(fields.all, terms, linearized, nonlinear?.latest.size ? true : undefined);
    const tangent = nonlinear && new Tangent(model, nonlinear, system);
    const warnings = warningsOf(model, this.size);
    return { system, tangent, newton, x: workspace.vector(fields.all.size), count: fields.count(), warnings };
  }
}

/**
 * Solves a steady flow problem. Throws a ProblemError if it is ill-posed, and a SolverError if it is not solved.
 * The method's `variant` defaults to `paper` here, and to `robust` in a case file.
 */
export function solveFlow(
  problem: FlowProblem,
  method: FlowMethod = {},
  options: FlowSolverOptions = {},
): FlowSolution {
  const solver = new FlowSolver(problem, method, options);
  try {
    return solver.solve();
  } finally {
    solver.dispose();
  }
}

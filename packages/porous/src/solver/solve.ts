import { SolverError, Workspace } from "@dualpore/solvers";
import { applyDatum, floatingPieces, floatingWarnings } from "../model/floating.ts";
import { type FlowModel, flowModel, VERY_HIGH } from "../model/model.ts";
import { weighBodies } from "../model/site.ts";
import { highestOrder } from "../problem/method.ts";
import type { FlowMethod, FlowProblem, FlowSolution, FlowSolverOptions } from "../problem/problem.ts";
import type { WellProcess } from "../processes/well.ts";
import { type Backend, blockBackend, directBackend, type LinearResult } from "./backends.ts";
import { Bodies } from "./bodies.ts";
import { closeBudget } from "./closing.ts";
import { clusterBackend } from "./cluster-backend.ts";
import { countUnknowns, extractFields } from "./fields.ts";
import { meanGivenPressure, raisePressures } from "./level.ts";
import { fieldMultipliers } from "./multipliers.ts";
import { pairedBackend, suitsPairing } from "./paired-backend.ts";
import { primalBackend } from "./primal-backend.ts";
import { blockSize, mayPair, pairedSize, requireAddressable, requireMemory, type Size, sizeWarnings } from "./size.ts";
import { needsSwitches, STALE, type Stale, takeLatest } from "./switching.ts";
import { FlowSystem } from "./system.ts";

/** By dimension, the unknowns up to which a factorization is as quick as iterating. High orders shift it. */
const DIRECT_UP_TO = [0, Number.POSITIVE_INFINITY, 10_000, 3_000];
const HIGH_ORDER = 5;
/** Beyond these a factor would not fit 4 GiB, and finding that out could exhaust the machine. */
const FACTOR_FITS_UP_TO = [0, Number.POSITIVE_INFINITY, 5e6, 1e6];

/** Each round dries at least the next row of cells of a drain, and usually half of all that will dry. */
const MOST_ROUNDS = 200;

function checkOptions({ tolerance, maxIterations }: FlowSolverOptions): void {
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    throw new RangeError(`A solver's tolerance must be between 0 and 1, not ${tolerance}`);
  }
  if (maxIterations !== undefined && !(maxIterations >= 1)) {
    throw new RangeError(`A solver's maxIterations must be 1 or more, not ${maxIterations}`);
  }
}

interface SolveOptions {
  /** Whether only sources, the body force and boundary values have changed since the last call, and no river or drain. */
  readonly sameMatrix?: boolean;
  /** @internal Whether beside those only the storage terms have. */
  readonly sameRock?: boolean;
  readonly guess?: Float64Array;
  /** The least flow that the budget's discrepancy is taken relative to. With Infinity the budget is not looked at. */
  readonly leastFlow?: number;
  /** @internal Whether velocities that are no unknowns may be worked out later, as the samplers of Darcy's law will stay. */
  readonly defersVelocities?: boolean;
  /** @internal Without a `tolerance`, the primal family's iteration may stop at this share of its guess's residual. */
  readonly enough?: number;
}

type Kind = "direct" | "iterative" | "cluster";

/** The solvers to try, in turn. */
function kindsFor(model: FlowModel, { unknowns }: Size, options: FlowSolverOptions): Kind[] {
  const { kind = "auto" } = options;
  const { mesh, method } = model;
  const limit =
    DIRECT_UP_TO[mesh.dim] *
    (highestOrder(method) >= HIGH_ORDER || (options.repeated && !model.symbols.primal) ? 10 : 1);
  const fallback: Kind[] = unknowns <= FACTOR_FITS_UP_TO[mesh.dim] ? ["direct"] : [];
  const auto: Kind[] =
    unknowns <= limit && !options.preconditioner ? ["direct", "iterative"] : ["iterative", ...fallback];
  const chosen = kind === "auto" ? auto : (kind === "direct" || kind === "iterative") && [kind];
  if (!chosen) throw new RangeError(`A solver's kind must be auto, direct or iterative, not ${kind}`);
  return chosen;
}

/**
 * Solves one flow problem again and again as its samplers change, keeping spaces, patterns, orderings and the last
 * solution. Call `dispose` to stop its threads.
 */
export class FlowSolver {
  /** @internal */
  readonly model: FlowModel;
  /** @internal */
  readonly bodies: Bodies;
  private readonly options: FlowSolverOptions;
  private readonly size: Size;
  private readonly kinds: Kind[];
  private readonly workspace: Workspace;
  private state: { system: FlowSystem; x: Float64Array } | undefined;
  /** Those still to be tried, in turn. */
  private backends: Backend[] = [];
  /** The terms in which rivers or drains have switched since the matrix was assembled. */
  private switched: Stale = STALE.none;
  private needsSwitches: boolean | undefined;

  constructor(problem: FlowProblem, method: FlowMethod = {}, options: FlowSolverOptions = {}) {
    checkOptions(options);
    this.model = flowModel(problem, method);
    if (options.preconditioner && this.model.symbols.primal)
      throw new RangeError("A preconditioner takes the blocks of a mixed method, and the primal family has none");
    this.bodies = new Bodies(this.model);
    this.options = options;
    const mayIterateInPairs = options.kind !== "direct" && !options.preconditioner && mayPair(this.model);
    this.size = mayIterateInPairs ? pairedSize(this.model) : blockSize(this.model);
    requireMemory(this.size, options.memoryLimit);
    if (!problem.mesh.part) requireAddressable(this.size);
    this.kinds = problem.mesh.part ? ["cluster"] : kindsFor(this.model, this.size, options);
    this.workspace = new Workspace({ threads: options.threads });
  }

  /** A copy of the iterative solver's next starting point. Pass it to `solve` to repeat a run exactly. */
  get guess(): Float64Array | undefined {
    return this.state?.x.slice();
  }

  /** Solves with the samplers as they are now. */
  solve(options: SolveOptions = {}): FlowSolution {
    const { sameMatrix = false, sameRock = sameMatrix, guess, leastFlow, defersVelocities, enough } = options;
    const seconds = { assemble: 0, solve: 0 };
    for (const process of this.model.site) process.forget?.();
    if (!sameRock) {
      weighBodies(this.model.symbols, this.model.site);
      this.needsSwitches = undefined;
    }
    for (let round = 0, iterations = 0; round < MOST_ROUNDS; round++) {
      const given = round === 0 ? { sameMatrix, sameRock, guess } : { sameMatrix: true };
      const solution = this.solveOnce({ ...given, leastFlow, enough }, round === 0);
      seconds.assemble += solution.seconds.assemble;
      seconds.solve += solution.seconds.solve;
      iterations += solution.solver.iterations;
      const outcome = takeLatest(this.model, solution);
      this.switched = outcome.stale;
      if (!outcome.settled) continue;
      const velocities = defersVelocities ? {} : { u1: { ...solution.u1 }, u2: { ...solution.u2 } };
      return { ...solution, ...velocities, seconds, solver: { ...solution.solver, iterations } };
    }
    throw new SolverError("diverged", `the rivers and drains have not settled after ${MOST_ROUNDS} solves`);
  }

  private solveOnce(
    { sameMatrix, sameRock, guess, leastFlow = 0, enough = 0 }: SolveOptions,
    isFirst: boolean,
  ): FlowSolution {
    const { model, options, workspace, bodies } = this;
    const started = performance.now();
    options.onProgress?.({ stage: "assemble" });
    const warm = Boolean(this.state ?? guess);
    bodies.prepare();
    const system = this.state?.system ?? this.newSystem();
    system.enough = enough;
    if (this.switched) {
      this.needsSwitches ??= needsSwitches(model);
      system.floating = this.needsSwitches ? floatingPieces(model) : [];
    }
    // Dry drains hold no pressure, but with new data they may run again.
    if (isFirst && system.floating.length > 0 && this.state && model.latest.size > 0) {
      for (const { values } of model.latest.values()) values.fill(VERY_HIGH);
      this.switched = STALE.all;
      return this.solveOnce({ guess, leastFlow }, false);
    }
    // The load comes first, as other threads are still mapping the matrix's memory; but a network's needs its matrix.
    const early = this.state && model.symbols.primal ? undefined : system.assembleLoad();
    const changed = sameMatrix ? STALE.none : sameRock ? STALE.storage : STALE.all;
    const stale = this.state ? (Math.max(changed, this.switched) as Stale) : STALE.all;
    if (stale) this.assembleMatrix(system, stale);
    const balancing = early ?? system.assembleLoad();
    this.state ??= { system, x: workspace.vector(system.load.length) };
    const { x } = this.state;
    if (guess && guess.length !== x.length)
      throw new RangeError(`A guess has ${guess.length} entries, not ${x.length}`);
    if (guess) x.set(guess);
    const level = meanGivenPressure(model.symbols);
    if (level !== 0) system.startFrom(level);
    system.folds = this.backends[0].takesFolds ? bodies.folds(system, level) : [];
    if (warm) raisePressures(system.fields, x, -level);
    const assembled = performance.now();
    const ofWells = (model.site as WellProcess[]).flatMap(({ warning }) => warning ?? []);
    const warnings = [
      ...floatingWarnings(model, system.floating),
      ...ofWells,
      ...(model.mesh.part ? [] : sizeWarnings(this.size)),
    ];
    const first = this.firstSuccess(x, warnings);
    raisePressures(system.fields, x, level);
    let forBodies = 0;
    const solutionOf = ({ report, tieMultipliers, unbalanced }: LinearResult): FlowSolution => {
      forBodies += bodies.balance(system, this.backends[0], x);
      const fields = extractFields(system, x);
      bodies.settle(fields);
      return {
        ...fields,
        stored: system.network?.uptakes(x),
        problem: model.problem,
        method: model.method,
        unknowns: countUnknowns(system.fields),
        multipliers: fieldMultipliers(system, fields, tieMultipliers),
        solver: { ...report, iterations: report.iterations + forBodies },
        unbalanced: unbalanced + balancing,
        seconds: { assemble: (assembled - started) / 1000, solve: (performance.now() - assembled) / 1000 },
        warnings,
      };
    };
    const closing = {
      system,
      backend: this.backends[0],
      x,
      balancing,
      tolerance: options.tolerance,
      leastFlow,
      warnings,
    };
    const solution = leastFlow < Infinity ? closeBudget(closing, first, solutionOf) : solutionOf(first);
    if (system.floating.length > 0)
      bodies.follow(solution, () => applyDatum(model, system.floating, [solution.p1, solution.p2]));
    return model.problem.wells ? { ...solution, wells: bodies.wells() } : solution;
  }

  /** Stops its threads, and gives back what PETSc holds for it. */
  dispose(): void {
    for (const backend of this.backends) backend.release();
    this.workspace.dispose();
  }

  private newSystem(): FlowSystem {
    if (this.kinds[0] === "iterative") this.workspace.expect(this.size.surelyUsed);
    this.backends = [];
    return new FlowSystem(this.workspace, this.model);
  }

  /** Assembles the matrix as the first solver wants it. Once in blocks, it stays so. */
  private assembleMatrix(system: FlowSystem, stale: Stale): void {
    const { kinds, options, model } = this;
    const isNew = this.backends.length === 0;
    const { primal } = model.symbols;
    const isCompact = (): boolean => Boolean(system.paired ?? system.network);
    const wasCompact = isCompact();
    const mayBeCompact = isNew ? kinds[0] === "iterative" && !options.preconditioner : wasCompact;
    if (!(mayBeCompact && (primal ? system.assembleNetwork(stale) : suitsPairing(system) && system.assemblePaired()))) {
      if (isNew || wasCompact) requireMemory(blockSize(model), options.memoryLimit);
      system.assembleBlocks({ withSchur: kinds[0] !== "direct" && !primal });
    }
    if (!isNew && wasCompact === isCompact()) return;
    for (const backend of this.backends) backend.release();
    this.backends = kinds.map((kind) => {
      if (kind !== "iterative") return (kind === "direct" ? directBackend : clusterBackend)(system, options);
      if (primal) return primalBackend(system, options);
      return system.paired ? pairedBackend(system, system.paired, options) : blockBackend(system, options);
    });
  }

  /** Tries the backends in turn. One that fails is dropped while another remains, so later solves skip it. */
  private firstSuccess(x: Float64Array, warnings: string[], earlier?: SolverError): LinearResult {
    try {
      return this.backends[0].solve(x);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      x.fill(0);
      if (this.backends.length === 1) {
        throw earlier
          ? new SolverError(earlier.reason, `${earlier.message}; the other solver failed too: ${error.message}`)
          : error;
      }
      this.kinds.shift();
      this.backends.shift()?.release();
      warnings.push(`The first solver failed, so the other was used: ${error.message}.`);
      return this.firstSuccess(x, warnings, error);
    }
  }
}

/** Solves a steady flow problem. Throws a ProblemError if it is ill-posed, and a SolverError if it is not solved. */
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

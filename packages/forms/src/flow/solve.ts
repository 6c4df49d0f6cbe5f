import { SolverError, Workspace } from "@dualpore/solvers";
import { ClusterBackend } from "../distributed/flow-backend.ts";
import type { Field } from "../spaces/field.ts";
import { type Backend, blockBackend, directBackend, type LinearResult } from "./backends.ts";
import { applyDatum, floatingWarnings } from "./floating.ts";
import { raisePressures, removeLevel, restoreLevel } from "./level.ts";
import { highestOrder } from "./method.ts";
import { type FlowModel, flowModel } from "./model.ts";
import { pairedBackend, suitsPairing } from "./paired-backend.ts";
import type { FieldName, FlowMethod, FlowProblem, FlowSolution, FlowSolverOptions } from "./problem.ts";
import { requireBalance } from "./replaced.ts";
import { blockSize, mayPair, pairedSize, requireAddressable, requireMemory, type Size } from "./size.ts";
import { extractFields, type FlowFields } from "./symbols.ts";
import { FlowSystem } from "./system.ts";

/** By dimension, the unknowns up to which a factorization is as quick as iterating. High orders shift it. */
const DIRECT_UP_TO = [0, Number.POSITIVE_INFINITY, 10_000, 3_000];
const HIGH_ORDER = 5;
/** Beyond these a factor would not fit 4 GiB, and finding that out could exhaust the machine. */
const FACTOR_FITS_UP_TO = [0, Number.POSITIVE_INFINITY, 5e6, 1e6];

function checkOptions({ tolerance, maxIterations }: FlowSolverOptions): void {
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    throw new RangeError(`A solver's tolerance must be between 0 and 1, not ${tolerance}`);
  }
  if (maxIterations !== undefined && !(maxIterations >= 1)) {
    throw new RangeError(`A solver's maxIterations must be 1 or more, not ${maxIterations}`);
  }
}

type Kind = "direct" | "iterative";

/** The solvers to try, in turn. */
function kindsFor(model: FlowModel, { unknowns }: Size, options: FlowSolverOptions): Kind[] {
  const { kind = "auto" } = options;
  const { mesh, method } = model;
  const limit = DIRECT_UP_TO[mesh.dim] * (highestOrder(method) >= HIGH_ORDER ? 10 : 1);
  const fallback: Kind[] = unknowns <= FACTOR_FITS_UP_TO[mesh.dim] ? ["direct"] : [];
  const auto: Kind[] =
    unknowns <= limit && !options.preconditioner ? ["direct", "iterative"] : ["iterative", ...fallback];
  const chosen = kind === "auto" ? auto : (kind === "direct" || kind === "iterative") && [kind];
  if (!chosen) throw new RangeError(`A solver's kind must be auto, direct or iterative, not ${kind}`);
  return chosen;
}

function assembleBlocks(system: FlowSystem, withSchur: boolean, { memoryLimit }: FlowSolverOptions): void {
  requireMemory(blockSize(system.model), memoryLimit);
  system.assembleBlocks({ withSchur });
}

/** Samples the coefficients again. A transfer that has grown strong ends the pairing. */
function reassemble(system: FlowSystem, backends: Backend[], options: FlowSolverOptions): void {
  if (system.isPaired && !suitsPairing(system)) {
    assembleBlocks(system, true, options);
    backends[0] = blockBackend(system, options);
  } else system.reassemble();
}

/** Assembles the matrix as the first solver wants it. */
function backendsFor(system: FlowSystem, kinds: readonly Kind[], options: FlowSolverOptions): Backend[] {
  const paired = kinds[0] === "iterative" && !options.preconditioner && suitsPairing(system) && system.assemblePaired();
  if (!paired) assembleBlocks(system, kinds[0] !== "direct", options);
  return kinds.map((kind) => {
    if (kind === "direct") return directBackend(system, options);
    return paired ? pairedBackend(system, paired, options) : blockBackend(system, options);
  });
}

function splitMultipliers(
  { unknowns, velocities, pressures }: FlowFields,
  all: Float64Array,
): Record<FieldName, Float64Array> {
  const parts = new Map<Field, Float64Array>();
  let first = 0;
  for (const field of unknowns.fields) {
    const count = field.space.ties.length * field.components;
    parts.set(field, all.slice(first, first + count));
    first += count;
  }
  const of = (field: Field): Float64Array => parts.get(field) as Float64Array;
  const [u1, u2] = velocities.map(of);
  const [p1, p2] = pressures.map(({ field, component }) =>
    of(field).filter((_, k) => k % field.components === component),
  );
  return { u1, p1, u2, p2 };
}

/**
 * Solves one flow problem again and again as its samplers change, keeping spaces, patterns, orderings and the last
 * solution. Call `dispose` to stop its threads.
 */
export class FlowSolver {
  private readonly model: FlowModel;
  private readonly options: FlowSolverOptions;
  private readonly size: Size;
  private readonly kinds: readonly Kind[];
  private readonly workspace: Workspace;
  private state: { system: FlowSystem; backends: Backend[]; x: Float64Array } | undefined;
  private cluster: ClusterBackend | undefined;

  constructor(problem: FlowProblem, method: FlowMethod = {}, options: FlowSolverOptions = {}) {
    checkOptions(options);
    this.model = flowModel(problem, method);
    this.options = options;
    const mayIterateInPairs = options.kind !== "direct" && !options.preconditioner && mayPair(this.model);
    this.size = mayIterateInPairs ? pairedSize(this.model) : blockSize(this.model);
    requireMemory(this.size, options.memoryLimit);
    if (!problem.mesh.part) requireAddressable(this.size);
    this.kinds = problem.mesh.part ? [] : kindsFor(this.model, this.size, options);
    this.workspace = new Workspace({ threads: options.threads });
  }

  /** A copy of the iterative solver's next starting point. Pass it to `solve` to repeat a run exactly. */
  get guess(): Float64Array | undefined {
    return this.state?.x.slice();
  }

  /** With `sameMatrix`, only sources, the body force and boundary values have changed since the last call. */
  solve({ sameMatrix = false, guess }: { sameMatrix?: boolean; guess?: Float64Array } = {}): FlowSolution {
    const { model, options, workspace } = this;
    const started = performance.now();
    options.onProgress?.({ stage: "assemble" });
    const warm = Boolean(this.state ?? guess);
    const system = this.state?.system ?? this.newSystem();
    // The load comes first, as other threads are still mapping the matrix's memory.
    system.assembleLoad();
    if (!this.state) {
      const backends = backendsFor(system, this.kinds, options);
      if (model.mesh.part) this.cluster = new ClusterBackend(system, options);
      this.state = { system, backends, x: workspace.vector(system.load.length) };
    } else if (!sameMatrix) reassemble(system, this.state.backends, options);
    if (system.replaced) requireBalance(system.load, system.fields, system.floating);
    const { backends, x } = this.state;
    if (guess && guess.length !== x.length)
      throw new RangeError(`A guess has ${guess.length} entries, not ${x.length}`);
    if (guess) x.set(guess);
    const level = removeLevel(system);
    if (warm) raisePressures(system, x, -level);
    const assembled = performance.now();
    const warnings = floatingWarnings(model, system.floating);
    const { report, tieMultipliers } = this.cluster?.solve(x) ?? firstSuccess(backends, x, warnings);
    restoreLevel(system, level, x, tieMultipliers);
    const fields = extractFields(system.fields, x);
    applyDatum(model, system.floating, [fields.p1, fields.p2]);
    return {
      ...fields,
      problem: model.problem,
      method: model.method,
      unknowns: this.cluster?.layout.total ?? Object.values(fields).reduce((sum, { values }) => sum + values.length, 0),
      multipliers: splitMultipliers(system.fields, tieMultipliers),
      solver: report,
      seconds: { assemble: (assembled - started) / 1000, solve: (performance.now() - assembled) / 1000 },
      warnings,
    };
  }

  dispose(): void {
    this.cluster?.release();
    this.workspace.dispose();
  }

  private newSystem(): FlowSystem {
    if (this.kinds[0] === "iterative") this.workspace.expect(this.size.surelyUsed);
    return new FlowSystem(this.workspace, this.model);
  }
}

/** Tries the backends in turn. One that fails is dropped while another remains, so later solves skip it. */
function firstSuccess(backends: Backend[], x: Float64Array, warnings: string[], earlier?: SolverError): LinearResult {
  try {
    return backends[0](x);
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    x.fill(0);
    if (backends.length === 1) {
      throw earlier
        ? new SolverError(earlier.reason, `${earlier.message}; the other solver failed too: ${error.message}`)
        : error;
    }
    backends.shift();
    warnings.push(`The first solver failed, so the other was used: ${error.message}.`);
    return firstSuccess(backends, x, warnings, error);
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

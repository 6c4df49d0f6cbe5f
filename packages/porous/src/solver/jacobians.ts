import { lhs, ProblemError } from "@dualpore/fem";
import { Inputs } from "@dualpore/fem/internal";
import { type LinearSolver, SolverError, type Workspace } from "@dualpore/solvers";
import { directJacobian } from "../discretizations/block-jacobian.ts";
import type { Equations, Jacobian, Size } from "../model/discretization.ts";
import type { FloatingPiece } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import { without } from "../model/outflows.ts";
import type { FlowSolverOptions } from "../problem/problem.ts";

export type Kind = "direct" | "iterative";

/** By dimension, the unknowns up to which a factorization is as quick as iterating. High orders shift it. */
const DIRECT_UP_TO = [0, Number.POSITIVE_INFINITY, 10_000, 3_000];
const HIGH_ORDER = 5;
/** Under a water table one Jacobian serves many solves, so a factorization pays up to this many times more. */
const WATER_TABLE_GAIN = [0, 1, 10, 3];
/** Beyond these a factor would not fit 4 GiB, and finding that out could exhaust the machine. */
const FACTOR_FITS_UP_TO = [0, Number.POSITIVE_INFINITY, 5e6, 1e6];

/** The solvers to try, in turn. */
export function kindsFor(
  { mesh, symbols, unknowns, problem }: FlowModel,
  size: Size,
  options: FlowSolverOptions,
): Kind[] {
  const { kind = "auto", repeated, preconditioner } = options;
  const field = unknowns.find((each) => each.kind === "field");
  if (field && (mesh.part || kind === "iterative"))
    throw new ProblemError(["processes"], `the unknown "${field.name}" is a field, which only the direct solver takes`);
  if (mesh.part || field) return [field ? "direct" : "iterative"];
  if (kind === "direct" || kind === "iterative") return [kind];
  if (kind !== "auto") throw new RangeError(`A solver's kind must be auto, direct or iterative, not ${kind}`);
  const gain = problem.waterTable ? WATER_TABLE_GAIN[mesh.dim] : repeated ? size.repeatedGain : 1;
  const limit = DIRECT_UP_TO[mesh.dim] * (symbols.order >= HIGH_ORDER ? Math.max(10, gain) : gain);
  // The mixed method's preconditioner knows nothing of dry ground.
  const isUnconfinedMixed = problem.waterTable && !symbols.primal;
  if ((size.unknowns <= limit || isUnconfinedMixed) && !preconditioner) return ["direct", "iterative"];
  return size.unknowns <= FACTOR_FITS_UP_TO[mesh.dim] ? ["iterative", "direct"] : ["iterative"];
}

/** A model's linearized equations in its fields. */
export function equationsOf(
  workspace: Workspace,
  model: FlowModel,
  options: FlowSolverOptions = {},
  inputs: Inputs = new Inputs(),
): Equations {
  const [fields, scalars] = [model.fields(), model.unknowns.filter(({ kind }) => kind === "scalar")];
  return { workspace, model, fields, options, inputs, bilinear: fields.bind(without(scalars, lhs(model.linearized))) };
}

/** The Jacobian in the best storage that its terms fit, with the first solver that has not failed. */
export class Jacobians {
  /** What the user should know of the latest solves. */
  warnings: string[] = [];
  private current: Jacobian | undefined;
  private storages: (() => Jacobian)[] | undefined;
  private floating: readonly FloatingPiece[] = [];

  constructor(
    private readonly equations: Equations,
    private readonly kinds: Kind[],
  ) {}

  get solver(): LinearSolver {
    return (this.current as Jacobian).solver;
  }

  assemble(floating: readonly FloatingPiece[]): void {
    const { equations } = this;
    this.floating = floating;
    this.storages ??=
      this.kinds[0] === "direct"
        ? [() => directJacobian(equations)]
        : equations.model.discretization.iterativeJacobians(equations);
    this.current ??= this.storages[0]();
    while (!this.current.assemble(floating)) {
      this.release();
      this.storages.shift();
      this.current = this.storages[0]();
    }
    this.current.solver.update();
  }

  /** Solves by `work`. A solver that fails is dropped while another remains, so that later solves skip it. */
  attempt<Result>(work: (solver: LinearSolver) => Result, earlier?: SolverError): Result {
    try {
      if (!this.current) this.assemble(this.floating);
      return work(this.solver);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      if (earlier)
        throw new SolverError(earlier.reason, `${earlier.message}; the other solver failed too: ${error.message}`);
      if (this.kinds.length === 1) throw error;
      const [kinds, { warnings }] = [[...this.kinds], this];
      this.switchTo(kinds.slice(1));
      try {
        const result = this.attempt(work, error);
        warnings.push(`The first solver failed, so the other was used: ${error.message}.`);
        return result;
      } catch (second) {
        // The equations were at fault and not the solver, as in a step that is too long.
        this.switchTo(kinds);
        throw second;
      }
    }
  }

  /** Gives back what the solver keeps. The next solve makes it again. */
  dispose(): void {
    this.current?.solver.release();
  }

  private release(): void {
    this.current?.solver.release();
    this.current?.free();
    this.current = undefined;
  }

  private switchTo(kinds: readonly Kind[]): void {
    this.release();
    this.kinds.splice(0, Infinity, ...kinds);
    this.storages = undefined;
  }
}

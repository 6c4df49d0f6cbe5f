import { FormMatrix, type Term } from "@dualpore/fem";
import { assembleTogether, directSolver, Elimination, PrecomputedMatrix, showResidual } from "@dualpore/fem/internal";
import type { LinearSolver } from "@dualpore/solvers";
import { type KrylovSettings, krylovSolver, type PreparedSolver } from "@dualpore/solvers/internal";
import type { Equations, Jacobian } from "../model/discretization.ts";
import type { FloatingPiece } from "../model/floating.ts";
import { addPins, blockStiffness, choosePins, type Pin, relievedLoad } from "./pins.ts";

/** A solver that shows only the rows of its residual from `first` on, which are the water balances. */
export function showingBalances<Solver extends PreparedSolver>(solver: Solver, first: number): Solver {
  const solve: LinearSolver["solve"] = (load, x, { onResidual, ...options } = {}) =>
    solver.solve(load, x, { ...options, onResidual: onResidual && ((rows) => onResidual(rows.subarray(first))) });
  return { ...solver, solve };
}

/** The settings of a Krylov method, from a flow's options. */
export function krylovSettings({ options }: Equations, name: string, tolerance: number): KrylovSettings {
  const { maxIterations, onProgress } = options;
  const onIteration = (iteration: number, residual: number): void =>
    onProgress?.({ stage: "iterate", iteration, residual });
  return { name, tolerance: options.tolerance ?? tolerance, maxIterations, onIteration };
}

/** An iterative solver that makes its preconditioner by `prepare`. */
export function iterativeSolver({ workspace, options }: Equations, prepare: () => PreparedSolver): LinearSolver {
  return krylovSolver(workspace, () => {
    options.onProgress?.({ stage: "precondition" });
    return prepare();
  });
}

/** The Jacobian in blocks, one for each pair of fields. It takes any terms. */
export class BlockJacobian implements Jacobian {
  readonly matrix: FormMatrix;
  /** A positive definite matrix on the pressures alone, if a preconditioner needs one. */
  readonly schur: FormMatrix | undefined;
  readonly solver: LinearSolver;
  pins: readonly Pin[] = [];
  /** If it is set, the matrix is put together from parts that are kept. */
  parts: PrecomputedMatrix | undefined;

  constructor(
    private readonly equations: Equations,
    solverOf: (jacobian: BlockJacobian) => LinearSolver,
    schurTerms?: readonly Term[],
  ) {
    const { workspace, fields, bilinear } = equations;
    this.matrix = new FormMatrix(workspace, fields.unknowns, bilinear, { assemble: false });
    const relative = { relative: this.matrix, assemble: false };
    this.schur = schurTerms && new FormMatrix(workspace, fields.ofPressures, schurTerms, relative);
    this.solver = solverOf(this);
  }

  assemble(floating: readonly FloatingPiece[]): boolean {
    const { matrix, schur } = this;
    const { pressures, sign } = this.equations.fields;
    if (this.parts) this.parts.assemble();
    else assembleTogether(schur ? [matrix, schur] : [matrix]);
    this.pins = floating.length > 0 ? choosePins(pressures, blockStiffness(matrix, pressures), floating) : [];
    addPins(matrix, this.pins, sign);
    if (schur) addPins(schur, this.pins, 1);
    return true;
  }

  free(): void {
    for (const { matrix } of [...this.matrix.couplings, ...(this.schur?.couplings ?? [])])
      matrix.free({ pattern: false });
  }
}

/** The Jacobian with a sparse factorization, for any discretization. */
export function directJacobian(equations: Equations): BlockJacobian {
  const { workspace, fields, options, model, inputs } = equations;
  const made = new BlockJacobian(equations, (jacobian) => {
    const direct = directSolver(jacobian.matrix, { tolerance: options.tolerance });
    const solve: LinearSolver["solve"] = (load, x, asked) => {
      options.onProgress?.({ stage: "factor" });
      if (jacobian.pins.length === 0) return direct.solve(load, x, asked);
      direct.solve(load, x);
      const report = direct.solve(relievedLoad(fields, jacobian.pins, load, x), x);
      if (asked?.onResidual) showResidual(jacobian.matrix, load, x, asked.onResidual);
      return report;
    };
    const first = new Elimination(workspace, fields.unknowns).offsetOf(fields.pressures[0].field);
    return showingBalances({ ...direct, solve }, first);
  });
  // Beside the factors, the parts take little memory. Under a water table nearly all of them would change each time.
  if (model.storage && !model.problem.waterTable) made.parts = new PrecomputedMatrix(made.matrix, inputs);
  return made;
}

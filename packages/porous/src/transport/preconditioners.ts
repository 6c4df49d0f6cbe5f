import { FormMatrix, type Term } from "@dualpore/fem";
import { mapTerms, memo, multiples, nodePatches, pick, put } from "@dualpore/fem/internal";
import {
  analyzeSparse,
  blockMatrix,
  type CsrMatrix,
  factorLdlt,
  type LinearOperator,
  multigrid,
  type SparseAnalysis,
  type SparseFactor,
} from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import type { LinearCells } from "./cells.ts";

/** Below this step × rate, the mass matrix is preconditioner enough. */
const WEAK = 1e-3;
/** By dimension, the nodes up to which a factorization, used for many steps, beats multigrid. */
const DIRECT_UP_TO = [0, Number.POSITIVE_INFINITY, 500_000, 20_000];
/** A sub-step solves with two lengths of step. */
const KEPT_FACTORS = 2;

/** Preconditioners of mass + step × stiffness. Each depends on the step alone, so a resumed run repeats exactly. */
export class StepPreconditioners {
  private readonly cycles = new Map<number, LinearOperator>();
  private readonly factors = new Map<number, SparseFactor>();
  private parts: { stiffness: CsrMatrix; mass: Float64Array; analysis: SparseAnalysis } | undefined;

  /** `matrix` is that of `terms`, and `fastest` the largest D / (φ h²). */
  constructor(
    private readonly cells: LinearCells,
    private readonly matrix: FormMatrix,
    private readonly terms: readonly Term[],
    private readonly fastest: number,
  ) {}

  for(step: number): LinearOperator {
    const { cells } = this;
    if (step * this.fastest < WEAK) return cells.inverseMass;
    if (cells.size <= DIRECT_UP_TO[cells.mesh.dim]) {
      // Equal steps differ in their last digits.
      const factor = this.factor(Math.fround(step));
      return { apply: factor.solve.bind(factor) };
    }
    const level = 4 ** Math.round(Math.log2(step) / 2);
    return memo(this.cycles, level, () => this.cycle(level));
  }

  private factor(step: number): SparseFactor {
    const { factors, cells } = this;
    let factor = factors.get(step);
    if (factor) factors.delete(step);
    else {
      if (!this.parts) {
        const stiffness = this.matrix.toCsr();
        this.parts = { stiffness, mass: cells.mass.on(stiffness), analysis: analyzeSparse(stiffness) };
      }
      const { stiffness, mass, analysis } = this.parts;
      const values = new Float64Array(mass.length);
      blend(values, 1, mass, step, stiffness.values);
      if (factors.size < KEPT_FACTORS) factor = factorLdlt(cells.workspace, { ...stiffness, values }, analysis);
      else {
        const [[oldest, reused]] = factors;
        factors.delete(oldest);
        reused.refactor(values);
        factor = reused;
      }
    }
    factors.set(step, factor);
    return factor;
  }

  /** Smoothing on node patches, and multigrid on the continuous functions. */
  private cycle(step: number): LinearOperator {
    const { workspace, unknowns, bySite, sites, size, massTerm } = this.cells;
    const scaled = mapTerms(this.terms, (integrand) => integrand.times(step));
    const [{ matrix }] = new FormMatrix(workspace, unknowns, [massTerm, ...scaled], { relative: this.matrix })
      .couplings;
    const ownNumber = put(new Int32Array(size), bySite.cellNodes, multiples(size));
    const { starts, nodes } = nodePatches(bySite);
    const { count, ofSlot } = sites;
    const copying = { rows: size, columns: count, starts: multiples(size + 1), indices: ofSlot };
    return multigrid(matrix, {
      patches: { starts, nodes: pick(ownNumber, nodes) },
      prolongation: blockMatrix(workspace, copying, new Float64Array(size).fill(1)),
    });
  }
}

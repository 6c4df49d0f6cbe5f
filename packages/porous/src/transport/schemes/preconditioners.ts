import { FormMatrix, type Term, Unknowns } from "@dualpore/fem";
import { analysisOn, mapTerms, memo, multiples, nodePatches, pick, put, replace } from "@dualpore/fem/internal";
import {
  blockMatrix,
  type CsrMatrix,
  combine,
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
  private readonly cycles = new Map<number, { readonly value: LinearOperator; free(): void }>();
  private readonly factors = new Map<number, SparseFactor>();
  private readonly spare: SparseFactor[] = [];
  private parts: { stiffness: CsrMatrix; mass: Float64Array; analysis: SparseAnalysis } | undefined;

  /** `matrix` is that of the terms `within` layers and `between` them. */
  constructor(
    private readonly cells: LinearCells,
    private readonly matrix: FormMatrix,
    private readonly within: readonly Term[],
    private readonly between: readonly Term[],
  ) {}

  /** Takes up the matrix's new values. */
  reset(): void {
    for (const cycle of this.cycles.values()) cycle.free();
    this.cycles.clear();
    this.spare.push(...this.factors.values());
    this.factors.clear();
    if (this.parts) this.parts.stiffness = this.matrix.toCsr();
  }

  /** `fastest` is the largest D / (φ h²). */
  for(step: number, fastest: number): { inverse: LinearOperator; isExact: boolean } {
    const { cells } = this;
    const { mesh, bySite, workspace } = cells;
    if (step * fastest < WEAK) return { inverse: cells.inverseMass, isExact: false };
    const isLocal = this.within.every(({ domain }) => domain.kind === "cells");
    if (isLocal || bySite.nodeCount <= DIRECT_UP_TO[mesh.dim]) {
      const factor = this.factor(step);
      return { inverse: { apply: (x, y) => factor.solve(x, y) }, isExact: !mesh.part && factor.perturbedPivots === 0 };
    }
    const level = 4 ** Math.round(Math.log2(step) / 2);
    return {
      inverse: memo(this.cycles, level, () => workspace.lease(() => this.cyclesOf(level))).value,
      isExact: false,
    };
  }

  private factor(step: number): SparseFactor {
    const { factors, cells } = this;
    let factor = factors.get(step);
    if (factor) factors.delete(step);
    else {
      if (!this.parts) {
        const stiffness = this.matrix.toCsr();
        const analysis = analysisOn(cells.mesh, stiffness, { groups: cells.cellOfNode });
        this.parts = { stiffness, mass: cells.mass.on(stiffness), analysis };
      }
      const { stiffness, mass, analysis } = this.parts;
      const values = new Float64Array(mass.length);
      blend(values, 1, mass, step, stiffness.values);
      if (factors.size === KEPT_FACTORS) {
        const [[oldest, unused]] = factors;
        factors.delete(oldest);
        this.spare.push(unused);
      }
      factor = this.spare.pop();
      if (factor) factor.refactor(values);
      else factor = factorLdlt(cells.workspace, { ...stiffness, values }, analysis);
    }
    factors.set(step, factor);
    return factor;
  }

  /** A cycle for each layer. Exchange hides from them the c that both share, which gets one more. */
  private cyclesOf(step: number): LinearOperator {
    const { cells } = this;
    const { workspace, layers, massTerms, bySite } = cells;
    const [within, between] = [this.within, this.between].map((terms) => mapTerms(terms, (term) => term.times(step)));
    const own = layers.map((_, k) => this.cycle(k, [...massTerms, ...within, ...between]));
    const [first, second = first] = layers;
    const merged = replace(
      [...massTerms, ...within],
      new Map([
        [second.c, first.c],
        [second.v, first.v],
      ]),
    );
    const shared = between.length > 0 && this.cycle(0, merged);
    const [sum, common] = [0, 1].map(() => workspace.vector(shared ? bySite.nodeCount : 0));
    return {
      apply(x: Float64Array, y: Float64Array): void {
        for (const [k, cycle] of own.entries()) cycle.apply(cells.layerOf(x, k), cells.layerOf(y, k));
        if (!shared) return;
        blend(sum, 1, cells.layerOf(x, 0), 1, cells.layerOf(x, 1));
        shared.apply(sum, common);
        for (const k of own.keys()) combine(workspace, 1, common, 1, cells.layerOf(y, k));
      },
    };
  }

  /** Smoothing on node patches, and multigrid on the continuous functions. */
  private cycle(layer: number, terms: readonly Term[]): LinearOperator {
    const { workspace, layers, bySite, sites } = this.cells;
    const size = bySite.nodeCount;
    const unknowns = new Unknowns([layers[layer].field]);
    const [{ matrix }] = new FormMatrix(workspace, unknowns, terms, { relative: this.matrix }).couplings;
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

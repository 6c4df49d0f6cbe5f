import { FormMatrix, type Term, Unknowns } from "@dualpore/fem";
import { analysisOn, largestSize, mapTerms, memo, multiples, nodePatches, pick, put } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import {
  blockMatrix,
  combine,
  factorLdlt,
  factorLu,
  type LinearOperator,
  type LinearReport,
  type LinearSolver,
  multigrid,
  type ScalarMatrix,
  SolverError,
  type SparseAnalysis,
  type SparseFactor,
} from "@dualpore/solvers";
import { blend, conjugateGradients, conjugateResiduals } from "@dualpore/solvers/internal";
import type { Advection } from "./advection.ts";
import type { LinearCells } from "./cells.ts";

/** The iterations end when the error of c is this small beside its largest value. */
const TOLERANCE = 1e-11;
const MOST_ITERATIONS = 2000;
/** Below this step × rate, the mass matrix is preconditioner enough. */
const WEAK = 1e-3;
/** Up to this many nodes, by dimension, a factorization that serves many steps beats multigrid. */
const DIRECT_UP_TO = [0, Number.POSITIVE_INFINITY, 500_000, 20_000];
/** A sub-step solves with two lengths of step. */
const KEPT_FACTORS = 2;

/** The sum of two matrices, as one whose entries repeat. The mass is laid out to match. */
function withLosses(stiffness: ScalarMatrix, mass: Float64Array, losses: ScalarMatrix): [ScalarMatrix, Float64Array] {
  const [first, second] = [stiffness.pattern, losses.pattern];
  const starts = first.starts.map((start, row) => start + second.starts[row]);
  const interleaved = <List extends Int32Array | Float64Array>(out: List, a: List, b?: List): List => {
    for (let row = 0; row < first.rows; row++) {
      out.set(a.subarray(first.starts[row], first.starts[row + 1]), starts[row]);
      if (b)
        out.set(b.subarray(second.starts[row], second.starts[row + 1]), first.starts[row + 1] + second.starts[row]);
    }
    return out;
  };
  const count = starts[first.rows];
  const pattern = {
    ...second,
    starts,
    indices: interleaved<Int32Array>(new Int32Array(count), first.indices, second.indices),
  };
  const values = interleaved<Float64Array>(new Float64Array(count), stiffness.values, losses.values);
  return [{ pattern, values }, interleaved<Float64Array>(new Float64Array(count), mass)];
}

/** Solves with mass + step × stiffness. Each preconditioner depends on the step alone, so a resumed run repeats exactly. */
export class StepSolver implements LinearSolver {
  step = 0;
  private readonly cycles = new Map<number, { readonly value: LinearOperator; free(): void }>();
  private readonly factors = new Map<number, SparseFactor>();
  private readonly spare: SparseFactor[] = [];
  private parts: { stiffness: ScalarMatrix; mass: Float64Array; analysis: SparseAnalysis } | undefined;
  private readonly vectors: readonly Float64Array[];
  private isWeak = false;
  private advection: Advection | undefined;

  constructor(
    private readonly cells: LinearCells,
    private readonly matrix: FormMatrix,
    private readonly isSymmetric: boolean,
  ) {
    this.vectors = [0, 1, 2].map(() => cells.workspace.vector(cells.size));
  }

  /** Sets the step of the solves that follow. `fastest` is the largest rate in the stiffness. */
  setStep(step: number, fastest: number): void {
    [this.step, this.isWeak] = [step, step * fastest < WEAK];
  }

  /** Counts a flow's advection in the stiffness. It gives the matrix another pattern. */
  carry(advection: Advection): void {
    this.release();
    for (const factor of this.spare.splice(0)) factor.free();
    [this.advection, this.parts] = [advection, undefined];
  }

  update(): void {
    this.release();
    if (this.parts) [this.parts.stiffness] = this.scalarParts();
  }

  /** Writes (mass + step × stiffness) x, for its own stiffness or another. */
  apply(x: Float64Array, y: Float64Array, stiffness: LinearOperator = this.matrix): void {
    const [[, scratch, carried], { advection, step }] = [this.vectors, this];
    stiffness.apply(x, y);
    advection?.matrix.multiply(x, carried, { scale: -step, plus: x });
    advection?.backflow?.add(x, -step, carried);
    this.cells.mass.apply(advection ? carried : x, scratch);
    combine(this.cells.workspace, 1, scratch, this.step, y);
  }

  solve(load: Float64Array, x: Float64Array): LinearReport {
    const { ghostNodes, mesh, workspace } = this.cells;
    const { inverse, isExact } = this.preconditioner();
    if (isExact) {
      inverse.apply(load, x);
      return { name: "sparse factorization", iterations: 0, residual: 0 };
    }
    const [residual] = this.vectors;
    const preconditioner = {
      apply(from: Float64Array, to: Float64Array): void {
        ghostNodes.clear(from);
        inverse.apply(from, to);
        ghostNodes.update(to);
      },
    };
    ghostNodes.update(x);
    this.apply(x, residual);
    combine(workspace, 1, load, -1, residual);
    const report = { name: this.isSymmetric ? "CG" : "GCR", iterations: -1, residual: 0 };
    const isSolved = (error: Float64Array): boolean => {
      const [worst, largest] = [error, x].map((values) => maxOverRanks(mesh, largestSize(values)));
      report.iterations++;
      report.residual = worst && worst / largest;
      return report.residual <= TOLERANCE;
    };
    const options = { preconditioner, isSolved, dot: ghostNodes.dot.bind(ghostNodes), maxIterations: MOST_ITERATIONS };
    const method = this.isSymmetric ? conjugateGradients : conjugateResiduals;
    if (method(workspace, this, residual, x, options)) return report;
    throw new SolverError(
      "diverged",
      "the solute's diffusion step did not converge; look for cells that are nearly flat",
    );
  }

  release(): void {
    for (const cycle of this.cycles.values()) cycle.free();
    this.cycles.clear();
    this.spare.push(...this.factors.values());
    this.factors.clear();
  }

  private preconditioner(): { inverse: LinearOperator; isExact: boolean } {
    const { cells, step } = this;
    const { mesh, bySite, workspace } = cells;
    if (this.isWeak) return { inverse: cells.inverseMass, isExact: false };
    const isLocal = this.matrix.terms.every(({ domain }) => domain.kind === "cells");
    if (isLocal || this.advection || bySite.nodeCount <= DIRECT_UP_TO[mesh.dim]) {
      const factor = this.factor(step);
      const isExact = !mesh.part && !this.advection?.backflow && factor.perturbedPivots === 0;
      return { inverse: { apply: (x, y) => factor.solve(x, y) }, isExact };
    }
    const level = 4 ** Math.round(Math.log2(step) / 2);
    return {
      inverse: memo(this.cycles, level, () => workspace.lease(() => this.cyclesOf(level))).value,
      isExact: false,
    };
  }

  private scalarParts(): [stiffness: ScalarMatrix, mass: Float64Array] {
    const stiffness = this.matrix.toScalar();
    const [mass, losses] = [this.parts?.mass ?? this.cells.mass.on(stiffness.pattern), this.advection?.lossMatrix()];
    return losses ? withLosses(stiffness, mass, losses) : [stiffness, mass];
  }

  private factor(step: number): SparseFactor {
    const { factors, cells } = this;
    let factor = factors.get(step);
    if (factor) factors.delete(step);
    else {
      if (!this.parts) {
        const [stiffness, mass] = this.scalarParts();
        const analysis = analysisOn(cells.mesh, stiffness.pattern, { groups: cells.cellOfNode });
        this.parts = { stiffness, mass, analysis };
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
      else factor = (this.isSymmetric ? factorLdlt : factorLu)(cells.workspace, { ...stiffness, values }, analysis);
    }
    factors.set(step, factor);
    return factor;
  }

  /** Makes a multigrid cycle for each layer. Exchange hides from them the c that both share, so that gets one more. */
  private cyclesOf(step: number): LinearOperator {
    const { cells } = this;
    const { workspace, equation, bySite } = cells;
    const { solutes, macro } = equation.symbols;
    const terms = [...equation.mass, ...mapTerms(this.matrix.terms, (term) => term.times(step))];
    const own = solutes.map((_, k) => this.cycle(k, terms));
    const isCoupled = this.matrix.couplings.some(({ testField, trialField }) => testField !== trialField);
    const shared =
      isCoupled &&
      this.cycle(
        0,
        equation.substitute(terms, () => macro),
      );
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

  /** Makes a cycle that smooths on node patches, and corrects by multigrid on the continuous functions. */
  private cycle(layer: number, terms: readonly Term[]): LinearOperator {
    const { workspace, unknowns: all, bySite, sites } = this.cells;
    const size = bySite.nodeCount;
    const unknowns = new Unknowns([all.fields[layer]]);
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

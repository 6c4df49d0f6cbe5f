import { SolverError } from "../errors.ts";
import { HEAP_BYTES, type Heap, type HeapArray, written } from "../runtime/heap.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { asScalar, type CsrMatrix } from "../sparse/legacy.ts";
import { checkLength } from "../sparse/lists.ts";
import { type Pattern, type ScalarMatrix, squarePattern, transposePattern } from "../sparse/pattern.ts";
import { analyzeSparse, isAnalysisOf, type SparseAnalysis } from "./analysis.ts";
import { FIELDS, ROW_COUNT, WIDEST } from "./layout.ts";
import { equilibrate, type HeapMatrix, type Scaling } from "./scaling.ts";
import { schedule } from "./schedule.ts";

/** A factored sparse matrix. */
export interface SparseFactor {
  /** How many pivots were too small and were replaced. If any were, `solve` is approximate: use `solveRefined`. */
  readonly perturbedPivots: number;
  /** Solves once, without refinement or any check of the answer. `out` may be `rhs`. */
  solve(rhs: Float64Array, out: Float64Array): void;
  /** Factors new values on the same pattern, in the same memory. */
  refactor(values: Float64Array): void;
  /** Gives the memory back to the workspace. The factor cannot be used afterwards. */
  free(): void;
  /** @internal */
  readonly scaling: Scaling;
  /** @internal */
  readonly workspace: Workspace;
}

/** A thread's two spare tiles and spare block, as in kernels/direct-plan.ts. */
const SPARE_BYTES = 2 * 32 * WIDEST + 8 * (WIDEST + 4) ** 2;
/** The least that pays for a chunk of a panel, since each chunk packs the updates' columns again. */
const CHUNK_ROWS = 48;
const CHUNK_FLOPS = 2e5;

class SupernodalFactor implements SparseFactor {
  readonly workspace: Workspace;
  scaling!: Scaling;
  perturbedPivots = 0;
  private readonly analysis: SparseAnalysis;
  private readonly heap: Heap;
  private readonly owned: HeapArray[] = [];
  private readonly plan: Int32Array;
  private readonly perturbed: Int32Array;
  private readonly ranges: Int32Array;
  private readonly rangeEnds: Int32Array;
  private readonly vector: Float64Array;
  /** `scaling`, where the kernels reach it. */
  private readonly scales: Scaling;
  private readonly products: Float64Array;
  private readonly byRows: HeapMatrix;
  /** For LU only: the scaled entries by columns, and where each is in `byRows`. */
  private readonly byColumns: { entries: Float64Array; sources: Int32Array } | undefined;

  constructor(workspace: Workspace, matrix: ScalarMatrix, given: SparseAnalysis | undefined, symmetric: boolean) {
    if (given && !isAnalysisOf(matrix.pattern, given)) throw new RangeError("The analysis is of another pattern");
    const analysis: SparseAnalysis = given ?? analyzeSparse(matrix.pattern);
    const { size, panels, pattern } = analysis;
    const scratchBytes = 64 * Math.ceil((SPARE_BYTES + 4 * size) / 64);
    const secondSide = symmetric ? 0 : 8 * (panels.valueCount + size) + 12 * pattern.indices.length;
    const bytes = analysis.bytes + secondSide + workspace.threadCount * scratchBytes;
    if (bytes > HEAP_BYTES) {
      const wanted = (bytes / 2 ** 30).toFixed(1);
      throw new SolverError("memory", `the factor needs ${wanted} GiB, and a WebAssembly memory holds 4`);
    }
    const heap = workspace.heapFor(bytes);
    this.workspace = workspace;
    this.analysis = analysis;
    this.heap = heap;
    try {
      const { rows, updates, unknownAt, placeOf, work } = analysis.layout();
      const { ranges, rangeEnds } = schedule(panels.parents, work, workspace.threadCount);
      this.ranges = this.own(heap.copy(ranges));
      this.rangeEnds = this.own(heap.copy(rangeEnds));
      this.vector = this.own(heap.f64(size));
      const rowScales = this.own(heap.f64(size));
      this.scales = { rows: rowScales, columns: symmetric ? rowScales : this.own(heap.f64(size)) };
      this.products = this.own(heap.f64(panels.productCount));
      this.perturbed = this.own(heap.i32(1));
      const copy: Pattern = squarePattern(this.own(heap.copy(pattern.starts)), this.own(heap.copy(pattern.indices)));
      this.byRows = { heap, pattern: copy, values: this.own(heap.f64(copy.indices.length)) };
      const upper = this.addSide(copy, this.byRows.values);
      let lower = upper;
      if (!symmetric) {
        const transposed = transposePattern(pattern);
        this.byColumns = { entries: this.own(heap.f64(pattern.indices.length)), sources: transposed.sources };
        lower = this.addSide(transposed, this.byColumns.entries);
      }
      const structure = [panels.records, rows, updates, unknownAt, placeOf];
      const pivots = [this.own(heap.f64(2 * size)), this.own(heap.f64(2 * size))];
      const scratch = this.own(heap.f64((workspace.threadCount * scratchBytes) / 8));
      this.plan = this.addRecord([lower, upper, ...structure, ...pivots, this.perturbed, scratch, scratchBytes]);
      this.refactor(matrix.values);
    } catch (error) {
      this.free();
      throw error;
    }
  }

  refactor(values: Float64Array): void {
    const { analysis, byRows, byColumns } = this;
    this.checkAlive();
    checkLength("values", values, byRows.values.length);
    byRows.values.set(values);
    this.scaling = equilibrate(byRows, !byColumns);
    this.scales.rows.set(this.scaling.rows);
    this.scales.columns.set(this.scaling.columns);
    if (byColumns) {
      const { entries, sources } = byColumns;
      for (let k = 0; k < sources.length; k++) entries[k] = byRows.values[sources[k]];
    }
    this.perturbed[0] = 0;
    this.heap.run("factorSubtrees", this.ranges.length / 2, this.plan, this.ranges);
    for (let panel = 0; panel < analysis.panels.count; panel++) if (this.rangeEnds[panel] === 0) this.sharePanel(panel);
    this.perturbedPivots = this.perturbed[0];
  }

  solve(rhs: Float64Array, out: Float64Array): void {
    const { analysis, heap, ranges, scales } = this;
    this.checkAlive();
    checkLength("The right side", rhs, analysis.size);
    checkLength("The solution", out, analysis.size);
    // Addresses, as a small solve is over in the time that it takes to ask where each array lies.
    const [plan, vector, products] = [this.plan.byteOffset, this.vector.byteOffset, this.products.byteOffset];
    heap.run("loadSide", 1, plan, analysis.size, scales.rows.byteOffset, rhs, vector);
    heap.run("forwardSubtrees", ranges.length / 2, plan, ranges.byteOffset, vector, products);
    heap.kernels.solveTop(plan, analysis.panels.count, this.rangeEnds.byteOffset, vector, products);
    heap.run("backwardSubtrees", ranges.length / 2, plan, ranges.byteOffset, vector);
    heap.run("storeSolution", 1, plan, analysis.size, scales.columns.byteOffset, vector, written(out));
  }

  free(): void {
    this.heap.free(...this.owned.splice(0));
  }

  private checkAlive(): void {
    if (this.owned.length === 0) throw new Error("The factor has been freed");
  }

  /** Factors a panel near the root, with its rows dealt among the threads. */
  private sharePanel(panel: number): void {
    const { analysis, heap, plan } = this;
    const rows = analysis.panels.records[panel * FIELDS + ROW_COUNT];
    const worthwhile = Math.min(1 + rows / CHUNK_ROWS, analysis.layout().work[panel] / CHUNK_FLOPS);
    const chunks = Math.max(1, Math.min(3 * this.workspace.threadCount, Math.floor(worthwhile)));
    heap.run("assemblePanel", chunks, plan, panel);
    heap.kernels.pivotPanel(plan.byteOffset, panel);
    heap.run("dividePanel", chunks, plan, panel);
  }

  private own<T extends HeapArray>(array: T): T {
    this.owned.push(array);
    return array;
  }

  /** A record of numbers and addresses. Arrays from outside the heap are copied into it. */
  private addRecord(fields: (HeapArray | number)[]): Int32Array {
    const record = this.own(this.heap.i32(fields.length));
    fields.forEach((field, i) => {
      if (typeof field === "number") record[i] = field;
      else record[i] = (this.owned.includes(field) ? field : this.own(this.heap.copy(field))).byteOffset;
    });
    return record;
  }

  private addSide({ rows, starts, indices }: Pattern, entries: Float64Array): Int32Array {
    const values = this.own(this.heap.f64(this.analysis.panels.valueCount));
    return this.addRecord([values, this.own(this.heap.i32(rows)), starts, indices, entries]);
  }
}

/** Factors a symmetric matrix, definite or not, as L D Lᵀ with 1 × 1 and 2 × 2 pivots. */
export function factorLdlt(
  workspace: Workspace,
  matrix: ScalarMatrix | CsrMatrix,
  analysis?: SparseAnalysis,
): SparseFactor {
  return new SupernodalFactor(workspace, asScalar(matrix), analysis, true);
}

/** Factors a nonsymmetric matrix. Its pattern is treated as symmetric, with zeros where it is not. */
export function factorLu(
  workspace: Workspace,
  matrix: ScalarMatrix | CsrMatrix,
  analysis?: SparseAnalysis,
): SparseFactor {
  return new SupernodalFactor(workspace, asScalar(matrix), analysis, false);
}

/** The factors by which a factorization has equilibrated its matrix's rows. */
export function rowScalesOf(factor: SparseFactor): Float64Array {
  return factor.scaling.rows;
}

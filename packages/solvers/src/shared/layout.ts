import type { ScalarMatrix } from "../sparse/pattern.ts";
import type { OwnRows } from "./linear-solvers.ts";

/** The processes that share some vectors. */
interface Ranks {
  readonly rank: number;
  gather<Value>(value: Value): Value[];
}

/** Some nodes with equally many unknowns each. */
interface Block {
  readonly nodes: {
    readonly count: number;
    /** This rank's, ascending. The others are ghosts. */
    readonly own: Int32Array;
    readonly halo: { update(values: Float64Array, width: number): void };
  };
  readonly components: number;
}

/** Room in a sort key for an entry's place in its row, beside a global column of up to 2³⁷. */
const LONGEST_ROW = 2 ** 16;

/** How a rank's local vectors, which hold ghosts, relate to its part of the vectors that all ranks share. */
export class SharedLayout {
  /** The local index of each of this rank's unknowns. */
  readonly own: Int32Array;
  readonly localSize: number;
  /** The unknowns of all ranks. */
  readonly total: number;
  private readonly first: number;

  /** For blocks that follow each other in a vector. Collective. */
  constructor(
    readonly ranks: Ranks,
    private readonly blocks: readonly Block[],
  ) {
    this.own = new Int32Array(blocks.reduce((sum, { nodes, components }) => sum + nodes.own.length * components, 0));
    let [offset, end] = [0, 0];
    for (const { nodes, components } of blocks) {
      for (let k = 0; k < nodes.own.length; k++) {
        for (let c = 0; c < components; c++) this.own[end++] = offset + nodes.own[k] * components + c;
      }
      offset += nodes.count * components;
    }
    this.localSize = offset;
    const sizes = ranks.gather(end);
    const before = (rank: number): number => sizes.slice(0, rank).reduce((sum, size) => sum + size, 0);
    [this.first, this.total] = [before(ranks.rank), before(sizes.length)];
  }

  /** Brings a local vector's ghosts up to date, or those of the blocks from `start` up to `end`. Collective. */
  update(local: Float64Array, start = 0, end = this.blocks.length): void {
    let offset = 0;
    for (const [k, { nodes, components }] of this.blocks.entries()) {
      if (k >= start && k < end) nodes.halo.update(local.subarray(offset), components);
      offset += nodes.count * components;
    }
  }

  /** The norms of some vectors that the ranks share. Collective. */
  norms(...vectors: Float64Array[]): number[] {
    const all = this.ranks.gather(vectors.map((values) => values.reduce((sum, value) => sum + value * value, 0)));
    return vectors.map((_, k) => Math.sqrt(all.reduce((sum, squares) => sum + squares[k], 0)));
  }

  /** shared = factors × local, on this rank's unknowns. */
  collect(local: Float64Array, shared: Float64Array, factors?: Float64Array): void {
    const { own } = this;
    for (let i = 0; i < own.length; i++) shared[i] = factors ? factors[i] * local[own[i]] : local[own[i]];
  }

  /** local = factors × shared, ghosts included. Collective. */
  spread(shared: Float64Array, local: Float64Array, factors?: Float64Array): void {
    const { own } = this;
    for (let i = 0; i < own.length; i++) local[own[i]] = factors ? factors[i] * shared[i] : shared[i];
    this.update(local);
  }

  /** This rank's rows of a local matrix, with rows and columns multiplied by `factors`. Collective. */
  rows(matrix: ScalarMatrix, factors: Float64Array): OwnRows {
    const { own } = this;
    const { starts: firsts, indices } = matrix.pattern;
    const [numbers, scales] = [new Float64Array(this.localSize), new Float64Array(this.localSize)];
    this.spread(
      factors.map((_, i) => this.first + i),
      numbers,
    );
    this.spread(factors, scales);
    const most = own.reduce((sum, row) => sum + firsts[row + 1] - firsts[row], 0);
    const [starts, columns, values] = [new Int32Array(own.length + 1), new Float64Array(most), new Float64Array(most)];
    const keys = new Float64Array(LONGEST_ROW);
    let end = 0;
    for (let i = 0; i < own.length; i++) {
      const from = firsts[own[i]];
      const length = firsts[own[i] + 1] - from;
      if (length > LONGEST_ROW) throw new RangeError(`A row of ${length} entries is too long to share`);
      for (let k = 0; k < length; k++) keys[k] = numbers[indices[from + k]] * LONGEST_ROW + k;
      keys.subarray(0, length).sort();
      for (let k = 0; k < length; k++) {
        const entry = from + (keys[k] % LONGEST_ROW);
        const column = indices[entry];
        // Two ghosts are one node if the cells that join them are beyond the layer.
        if (k === 0 || columns[end - 1] !== numbers[column]) columns[end++] = numbers[column];
        values[end - 1] += factors[i] * matrix.values[entry] * scales[column];
      }
      starts[i + 1] = end;
    }
    return { starts, columns: columns.subarray(0, end), values: values.subarray(0, end) };
  }
}

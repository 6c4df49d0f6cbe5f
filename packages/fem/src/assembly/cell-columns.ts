import type { Term } from "../language/terms.ts";
import type { Unknowns } from "../spaces/field.ts";
import { placed } from "./matrix.ts";
import { forEachMonomial, weightedTable } from "./vector.ts";

function doubled<List extends Int32Array | Float64Array>(list: List, longer: List): List {
  longer.set(list);
  return longer;
}

/**
 * A linear form's vector with each cell's share kept apart: a sparse matrix with a column for each cell. An interior facet's share
 * goes half to either side.
 */
export class CellColumns {
  /** The entries of a cell form a linked list, from its `first`. They stay for the next assembly. */
  private readonly first: Int32Array;
  private next = new Int32Array(1024);
  private rows = new Int32Array(1024);
  private cells = new Int32Array(1024);
  private values = new Float64Array(1024);
  private count = 0;

  constructor(cellCount: number) {
    this.first = new Int32Array(cellCount).fill(-1);
  }

  clear(): void {
    this.values.fill(0);
  }

  /** Adds a multiple of a form. */
  add(unknowns: Unknowns, terms: readonly Term[], factor: number): void {
    forEachMonomial(unknowns, terms, (batch, { test, coefficient }) => {
      if (!test) throw new TypeError("Each term of a linear form needs a test function");
      const { math, sides } = batch;
      const { functions, nodes } = placed(test);
      const [stride, offset] = [test.field.components, unknowns.offsetOf(test.field) + test.component];
      const [weighted, width] = weightedTable(batch, test, coefficient);
      const moments = math.scratch.applyTable(weighted, width, math.dataOf(coefficient));
      const [size, share] = [functions.local.length, factor / sides.length];
      for (const { cells } of sides)
        for (let e = 0; e < cells.length; e++)
          for (let k = e * size; k < (e + 1) * size; k++) {
            const entry = this.entry(cells[e], offset + nodes[k] * stride);
            this.values[entry] += share * moments[k];
          }
    });
  }

  /** Adds a multiple of a cell's column to a vector. */
  addColumn(cell: number, factor: number, out: Float64Array): void {
    const { next, rows, values } = this;
    for (let k = this.first[cell]; k >= 0; k = next[k]) out[rows[k]] += factor * values[k];
  }

  /** Adds each column's product with a vector to its cell's entry of `out`. */
  addProducts(vector: Float64Array, out: Float64Array): void {
    const { rows, cells, values, count } = this;
    for (let k = 0; k < count; k++) out[cells[k]] += values[k] * vector[rows[k]];
  }

  private entry(cell: number, row: number): number {
    for (let k = this.first[cell]; k >= 0; k = this.next[k]) if (this.rows[k] === row) return k;
    const made = this.count++;
    if (made === this.rows.length) {
      [this.next, this.rows, this.cells] = [this.next, this.rows, this.cells].map((list) =>
        doubled(list, new Int32Array(2 * made)),
      );
      this.values = doubled(this.values, new Float64Array(2 * made));
    }
    [this.next[made], this.rows[made], this.cells[made], this.first[cell]] = [this.first[cell], row, cell, made];
    return made;
  }
}

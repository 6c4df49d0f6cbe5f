import { chunksFor } from "../runtime/workspace.ts";
import type { BlockMatrix } from "./block-matrix.ts";
import type { Links } from "./pattern.ts";

interface Weighted {
  /** Which entry of each block this adds to. */
  readonly row: number;
  readonly column: number;
  readonly factor: number;
  readonly weights: Float64Array;
}

/** Entity e adds factor × weights[e] × table[i][j]. */
export interface TableProduct extends Weighted {
  readonly table: Float64Array;
}

/** Entity e adds factor × Σ weights[e][q] × left[q][i] × right[q][j], summed over the points q. */
export interface PointProduct extends Weighted {
  readonly left: Float64Array;
  readonly right: Float64Array;
}

export type Product = TableProduct | PointProduct;

/** Adds to a matrix the local matrices of some entities, each a sum of products. The pattern must hold the links. */
export function addProducts(matrix: BlockMatrix, links: Links, products: readonly Product[]): void {
  const { count, rows, columns } = links;
  if (count === 0 || products.length === 0) return;
  const { heap, height, width, pattern, values, workspace } = matrix;

  const offsets = new Map<Float64Array, number>();
  let length = 0;
  const place = (array: Float64Array): number => {
    const known = offsets.get(array);
    if (known !== undefined) return known;
    offsets.set(array, length);
    length += array.length;
    return length - array.length;
  };
  const records = products.map((product: Product): number[] => {
    const slot = product.column * height + product.row;
    const weights = place(product.weights);
    return "table" in product
      ? [slot, 0, weights, 0, place(product.table), product.factor]
      : [slot, product.weights.length / count, weights, place(product.left), place(product.right), product.factor];
  });
  records.sort((a: number[], b: number[]): number => a[0] - b[0] || a[4] - b[4]);

  const data = heap.f64(length + 4);
  for (const [array, offset] of offsets) data.set(array, offset);
  const integers = heap.i32(5 * records.length);
  const factors = heap.f64(records.length);
  let tableRows = 0;
  records.forEach((record: number[], k: number): void => {
    for (let i = 0; i < 5; i++) integers[5 * k + i] = record[i];
    factors[k] = record[5];
    tableRows += Math.max(1, record[1]);
  });
  const columnsEach = columns.length / count;
  const scratchLength = Math.max(tableRows + 1, columnsEach) + 16;
  const scratch = heap.f64(2 * scratchLength * workspace.threadCount);
  const wanted = Math.min(workspace.threadCount, chunksFor(rows.length * columnsEach * (tableRows + 16)));
  heap.run(
    "addProducts",
    2 ** Math.ceil(Math.log2(wanted)),
    ...[count, rows, rows.length / count, columns, columnsEach, integers, records.length, factors, data],
    ...[pattern.starts, pattern.indices, values, height * width, scratch, scratchLength],
  );
  heap.free(data, integers, factors, scratch);
}

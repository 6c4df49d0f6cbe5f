import type { Heap } from "../runtime/heap.ts";
import { Staging } from "../runtime/staging.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { BlockMatrix } from "./block-matrix.ts";
import type { Links } from "./pattern.ts";
import type { LocalMatrices, PointProduct, Product, TableProduct } from "./products.ts";

/** Must agree with kernels/assemble.ts, as must the records' fields. */
const RUN = 32;

/** The products of a scalar matrix, with one for each set of weights. A symmetric form has many that share theirs. */
function joined(products: readonly TableProduct[]): TableProduct[] {
  const byWeights = new Map<Float64Array, TableProduct>();
  for (const product of products) {
    const { factor, table, weights } = product;
    const known = byWeights.get(weights);
    const sum = known?.table.map((entry, k) => known.factor * entry + factor * table[k]);
    byWeights.set(weights, sum ? { ...product, factor: 1, table: sum } : product);
  }
  return [...byWeights.values()];
}

/** Some local matrices copied into a heap, as records that the kernel `runAssemblyTasks` reads. */
export class AssemblyPlan {
  readonly heap: Heap;
  /** The arguments of the kernel, and into how many chunks it splits. */
  readonly args: number[];
  readonly chunks: number;
  private readonly staging: Staging;
  private readonly located: { indices: Int32Array; links: Links; address: number }[] = [];
  private scratchLength = 0;

  constructor(heap: Heap, locals: readonly LocalMatrices[]) {
    this.heap = heap;
    this.staging = new Staging(heap);
    const byMatrix = new Map<BlockMatrix, number[]>();
    for (const local of locals) {
      const tasks = byMatrix.get(local.matrix) ?? [];
      byMatrix.set(local.matrix, tasks);
      const tables = local.products.filter((product): product is TableProduct => "table" in product);
      const points = local.products.filter((product): product is PointProduct => "left" in product);
      const isScalar = local.matrix.height * local.matrix.width === 1;
      if (tables.length > 0) tasks.push(...this.tableTask(local, isScalar ? joined(tables) : tables));
      if (points.length > 0) tasks.push(...this.pointTask(local, points));
    }
    const lists = [...byMatrix.values()];
    const bounds = [this.staging.place(Int32Array.from(lists.flat()))];
    for (const [i, tasks] of lists.entries()) bounds.push(bounds[i] + 4 * tasks.length);
    const length = this.scratchLength + 16;
    const scratch = this.staging.take(Float64Array, length * locals[0].matrix.workspace.threadCount);
    this.args = [this.staging.place(Int32Array.from(bounds)), scratch.byteOffset, length];
    this.chunks = lists.length;
  }

  free(): void {
    this.staging.free();
  }

  private tableTask(local: LocalMatrices, products: readonly TableProduct[]): number[] {
    const size = local.matrix.height * local.matrix.width;
    const tables = [...new Set(products.map(({ table }) => table))];
    const interleaved = this.staging.take(Float64Array, tables.length * tables[0].length);
    for (const [t, table] of tables.entries()) {
      for (let pair = 0; pair < table.length; pair++) interleaved[pair * tables.length + t] = table[pair];
    }
    this.scratchLength = Math.max(this.scratchLength, RUN * tables.length * size);
    const fields = ({ table }: TableProduct): number[] => [size * tables.indexOf(table), 0, 0, 0];
    return [...this.task(local, products, fields), tables.length, interleaved.byteOffset];
  }

  private pointTask(local: LocalMatrices, products: readonly PointProduct[]): number[] {
    const { count, rows, columns } = local.links;
    const fields = ({ weights, left, right }: PointProduct): number[] => {
      this.scratchLength = Math.max(
        this.scratchLength,
        (rows.length / count + 1) * (columns.length / count + 3) + left.length,
      );
      return [0, weights.length / count, this.staging.place(left), this.staging.place(right)];
    };
    const sorted = [...products].sort((a, b) => a.column - b.column || a.row - b.row || order(a) - order(b));
    function order({ right }: PointProduct): number {
      return products.findIndex((other) => other.right === right);
    }
    return [...this.task(local, sorted, fields), 0, 0];
  }

  /** The fields that all tasks have. `fields` gives a product's offset in slots, its points and its two tables. */
  private task<P extends Product>(
    { matrix, links }: LocalMatrices,
    products: readonly P[],
    fields: (product: P) => number[],
  ): number[] {
    const factors = this.staging.take(Float64Array, products.length);
    const records = this.staging.take(Int32Array, 6 * products.length);
    for (const [k, product] of products.entries()) {
      const [offset, points, left, right] = fields(product);
      const slot = offset + product.column * matrix.height + product.row;
      factors[k] = product.factor;
      records.set([slot, points, factors.byteOffset + 8 * k, this.staging.place(product.weights), left, right], 6 * k);
    }
    const { count, rows, columns } = links;
    const shape = [matrix.height * matrix.width, count, rows.length / count, columns.length / count];
    return [matrix.values.byteOffset, ...shape, this.positions(matrix, links), records.byteOffset, products.length];
  }

  /** Matrices with one pattern share the search for their blocks. */
  private positions({ pattern: { starts, indices, lower } }: BlockMatrix, links: Links): number {
    const { count, rows, columns } = links;
    for (const known of this.located) {
      if (known.indices === indices && known.links.rows === rows && known.links.columns === columns)
        return known.address;
    }
    const address = this.staging.take(Int32Array, (rows.length * columns.length) / count).byteOffset;
    const nodes = [this.staging.place(rows), rows.length / count, this.staging.place(columns), columns.length / count];
    const lacks = this.staging.take(Int32Array, 1).fill(0);
    const chunks = chunksFor((rows.length * columns.length) / count);
    this.heap.run("locateBlocks", chunks, count, ...nodes, starts, indices, lower ? 1 : 0, address, lacks);
    if (lacks[0]) {
      this.free();
      throw new RangeError("A local matrix lies outside the pattern");
    }
    this.located.push({ indices, links, address });
    return address;
  }
}

import { AssemblyPlan } from "./assembly-plan.ts";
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

/** One term of the element matrices: a reference table scaled for each element, or a sum over quadrature points. */
export type Product = TableProduct | PointProduct;

/** The local matrices of some entities, each a sum of products. The matrix's pattern must hold the links. */
export interface LocalMatrices {
  readonly matrix: BlockMatrix;
  readonly links: Links;
  readonly products: readonly Product[];
}

/**
 * Calls `produce`, and adds each batch that it hands over. Other threads add a batch, a matrix each, while the next
 * is being produced; each entry is summed in one order whatever their number. The batch's arrays may be reused at once.
 */
export function addBatches(produce: (add: (batch: readonly LocalMatrices[]) => void) => void): void {
  let running: { plan: AssemblyPlan; finish: () => void } | undefined;
  const settle = (): void => {
    running?.finish();
    running?.plan.free();
    running = undefined;
  };
  try {
    produce((batch) => {
      const filled = batch.filter(({ links, products }) => links.count * products.length > 0);
      for (const heap of new Set(filled.map(({ matrix }) => matrix.heap))) {
        const plan = new AssemblyPlan(
          heap,
          filled.filter(({ matrix }) => matrix.heap === heap),
        );
        settle();
        running = { plan, finish: heap.start("runAssemblyTasks", plan.chunks, plan.args) };
      }
    });
  } finally {
    settle();
  }
}

/** Assembles one set of element matrices into a sparse matrix. */
export function addProducts(matrix: BlockMatrix, links: Links, products: readonly Product[]): void {
  addBatches((add) => add([{ matrix, links, products }]));
}

import {
  type BlockMatrix,
  BlockSystem,
  blockMatrix,
  type Slice,
  transpose,
  tripleProduct,
  type Workspace,
} from "@dualpore/solvers";
import type { FormMatrix } from "../assembly/matrix.ts";
import type { FieldCoupling } from "../assembly/sparsity.ts";
import { memo } from "../memo.ts";
import type { Tie } from "../spaces/constraints.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import { tieRows } from "./bordered.ts";

const numberings = new WeakMap<Space, Int32Array>();

/** Each node's number among the nodes that are not tied, or -1. */
export function freeNumbers(space: Space): Int32Array {
  return memo(numberings, space, () => {
    const numbers = new Int32Array(space.nodeCount);
    for (const { index } of space.ties) numbers[index] = -1;
    for (let node = 0, next = 0; node < numbers.length; node++) if (numbers[node] === 0) numbers[node] = next++;
    return numbers;
  });
}

export function freeCount(space: Space): number {
  return space.nodeCount - space.ties.length;
}

/** The matrix that gives all nodes' values from those of the free nodes. */
function extension(workspace: Workspace, space: Space): BlockMatrix {
  const numbers = freeNumbers(space);
  const ties = new Map(space.ties.map((tie): [number, Tie] => [tie.index, tie]));
  const starts = new Int32Array(space.nodeCount + 1);
  const [indices, values]: number[][] = [[], []];
  for (let node = 0; node < space.nodeCount; node++) {
    for (const [master, weight] of ties.get(node)?.masters ?? [[node, 1]]) {
      indices.push(numbers[master]);
      values.push(weight);
    }
    starts[node + 1] = indices.length;
  }
  const pattern = { rows: space.nodeCount, columns: freeCount(space), starts, indices: Int32Array.from(indices) };
  return blockMatrix(workspace, pattern, values);
}

/** The unknowns that remain when ties are substituted: x = E y, and Eᵀ A E y = Eᵀ b. Without ties nothing is copied. */
export class Elimination {
  readonly size: number;
  private readonly workspace: Workspace;
  private readonly unknowns: Unknowns;
  private readonly offsets = new Map<Field, number>();
  private readonly extensions = new Map<Space, [BlockMatrix, BlockMatrix]>();

  constructor(workspace: Workspace, unknowns: Unknowns) {
    this.workspace = workspace;
    this.unknowns = unknowns;
    let size = 0;
    for (const field of unknowns.fields) {
      this.offsets.set(field, size);
      size += freeCount(field.space) * field.components;
    }
    this.size = size;
  }

  offsetOf(field: Field): number {
    return this.offsets.get(field) ?? 0;
  }

  /** Eᵀ A E. The matrix may be that of the last fields alone. */
  reduce({ couplings, unknowns }: FormMatrix): { readonly couplings: readonly FieldCoupling[] } & BlockSystem {
    const origin = this.offsetOf(unknowns.fields[0]);
    const slice = (field: Field, first: number): Slice => ({
      offset: this.offsetOf(field) - origin + first,
      stride: field.components,
    });
    const reduced = couplings.map((coupling) => {
      const { testField, trialField, matrix } = coupling;
      return {
        ...coupling,
        matrix: this.tied ? tripleProduct(this.maps(testField)[1], matrix, this.maps(trialField)[0]) : matrix,
        rows: slice(testField, coupling.firstRow),
        columns: slice(trialField, coupling.firstColumn),
      };
    });
    return Object.assign(new BlockSystem(this.size - origin, reduced), { couplings: reduced });
  }

  /** Eᵀ b. */
  restrict(load: Float64Array): Float64Array {
    if (!this.tied) return load;
    const out = this.workspace.vector(this.size);
    for (const field of this.unknowns.fields) {
      this.maps(field)[1].multiplyEach(field.components, this.unknowns.part(load, field), this.part(out, field));
    }
    return out;
  }

  /** The free unknowns of a whole vector. */
  select(whole: Float64Array): Float64Array {
    if (!this.tied) return whole;
    const out = this.workspace.vector(this.size);
    for (const field of this.unknowns.fields) {
      const [from, to, { components }] = [this.unknowns.part(whole, field), this.part(out, field), field];
      for (const [node, free] of freeNumbers(field.space).entries()) {
        for (let c = 0; free >= 0 && c < components; c++) to[free * components + c] = from[node * components + c];
      }
    }
    return out;
  }

  /** whole = E y, for a `y` that `select` made from it. */
  extend(reduced: Float64Array, whole: Float64Array): void {
    for (const field of this.tied ? this.unknowns.fields : []) {
      this.maps(field)[0].multiplyEach(field.components, this.part(reduced, field), this.unknowns.part(whole, field));
    }
  }

  /** The multipliers that the bordered system would have: each is the residual of the row that it ties. */
  multipliers(matrix: FormMatrix, load: Float64Array, solution: Float64Array): Float64Array {
    if (!this.tied) return new Float64Array(0);
    const image = this.workspace.vector(matrix.size);
    matrix.apply(solution, image);
    const rows = tieRows(this.unknowns);
    return Float64Array.from(rows, ({ pivot }) => load[pivot] - image[pivot]);
  }

  private get tied(): boolean {
    return this.size < this.unknowns.size;
  }

  private part(reduced: Float64Array, field: Field): Float64Array {
    return reduced.subarray(this.offsetOf(field), this.offsetOf(field) + freeCount(field.space) * field.components);
  }

  private maps({ space }: Field): [BlockMatrix, BlockMatrix] {
    return memo(this.extensions, space, (): [BlockMatrix, BlockMatrix] => {
      const matrix = extension(this.workspace, space);
      return [matrix, transpose(matrix)];
    });
  }
}

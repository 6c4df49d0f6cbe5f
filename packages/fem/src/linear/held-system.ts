import { BlockMatrix, BlockSystem, transpose } from "@dualpore/solvers";
import { clearHeld } from "@dualpore/solvers/internal";
import type { FieldCoupling } from "../assembly/sparsity.ts";

function transposed({ matrix, ...own }: FieldCoupling): FieldCoupling {
  const fields = { testField: own.trialField, trialField: own.testField };
  const places = { rows: own.columns, columns: own.rows, firstRow: own.firstColumn, firstColumn: own.firstRow };
  return { ...fields, ...places, matrix: transpose(matrix) };
}

function copied(coupling: FieldCoupling): FieldCoupling {
  const { workspace, pattern, height, width, values } = coupling.matrix;
  const matrix = new BlockMatrix(workspace, pattern, height, width);
  matrix.values.set(values);
  return { ...coupling, matrix };
}

/** A copy of a matrix, or of its transpose, in which held unknowns keep nothing but their diagonal. Symmetry survives that. */
export class HeldSystem extends BlockSystem {
  declare readonly couplings: readonly FieldCoupling[];
  private readonly entries: Float64Array;

  /** `isHeld` has a one for each held unknown. */
  constructor(couplings: readonly FieldCoupling[], isHeld: Float64Array, isTransposed: boolean) {
    super(isHeld.length, couplings.map(isTransposed ? transposed : copied));
    this.entries = new Float64Array(this.size);
    for (const coupling of this.couplings) clearHeld(coupling, isHeld, this.entries);
  }

  diagonal(out: Float64Array = new Float64Array(this.size)): Float64Array {
    out.set(this.entries);
    return out;
  }
}

import { CELLS, component, grad, integrateEach } from "@dualpore/fem";
import { listsByKey, multiples } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { type BlockMatrix, blockMatrix, Ranges, type Workspace } from "@dualpore/solvers";
import type { LinearCells } from "./cells.ts";

/** The matrix that takes c to each cell's mean gradient. */
function slopeMatrix({ mesh, shapes, bySite, cellOfNode, workspace }: LinearCells): BlockMatrix {
  const { dim, cellCount } = mesh;
  const { cellOffsets: offsets, nodeCount: size } = bySite;
  const values = new Float64Array(size * dim);
  for (let axis = 0; axis < dim; axis++) {
    const partials = shapes.map((shape) => component(grad(shape), axis));
    const [volumes, ...integrals] = integrateEach(mesh, CELLS, [1, ...partials]);
    for (let i = 0; i < size; i++) {
      const cell = cellOfNode[i];
      values[i * dim + axis] = integrals[i - offsets[cell]][cell] / volumes[cell];
    }
  }
  const indices = multiples(size);
  return blockMatrix(workspace, { rows: cellCount, columns: size, starts: offsets, indices }, values, dim, 1);
}

/**
 * The matrix that takes the gradients to the mean, over a cell's neighbours, of the change of gradient times the change of
 * place. It gives that mean with both signs, as `Ranges` stores a number.
 */
function differenceMatrix({ interior, cellCount, cellCentres, dim }: Mesh, workspace: Workspace): BlockMatrix {
  const own = new Int32Array(cellCount).map((_, cell) => cell);
  const [plus, minus] = [interior.plus.cells, interior.minus.cells];
  const { starts, members } = listsByKey(cellCount, [own, plus, minus], [own, minus, plus]);
  const values = new Float64Array(members.length * dim);
  for (let cell = 0; cell < cellCount; cell++) {
    const neighbours = starts[cell + 1] - starts[cell] - 1;
    for (let k = starts[cell] + 1; k < starts[cell + 1]; k++) {
      for (let axis = 0; axis < dim; axis++) {
        const weight = (cellCentres[members[k] * dim + axis] - cellCentres[cell * dim + axis]) / neighbours;
        values[k * dim + axis] = weight;
        values[starts[cell] * dim + axis] -= weight;
      }
    }
  }
  const signed = new Float64Array(2 * values.length).map((_, k) => (k & 1 ? 1 : -1) * values[k >> 1]);
  return blockMatrix(workspace, { rows: cellCount, columns: cellCount, starts, indices: members }, signed, 2, dim);
}

/** Each cell's mean second difference towards its neighbours. It is zero for a linear c on any mesh. */
export class SecondDifferences {
  private readonly toSlopes: BlockMatrix;
  private readonly toDifferences: BlockMatrix;
  private readonly slopes: Float64Array;
  private readonly differences: Ranges;

  constructor(private readonly cells: LinearCells) {
    const { mesh, workspace } = cells;
    this.toSlopes = slopeMatrix(cells);
    this.toDifferences = differenceMatrix(mesh, workspace);
    this.slopes = workspace.vector(mesh.cellCount * mesh.dim);
    this.differences = new Ranges(cells.count, workspace);
  }

  /** Returns them as ranges of one number each. The next call overwrites the result. */
  of(c: Float64Array): Ranges {
    const { cells } = this;
    for (let layer = 0; layer < cells.layers; layer++) {
      this.toSlopes.apply(cells.layerOf(c, layer), this.slopes);
      this.toDifferences.apply(this.slopes, cells.layerOf(this.differences.values, layer));
    }
    return this.differences;
  }
}

import { lagrangeBasis, referenceCell } from "@dualpore/basis";
import { cellShape, type Mesh, type NodalField } from "@dualpore/mesh";
import { gatherNodes } from "../assembly/tables.ts";
import type { Coefficient, SamplePoints, Sampler } from "../coefficient.ts";
import { sharedScratch } from "../language/scalars.ts";
import { memo } from "../memo.ts";

/** A scalar field of order 1 as a coefficient. Its values are read at each use. */
export function linearSampler(field: NodalField): Sampler {
  const tables = new WeakMap<Float64Array, Float64Array>();
  return {
    sample({ cells, shape, reference }: SamplePoints, out: Float64Array): void {
      const basis = lagrangeBasis(shape, 1);
      const table = memo(tables, reference, () => basis.tabulate(reference).values);
      const nodes = gatherNodes(
        field,
        cells,
        new Int32Array(basis.size).map((_, i) => i),
      );
      const scratch = sharedScratch();
      scratch.scope(() => out.set(scratch.applyTable(table, basis.size, scratch.gather(field.values, nodes), 1)));
    },
  };
}

/** One vertex of several cells of one shape. */
interface VertexGroup extends SamplePoints {
  readonly vertex: number;
  /** The cells, or the boundary facets, to which the points belong. */
  readonly owners: readonly number[];
}

/** The vertices of all cells, or of some boundary facets: places that no quadrature rule reaches. */
export class Vertices {
  private readonly groups: VertexGroup[] = [];

  constructor(mesh: Mesh, facets?: Int32Array) {
    const { boundary, cellShapes, embeddings } = mesh;
    const lists = new Map<number, number[]>();
    const newList = (): number[] => [];
    const cellOf = (owner: number): number => (facets ? boundary.cells[owner] : owner);
    for (const owner of facets ?? cellShapes.keys()) {
      const cell = cellOf(owner);
      const { facets: corners, vertices } = referenceCell(cellShape(mesh, cell));
      const local = facets ? corners[embeddings[boundary.embeddings[owner]].facet] : vertices.keys();
      for (const vertex of local) memo(lists, 8 * cellShapes[cell] + vertex, newList).push(owner);
    }
    for (const [key, owners] of lists) {
      const [vertex, cells] = [key % 8, Int32Array.from(owners, cellOf)];
      const shape = cellShape(mesh, cells[0]);
      const coordinate = (axis: number): Float64Array =>
        Float64Array.from(cells, (cell) =>
          axis < mesh.dim ? mesh.coordinates[mesh.cellNodes[mesh.cellOffsets[cell] + vertex] * mesh.dim + axis] : 0,
        );
      const reference = Float64Array.from(referenceCell(shape).vertices[vertex]);
      this.groups.push({ cells, shape, perCell: 1, reference, coordinate, vertex, owners });
    }
  }

  /** Visits a coefficient's value at each vertex. */
  forEach(source: Coefficient, visit: (value: number, cell: number, vertex: number, owner: number) => void): void {
    for (const group of this.groups) {
      const { cells, vertex, owners } = group;
      const values = valuesAt(source, group);
      for (let e = 0; e < cells.length; e++) visit(values[e], cells[e], vertex, owners[e]);
    }
  }
}

function valuesAt(source: Coefficient, points: SamplePoints): Float64Array {
  const { cells } = points;
  const values = new Float64Array(cells.length);
  if (typeof source === "number") return values.fill(source);
  if (source instanceof Float64Array) return values.map((_, e) => source[cells[e]]);
  if (typeof source === "function") {
    const [x, y, z] = [0, 1, 2].map(points.coordinate);
    return values.map((_, e) => source(x[e], y[e], z[e]));
  }
  source.sample(points, values);
  return values;
}

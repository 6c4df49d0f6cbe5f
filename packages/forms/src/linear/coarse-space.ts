import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import type { Pattern } from "@dualpore/solvers";
import { groupsOf } from "../assembly/groups.ts";
import { CELLS } from "../language/terms.ts";
import type { Sites } from "../spaces/sites.ts";
import type { Space } from "../spaces/space.ts";

/** For each node of a basis, the vertices whose linear functions are not zero there, and their values. */
function vertexWeights(shape: Shape, order: number): { vertices: number[]; weights: number[] }[] {
  const { nodes, size } = lagrangeBasis(shape, order);
  const linear = lagrangeBasis(shape, 1);
  const { values } = linear.tabulate(nodes);
  return Array.from({ length: size }, (_: unknown, node: number): { vertices: number[]; weights: number[] } => {
    const row = values.subarray(node * linear.size, (node + 1) * linear.size);
    const vertices = [...row.keys()].filter((vertex: number): boolean => Math.abs(row[vertex]) > 1e-12);
    return { vertices, weights: vertices.map((vertex: number): number => row[vertex]) };
  });
}

/** The values, at a space's own nodes, of the piecewise linear functions that have one value at each of `vertices`. */
export function linearInterpolation(space: Space, vertices: Sites): { pattern: Pattern; values: Float64Array } {
  const { mesh, orders, cellOffsets, cellNodes, realNodeCount } = space;
  const groups = groupsOf(mesh, CELLS, [orders]);
  const starts = new Int32Array(realNodeCount + 1);
  const tables = groups.map(({ entities }: { entities: Int32Array }): ReturnType<typeof vertexWeights> => {
    const table = vertexWeights(cellShape(mesh, entities[0]), orders[entities[0]]);
    for (let e = 0; e < entities.length; e++) {
      for (let i = 0; i < table.length; i++)
        starts[cellNodes[cellOffsets[entities[e]] + i] + 1] = table[i].vertices.length;
    }
    return table;
  });
  for (let node = 0; node < realNodeCount; node++) starts[node + 1] += starts[node];
  const indices = new Int32Array(starts[realNodeCount]);
  const values = new Float64Array(indices.length);
  for (const [g, table] of tables.entries()) {
    const { entities } = groups[g];
    for (let e = 0; e < entities.length; e++) {
      const cell = entities[e];
      for (let i = 0; i < table.length; i++) {
        const first = starts[cellNodes[cellOffsets[cell] + i]];
        const { vertices: local, weights } = table[i];
        for (let k = 0; k < local.length; k++) {
          indices[first + k] = vertices.ofSlot[vertices.cellOffsets[cell] + local[k]];
          values[first + k] = weights[k];
        }
      }
    }
  }
  return { pattern: { rows: realNodeCount, columns: vertices.count, starts, indices }, values };
}

import { lagrangeBasis, quadrature } from "@dualpore/basis";
import { FormatError } from "@dualpore/io";
import { cellShape, geometryOrder, type Mesh, mapPoints, type NodalField } from "@dualpore/mesh";

export { FIXTURES, fixture, pythonWith } from "../../gmsh-parser/test/support.ts";

export function faultOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
  throw new Error("the input was accepted");
}

/** A discontinuous field with the given value at each node of each cell. */
export function makeField(
  mesh: Mesh,
  orderOf: (cell: number) => number,
  valueAt: (point: number[], cell: number) => number[],
): NodalField {
  const orders = Uint8Array.from({ length: mesh.cellCount }, (_, cell) => orderOf(cell));
  const cellOffsets = new Int32Array(mesh.cellCount + 1);
  const values: number[][] = [];
  orders.forEach((order, cell) => {
    const points = mapPoints(mesh, cell, lagrangeBasis(cellShape(mesh, cell), order).nodes);
    for (let i = 0; i < points.length; i += mesh.dim) values.push(valueAt([...points.subarray(i, i + mesh.dim)], cell));
    cellOffsets[cell + 1] = values.length;
  });
  const cellNodes = Int32Array.from(values.keys());
  return {
    mesh,
    components: values[0].length,
    orders,
    cellOffsets,
    cellNodes,
    values: Float64Array.from(values.flat()),
  };
}

/** The area or volume of a 2D or 3D mesh. */
export function measure(mesh: Mesh) {
  const { dim } = mesh;
  let sum = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { points, weights } = quadrature(cellShape(mesh, cell), 8);
    const { gradients } = lagrangeBasis(cellShape(mesh, cell), geometryOrder(mesh, cell)).tabulate(points);
    const nodes = [...mesh.cellNodes.subarray(mesh.cellOffsets[cell], mesh.cellOffsets[cell + 1])];
    weights.forEach((weight, q) => {
      const j = (row: number, axis: number) =>
        row >= dim || axis >= dim
          ? Number(row === axis)
          : nodes.reduce(
              (s, node, i) => s + mesh.coordinates[node * dim + row] * gradients[(q * nodes.length + i) * dim + axis],
              0,
            );
      const term = (a: number) =>
        j(0, a) * (j(1, (a + 1) % 3) * j(2, (a + 2) % 3) - j(1, (a + 2) % 3) * j(2, (a + 1) % 3));
      sum += weight * Math.abs(term(0) + term(1) + term(2));
    });
  }
  return sum;
}

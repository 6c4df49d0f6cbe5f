import { referenceCell, type Shape } from "@dualpore/basis";

/** A node's whole-number position in a cell's equispaced lattice. */
type Position = readonly number[];

/** VTK's numbers for the linear and the Lagrange cell of each shape. */
const CELL_TYPES: Readonly<Record<Shape, readonly [number, number]>> = {
  point: [1, 1],
  interval: [3, 68],
  triangle: [5, 69],
  quadrilateral: [9, 70],
  tetrahedron: [10, 71],
  hexahedron: [12, 72],
};

/**
 * The vertices, edges, faces and interior of VTK's tensor cells, in its order. An axis is held at 0 or 1, or runs (*).
 * The hexahedron's last two edges are in the order of file version 2.2; earlier versions swap them.
 */
const TENSOR_PARTS = [
  "0 1 *",
  "00 10 11 01 *0 1* *1 0* **",
  "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 11* 01* 0** 1** *0* *1* **0 **1 ***",
];

/** By their corners. A triangle has the first three edges. */
const SIMPLEX_EDGES = ["01", "12", "20", "03", "13", "23"];
const TETRAHEDRON_FACES = ["013", "231", "032", "021"];

export function vtkCellType(shape: Shape, order: number): number {
  return CELL_TYPES[shape][order === 1 ? 0 : 1];
}

/** The reference coordinates of the nodes of VTK's cell, in its order. A mirrored cell has the other orientation. */
export function vtkNodes(shape: Shape, order: number, mirrored: boolean): Float64Array {
  const { dim, simplex, vertices } = referenceCell(shape);
  const positions =
    simplex && dim > 1
      ? simplexNodes(
          vertices.map((vertex) => vertex.map((x) => x * order)),
          order,
        )
      : TENSOR_PARTS[dim - 1].split(" ").flatMap((part) => tensorNodes(part, order));
  const mirror = ([x, y, ...rest]: Position): Position => (dim === 1 ? [order - x] : [y, x, ...rest]);
  return Float64Array.from((mirrored ? positions.map(mirror) : positions).flat(), (step) => step / order);
}

const innerSteps = (order: number): number[] => Array.from({ length: order - 1 }, (_, i) => i + 1);

/** The nodes inside one part of a tensor cell, x fastest. */
function tensorNodes(part: string, order: number): Position[] {
  if (part === "") return [[]];
  const steps = part[0] === "*" ? innerSteps(order) : [Number(part[0]) * order];
  return tensorNodes(part.slice(1), order).flatMap((rest) => steps.map((step) => [step, ...rest]));
}

/** Corners, edges and faces, and then the interior as a smaller simplex in the same order. */
function simplexNodes(corners: readonly Position[], order: number): Position[] {
  if (order === 0) return [corners[0]];
  const solid = corners.length === 4;
  const pick = (part: string): Position[] => [...part].map((corner) => corners[Number(corner)]);
  const edges = SIMPLEX_EDGES.slice(0, solid ? 6 : 3)
    .map(pick)
    .flatMap(([a, b]) => innerSteps(order).map((step) => a.map((x, axis) => x + ((b[axis] - x) / order) * step)));
  const faces = solid ? TETRAHEDRON_FACES.flatMap((face) => interiorNodes(pick(face), order)) : [];
  return [...corners, ...edges, ...faces, ...interiorNodes(corners, order)];
}

function interiorNodes(corners: readonly Position[], order: number): Position[] {
  if (order < corners.length) return [];
  // Each corner moves one step towards each of the others.
  const moved = corners.map((corner) =>
    corner.map((x, axis) => corners.reduce((sum, other) => sum + (other[axis] - x) / order, x)),
  );
  return simplexNodes(moved, order - corners.length);
}

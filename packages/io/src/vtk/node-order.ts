import { referenceCell, type Shape } from "@dualpore/basis";

/** A node's reference coordinates times the cell's order. */
type Position = readonly number[];

/** One of VTK's kinds of cell. */
interface VtkCell {
  readonly type: number;
  /** Its nodes, in VTK's order. */
  nodes(shape: Shape, order: number): Position[];
}

/** The linear and the Lagrange cell for each shape. */
const CELLS: Readonly<Record<Shape, readonly VtkCell[]>> = {
  point: [],
  interval: [3, 68].map((type) => ({ type, nodes: cubeNodes })),
  triangle: [5, 69].map((type) => ({ type, nodes: wholeSimplexNodes })),
  quadrilateral: [9, 70].map((type) => ({ type, nodes: cubeNodes })),
  tetrahedron: [10, 71].map((type) => ({ type, nodes: wholeSimplexNodes })),
  hexahedron: [12, 72].map((type) => ({ type, nodes: cubeNodes })),
  // The linear wedge was turned inside out in VTK 9.7, so none suits every version. A Lagrange wedge of order 1 does.
  prism: [73, 73].map((type) => ({ type, nodes: wedgeNodes })),
  pyramid: [
    { type: 14, nodes: (shape) => collapsedCubeNodes(shape, 1).slice(0, 5) },
    // VTK has no Lagrange pyramid, but a hexahedron whose top is one point holds a pyramid's functions exactly.
    { type: 72, nodes: collapsedCubeNodes },
  ],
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
  return CELLS[shape][order === 1 ? 0 : 1].type;
}

/** The reference coordinates of the nodes of VTK's cell, in its order. A mirrored cell has the other orientation. */
export function vtkNodes(shape: Shape, order: number, mirrored: boolean): Float64Array {
  const { dim } = referenceCell(shape);
  const positions = CELLS[shape][order === 1 ? 0 : 1].nodes(shape, order);
  const mirror = ([x, y, ...rest]: Position): Position => (dim === 1 ? [order - x] : [y, x, ...rest]);
  return Float64Array.from((mirrored ? positions.map(mirror) : positions).flat(), (step) => step / order);
}

const innerSteps = (order: number): number[] => Array.from({ length: order - 1 }, (_, i) => i + 1);

function cubeNodes(shape: Shape, order: number): Position[] {
  return TENSOR_PARTS[referenceCell(shape).dim - 1].split(" ").flatMap((part) => tensorNodes(part, order));
}

function collapsedCubeNodes(shape: Shape, order: number): Position[] {
  return cubeNodes(shape, order).map(([x, y, z]) => [(x * (order - z)) / order, (y * (order - z)) / order, z]);
}

/** Corners, level edges, upright edges, the triangles, the quadrilaterals and the interior. */
function wedgeNodes(_: Shape, order: number): Position[] {
  const rim = wholeSimplexNodes("triangle", order).slice(0, 3 * order);
  const corners = rim.slice(0, 3);
  const edges = corners.map((_, edge) => rim.slice(3).slice(edge * (order - 1), (edge + 1) * (order - 1)));
  const inside = tensorNodes("**", order).filter(([x, y]) => x + y < order);
  const [ends, between] = [[0, order], innerSteps(order)];
  const at = (levels: number[], points: Position[]): Position[] =>
    levels.flatMap((z) => points.map((point) => [...point, z]));
  return [
    ...at(ends, corners),
    ...at(ends, edges.flat()),
    ...corners.flatMap((corner) => at(between, [corner])),
    ...at(ends, inside),
    ...edges.flatMap((edge) => at(between, edge)),
    ...at(between, inside),
  ];
}

function wholeSimplexNodes(shape: Shape, order: number): Position[] {
  const corners = referenceCell(shape).vertices.map((vertex) => vertex.map((x) => x * order));
  return simplexNodes(corners, order);
}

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

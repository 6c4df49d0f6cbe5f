import { lagrangeBasis, referenceCell, type Shape } from "@dualpore/basis";
import { cellShape, createMesh, type Mesh, mapPoints, refineMesh } from "@dualpore/mesh";
import { symmetry, unitBox } from "../../mesh/test/support.ts";

export { unitBox };

export type Point = number[];
export type Random = () => number;

export const SHAPES_2D_3D = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"] as const;
export const CELL_SHAPES = ["interval", ...SHAPES_2D_3D] as const;

/** Divisions of a small box: `solid` in 3D, or fewer where each brick has many nodes, and otherwise `flat`. */
export function few(shape: Shape, solid: number, flat: number): number {
  return referenceCell(shape).dim < 3 ? flat : shape === "pyramid" ? solid - 1 : solid;
}

/** Uniform in (0, 1). */
export function seeded(seed: number): Random {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return next;
}

export function shuffled<T>(items: Iterable<T>, random: Random): T[] {
  const keyed = Array.from(items, (item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

export function rowsOf(values: Float64Array, width: number): Point[] {
  return Array.from({ length: values.length / width }, (_, i) => [...values.subarray(i * width, (i + 1) * width)]);
}

interface Changes {
  /** Moves each node. */
  map?: (point: Point) => Point;
  /** 2 gives cells that follow the map with curved edges. */
  order?: number;
  /** Renumbers cells and nodes, and turns and flips each cell. */
  random?: Random;
  keep?: (centre: Point) => boolean;
}

/** A changed copy of a mesh, with its boundary names. */
export function rebuilt(mesh: Mesh, { map = (point) => point, order = 1, random, keep = () => true }: Changes): Mesh {
  const { dim } = mesh;
  const mixed = <T>(items: Iterable<T>) => (random ? shuffled(items, random) : [...items]);
  const placed = (cell: number, points: Point[]) =>
    rowsOf(mapPoints(mesh, cell, Float64Array.from(points.flat())), dim);
  const keyOf = (point: Point) => point.map((value) => Math.round(value * 1e9)).join();
  const centres = rowsOf(mesh.cellCentres, dim);
  const cells = mixed(centres.keys()).filter((cell) => keep(centres[cell]));
  const nodes = cells.map((cell) => {
    const shape = cellShape(mesh, cell);
    const reference = rowsOf(lagrangeBasis(shape, order).nodes, dim);
    return placed(cell, random ? reference.map(symmetry(shape, random)) : reference);
  });
  const points = mixed(new Map(nodes.flat().map((point) => [keyOf(point), point])).values());
  const numbers = new Map(points.map((point, i) => [keyOf(point), i]));
  const listed = (lists: Point[][]) => {
    const offsets = new Int32Array(lists.length + 1);
    for (const [i, list] of lists.entries()) offsets[i + 1] = offsets[i] + list.length;
    return { offsets, vertices: Int32Array.from(lists.flat(), (point) => numbers.get(keyOf(point))) };
  };
  const cornersOf = (facet: number) =>
    placed(mesh.boundary.cells[facet], rowsOf(mesh.embeddings[mesh.boundary.embeddings[facet]].corners, dim));
  const kept = (facets: Int32Array) => [...facets].filter((facet) => keep(centres[mesh.boundary.cells[facet]]));
  const { offsets, vertices } = listed(nodes);
  return createMesh({
    dim,
    coordinates: Float64Array.from(points.flatMap(map)),
    cellShapes: Uint8Array.from(cells, (cell) => mesh.cellShapes[cell]),
    cellOffsets: offsets,
    cellNodes: vertices,
    boundaries: new Map([...mesh.boundaries].map(([name, facets]) => [name, listed(kept(facets).map(cornersOf))])),
  });
}

/** Moves the inside of the unit box smoothly, and leaves its sides in their planes. */
export function warp(point: Point): Point {
  const wave = (i: number) => Math.cos(1 + i + 2 * point[(i + 1) % point.length] + point[(i + 2) % point.length]);
  return point.map((value, i) => value + 0.08 * Math.sin(Math.PI * value) * wave(i));
}

export function warpedBox(cell: Shape, divisions: number, order = 1): Mesh {
  return rebuilt(unitBox(cell, divisions), { map: warp, order });
}

/** Hanging nodes on x = ½. */
export function halfRefined(mesh: Mesh, factor = 2): Mesh {
  return refineMesh(mesh, (x) => x > 0.5, factor);
}

/** Halves against thirds on x = ½. */
export function nonNested(mesh: Mesh): Mesh {
  return refineMesh(halfRefined(mesh, 3), (x) => x < 0.5, 2);
}

export function randomOrders(mesh: Mesh, highest: number, random: Random): Uint8Array {
  return Uint8Array.from({ length: mesh.cellCount }, () => 1 + Math.floor(highest * random()));
}

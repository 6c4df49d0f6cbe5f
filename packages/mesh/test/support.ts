import { lagrangeBasis, quadrature, referenceCell, SHAPES, type Shape } from "@dualpore/basis";
import { expect } from "vitest";
import {
  boxMesh,
  cellShape,
  createMesh,
  type Embedding,
  embedPoints,
  geometryOrder,
  type Mesh,
  type MeshInput,
  mapPoints,
  nameBoundary,
} from "../src/index.ts";

export const CELL_SHAPES = SHAPES.slice(1);
export const BOX_SHAPES = CELL_SHAPES.filter((shape) => shape !== "pyramid");
export type Point = number[];
/** A cell as its shape and its nodes' places. */
export type Sketch = [Shape, Point[]];

export const sum = (numbers: Iterable<number>) => [...numbers].reduce((a, b) => a + b, 0);
export const rows = (flat: ArrayLike<number>, width: number) =>
  Array.from({ length: flat.length / width }, (_, r) => Array.from({ length: width }, (_, c) => flat[r * width + c]));

export function randomNumbers(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function shuffled<T>(items: T[], random: () => number) {
  const keyed = items.map((item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** A unit box. Pyramids stand on the sides of each brick, and meet at its centre. */
function bricks(cell: Shape, divisions: number[]): Mesh {
  const lengths = divisions.map(() => 1);
  if (cell !== "pyramid") return boxMesh({ lengths, divisions, cell });
  const cubes = boxMesh({ lengths, divisions, cell: "hexahedron" });
  const centres = rows(cubes.cellCentres, 3);
  const pyramids = sketch(cubes).flatMap(([shape, points], brick) =>
    referenceCell(shape).facets.map((facet): Sketch => [cell, [...facet.map((at) => points[at]), centres[brick]]]),
  );
  return [...cubes.boundaries.keys()].reduce(
    (mesh, name, side) => nameBoundary(mesh, name, (...point) => point[side >> 1] === side % 2),
    meshOf(pyramids),
  );
}

export const unitBox = (cell: Shape, divisions: number) => bricks(cell, Array(referenceCell(cell).dim).fill(divisions));

/** A mesh's cells, at a geometry order, moved by a map. */
export function sketch(mesh: Mesh, move = (point: Point) => point, order?: number): Sketch[] {
  return Array.from({ length: mesh.cellCount }, (_, cell) => {
    const shape = cellShape(mesh, cell);
    const { nodes } = lagrangeBasis(shape, order ?? geometryOrder(mesh, cell));
    return [shape, rows(mapPoints(mesh, cell, nodes), mesh.dim).map((point) => move(point))];
  });
}

/** Nodes at one place are merged within each block, but not between blocks. */
export function inputOf(...blocks: Sketch[][]): MeshInput {
  const coordinates: number[] = [];
  const cellNodes: number[] = [];
  const cellOffsets = [0];
  const dim = blocks[0][0][1][0].length;
  for (const block of blocks) {
    const known = new Map<string, number>();
    for (const [, points] of block) {
      for (const point of points) {
        const key = point.map((x) => Math.round(x * 1e9 + 0.123)).join();
        if (!known.has(key)) known.set(key, coordinates.push(...point) / dim - 1);
        cellNodes.push(known.get(key) as number);
      }
      cellOffsets.push(cellNodes.length);
    }
  }
  return {
    dim,
    coordinates: Float64Array.from(coordinates),
    cellShapes: Uint8Array.from(blocks.flat(), ([shape]) => SHAPES.indexOf(shape)),
    cellOffsets: Int32Array.from(cellOffsets),
    cellNodes: Int32Array.from(cellNodes),
  };
}

export const meshOf = (...blocks: Sketch[][]) => createMesh(inputOf(...blocks));

export function moved(input: Omit<MeshInput, "boundaries">, move: (point: Point) => Point): MeshInput {
  const coordinates = Float64Array.from(rows(input.coordinates, input.dim).flatMap((point) => move(point)));
  return { ...input, coordinates, boundaries: undefined };
}

/** Any rotation or reflection of the reference cell, enlarged by `size`. */
export function symmetry(shape: Shape, random: () => number, size = 1): (point: Point) => Point {
  if (shape === "prism" || shape === "pyramid") {
    const base = symmetry(shape === "prism" ? "triangle" : "quadrilateral", random);
    const upturned = shape === "prism" && random() < 0.5;
    return ([x, y, z]) => {
      const width = shape === "prism" ? size : size - z;
      const turned = base([x / width || 0, y / width || 0]).map((share) => share * width);
      return [...turned, upturned ? size - z : z];
    };
  }
  const { dim, simplex } = referenceCell(shape);
  const axes = shuffled([...Array(simplex ? dim + 1 : dim).keys()], random).slice(0, dim);
  const mirrored = axes.map(() => !simplex && random() < 0.5);
  return (place) => axes.map((axis, at) => (mirrored[at] ? size - place[axis] : [...place, size - sum(place)][axis]));
}

/** The same cells in a random order, each under a random symmetry of its reference cell. */
export function scrambled(cells: Sketch[], random: () => number): Sketch[] {
  return shuffled(cells, random).map(([shape, points]) => {
    const { dim, vertices } = referenceCell(shape);
    const { order, lattice } = lagrangeBasis(shape, points.length > vertices.length ? 2 : 1);
    const places = rows(lattice, dim);
    const turn = symmetry(shape, random, order);
    return [shape, places.map((place) => points[places.findIndex((other) => other.join() === turn(place).join())])];
  });
}

/** A smooth map that leaves no facet flat. */
export const bend = (point: Point) =>
  point.map((x, axis) => x + 0.06 * Math.sin(2 + axis + 2.5 * sum(point) + 2 * point[0] * (point.at(-1) ?? 0)));

const cross = (a: Point, b: Point) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const dot = (a: Point, b: Point) => sum(a.map((x, axis) => x * (b[axis] ?? 0)));

/** The Jacobian's columns at each point, padded to 3 × 3 with the identity. */
function jacobians(mesh: Mesh, cell: number, points: Float64Array) {
  const { dim } = mesh;
  const basis = lagrangeBasis(cellShape(mesh, cell), geometryOrder(mesh, cell));
  const nodes = mesh.cellNodes.subarray(mesh.cellOffsets[cell], mesh.cellOffsets[cell + 1]);
  const { gradients } = basis.tabulate(points);
  return Array.from({ length: points.length / dim }, (_, point) =>
    [0, 1, 2].map((by) =>
      [0, 1, 2].map((axis) => {
        if (by >= dim || axis >= dim) return Number(by === axis);
        let entry = 0;
        for (let node = 1; node < nodes.length; node++) {
          const offset = mesh.coordinates[nodes[node] * dim + axis] - mesh.coordinates[nodes[0] * dim + axis];
          entry += gradients[(point * basis.size + node) * dim + by] * offset;
        }
        return entry;
      }),
    ),
  );
}

const exactDegree = (mesh: Mesh, cell: number) => (mesh.affine[cell] ? 1 : geometryOrder(mesh, cell) * mesh.dim - 1);

export function signedVolume(mesh: Mesh, cell: number) {
  const { points, weights } = quadrature(cellShape(mesh, cell), exactDegree(mesh, cell));
  return sum(jacobians(mesh, cell, points).map(([a, b, c], at) => weights[at] * dot(a, cross(b, c))));
}

export const volume = (mesh: Mesh, cells: Iterable<number> = mesh.cellShapes.keys()) =>
  sum([...cells].map((cell) => Math.abs(signedVolume(mesh, cell))));

/** The flux of the field (x − origin) / dim out of a cell through a piece, by Nanson's formula. */
function outflow(mesh: Mesh, cell: number, embedding: Embedding, origin: Point) {
  const { dim } = mesh;
  const { points, weights } = quadrature(embedding.shape, 2 * exactDegree(mesh, cell));
  const inCell = embedPoints(embedding, points);
  const places = rows(mapPoints(mesh, cell, inCell), dim);
  const [first, ...others] = rows(embedding.corners, dim);
  const [u, v] = others.map((corner) => corner.map((x, axis) => x - first[axis]));
  const stretch = dim === 1 ? 1 : Math.hypot(...(dim === 2 ? u : cross(u, v)));
  const normal = referenceCell(cellShape(mesh, cell)).normals[embedding.facet];
  const terms = jacobians(mesh, cell, inCell).map(([a, b, c], at) => {
    const arm = places[at].map((x, axis) => x - origin[axis]);
    const through = [cross(b, c), cross(c, a), cross(a, b)].map((row) => dot(arm, row));
    return weights[at] * stretch * Math.sign(dot(a, cross(b, c))) * dot(normal, through);
  });
  return sum(terms) / dim;
}

/** The volume that the boundary facets enclose. */
export function enclosed(mesh: Mesh, origin: Point, facets: Iterable<number> = mesh.boundary.cells.keys()) {
  const { cells, embeddings } = mesh.boundary;
  return sum([...facets].map((at) => outflow(mesh, cells[at], mesh.embeddings[embeddings[at]], origin)));
}

/** Checks that facets agree from both sides, come in order, and close every cell, by the divergence theorem. */
export function expectSound(mesh: Mesh, tolerance = 1e-11) {
  const { plus, minus } = mesh.interior;
  let gap = 0;
  for (let facet = 0; facet < mesh.interior.count; facet++) {
    const [a, b] = [plus, minus].map((side) => {
      const embedding = mesh.embeddings[side.embeddings[facet]];
      return mapPoints(mesh, side.cells[facet], embedPoints(embedding, quadrature(embedding.shape, 4).points));
    });
    gap = Math.max(gap, ...a.map((x, at) => Math.abs(x - b[at])));
  }
  expect(gap).toBeLessThan(tolerance);
  expect(plus.cells).toEqual(plus.cells.toSorted());
  const balances = Array.from(mesh.cellShapes, (_, cell) => -1 * Math.abs(signedVolume(mesh, cell)));
  const origin = rows(mesh.cellCentres, mesh.dim)[0].map((x, axis) => x - 0.37 - 0.21 * axis);
  for (const side of [plus, minus, mesh.boundary]) {
    side.cells.forEach((cell, at) => {
      balances[cell] += outflow(mesh, cell, mesh.embeddings[side.embeddings[at]], origin);
    });
  }
  expect(Math.max(...balances.map(Math.abs))).toBeLessThan(tolerance);
}

/** How many nodes in use repeat another's place. */
export function twinCount(mesh: Mesh) {
  const places = rows(mesh.coordinates, mesh.dim);
  const used = [...new Set(mesh.cellNodes)];
  return used.length - new Set(used.map((node) => places[node].map((x) => Math.round(x * 1e9 + 0.123)).join())).size;
}

/** A unit box moved along x, with `divisions` cells across and one along x. */
export function block(cell: Shape, divisions: number, x: number) {
  const { dim } = referenceCell(cell);
  const mesh = bricks(cell, [1, divisions, divisions].slice(0, dim));
  return sketch(mesh, ([along, ...rest]) => [along + x, ...rest]);
}

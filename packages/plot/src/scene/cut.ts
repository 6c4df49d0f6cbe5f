import { referenceCell, type Shape, subdivide as tilesOf } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh, type NodalField } from "@dualpore/mesh";
import { cellReach, type Detail, type Patches, type Pattern, samplePatches, subdivide } from "./patches.ts";

/** A reference cell cut into smaller cells. In each tetrahedron of those, a plane's preimage is taken to be flat. */
interface Lattice {
  readonly nodes: number[][];
  /** The nodes of each smaller cell, and of each of its facets. */
  readonly tiles: { corners: number[]; facets: number[][] }[];
  readonly probe: Pattern;
}

function latticeOf(shape: Shape, n: number): Lattice {
  const nodes: number[][] = [];
  const numbers = new Map<number, number>();
  const numberOf = ([i, j, k]: number[]): number => {
    const key = i + (n + 1) * (j + (n + 1) * k);
    if (!numbers.has(key)) numbers.set(key, nodes.push([i / n, j / n, k / n]) - 1);
    return numbers.get(key) as number;
  };
  const tiles = tilesOf(shape, n).map((tile) => {
    const corners = tile.vertices.map(numberOf);
    return { corners, facets: referenceCell(tile.shape).facets.map((facet) => facet.map((at) => corners[at])) };
  });
  const points = Float64Array.from(nodes.flat());
  return { nodes, tiles, probe: { points, size: nodes.length, triangles: [], sides: [], tables: [] } };
}

/**
 * Joins a cell's first corner to the facets that it is not on, each cut from its own first corner. What is first is
 * decided in space, so neighbours cut a warped facet alike however they are turned, and leave no hole between them.
 */
function tetrahedraOf({ corners, facets }: Lattice["tiles"][number], placed: Float64Array): number[][] {
  // A direction that no mesh is likely to be square to.
  const rank = (node: number): number =>
    0.5698403 * placed[3 * node] + 0.7548777 * placed[3 * node + 1] + placed[3 * node + 2];
  const firstOf = (nodes: number[]): number => nodes.reduce((a, b) => (rank(b) < rank(a) ? b : a));
  const apex = firstOf(corners);
  const tetrahedra: number[][] = [];
  for (const facet of facets) {
    if (facet.includes(apex)) continue;
    const [a, b, c, d] = facet;
    if (facet.length === 3) tetrahedra.push([apex, a, b, c]);
    else if ([a, d].includes(firstOf(facet))) tetrahedra.push([apex, a, b, d], [apex, a, c, d]);
    else tetrahedra.push([apex, b, a, c], [apex, b, d, c]);
  }
  return tetrahedra;
}

/** The triangles on which a coordinate has this level. `placed` has the lattice's nodes in space. */
function levelTriangles({ nodes, tiles }: Lattice, placed: Float64Array, axis: number, level: number): number[][][] {
  const heights = nodes.map((_, node) => placed[3 * node + axis] - level);
  const isAbove = (node: number): boolean => heights[node] > 0;
  const crossing = (a: number, b: number): number[] => {
    const t = heights[a] / (heights[a] - heights[b]);
    return nodes[a].map((start, along) => start + t * (nodes[b][along] - start));
  };
  const triangles: number[][][] = [];
  for (const tile of tiles) {
    if (tile.corners.every(isAbove) || !tile.corners.some(isAbove)) continue;
    for (const corners of tetrahedraOf(tile, placed)) {
      const points: number[][] = [];
      for (const a of corners) {
        for (const b of corners) if (isAbove(a) && !isAbove(b)) points.push(crossing(a, b));
      }
      for (let i = 0; i + 3 <= points.length; i++) triangles.push(points.slice(i, i + 3));
    }
  }
  return triangles;
}

function onOneFacet(shape: Shape, a: readonly number[], b: readonly number[]): boolean {
  const { facets, normals, vertices } = referenceCell(shape);
  return normals.some(([x, y, z]: number[], facet: number): boolean => {
    const corner = vertices[facets[facet][0]];
    const distance = (p: readonly number[]): number =>
      Math.abs(x * (p[0] - corner[0]) + y * (p[1] - corner[1]) + z * (p[2] - corner[2]));
    return distance(a) + distance(b) < 1e-12;
  });
}

/** The corners at the ends of a triangle's sides, in the order of `subdivide`. */
const SIDE_ENDS = [
  [0, 1],
  [0, 2],
  [1, 2],
];

function cutPattern(shape: Shape, corners: number[][], n: number): Pattern {
  const pattern = subdivide(corners, n);
  const sides = pattern.sides.filter((_: number[], side: number): boolean =>
    onOneFacet(shape, corners[SIDE_ENDS[side][0]], corners[SIDE_ENDS[side][1]]),
  );
  return { ...pattern, sides };
}

/** The reference points at which the plane crosses a straight cell's edges, in order round it. */
function polygonOf(mesh: Mesh, cell: number, axis: number, level: number): number[][] {
  const { edges, vertices } = referenceCell(cellShape(mesh, cell));
  const along = (vertex: number, k: number): number =>
    mesh.coordinates[3 * mesh.cellNodes[mesh.cellOffsets[cell] + vertex] + ((axis + k) % 3)];
  const crossings = edges
    .filter(([a, b]) => along(a, 0) > level !== along(b, 0) > level)
    .map(([a, b]) => {
      const t = (level - along(a, 0)) / (along(b, 0) - along(a, 0));
      const [u, v] = [1, 2].map((k) => along(a, k) + t * (along(b, k) - along(a, k)));
      return { u, v, reference: vertices[a].map((start, k) => start + t * (vertices[b][k] - start)) };
    });
  const size = crossings.length;
  const [u0, v0] = crossings.reduce(([x, y], { u, v }) => [x + u / size, y + v / size], [0, 0]);
  crossings.sort((a, b) => Math.atan2(a.v - v0, a.u - u0) - Math.atan2(b.v - v0, b.u - u0));
  return crossings.map(({ reference }) => reference);
}

function polygonPattern(corners: number[][]): Pattern {
  const size = corners.length;
  const triangles = corners.flatMap((_, i) => (i > 1 ? [0, i - 1, i] : []));
  const sides = corners.map((_, i) => [i, (i + 1) % size]);
  return { points: Float64Array.from(corners.flat()), size, triangles, sides, tables: [] };
}

/** In a cut through more cells than this, one that is only a few samples wide is drawn flat, which is ten times as quick. */
const MANY_CELLS = 4000;

export function mayMeet(mesh: Mesh, cell: number, axis: number, level: number): boolean {
  const low = cellReach(mesh, cell, axis, -1);
  const high = cellReach(mesh, cell, axis, 1);
  const bulge = geometryOrder(mesh, cell) === 2 ? (high - low) / 2 : 0;
  return low - bulge <= level && level <= high + bulge;
}

/** The patches in which the plane `x[axis] = level` meets the cells. */
export function cutPatches(coordinates: NodalField, axis: number, level: number, detail: Detail): Patches {
  const { mesh } = coordinates;
  const near: number[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) if (mayMeet(mesh, cell, axis, level)) near.push(cell);
  const warpedDivisions = Math.min(8, Math.ceil(Math.sqrt(1000 / near.length)));
  const lattices = new Map<string, Lattice>();
  const cells: number[] = [];
  const patterns: Pattern[] = [];
  // A plane meets the cells of a grid in few ways. No divisions stand for a polygon.
  const known = new Map<string, Pattern>();
  const add = (cell: number, corners: number[][], divisions: number): void => {
    const shape = cellShape(mesh, cell);
    let key = shape + divisions;
    for (const corner of corners) for (const x of corner) key += ` ${Math.round(x * 1e9)}`;
    const pattern = known.get(key) ?? (divisions > 0 ? cutPattern(shape, corners, divisions) : polygonPattern(corners));
    known.set(key, pattern);
    cells.push(cell);
    patterns.push(pattern);
  };
  for (const cell of near) {
    if (near.length > MANY_CELLS && geometryOrder(mesh, cell) === 1 && detail(cell, 1) <= 4) {
      const corners = polygonOf(mesh, cell, axis, level);
      if (corners.length > 0) add(cell, corners, 0);
      continue;
    }
    const shape = cellShape(mesh, cell);
    const n = mesh.affine[cell] ? 1 : warpedDivisions;
    const lattice = lattices.get(shape + n) ?? latticeOf(shape, n);
    lattices.set(shape + n, lattice);
    const placed = samplePatches(coordinates, { cells: [cell], patterns: [lattice.probe] });
    for (const corners of levelTriangles(lattice, placed, axis, level)) {
      const [u, v] = [corners[1], corners[2]].map((corner: number[]): number =>
        Math.hypot(corner[0] - corners[0][0], corner[1] - corners[0][1], corner[2] - corners[0][2]),
      );
      add(cell, corners, detail(cell, Math.min(1, Math.max(u, v)) / 2));
    }
  }
  return { cells, patterns };
}

import { referenceCell, type Shape } from "@dualpore/basis";
import { cellShape, geometryOrder, type Mesh, type NodalField } from "@dualpore/mesh";
import { cellReach, type Detail, type Patches, type Pattern, samplePatches, subdivide } from "./patches.ts";

/** A reference cell split into tetrahedra, in each of which a plane's preimage is taken to be flat. */
interface Lattice {
  readonly nodes: number[][];
  readonly tetrahedra: number[][];
  readonly probe: Pattern;
}

/** The six ways from a cube's first corner to its last, each of which spans one of Kuhn's tetrahedra. */
const WALKS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

function latticeOf(shape: Shape, n: number): Lattice {
  const { sums } = referenceCell(shape);
  // Each axis less the next in its sum shears a part of the cube, which Kuhn's tetrahedra fill, onto the reference cell.
  const next = [0, 1, 2].map((axis) => sums.find((axes) => axes.includes(axis))?.find((other) => other > axis) ?? -1);
  const shear = (steps: number[]): number[] => steps.map((step, axis) => (step - (steps[next[axis]] ?? 0)) / n);
  const nodes: number[][] = [];
  const numbers = new Map<number, number>();
  const numberOf = ([i, j, k]: number[]): number => {
    const key = i + (n + 1) * (j + (n + 1) * k);
    if (!numbers.has(key)) numbers.set(key, nodes.push(shear([i, j, k])) - 1);
    return numbers.get(key) as number;
  };
  const tetrahedra: number[][] = [];
  for (let cube = 0; cube < n ** 3; cube++) {
    for (const walk of WALKS) {
      const corners = [[cube % n, Math.floor(cube / n) % n, Math.floor(cube / n / n)]];
      for (const [step, axis] of walk.entries()) corners.push(corners[step].with(axis, corners[step][axis] + 1));
      if (corners.some((corner) => shear(corner).some((x) => x < 0))) continue;
      tetrahedra.push(corners.map(numberOf));
    }
  }
  const points = Float64Array.from(nodes.flat());
  return { nodes, tetrahedra, probe: { points, size: nodes.length, triangles: [], sides: [], tables: [] } };
}

/** The triangles on which `heights`, given at the lattice's nodes, are zero. */
function zeroTriangles({ nodes, tetrahedra }: Lattice, heights: readonly number[]): number[][][] {
  const crossing = (a: number, b: number): number[] => {
    const t = heights[a] / (heights[a] - heights[b]);
    return nodes[a].map((start: number, axis: number): number => start + t * (nodes[b][axis] - start));
  };
  const triangles: number[][][] = [];
  for (const corners of tetrahedra) {
    const points: number[][] = [];
    for (const a of corners) {
      for (const b of corners) if (heights[a] > 0 && heights[b] <= 0) points.push(crossing(a, b));
    }
    for (let i = 0; i + 3 <= points.length; i++) triangles.push(points.slice(i, i + 3));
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

function mayMeet(mesh: Mesh, cell: number, axis: number, level: number): boolean {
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
  for (const cell of near) {
    const shape = cellShape(mesh, cell);
    const n = mesh.affine[cell] ? 1 : warpedDivisions;
    const lattice = lattices.get(shape + n) ?? latticeOf(shape, n);
    lattices.set(shape + n, lattice);
    const placed = samplePatches(coordinates, { cells: [cell], patterns: [lattice.probe] });
    const heights = lattice.nodes.map((_: number[], node: number): number => placed[3 * node + axis] - level);
    for (const corners of zeroTriangles(lattice, heights)) {
      const [u, v] = [corners[1], corners[2]].map((corner: number[]): number =>
        Math.hypot(corner[0] - corners[0][0], corner[1] - corners[0][1], corner[2] - corners[0][2]),
      );
      cells.push(cell);
      patterns.push(cutPattern(shape, corners, detail(cell, Math.min(1, Math.max(u, v)) / 2)));
    }
  }
  return { cells, patterns };
}

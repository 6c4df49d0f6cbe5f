import { SHAPES } from "@dualpore/basis";
import { type FacetList, type MeshInput, mendCollapsedCells } from "@dualpore/mesh";
import type { CornerPoints } from "../grid/corners.ts";
import type { Rock } from "../grid/rock.ts";
import { cellText, indicesOf } from "../script/box.ts";
import { numberAt } from "../script/scanner.ts";
import { ColumnCutter } from "./columns.ts";
import { type Column, levelsOf, numberNodes, type Oddities, SAME_DEPTH, type Stacking } from "./nodes.ts";
import type { Slab } from "./pieces.ts";
import type { Face } from "./walls.ts";

const BOUNDARIES = ["left", "right", "front", "back", "top", "bottom"];
/** Nothing on Earth is further off, in metres. Some files put such numbers where they have none. */
const FARTHEST = 1e9;

const ODDITIES: Record<keyof Oddities, string> = {
  overlap: "reach into the cell above or are upside down at a corner, and are trimmed",
  gap: "are parted from the cell above by a gap, which is sealed",
  tangle: "are inside out or flat in a part, which is left out",
};

/** Says why a mesh of so many cells must not be made, if it must not. */
export type SizeRefusal = (cells: number) => string | undefined;

function isFlat(grid: CornerPoints, cell: number, downwards: number): boolean {
  return [0, 1, 2, 3].every(
    (corner) => downwards * (grid.depth(cell, corner + 4) - grid.depth(cell, corner)) <= SAME_DEPTH,
  );
}

function stackingOf(rock: Rock, grid: CornerPoints): Stacking {
  const pinch = rock.record("PINCH") ?? rock.record("PINCHOUT");
  const threshold = pinch ? numberAt(pinch, 0, 0.001) * rock.unit() : 0;
  const [present, layer] = [rock.isPresent(), rock.size[0] * rock.size[1]];
  const downwards = grid.downwards();
  const bridges = (upper: number, lower: number, gap: number): boolean => {
    // An active cell that is left out is impermeable, and seals however thin it is.
    for (let cell = upper + layer; cell < lower; cell += layer) {
      if (present(cell) && !isFlat(grid, cell, downwards)) return false;
    }
    return gap <= threshold;
  };
  return { downwards, bridges };
}

function keptColumns(rock: Rock, grid: CornerPoints, downwards: number, refuse?: SizeRefusal): Column[] {
  const [nx, ny, nz] = grid.size;
  const permeable = rock.isPermeable();
  const kept = new Uint8Array(nx * ny * nz).map((_, cell) => Number(permeable(cell) && !isFlat(grid, cell, downwards)));
  const refusal = refuse?.(kept.reduce((sum, one) => sum + one, 0));
  if (refusal) rock.fail(refusal);
  const known = new Map<string, number>();
  const firstAt = (pillar: number): number => {
    const line = [0, 1000].flatMap((depth) => [0, 1].map((axis) => grid.along(pillar, axis, depth))).join();
    if (!known.has(line)) known.set(line, pillar);
    return known.get(line) as number;
  };
  const columns: Column[] = [];
  for (let index = 0; index < nx * ny; index++) {
    const cells = Array.from({ length: nz }, (_, k) => index + nx * ny * k).filter((cell) => kept[cell]);
    if (cells.length === 0) continue;
    const pillars = [0, 1, 2, 3].map((corner) => firstAt(grid.pillar(index, corner)));
    if (new Set(pillars).size >= 3) columns.push({ index, cells, pillars, nodes: new Int32Array(8 * cells.length) });
  }
  return columns;
}

/** Whether a cell's side is on the boundary of that number: it has the first or last index that any kept cell has. */
function boundaryTest(
  grid: CornerPoints,
  columns: Column[],
  downwards: number,
): (cell: number, side: number) => boolean {
  const { size } = grid;
  const ends = size.flatMap((cells) => [cells, -1]);
  for (const cell of columns.flatMap(({ cells }) => [cells[0], cells[cells.length - 1]])) {
    for (const [axis, index] of indicesOf(cell, size).entries()) {
      [ends[2 * axis], ends[2 * axis + 1]] = [Math.min(ends[2 * axis], index), Math.max(ends[2 * axis + 1], index)];
    }
  }
  return (cell, side) => {
    const steps = ends[side] - indicesOf(cell, size)[side >> 1];
    if (side < 4) return steps === 0;
    // Where the first or last layers pinch out, the next one has their face.
    for (let step = 1; step <= Math.abs(steps); step++) {
      if (!isFlat(grid, cell + Math.sign(steps) * step * size[0] * size[1], downwards)) return false;
    }
    return true;
  };
}

function facetList(faces: readonly Face[]): FacetList {
  const offsets = new Int32Array(faces.length + 1);
  for (const [at, face] of faces.entries()) offsets[at + 1] = offsets[at] + face.length;
  return { offsets, vertices: Int32Array.from(faces.flat()) };
}

function inVertexOrder(loop: readonly number[]): readonly number[] {
  return loop.length === 4 ? [loop[0], loop[1], loop[3], loop[2]] : loop;
}

/** The cells of a deck that conduct, as a conforming mesh's. Each is tagged with the index of the grid's cell that it is in. */
export function meshInput(
  rock: Rock,
  grid: CornerPoints,
  refuse?: SizeRefusal,
): { input: MeshInput; warnings: string[] } {
  const stacking = stackingOf(rock, grid);
  const { downwards } = stacking;
  const columns = keptColumns(rock, grid, downwards, refuse);
  const odd: Oddities = { overlap: new Set(), gap: new Set(), tangle: new Set() };
  const levels = columns.map(({ cells }) => levelsOf(grid, cells, stacking, odd));
  const coordinates = numberNodes(grid, columns, levels, downwards);
  const far = coordinates.find((x) => !(Math.abs(x) < FARTHEST));
  if (far !== undefined) rock.fail(`an active cell has a corner at ${far} m, which is too far away to be meant`);

  const cutter = new ColumnCutter(columns, coordinates);
  const isOn = boundaryTest(grid, columns, downwards);
  const [shapes, offsets, nodes, tags]: number[][] = [[], [0], [], []];
  const boundaries = BOUNDARIES.map((): Face[] => []);
  const add = ({ top, bottom }: Slab, cell: number): void => {
    shapes.push(SHAPES.indexOf(top.length === 4 ? "hexahedron" : "prism"));
    offsets.push(nodes.push(...inVertexOrder(bottom), ...inVertexOrder(top)));
    tags.push(cell);
  };
  for (const column of columns) {
    for (const [at, { slabs, tangled, faces }] of cutter.cut(column).entries()) {
      const cell = column.cells[at];
      if (tangled) odd.tangle.add(cell);
      for (const slab of slabs) add(slab, cell);
      for (const [side, list] of boundaries.entries()) if (isOn(cell, side)) list.push(...faces(side));
    }
  }
  if (tags.length === 0) rock.fail("no cell of the grid is active, permeable and of some volume");
  const refusal = refuse?.(tags.length);
  if (refusal) rock.fail(refusal);

  const input = mendCollapsedCells({
    dim: 3,
    coordinates: Float64Array.from(coordinates),
    cellShapes: Uint8Array.from(shapes),
    cellOffsets: Int32Array.from(offsets),
    cellNodes: Int32Array.from(nodes),
    cellTags: Int32Array.from(tags),
    cellLabels: Int32Array.from(tags, (cell) => cell + 1),
    conforming: true,
    sort: true,
    boundaries: new Map(BOUNDARIES.map((name, side) => [name, facetList(boundaries[side])])),
  });
  const warnings = Object.entries(odd)
    .filter(([, cells]) => cells.size > 0)
    .map(([kind, cells]) => {
      const [first] = cells;
      return rock.note(
        `${cells.size} of the cells, first ${cellText(first, grid.size)}, ${ODDITIES[kind as keyof Oddities]}`,
      );
    });
  return { input, warnings };
}

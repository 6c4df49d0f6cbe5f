import { BoxTree, boxesMeet, writeBox } from "./box-tree.ts";
import { isCurved, roundOff } from "./cells.ts";
import { cellMap, distance, type ElementMap, excess } from "./element-map.ts";
import { MeshError } from "./errors.ts";
import { locateWithin } from "./thin/locate.ts";
import type { CellPoint, Mesh } from "./types.ts";

/** A point in space. With `within`, it is taken to lie in the thin cells of that interface, and otherwise beside them. */
export type MeshPoint = ArrayLike<number> & { readonly within?: string };

/** How far outside a cell, as a share of it, a point still counts as inside. */
const INSIDE = 1e-9;
/** The same for a curved cell when no cell holds the point: an arc of 45° is about this far from its parabola. */
const BESIDE_CURVE = 2e-3;
/** Building the tree costs about as much as this many scans. */
const SCANS_BEFORE_TREE = 24;

/** Keyed by an array that is a mesh's own, but that its copies with other names share. */
const indices = new WeakMap<Float64Array, { scans: Map<string, number[]>; tree?: BoxTree }>();

function writeCellBox(mesh: Mesh, cell: number, boxes: Float64Array, index: number): void {
  const margin = 4 * (INSIDE * mesh.cellSizes[cell] + roundOff(mesh, cell));
  writeBox(mesh, cell, undefined, isCurved(mesh, cell), margin, boxes, index);
}

/** The next cell from `first` on that is not affine, or whose centre is within twice its size of the target. */
function nextNear(
  { dim, cellCount, cellCentres, cellSizes, affine }: Mesh,
  target: Float64Array,
  first: number,
): number {
  const x = target[0];
  const last = target[dim - 1];
  let cell = first;
  for (; cell < cellCount; cell++) {
    const gap = Math.max(Math.abs(x - cellCentres[cell * dim]), Math.abs(last - cellCentres[cell * dim + dim - 1]));
    if (gap * affine[cell] <= 2 * cellSizes[cell]) break;
  }
  return cell;
}

function scan(mesh: Mesh, target: Float64Array, hits: number[]): void {
  const { dim, cellCount, cellCentres, cellSizes } = mesh;
  const box = new Float64Array(2 * dim);
  for (let cell = nextNear(mesh, target, 0); cell < cellCount; cell = nextNear(mesh, target, cell + 1)) {
    const far = Math.abs(target[0] - cellCentres[cell * dim]) > 2 * cellSizes[cell];
    if (far && !isCurved(mesh, cell)) continue;
    writeCellBox(mesh, cell, box, 0);
    if (boxesMeet(dim, box, 0, target, 0)) hits.push(cell);
  }
}

function buildTree(mesh: Mesh): BoxTree {
  const boxes = new Float64Array(2 * mesh.dim * mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) writeCellBox(mesh, cell, boxes, cell);
  return new BoxTree(boxes, mesh.dim);
}

/** The descending cells whose boxes hold the point. */
function candidates(mesh: Mesh, point: number[]): number[] {
  const index = indices.get(mesh.cellCentres) ?? { scans: new Map<string, number[]>(), tree: undefined };
  indices.set(mesh.cellCentres, index);
  // A run asks for the same few probes at every step.
  const scanned = index.tree ? undefined : index.scans.get(`${point}`);
  if (scanned) return scanned;
  if (index.scans.size >= SCANS_BEFORE_TREE) index.tree ??= buildTree(mesh);
  const target = new Float64Array([...point, ...point]);
  const hits: number[] = [];
  if (index.tree) index.tree.search(target, 0, hits);
  else scan(mesh, target, hits);
  if (!index.tree) index.scans.set(`${point}`, hits);
  return hits.sort((a, b) => b - a);
}

/** The point's nearest reference coordinates within a cell, and how far beyond round-off it is outside. */
function place(
  mesh: Mesh,
  cell: number,
  map: ElementMap,
  point: number[],
  start?: Float64Array,
): CellPoint & { outside: number } {
  const { reference, gap, sensitivity } = map.invert(point, start);
  const noise = roundOff(mesh, cell);
  const converged = gap <= INSIDE * mesh.cellSizes[cell] + noise;
  const outside = converged ? excess(map.cell, reference) - Math.min(1e-3, noise * sensitivity) : Infinity;
  const clamped = reference.map((x) => Math.max(0, Math.min(1, x)));
  for (const axes of map.cell.sums) {
    const total = axes.reduce((sum, axis) => sum + clamped[axis], 0);
    for (const axis of axes) clamped[axis] /= Math.max(1, total);
  }
  return { cell, reference: new Float64Array(clamped), outside };
}

/** In a strongly bent cell, Newton's method from the centre may find a root outside. The nearest node is a better start. */
function placeFromNode(mesh: Mesh, cell: number, point: number[]): CellPoint & { outside: number } {
  const map = cellMap(mesh, cell);
  const distances = map.points.map((node) => distance(node, point));
  const node = distances.indexOf(Math.min(...distances));
  const start = map.basis.nodes.slice(node * mesh.dim, (node + 1) * mesh.dim).map((x) => 0.02 + 0.9 * x);
  return place(mesh, cell, map, point, start);
}

/**
 * The cell that holds a point, or `undefined` if none does. Points on the boundary count, and a point between cells
 * goes to the highest, so that the cells of a box are half-open as `x < a` is. The first queries on a mesh scan it;
 * later ones use an index.
 */
export function locatePoint(mesh: Mesh, point: MeshPoint): CellPoint | undefined {
  if (mesh.thin && point.within !== undefined) return locateWithin(mesh, point.within, Array.from(point));
  if (mesh.thin) return locatePoint(mesh.thin.bulk, point);
  if (point.length < mesh.dim) {
    throw new MeshError(`A point in this mesh needs ${mesh.dim} coordinates, but has ${point.length}.`);
  }
  const target = Array.from(point).slice(0, mesh.dim);
  if (!target.every(Number.isFinite)) return undefined;
  const cells = candidates(mesh, target);
  for (const cell of cells) {
    const { reference, outside } = place(mesh, cell, cellMap(mesh, cell), target);
    if (outside <= INSIDE) return { cell, reference };
  }
  const [best] = cells
    .filter((cell) => !mesh.affine[cell])
    .map((cell) => placeFromNode(mesh, cell, target))
    .filter(({ cell, outside }) => outside <= (isCurved(mesh, cell) ? BESIDE_CURVE : INSIDE))
    .sort((a, b) => a.outside - b.outside);
  return best && { cell: best.cell, reference: best.reference };
}

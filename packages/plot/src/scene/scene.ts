import { referenceCell, SHAPES } from "@dualpore/basis";
import { boundingBox, geometryOrder, type Mesh } from "@dualpore/mesh";
import { checkPositive, PlotError } from "../errors.ts";
import type { Cut, MeshMapOptions } from "../options.ts";
import { plotSize } from "../svg/canvas.ts";
import { cutPatches } from "./cut.ts";
import { cellReach, coordinateField, type Detail, type Patches, samplePatches, sharedPatches } from "./patches.ts";
import { type Raster, rasterise } from "./raster.ts";
import { AXIS_NAMES, type Box, fitView, project, type View } from "./view.ts";
import { mayShow, windowed } from "./window.ts";

/** A mesh as seen in one view: all the work of a map that does not depend on the field. */
export interface Scene {
  readonly mesh: Mesh;
  readonly view: View;
  /** Whether this is the surface of a 3D mesh. */
  readonly solid: boolean;
  readonly plane?: Plane;
  readonly patches: Patches;
  /** The patches' projected points. */
  readonly screen: Float64Array;
  readonly raster: Raster;
}

interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** Few, so that few patterns are tabulated. */
const DIVISIONS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/** A field of order 1 on an affine cell only twists, which a piece of five pixels hides. */
const SAMPLES_PER_DIVISION = { linear: 10, other: 3 };
const MOST_POINTS = 1e6;
/** Bases in 3D are large, and so are their tables. */
const MOST_DIVISIONS_3D = 48;
const CACHED_SCENES = 3;
const cache = new WeakMap<Mesh, Map<string, Scene>>();

export function planeOf(mesh: Mesh, { min, max }: Box, cut: Cut): Plane {
  if (mesh.dim !== 3) throw new PlotError(`cut needs a 3D mesh, but this one is ${mesh.dim}D`);
  const axis = AXIS_NAMES.indexOf(cut.axis);
  if (axis < 0) throw new PlotError(`cut.axis must be x, y or z, not "${cut.axis}"`);
  const at = cut.at ?? (min[axis] + max[axis]) / 2;
  if (!(at >= min[axis] && at <= max[axis])) {
    throw new PlotError(`the cut at ${cut.axis} = ${at} misses the mesh, which spans ${min[axis]} to ${max[axis]}`);
  }
  return { axis, at };
}

/** Divides cells until the pieces are a few samples wide, or until a field of this order is as good as linear on them. */
function detailFor(mesh: Mesh, view: View, resolution: number, order: number): Detail {
  const shownCells = mesh.dim === 2 ? mesh.cellCount : mesh.boundary.count;
  const affordable = Math.min(Math.sqrt(MOST_POINTS / shownCells), mesh.dim === 3 ? MOST_DIVISIONS_3D : Infinity);
  const simplex = SHAPES.map((shape): boolean => referenceCell(shape).simplex);
  const scales = view.steps.map((step: number[]): number => Math.hypot(...step) * resolution);
  return (cell: number, share: number): number => {
    const isLinear = order === 1 && mesh.affine[cell] === 1;
    if (isLinear && simplex[mesh.cellShapes[cell]]) return 1;
    let samples = 0;
    for (let i = 0; i < scales.length; i++) {
      const length = cellReach(mesh, cell, view.axes[i], 1) - cellReach(mesh, cell, view.axes[i], -1);
      samples = Math.max(samples, length * scales[i]);
    }
    // Near its ends, a polynomial turns on a length of 1/order².
    const smooth = (9 + 3 * order ** 2) * geometryOrder(mesh, cell) ** 2;
    const pieces = samples / (isLinear ? SAMPLES_PER_DIVISION.linear : SAMPLES_PER_DIVISION.other);
    const wanted = share * Math.min(pieces, smooth, affordable);
    let level = 0;
    while (level + 1 < DIVISIONS.length && DIVISIONS[level] < wanted) level++;
    return DIVISIONS[level];
  };
}

/** The cells of a 2D mesh, or the boundary facets of a 3D one. */
export function surfacePatches(mesh: Mesh, detail: Detail, window: Box | undefined): Patches {
  if (mesh.dim === 2) {
    const all = new Int32Array(mesh.cellCount).map((_: number, cell: number): number => cell);
    const cells = window ? all.filter((cell: number): boolean => mayShow(mesh, cell, window)) : all;
    const shapes = cells.map((cell: number): number => mesh.cellShapes[cell]);
    return sharedPatches(cells, shapes, (kind): number[][] => referenceCell(SHAPES[kind]).vertices, detail);
  }
  const cornersOf = (kind: number): number[][] => {
    const { corners } = mesh.embeddings[kind];
    return Array.from({ length: corners.length / 3 }, (_, i): number[] => [...corners.subarray(3 * i, 3 * i + 3)]);
  };
  return sharedPatches(mesh.boundary.cells, mesh.boundary.embeddings, cornersOf, detail);
}

/** Curved cells bulge past their nodes. */
function widen(box: Box, points: Float64Array): Box {
  const [min, max] = [[...box.min], [...box.max]];
  for (let i = 0; i < points.length; i++) {
    const axis = i % min.length;
    const roundOff = 1e-6 * (box.max[axis] - box.min[axis]);
    if (points[i] < min[axis] - roundOff) min[axis] = points[i];
    if (points[i] > max[axis] + roundOff) max[axis] = points[i];
  }
  return { min, max };
}

function buildScene(mesh: Mesh, order: number, options: MeshMapOptions): Scene {
  const room = plotSize(options, 440, 360);
  const resolution = checkPositive("resolution", options.resolution ?? 2, 8000 / Math.max(room.width, room.height));
  if (options.exaggeration !== undefined) checkPositive("exaggeration", options.exaggeration, 1e9);
  const box = boundingBox(mesh);
  const plane = options.cut && planeOf(mesh, box, options.cut);
  const axes = [0, 1, 2].filter((axis: number): boolean => axis < mesh.dim && axis !== plane?.axis);
  const window = options.window && windowed(box, axes, options.window);
  const detail = detailFor(mesh, fitView(window ?? box, axes, room, options.exaggeration), resolution, order);
  const coordinates = coordinateField(mesh);
  const patches = plane
    ? cutPatches(coordinates, plane.axis, offFacets(box, plane), detail)
    : surfacePatches(mesh, detail, window);
  const points = samplePatches(coordinates, patches);
  const view = fitView(window ?? widen(box, points), axes, room, options.exaggeration);
  const screen = project(view, points);
  const solid = axes.length === 3;
  return { mesh, view, solid, plane, patches, screen, raster: rasterise(patches, screen, view, resolution, solid) };
}

/** A plane often runs along facets. Moved by a hair, it shows the cells above them, or below at the mesh's top. */
export function offFacets({ min, max }: Box, { axis, at }: Plane): number {
  const hair = 1e-7 * (max[axis] - min[axis]);
  return Math.min(at + hair, max[axis] - hair);
}

/** The scene for fields of up to this order. The last few are kept for as long as their mesh lives. */
export function sceneOf(mesh: Mesh, order: number, options: MeshMapOptions): Scene {
  const { width, height, resolution, exaggeration, cut, window } = options;
  const key = JSON.stringify([Math.max(1, order), width, height, resolution, exaggeration, cut, window]);
  const scenes = cache.get(mesh) ?? new Map<string, Scene>();
  const scene = scenes.get(key) ?? buildScene(mesh, Math.max(1, order), options);
  scenes.delete(key);
  cache.set(mesh, new Map([...scenes, [key, scene] as const].slice(-CACHED_SCENES)));
  return scene;
}

import { evaluateField, type NodalField } from "@dualpore/mesh";
import { type Projection, project } from "./camera.ts";
import type { Plane, Surface } from "./surface.ts";

/** A plane in local coordinates that hides one side of a surface: the high one if `sign` is 1, the low one if −1. */
export interface Clip extends Plane {
  readonly sign: number;
}

/** A surface as it is drawn. */
export interface Layer {
  readonly surface: Surface;
  readonly clip?: Clip;
}

/** Evenly spaced pixels, row by row. */
export interface Grid {
  readonly x: number;
  readonly y: number;
  readonly spacing: number;
  readonly columns: number;
  readonly rows: number;
}

/** What shows at a pixel. */
export interface Hit {
  readonly surface: Surface;
  readonly corners: readonly number[];
  readonly weights: readonly number[];
  readonly nearness: number;
}

/** So that a pixel on the edge between two triangles hits one of them. */
const EDGE = -1e-9;

function blend(values: Float64Array, width: number, { corners, weights }: Hit): Float64Array {
  const blended = new Float64Array(width);
  for (let k = 0; k < 3; k++) {
    for (let i = 0; i < width; i++) blended[i] += weights[k] * values[corners[k] * width + i];
  }
  return blended;
}

/** The hit's local coordinates. */
export function pointOf(hit: Hit): Float64Array {
  return blend(hit.surface.points, 3, hit);
}

/** The field by its own polynomial in the cell that is hit, and so on the right side of a jump. */
export function valueAt(field: NodalField, hit: Hit): Float64Array {
  const { cells, reference, mesh } = hit.surface;
  return evaluateField(field, cells[hit.corners[0]], blend(reference, mesh.dim, hit));
}

function addHits({ surface, clip }: Layer, screen: Float64Array, grid: Grid, hits: (Hit | undefined)[]): void {
  const { triangles } = surface;
  const { x, y, spacing, columns, rows } = grid;
  for (let i = 1; i < triangles.length; i += 4) {
    const a = 3 * triangles[i];
    const b = 3 * triangles[i + 1];
    const c = 3 * triangles[i + 2];
    const left = Math.max(0, Math.ceil((Math.min(screen[a], screen[b], screen[c]) - x) / spacing));
    const right = Math.min(columns - 1, (Math.max(screen[a], screen[b], screen[c]) - x) / spacing);
    const top = Math.max(0, Math.ceil((Math.min(screen[a + 1], screen[b + 1], screen[c + 1]) - y) / spacing));
    const bottom = Math.min(rows - 1, (Math.max(screen[a + 1], screen[b + 1], screen[c + 1]) - y) / spacing);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const weights = weightsAt(screen, a, b, c, x + column * spacing, y + row * spacing);
        if (!weights) continue;
        const nearness = weights[0] * screen[a + 2] + weights[1] * screen[b + 2] + weights[2] * screen[c + 2];
        const hit = { surface, corners: [a / 3, b / 3, c / 3], weights, nearness };
        const hidden = clip && clip.sign * (pointOf(hit)[clip.axis] - clip.at) > 0;
        if (!hidden && nearness > (hits[row * columns + column]?.nearness ?? -Infinity))
          hits[row * columns + column] = hit;
      }
    }
  }
}

/** A pixel's barycentric coordinates in a triangle, if it is inside. */
function weightsAt(screen: Float64Array, a: number, b: number, c: number, x: number, y: number): number[] | undefined {
  const area = (p: number, q: number): number =>
    (screen[p] - x) * (screen[q + 1] - y) - (screen[q] - x) * (screen[p + 1] - y);
  const parts = [area(b, c), area(c, a), area(a, b)];
  const whole = parts[0] + parts[1] + parts[2];
  const weights = parts.map((part: number): number => part / whole);
  return weights.every((weight: number): boolean => weight >= EDGE && weight <= 1 - 2 * EDGE) ? weights : undefined;
}

/** What is nearest to the viewer at each pixel of a grid. */
export function hitsOn(layers: readonly Layer[], view: Projection, grid: Grid): (Hit | undefined)[] {
  const hits = new Array<Hit | undefined>(grid.columns * grid.rows).fill(undefined);
  for (const layer of layers) addHits(layer, project(view, layer.surface.points), grid, hits);
  return hits;
}

export function hitAt(layers: readonly Layer[], view: Projection, x: number, y: number): Hit | undefined {
  return hitsOn(layers, view, { x, y, spacing: 1, columns: 1, rows: 1 })[0];
}

import { geometryOrder, mapPoints } from "@dualpore/mesh";
import { shadowPalette } from "../image/colours.ts";
import { imageElement, packImage } from "../image/png.ts";
import { patchAt } from "../scene/raster.ts";
import type { Scene } from "../scene/scene.ts";
import { project } from "../scene/view.ts";
import { INK, type Point, pathThrough, stroke } from "../svg/canvas.ts";
import { simplified } from "../svg/polyline.ts";

/** Past this many patches, mesh lines go into an image, whose size is bounded. */
const MOST_VECTOR_PATCHES = 5000;
const MOST_OUTLINE_FACETS = 5000;
/** The mean area, in pixels, of cells whose lines do not hide the field. */
const COARSE_CELL = 150;
const LIGHT = [-0.25, -0.78, 0.57];
const DEEPEST_SHADE = 70;

export function isCoarse({ raster, view, patches }: Scene, area: number = COARSE_CELL): boolean {
  const seen = new Set<number>();
  let covered = 0;
  for (let sample = 0, last = -1; sample < raster.owners.length; sample++) {
    const owner = raster.owners[sample];
    if (owner < 0) continue;
    covered++;
    if (owner !== last) seen.add(patches.cells[raster.triangles[owner + 3]]);
    if (seen.size * area > view.width * view.height) return false;
    last = owner;
  }
  return (covered / raster.owners.length) * view.width * view.height >= seen.size * area;
}

function pointOf(screen: Float64Array, index: number): Point {
  return [screen[3 * index], screen[3 * index + 1]];
}

/** Whether the patch shows within a pixel of the point. */
function showsNear({ raster, view }: Scene, patch: number, [x, y]: Point): boolean {
  const scale = raster.width / view.width;
  const [column, row] = [Math.floor(x * scale), Math.floor(y * scale)];
  for (let i = 0; i < 25; i++) {
    if (patchAt(raster, column + (i % 5) - 2, row + Math.floor(i / 5) - 2) === patch) return true;
  }
  return false;
}

/** The stretches of a patch's side that nothing hides. */
function visibleRuns(scene: Scene, patch: number, side: readonly Point[]): Point[][] {
  const runs: Point[][] = [[]];
  for (let i = 1; i < side.length; i++) {
    const [[x0, y0], [x1, y1]] = [side[i - 1], side[i]];
    const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0) / 2) || 1;
    for (let step = i === 1 ? 0 : 1; step <= steps; step++) {
      const point: Point = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
      const run = runs[runs.length - 1];
      if (showsNear(scene, patch, point)) run.push(point);
      else if (run.length > 0) runs.push([]);
    }
  }
  return runs.filter((run: Point[]): boolean => run.length > 1);
}

function meshPath(scene: Scene): string {
  const { patterns } = scene.patches;
  const paths = new Set<string>();
  for (let patch = 0, first = 0; patch < patterns.length; first += patterns[patch++].size) {
    for (const side of patterns[patch].sides) {
      const points = side.map((index: number): Point => pointOf(scene.screen, first + index));
      for (const run of scene.solid ? visibleRuns(scene, patch, points) : [points]) {
        // Both cells of an edge give the same path, which is then kept once.
        const [start, end] = [run[0], run[run.length - 1]];
        if ((Math.round(start[0] - end[0]) || start[1] - end[1]) > 0) run.reverse();
        paths.add(pathThrough(simplified(run, 0.1)));
      }
    }
  }
  return [...paths].join("");
}

/** The boundary of a 2D mesh, which shows holes and cracks. */
function outlinePath({ mesh, view }: Scene): string {
  if (mesh.dim !== 2 || mesh.boundary.count > MOST_OUTLINE_FACETS) return "";
  let path = "";
  for (const [facet, cell] of mesh.boundary.cells.entries()) {
    const { corners } = mesh.embeddings[mesh.boundary.embeddings[facet]];
    const n = geometryOrder(mesh, cell) === 1 ? 1 : 32;
    const reference = new Float64Array(2 * (n + 1)).map(
      (_: number, i: number): number => corners[i % 2] + ((corners[2 + (i % 2)] - corners[i % 2]) * (i >> 1)) / n,
    );
    const screen = project(view, mapPoints(mesh, cell, reference));
    path += pathThrough(
      simplified(
        Array.from({ length: n + 1 }, (_, i): Point => pointOf(screen, i)),
        0.1,
      ),
    );
  }
  return path;
}

/** Twice the area of a triangle as it shows in the plane of two axes. */
function crossPart(at: Float64Array, a: number, b: number, c: number, i: number, j: number): number {
  return (at[b + i] - at[a + i]) * (at[c + j] - at[a + j]) - (at[b + j] - at[a + j]) * (at[c + i] - at[a + i]);
}

/** How much a triangle that faces away from the light is darkened. */
function shadeOf({ screen, raster: { triangles } }: Scene, t: number): number {
  const a = 3 * triangles[t];
  const b = 3 * triangles[t + 1];
  const c = 3 * triangles[t + 2];
  const x = crossPart(screen, a, b, c, 1, 2);
  const y = crossPart(screen, a, b, c, 2, 0);
  const z = crossPart(screen, a, b, c, 0, 1);
  const lit = (Math.sign(z) * (x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2])) / Math.sqrt(x * x + y * y + z * z);
  return Math.round(DEEPEST_SHADE * Math.min(1, Math.max(0, 0.8 * (0.9 - lit))));
}

/** The shading of a surface, and mesh lines that are too many for vectors, as one dark layer over the colours. */
function shadowElement(scene: Scene, lineOpacity: number, maxBytes?: number): string {
  const { raster, patches } = scene;
  const shades = new Int16Array(scene.solid ? raster.triangles.length / 4 : 0).fill(-1);
  const opacities = new Uint8Array(raster.owners.length);
  const cellAt = (x: number, y: number): number => {
    const patch = patchAt(raster, x, y);
    return patch < 0 ? -1 : patches.cells[patch];
  };
  for (let y = 0, sample = 0; y < raster.height; y++) {
    for (let x = 0; x < raster.width; x++, sample++) {
      const t = raster.owners[sample];
      if (t < 0) continue;
      if (scene.solid) {
        if (shades[t / 4] < 0) shades[t / 4] = shadeOf(scene, t);
        opacities[sample] = shades[t / 4];
      }
      if (lineOpacity > 0 && (cellAt(x + 1, y) !== cellAt(x, y) || cellAt(x, y + 1) !== cellAt(x, y))) {
        opacities[sample] += lineOpacity * (255 - opacities[sample]);
      }
    }
  }
  return imageElement(packImage(opacities, raster, maxBytes), shadowPalette(), scene.view);
}

/** All that lies over the colours: shading, mesh lines as dark as `lineOpacity`, and the outline. */
export function overlayElements(scene: Scene, lineOpacity: number, maxBytes?: number): string {
  const vector = lineOpacity > 0 && scene.patches.patterns.length <= MOST_VECTOR_PATCHES;
  const imaged = vector ? 0 : lineOpacity;
  const outline = outlinePath(scene);
  return (
    (scene.solid || imaged > 0 ? shadowElement(scene, 0.7 * imaged, maxBytes) : "") +
    (vector ? stroke(meshPath(scene), "#000", 0.6, `class="mesh" stroke-opacity="${lineOpacity}"`) : "") +
    (outline && stroke(outline, INK, 0.8, 'stroke-linecap="round"'))
  );
}

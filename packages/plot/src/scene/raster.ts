import type { NodalField } from "@dualpore/mesh";
import type { Size } from "../svg/canvas.ts";
import { type Patches, samplePatches } from "./patches.ts";

/** Which triangle each image sample shows, and where in it. One raster serves every field on its mesh. */
export interface Raster extends Size {
  /** For each triangle, its three points and then its patch. */
  readonly triangles: Int32Array;
  /** For each patch, the number of its first point. */
  readonly firstPoints: Int32Array;
  /** For each sample, where its triangle starts in `triangles`, or −1 outside the mesh. */
  readonly owners: Int32Array;
  /** For each sample, the weights of its triangle's second and third points. */
  readonly weights: Float32Array;
}

/** Triangles reach this many samples past their edges, which closes the seams between curved patches. */
const OVERLAP = 0.04;

function listTriangles({ patterns }: Patches): Pick<Raster, "triangles" | "firstPoints"> {
  let count = 0;
  for (const pattern of patterns) count += pattern.triangles.length / 3;
  const list = new Int32Array(4 * count);
  const firstPoints = new Int32Array(patterns.length);
  for (let patch = 0, first = 0, at = 0; patch < patterns.length; first += patterns[patch++].size) {
    const { triangles } = patterns[patch];
    firstPoints[patch] = first;
    for (let i = 0; i < triangles.length; i += 3, at += 4) {
      for (let corner = 0; corner < 3; corner++) list[at + corner] = first + triangles[i + corner];
      list[at + 3] = patch;
    }
  }
  return { triangles: list, firstPoints };
}

/** Fills the samples of triangle `t`; `depths` is the z-buffer, if there is one. */
function fillTriangle(raster: Raster, t: number, screen: Float64Array, plot: Size, depths?: Float32Array): void {
  const { width, height, triangles, owners, weights } = raster;
  const a = 3 * triangles[t];
  const b = 3 * triangles[t + 1];
  const c = 3 * triangles[t + 2];
  const scaleX = width / plot.width;
  const scaleY = height / plot.height;
  // The first corner, where samples lie at whole numbers, and the sides from it.
  const x0 = screen[a] * scaleX - 0.5;
  const y0 = screen[a + 1] * scaleY - 0.5;
  const ux = (screen[b] - screen[a]) * scaleX;
  const uy = (screen[b + 1] - screen[a + 1]) * scaleY;
  const vx = (screen[c] - screen[a]) * scaleX;
  const vy = (screen[c + 1] - screen[a + 1]) * scaleY;
  const area = ux * vy - uy * vx;
  if (Math.abs(area) < 1e-9) return;
  const slack = Math.min(
    0.05,
    (OVERLAP * Math.max(Math.abs(ux), Math.abs(uy), Math.abs(vx), Math.abs(vy))) / Math.abs(area),
  );
  const left = Math.max(0, Math.ceil(x0 + Math.min(0, ux, vx) - OVERLAP));
  const right = Math.min(width - 1, x0 + Math.max(0, ux, vx) + OVERLAP);
  const bottom = Math.min(height - 1, y0 + Math.max(0, uy, vy) + OVERLAP);
  const du = vy / area;
  const dv = -uy / area;
  for (let y = Math.max(0, Math.ceil(y0 + Math.min(0, uy, vy) - OVERLAP)); y <= bottom; y++) {
    let u = ((left - x0) * vy - (y - y0) * vx) / area;
    let v = ((y - y0) * ux - (left - x0) * uy) / area;
    for (let x = left; x <= right; x++, u += du, v += dv) {
      if (u < -slack || v < -slack || u + v > 1 + slack) continue;
      const sample = y * width + x;
      if (depths) {
        const depth = screen[a + 2] + u * (screen[b + 2] - screen[a + 2]) + v * (screen[c + 2] - screen[a + 2]);
        if (owners[sample] >= 0 && depth <= depths[sample]) continue;
        depths[sample] = depth;
      }
      owners[sample] = t;
      weights[2 * sample] = u;
      weights[2 * sample + 1] = v;
    }
  }
}

/** `screen` holds the patches' projected points. Where they may hide each other, they are `solid`. */
export function rasterise(
  patches: Patches,
  screen: Float64Array,
  plot: Size,
  resolution: number,
  solid: boolean,
): Raster {
  const width = Math.ceil(plot.width * resolution);
  const height = Math.ceil(plot.height * resolution);
  const { triangles, firstPoints } = listTriangles(patches);
  const owners = new Int32Array(width * height).fill(-1);
  const raster = { width, height, triangles, firstPoints, owners, weights: new Float32Array(2 * owners.length) };
  const depths = solid ? new Float32Array(owners.length) : undefined;
  for (let t = 0; t < triangles.length; t += 4) fillTriangle(raster, t, screen, plot, depths);
  return raster;
}

/** The field's components at one sample inside the mesh. */
export function valuesAt(raster: Raster, { cells, patterns }: Patches, field: NodalField, sample: number): number[] {
  const { triangles, weights, firstPoints } = raster;
  const t = raster.owners[sample];
  const patch = triangles[t + 3];
  const values = samplePatches(field, { cells: [cells[patch]], patterns: [patterns[patch]] });
  return Array.from({ length: field.components }, (_, component) => {
    const [a, b, c] = [0, 1, 2].map(
      (k) => values[(triangles[t + k] - firstPoints[patch]) * field.components + component],
    );
    return a + weights[2 * sample] * (b - a) + weights[2 * sample + 1] * (c - a);
  });
}

/** One component at every sample, of `values` given at the patches' points; NaN outside the mesh. */
export function interpolateImage(
  raster: Raster,
  values: Float64Array,
  components: number,
  component: number,
): Float64Array {
  const { owners, triangles, weights } = raster;
  const image = new Float64Array(owners.length);
  for (let sample = 0; sample < image.length; ) {
    const t = owners[sample];
    const first = t < 0 ? Number.NaN : values[triangles[t] * components + component];
    const second = t < 0 ? 0 : values[triangles[t + 1] * components + component] - first;
    const third = t < 0 ? 0 : values[triangles[t + 2] * components + component] - first;
    for (; sample < image.length && owners[sample] === t; sample++) {
      image[sample] = first + weights[2 * sample] * second + weights[2 * sample + 1] * third;
    }
  }
  return image;
}

/** The same for one value in each patch. */
export function patchImage({ owners, triangles }: Raster, values: Float64Array): Float64Array {
  const image = new Float64Array(owners.length);
  for (let sample = 0; sample < image.length; sample++)
    image[sample] = owners[sample] < 0 ? Number.NaN : values[triangles[owners[sample] + 3]];
  return image;
}

/** The patch that a sample shows, or −1. */
export function patchAt({ width, height, owners, triangles }: Raster, x: number, y: number): number {
  const owner = x >= 0 && y >= 0 && x < width && y < height ? owners[y * width + x] : -1;
  return owner < 0 ? -1 : triangles[owner + 3];
}

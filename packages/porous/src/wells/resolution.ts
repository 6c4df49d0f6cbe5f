// How fine the mesh must be round wells at points.

import { boundingBox, type Mesh } from "@dualpore/mesh";
import type { Well } from "../problem/problem.ts";
import type { WellDisc } from "./disc.ts";
import { cellNearWell, cellsWithin } from "./geometry.ts";

/** Cells are cut while they are wider than this many radii of a well, and nearer to it than this many of their widths. */
const FINEST = 12;
const REACH = [0, 0, 3, 1.5];
/** In rock that is no more anisotropic than this, the cells may be graded alike in all directions. */
const NEARLY_ROUND = 1.2;

/** Marks the cells that should be cut in two for the sake of wells at points. A `width` takes the place of 12 radii. */
export function markNearWells(mesh: Mesh, wells: Iterable<Well & { readonly width?: number }>): Uint8Array {
  const marked = new Uint8Array(mesh.cellCount);
  for (const well of wells) {
    const finest = well.width ?? FINEST * (well.radius ?? Infinity);
    for (const cell of cellsWithin(mesh, well, 0, REACH[mesh.dim])) {
      const { distance, width, screened } = cellNearWell(mesh, cell, well);
      if (width > finest && distance < REACH[mesh.dim] * width && screened > -1.5) marked[cell] = 1;
    }
  }
  return marked;
}

/** A place in plan at which the cells should be no wider than `width`. Away from it they may grow with their distance. */
export interface WellFocus {
  readonly at: readonly number[];
  readonly width: number;
  /** At the well itself, whether the cells must grow slowly from it: in anisotropic rock, or to follow a cone that has just begun. */
  readonly growsSlowly?: boolean;
}

function isTooWide({ obstacle, width, leastWidth }: WellDisc): boolean {
  return obstacle !== undefined && width > 1.01 * leastWidth;
}

/** The well itself, and then places on ever larger ellipses round it. It is empty if the mesh will do as it is. */
export function fociOf(disc: WellDisc, soonest = Infinity): WellFocus[] {
  const { obstacle, stretch, fineness, leastWidth, well, mesh } = disc;
  // The delay goes with the square of the width, and this leaves it a quarter of the time.
  const prompt = disc.delay > soonest / 2 ? (disc.width * Math.sqrt(soonest / disc.delay)) / 2 : Infinity;
  const fitsGround = !isTooWide(disc) && stretch < NEARLY_ROUND;
  if (fitsGround && prompt === Infinity) return [];
  const [[x, y], [cos, sin], { min, max }] = [well.at ?? [], disc.direction, boundingBox(mesh)];
  const least = Math.max(leastWidth, Math.min(disc.width, prompt, (obstacle?.clearance ?? Infinity) / disc.widths));
  const growsSlowly = stretch >= NEARLY_ROUND || prompt < Infinity;
  const foci: WellFocus[] = [{ at: [x, y], width: least, ...(growsSlowly && { growsSlowly }) }];
  if (fitsGround) return foci;
  // A solid has too many cells to grade them more slowly.
  const span = mesh.dim === 3 && stretch < NEARLY_ROUND ? 0 : Math.hypot(max[0] - min[0], max[1] - min[1]);
  for (let width = least; REACH[2] * width < span; width *= 2) {
    // Each focus keeps the cells small within its reach, so it stands that far inside the ellipse.
    const reach = REACH[2] * width;
    const [minor, major] = [fineness * reach, fineness * reach * stretch ** 2];
    const length = Math.min(span, major - reach);
    const steps = Math.ceil(length / reach);
    for (let step = -steps; step <= steps; step++) {
      const along = (length * step) / steps;
      const half = Math.max(0, minor * Math.sqrt(1 - (along / major) ** 2) - reach);
      for (const across of new Set([half, -half]))
        foci.push({ at: [x + along * cos - across * sin, y + along * sin + across * cos], width });
    }
  }
  return foci;
}

function doubtAboutObstacle(disc: WellDisc): string | undefined {
  const { obstacle, radius, wellRadius } = disc;
  if (!obstacle) return undefined;
  if (isTooWide(disc))
    return `is spread over a radius of ${Number(radius.toPrecision(2))}, which reaches ${obstacle.name}. Its own pressure, and those near it, may be well off; refine there.`;
  if (obstacle.clearance > wellRadius / 2)
    return `lies within about three of its radii of ${obstacle.name}. Its own pressure and rate may be far off; mesh it as a hole, whose rim is its boundary.`;
  // A well that stands right on a contact or a line has the same rock in its disc as at its face.
  return obstacle.isWell
    ? `overlaps ${obstacle.name}, so the pressure in each is too little changed by the other; make them one well.`
    : undefined;
}

/** What makes a well's own pressure doubtful. */
export function doubtsAbout(name: string, disc: WellDisc): string[] {
  const onSide =
    "stands on the mesh's side or on a wall. Its own pressure is right only if that is a closed plane of symmetry.";
  return [disc.isOnSide && onSide, doubtAboutObstacle(disc)].flatMap((doubt) =>
    doubt ? `The well "${name}" ${doubt}` : [],
  );
}

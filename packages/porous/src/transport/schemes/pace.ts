import { ProblemError } from "@dualpore/fem";
import { largestSize, totalOverRanks } from "@dualpore/fem/internal";
import { isThin, maxOverRanks } from "@dualpore/mesh";
import type { Advection } from "./advection.ts";
import type { LinearCells } from "./cells.ts";
import { FastCells } from "./fast-cells.ts";

/**
 * The largest share of a node's fluid that an explicit sub-step may replace. Up to 1, a cell's new mean is a weighted
 * mean of old values; Heun's method is linearly stable up to 2/3.
 */
const COURANT = 0.6;
/** Fast cells are of first order, so they must cut the number of sub-steps by this factor. */
const GAIN = 4;
/** They may hold at most this share of a layer's pores. */
const FAST_SHARE = 0.01;
/** They must pass their water on within this many sub-steps, or within the share `BRIEF` of the step. */
const PASSAGE = 20;
const BRIEF = 0.1;
/** A sub-step lasts at most this share of the time of decay, unless that takes more than `most` of them. */
const DECAY = { share: 0.15, most: 24 };
const MOST_SUBSTEPS = 1e8;
/** However fast a fracture is, it cuts a step in no more parts than this. */
const FOR_FRACTURES = 8;
/** The largest share of a node's fluid that an implicit sub-step replaces, in all but the fastest cells. */
const IMPLICIT_COURANT = 1;

function largestShare(cells: LinearCells, isFast: (cell: number) => boolean): number {
  const { mesh, layers, count, isOwn, poreVolumes } = cells;
  const volumes = new Float64Array(2 * layers);
  for (let cell = 0; cell < count; cell++) {
    if (isThin(mesh, cell % mesh.cellCount)) continue;
    volumes[2 * Math.floor(cell / mesh.cellCount) + Number(isFast(cell))] += isOwn[cell] * poreVolumes[cell];
  }
  totalOverRanks(mesh, volumes);
  return Math.max(
    ...Array.from({ length: layers }, (_, k) => volumes[2 * k + 1] / (volumes[2 * k] + volumes[2 * k + 1])),
  );
}

/** The number of sub-steps in a step, and the cells that are too fast for them. */
export function divide(
  cells: LinearCells,
  { rates, matrix }: Advection,
  span: number,
  decay: Float64Array | undefined,
): { count: number; fast?: FastCells } {
  const fastest = rates.reduce((most, rate) => Math.max(most, rate), 0);
  const longest = COURANT / maxOverRanks(cells.mesh, fastest);
  const quickest = maxOverRanks(cells.mesh, decay ? largestSize(decay) : 0);
  const least = Math.max(1, Math.min(DECAY.most, Math.ceil((span * quickest) / DECAY.share)));
  const explicit = Math.max(least, Math.ceil(span / longest));
  for (
    let count = Math.max(least, Math.min(explicit, FOR_FRACTURES));
    cells.mesh.thin && count <= MOST_SUBSTEPS;
    count = Math.ceil(1.4 * count)
  ) {
    const isFast = (cell: number): boolean => rates[cell] * span > IMPLICIT_COURANT * count;
    if (largestShare(cells, isFast) <= FAST_SHARE) return { count };
  }
  for (
    let count = least;
    !cells.mesh.thin && count <= Math.min(explicit / GAIN, MOST_SUBSTEPS);
    count = Math.ceil(1.4 * count)
  ) {
    const isFast = (cell: number): boolean => rates[cell] * span > COURANT * count;
    if (largestShare(cells, isFast) > FAST_SHARE) continue;
    const fast = new FastCells(cells, matrix, isFast);
    if (fast.residence <= span * Math.max(BRIEF, PASSAGE / count)) return { count, fast };
  }
  if (explicit <= MOST_SUBSTEPS) return { count: explicit };
  throw new ProblemError(
    ["transport", "time", "step"],
    `the flow replaces a cell's fluid in about ${longest.toExponential(1)}, so this step would take ${explicit.toExponential(1)} sub-steps; check the units`,
  );
}

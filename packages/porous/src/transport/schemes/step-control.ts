// Where c changes slowly beside the time that water takes to cross a cell, a few implicit sub-steps do the work of many explicit ones.

import { largestSize, totalOverRanks } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { GAMMA } from "./blocks.ts";
import type { LinearCells } from "./cells.ts";

/** How far a cell's mean may be from that of a method of first order, beside itself and a `floor` times the greatest. */
const TOLERANCE = { share: 4e-3, floor: 0.1 };
/** Below this share of the data's range, what is left of a solute is not followed. */
const TRACE = 1e-6;
/** The factorization that a step may need costs about as much as this many sub-steps. */
const FACTOR_COST = 15;
/** By dimension, the nodes up to which a factorization may pay. */
const MOST_NODES = [0, Number.POSITIVE_INFINITY, 400_000, 20_000];

/** The weights of three states that give a sub-step's error: the start, the first stage and the end of an implicit one. */
export const OF_STAGES = [1 / GAMMA - 1, -1 / GAMMA, 1];
/** The same from the ends of three explicit ones, for an implicit one of their length. */
export const OF_STEPS = [1, -2, 1].map((weight) => weight * (1 / 2 - GAMMA));

/** Chooses the length of implicit sub-steps by their error. Collective on a part. */
export class StepControl {
  /** The length that the last errors allow, or zero if none is known. */
  length = 0;
  /** The cells' means in three states. */
  readonly means: readonly Float64Array[];

  private constructor(private readonly cells: LinearCells) {
    this.means = [0, 1, 2].map(() => cells.workspace.vector(cells.count));
  }

  /** None where the factors would be too large. */
  static of(cells: LinearCells): StepControl | undefined {
    const nodes = Float64Array.of(cells.cellOfNode.reduce((sum, cell) => sum + cells.isOwn[cell], 0));
    totalOverRanks(cells.mesh, nodes);
    return nodes[0] <= MOST_NODES[cells.mesh.dim] ? new StepControl(cells) : undefined;
  }

  /** How many implicit sub-steps a step takes, if they pay beside the `explicit` ones. Powers of two share their factors. */
  countFor(span: number, explicit: number): number | undefined {
    const count = 2 ** Math.max(0, Math.ceil(Math.log2(span / this.length)));
    return count + FACTOR_COST <= explicit ? count : undefined;
  }

  /** The error that the `means` show, as a share of what is allowed. */
  errorOf([first, second, third]: readonly number[], bounds: Float64Array): number {
    const [[a, b, c], { mesh, isOwn }] = [this.means, this.cells];
    const greatest = maxOverRanks(mesh, Math.max(largestSize(c), TRACE * largestSize(bounds)));
    let error = 0;
    for (let cell = 0; cell < c.length && greatest > 0; cell++) {
      // Beside a sharp source the limiter undoes the same thing in every sub-step. What does not last is no error in time.
      const bend = Math.abs(first * a[cell] + second * b[cell] + third * c[cell]);
      const misfit = Math.min(bend, Math.abs(c[cell] - a[cell]));
      error = Math.max(error, (isOwn[cell] * misfit) / (Math.abs(c[cell]) + TOLERANCE.floor * greatest));
    }
    return maxOverRanks(mesh, error) / TOLERANCE.share;
  }

  /** Takes note of the error of a sub-step, which grows as the square of its length. */
  note(step: number, error: number): void {
    this.length = (0.9 * step) / Math.sqrt(error + 1e-12);
  }
}

// A parameter that varies from place to place: its pilot points, and the modes by which a fit moves them.

import type { Mesh } from "@dualpore/mesh";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Prior } from "../features/fit.ts";
import { centreOf, type Lattice, valueAt } from "../model/lattice.ts";
import { rounded } from "../words.ts";
import { MODE_WEIGHT, type Vector } from "./curvature.ts";

/** A range spans so many spacings, as far as the least and the most points allow. */
const SPACINGS = { wanted: 6, least: 2 };
const POINTS = { least: 500, most: 1600, leastOnLine: 100 };
/** In standard deviations, the move whose effect on the equations stands for their derivative. */
const NUDGE = 1e-5;

interface Layout extends Omit<Lattice, "lattice"> {
  readonly counts: readonly number[];
}

/** The lattice over the centres of some cells. */
function layoutOf(mesh: Mesh, cells: readonly number[], ranges: Vector): Layout {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    cells.map((cell) => centreOf(mesh, cell)).reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]),
  );
  const lengths = ranges.map((range, axis) => (high[axis] - low[axis]) / range);
  const countsAt = (fineness: number): number[] => lengths.map((length) => 1 + Math.ceil(length * fineness - 1e-6));
  const totalAt = (fineness: number): number => countsAt(fineness).reduce((a, b) => a * b);
  const isLine = lengths.some((length) => length < 1e-6);
  const least = Math.min(isLine ? POINTS.leastOnLine : POINTS.least, cells.length);
  let fineness = SPACINGS.wanted;
  while (totalAt(fineness) < least && fineness < 1e6) fineness *= 1.02;
  while (totalAt(fineness) > POINTS.most) fineness /= 1.02;
  const counts = countsAt(fineness);
  const short = (value: number): number => Number(value.toPrecision(12));
  const spacing = counts.map((count, axis) => (count > 1 ? (high[axis] - low[axis]) / (count - 1) : ranges[axis]));
  return { counts, origin: low.map(short), spacing: spacing.map(short) };
}

/** Its values are L z standard deviations from the prior's, where L Lᵀ is their correlation and z are independent. */
export class FittedField {
  readonly count: number;
  /** L, by rows, without the zeros above its diagonal. */
  private readonly factor: readonly Vector[];
  private readonly layout: Layout;
  private readonly ranges: Vector;

  /** `cells` are those in which the case uses it. */
  constructor(
    readonly name: string,
    readonly prior: Prior & { about: number },
    mesh: Mesh,
    cells: readonly number[],
  ) {
    const [alongX = 1, alongY = alongX] = prior.range ?? [];
    this.ranges = [alongX, alongY];
    this.layout = layoutOf(mesh, cells, this.ranges);
    this.count = this.layout.counts[0] * this.layout.counts[1];
    const places = this.places();
    const correlations = places.map(([x, y]) =>
      places.map(([u, v]) => Math.exp(-Math.sqrt(((x - u) / alongX) ** 2 + ((y - v) / alongY) ** 2))),
    );
    const { lowerTriangularMatrix } = new CholeskyDecomposition(new Matrix(correlations));
    this.factor = lowerTriangularMatrix.to2DArray().map((row, k) => row.slice(0, k + 1));
  }

  get warnings(): string[] {
    const { name, layout, ranges } = this;
    const axis = ranges.findIndex((range, k) => layout.counts[k] > 1 && SPACINGS.least * layout.spacing[k] > range);
    if (axis < 0) return [];
    return [
      `The pilot points of ${name} are ${rounded(layout.spacing[axis], 3)} apart, as a field has at most ${POINTS.most}. That misses much of what varies within its range of ${rounded(ranges[axis])}, so the error bars are rough. Give each zone a field of its own.`,
    ];
  }

  /** The modes that give another lattice's values. */
  modesOf(given: Lattice): number[] {
    const { about, factor, deviation = 1 } = this.prior;
    const modes: number[] = [];
    for (const [k, [x, y]] of this.places().entries()) {
      const value = valueAt(given, x, y);
      const score = factor ? Math.log(value / about) / Math.log(factor) : (value - about) / deviation;
      const row = this.factor[k];
      modes.push((score / MODE_WEIGHT - modes.reduce((sum, mode, j) => sum + row[j] * mode, 0)) / row[k]);
    }
    return modes;
  }

  /** With a `nudge`, each value is that many standard deviations higher. */
  valuesAt(modes: Vector, nudge = 0): number[] {
    const { about, factor, deviation = 1 } = this.prior;
    return this.factor.map((row) => {
      const score = MODE_WEIGHT * row.reduce((sum, entry, j) => sum + entry * modes[j], 0) + nudge;
      return factor ? about * factor ** score : about + deviation * score;
    });
  }

  latticeOf(values: Vector): Lattice {
    const { counts, origin, spacing } = this.layout;
    const lattice = Array.from({ length: counts[1] }, (_, row) => values.slice(row * counts[0], (row + 1) * counts[0]));
    return { origin, spacing, lattice };
  }

  nudgedAt(modes: Vector): Lattice {
    return this.latticeOf(this.valuesAt(modes, NUDGE));
  }

  /** A quantity's slopes by the modes, from what it gains by each point's nudge. */
  slopesFrom(gains: ArrayLike<number>): number[] {
    const slopes = new Array<number>(this.count).fill(0);
    for (const [k, row] of this.factor.entries()) {
      const weight = (MODE_WEIGHT * gains[k]) / NUDGE;
      for (let j = 0; j <= k; j++) slopes[j] += weight * row[j];
    }
    return slopes;
  }

  /** The slopes by the modes of a point's distance from the prior, in standard deviations. */
  scoreSlopes(point: number): number[] {
    return Array.from({ length: this.count }, (_, j) => MODE_WEIGHT * (this.factor[point][j] ?? 0));
  }

  private places(): number[][] {
    const { counts, origin, spacing } = this.layout;
    return Array.from({ length: counts[0] * counts[1] }, (_, k) =>
      [k % counts[0], Math.floor(k / counts[0])].map((index, axis) => origin[axis] + index * spacing[axis]),
    );
  }
}

// The normal distribution that a fit's minimum gives its variables.

import { Curvature, dot, type Vector } from "./curvature.ts";

/** For columns of unit length. A direction that the data do not see gets a huge variance. */
const LEAST_CURVATURE = 1e-10;
/** A variance grows by this factor when other variables are fitted too, if their correlation is in effect 1. */
export const HOPELESS = 1e5;

export class Posterior {
  private readonly curvature: Curvature;
  /** The variables that vary, and what their columns are divided by. */
  private readonly varying: readonly number[];
  private readonly scales: Vector;

  /** `free` lists the variables that are not taken as known. From `firstMode` on they are modes. A residual has the `variance`. */
  constructor(
    private readonly columns: readonly Vector[],
    free: readonly number[],
    private readonly firstMode: number,
    readonly variance: number,
  ) {
    this.varying = free;
    this.scales = free.map((j) => (j < firstMode ? Math.sqrt(dot(columns[j], columns[j])) : 1));
    const scaled = free.map((j, k) => columns[j].map((value) => value / this.scales[k]));
    this.curvature = new Curvature(scaled, free.filter((j) => j >= firstMode).length);
  }

  varies(j: number): boolean {
    return this.varying.includes(j);
  }

  /** The distribution if some variables were known. */
  knowing(isKnown: (j: number) => boolean): Posterior {
    const rest = this.varying.filter((j) => !isKnown(j));
    return new Posterior(this.columns, rest, this.firstMode, this.variance);
  }

  /** (JᵀJ)⁻¹ times a vector. The covariance is that times the `variance`. */
  inverseTimes(vector: Vector, least = LEAST_CURVATURE): number[] {
    const scaled = this.varying.map((j, k) => vector[j] / this.scales[k]);
    return this.unscaled(this.curvature.resolve(scaled)((value) => 1 / Math.max(value, least)));
  }

  /** A row of (JᵀJ)⁻¹. */
  inverseRow(j: number): number[] {
    return this.inverseTimes(this.columns.map((_, i) => Number(i === j)));
  }

  /** The variance of a quantity with some slopes by the variables. */
  varianceOf(slopes: Vector): number {
    return this.variance * dot(slopes, this.inverseTimes(slopes));
  }

  /** Whether most of that comes from combinations of parameters that the data cannot tell apart. */
  isBlindTo(slopes: Vector): boolean {
    return dot(slopes, this.inverseTimes(slopes)) > 2 * dot(slopes, this.inverseTimes(slopes, 1 / HOPELESS));
  }

  /** A draw about the minimum, from a standard normal number for each variable. */
  draw(normals: Vector): number[] {
    const along = this.curvature.resolve(this.varying.map((j) => normals[j]));
    return this.unscaled(along((value) => Math.sqrt(this.variance / Math.max(value, LEAST_CURVATURE))));
  }

  private unscaled(values: Vector): number[] {
    const all = this.columns.map(() => 0);
    for (const [k, j] of this.varying.entries()) all[j] = values[k] / this.scales[k];
    return all;
  }
}

import { referenceCell, type Shape } from "@dualpore/basis";

/** The same reference points in each of a list of cells. Point `q` of entry `e` has the index `e * perCell + q`. */
export interface SamplePoints {
  readonly cells: Int32Array;
  readonly shape: Shape;
  readonly perCell: number;
  /** Reference coordinates, `dim` numbers for each of the `perCell` points. */
  readonly reference: Float64Array;
  /** One coordinate of every point. On a facet it lies just inside the cell, which gives one-sided limits. */
  coordinate(axis: number): Float64Array;
}

/** A coefficient that is evaluated at many points in one call. */
export interface Sampler {
  sample(points: SamplePoints, out: Float64Array): void;
  /** A number that changes whenever its values do. With it, solvers need not sample it again at each step. */
  revision?(): number;
  /** If it is the same everywhere, that value now. What it multiplies is then assembled only once. */
  uniformValue?(): number;
  /** The same as a sum of shapes that stay, each times a factor that changes. A load need then not be assembled again. */
  readonly parts?: readonly { factor(): number; readonly shape: Coefficient }[];
}

/** A constant, one value for each cell, a function of position, or a sampler. */
export type Coefficient = number | Float64Array | ((x: number, y: number, z: number) => number) | Sampler;

/** Writes a coefficient's values at some points to `out`. */
export function sample(source: Coefficient, points: SamplePoints, out: Float64Array): void {
  const { cells, perCell, shape } = points;
  if (typeof source === "number") out.fill(source);
  else if (source instanceof Float64Array)
    for (let i = 0; i < out.length; i++) out[i] = source[cells[Math.floor(i / perCell)]];
  else if (typeof source !== "function") source.sample(points, out);
  else {
    const [x, y, z] = [0, 1, 2].map((axis) => (axis < referenceCell(shape).dim ? points.coordinate(axis) : null));
    for (let i = 0; i < out.length; i++) out[i] = source(x ? x[i] : 0, y ? y[i] : 0, z ? z[i] : 0);
  }
}

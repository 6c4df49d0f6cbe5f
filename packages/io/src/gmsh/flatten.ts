const AXES = ["x", "y", "z"];
/** Dropping an axis that a mesh leans into by this slope changes its lengths by 1 part in 10¹². */
const SLOPE = 1e-6;

/** A mesh's coordinates on its own axes. */
export interface Flattened {
  readonly coordinates: Float64Array;
  /** Says which axes were taken, unless the mesh lay on the first ones with the others at zero. */
  readonly warnings: string[];
}

/** Drops the axes along which points in space do not vary. Returns undefined if more than `dim` of them vary. */
export function flatten(points: Float64Array, dim: number): Flattened | undefined {
  if (dim === 3) return { coordinates: points, warnings: [] };
  const spans = [0, 1, 2].map((axis) => span(points, axis));
  const widest = [0, 1, 2].sort((a, b) => spans[b].width - spans[a].width);
  const kept = widest.slice(0, dim).sort();
  const dropped = widest.slice(dim).sort();
  const slack = SLOPE * spans[widest[dim - 1]].width;
  if (dropped.some((axis) => spans[axis].width > slack + 8 * Number.EPSILON * Math.abs(spans[axis].low)))
    return undefined;

  const coordinates = new Float64Array((points.length / 3) * dim);
  for (let node = 0; 3 * node < points.length; node++) {
    for (let axis = 0; axis < dim; axis++) coordinates[node * dim + axis] = points[3 * node + kept[axis]];
  }
  const levels = dropped.map((axis) => (Math.abs(spans[axis].low) <= slack ? 0 : spans[axis].low));
  if (dropped[0] === dim && levels.every((level) => level === 0)) return { coordinates, warnings: [] };
  const where = dropped.map((axis, i) => `${AXES[axis]} = ${levels[i]}`).join(", ");
  const taken = kept.map((axis, i) => `the file's ${AXES[axis]} as ${AXES[i]}`).join(" and ");
  const warning = `the mesh lies ${dim === 2 ? "in the plane" : "on the line"} ${where}; it is read as ${dim}D, with ${taken}`;
  return { coordinates, warnings: [warning] };
}

function span(points: Float64Array, axis: number): { low: number; width: number } {
  let low = points[axis];
  let high = low;
  for (let i = axis; i < points.length; i += 3) {
    if (points[i] < low) low = points[i];
    if (points[i] > high) high = points[i];
  }
  return { low, width: high - low };
}

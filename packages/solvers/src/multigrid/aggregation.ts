import type { BlockMatrix } from "../sparse/block-matrix.ts";

/** The share of a row's strongest link that makes a link strong. Stretched bilinear cells have false links at 1/4. */
const STRONG = 0.3;

/**
 * How hard component `i` of a block pulls. Summing the block's row cancels any exchange between the components,
 * which says nothing about smoothness in space.
 */
function pull(values: Float64Array, size: number, entry: number, i: number): number {
  let sum = 0;
  for (let j = 0; j < size; j++) sum -= values[(entry * size + j) * size + i];
  return sum;
}

/** For each block, its least (or greatest) share, over the components, of the strongest link in its row or column. */
export function linkStrengths({ pattern, values, height: size }: BlockMatrix, rule: "all" | "any"): Float32Array {
  const { rows, starts, indices } = pattern;
  const strongest = new Float64Array(rows * size);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (indices[k] === row) continue;
      for (let i = 0; i < size; i++)
        strongest[row * size + i] = Math.max(strongest[row * size + i], pull(values, size, k, i));
    }
  }
  const strengths = new Float32Array(indices.length);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const column = indices[k];
      if (column === row) continue;
      let strength = rule === "all" ? 1 : 0;
      for (let i = 0; i < size; i++) {
        const scale = Math.sqrt(strongest[row * size + i] * strongest[column * size + i]);
        const share = scale > 0 ? pull(values, size, k, i) / scale : 0;
        strength = rule === "all" ? Math.min(strength, share) : Math.max(strength, share);
      }
      strengths[k] = strength >= STRONG ? strength : 0;
    }
  }
  return strengths;
}

export interface Aggregates {
  readonly count: number;
  readonly ofNode: Int32Array;
}

/** Groups nodes round roots whose strong neighbours are all free; the rest join the group they are most tied to. */
export function aggregate({ pattern: { rows, starts, indices } }: BlockMatrix, strengths: Float32Array): Aggregates {
  const rooted = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    let free = rooted[row] < 0;
    for (let k = starts[row]; free && k < starts[row + 1]; k++) free = strengths[k] === 0 || rooted[indices[k]] < 0;
    if (!free) continue;
    rooted[row] = count;
    for (let k = starts[row]; k < starts[row + 1]; k++) if (strengths[k] > 0) rooted[indices[k]] = count;
    count++;
  }
  const ofNode = rooted.slice();
  for (let row = 0; row < rows; row++) {
    if (rooted[row] >= 0) continue;
    let best = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (rooted[indices[k]] < 0 || strengths[k] <= best) continue;
      best = strengths[k];
      ofNode[row] = rooted[indices[k]];
    }
  }
  return { count, ofNode };
}

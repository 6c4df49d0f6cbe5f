/** Which panels threads can take without waiting for each other. */
export interface Schedule {
  /** The start and end of each range of whole subtrees, the heaviest first. */
  readonly ranges: Int32Array;
  /** For each panel the end of its range, or 0 if it lies above them all. */
  readonly rangeEnds: Int32Array;
}

/** Less work than this is not worth sharing. */
const LEAST_FLOPS = 2e6;

export function schedule(parents: Int32Array, work: Float64Array, threads: number): Schedule {
  const count = parents.length;
  const sums = work.slice();
  let total = 0;
  for (let panel = 0; panel < count; panel++) {
    total += work[panel];
    if (parents[panel] >= 0) sums[parents[panel]] += sums[panel];
  }
  const limit = threads === 1 ? Number.POSITIVE_INFINITY : Math.max(LEAST_FLOPS, total / (6 * threads));
  const ranges: { start: number; end: number; work: number }[] = [];
  for (let panel = 0, start = 0; panel < count; panel++) {
    if (sums[panel] > limit) start = panel + 1;
    else if (parents[panel] < 0 || sums[parents[panel]] > limit) {
      const last = ranges.at(-1);
      if (last?.end === start && last.work + sums[panel] <= limit) {
        last.end = panel + 1;
        last.work += sums[panel];
      } else ranges.push({ start, end: panel + 1, work: sums[panel] });
      start = panel + 1;
    }
  }
  ranges.sort((a, b) => b.work - a.work);
  const rangeEnds = new Int32Array(count);
  for (const { start, end } of ranges) rangeEnds.fill(end, start, end);
  return { ranges: new Int32Array(ranges.flatMap(({ start, end }) => [start, end])), rangeEnds };
}

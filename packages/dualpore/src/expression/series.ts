import type { Lookup } from "./graph.ts";

/** The first index at which rising `times` are beyond `time`. */
export function firstAfter(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

export interface SeriesRow {
  readonly time: number;
  readonly value: number;
}

/** A function of time that holds each row's value until the next row, or runs linearly to it. It is constant beyond its rows. */
export class Series implements Lookup {
  readonly times: readonly number[];
  readonly values: readonly number[];

  /** The rows' times must rise. Rows at which nothing changes are dropped, so that no step need end on them. */
  constructor(
    rows: readonly SeriesRow[],
    readonly isLinear: boolean,
  ) {
    const differs = (row: number, other: number): boolean => rows[row].value !== rows[other]?.value;
    const kept = rows.filter((_, row) => differs(row, row - 1) || (isLinear && differs(row, row + 1)));
    this.times = kept.map(({ time }) => time);
    this.values = kept.map(({ value }) => value);
  }

  /** The slope from a row to the next. */
  slopeAfter(row: number): number {
    const { times, values, isLinear } = this;
    const isInside = isLinear && row >= 0 && row + 1 < times.length;
    return isInside ? (values[row + 1] - values[row]) / (times[row + 1] - times[row]) : 0;
  }

  at(time: number): number {
    const row = firstAfter(this.times, time) - 1;
    return row < 0 ? this.values[0] : this.values[row] + this.slopeAfter(row) * (time - this.times[row]);
  }
}

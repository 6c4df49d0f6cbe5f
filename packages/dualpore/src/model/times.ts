// Lists of rising times, in which two that differ by a rounding error are one.

import { RESOLUTION } from "../expression/breakpoints.ts";
import { firstAfter } from "../expression/series.ts";

export { firstAfter };

export function isAmong(times: readonly number[], time: number, slack = RESOLUTION.ofTime * time): boolean {
  return times[firstAfter(times, time + slack) - 1] >= time - slack;
}

/** Those that are clearly after `from` and before `to`. */
export function timesBetween(times: readonly number[], from: number, to: number): number[] {
  return times.slice(
    firstAfter(times, from * (1 + RESOLUTION.ofTime)),
    firstAfter(times, to * (1 - RESOLUTION.ofTime)),
  );
}

/** Rising `times`, with those of some `others` that are new. */
export function joined(times: readonly number[], others: readonly number[]): number[] {
  const added = others.filter((time) => !isAmong(times, time)).sort((a, b) => a - b);
  const distinct = added.filter((time, i) => !(time - added[i - 1] <= RESOLUTION.ofTime * time));
  return [...times, ...distinct].sort((a, b) => a - b);
}

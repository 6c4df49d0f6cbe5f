import { LIMITS } from "../limits.ts";
import { boundsOf, JUMPS, SMOOTH } from "./bounds.ts";
import type { Expression } from "./graph.ts";
import { halves, type Interval } from "./intervals.ts";

/** A time at which a signal jumps or bends. */
export interface Breakpoint {
  readonly time: number;
  readonly jumps: boolean;
}

/** Times are told apart to this share of themselves, and from zero to this share of the run. */
export const RESOLUTION = { ofTime: 1e-11, ofRun: 1e-15 };

/** A breakpoint keeps two spans alive, and costs four steps or more. */
const MOST_SPANS = LIMITS.timeSteps / 2;

/**
 * The breakpoints of a signal between 0 and `end`, in order, unless they are too many for a run. Bisection drops each span on
 * which its bounds are smooth.
 */
export function breakpointsOf(signal: Expression, end: number): Breakpoint[] | undefined {
  const bounds = boundsOf(signal);
  const found: Breakpoint[] = [];
  for (let spans: Interval[] = [[0, end]]; spans.length > 0; ) {
    if (spans.length > MOST_SPANS) return undefined;
    spans = spans.flatMap(([from, to]): Interval[] => {
      const { roughness } = bounds(from, to);
      if (roughness === SMOOTH || to <= RESOLUTION.ofRun * end || from >= end * (1 - RESOLUTION.ofTime)) return [];
      if (to - from > 2 * Number.EPSILON * to) return halves([from, to]);
      found.push({ time: Number(to.toPrecision(14)), jumps: roughness === JUMPS });
      return [];
    });
  }
  return found.sort((a, b) => a.time - b.time);
}

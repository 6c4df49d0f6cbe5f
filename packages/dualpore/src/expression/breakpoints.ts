import { LIMITS } from "../limits.ts";
import { boundsOf, JUMPS, SMOOTH } from "./bounds.ts";
import type { Expression } from "./graph.ts";
import { halves, type Interval } from "./intervals.ts";
import { Series } from "./series.ts";

/** A time at which a signal jumps or bends. */
export interface Breakpoint {
  readonly time: number;
  readonly jumps: boolean;
}

/** Times are told apart to this share of themselves, and from zero to this share of the run. */
export const RESOLUTION = { ofTime: 1e-11, ofRun: 1e-15 };

/** A breakpoint keeps two spans alive, and costs four steps or more. */
const MOST_SPANS = LIMITS.timeSteps / 2;

/** The run, cut just before and at each row of a signal's series, so that bisection need not search for them. */
function firstSpans(signal: Expression, end: number): Interval[] {
  const rows = signal.nodes().flatMap(({ operation }) => (operation instanceof Series ? operation.times : []));
  const inside = [...new Set(rows.filter((time) => time > 0 && time < end))].sort((a, b) => a - b);
  const cuts = [0, ...inside.flatMap((time) => [time * (1 - Number.EPSILON), time]), end];
  return cuts.slice(1).map((to, i) => [cuts[i], to]);
}

/**
 * The breakpoints of a signal between 0 and `end`, in order, unless they are too many for a run. Bisection drops each span on
 * which its bounds are smooth.
 */
export function breakpointsOf(signal: Expression, end: number): Breakpoint[] | undefined {
  const bounds = boundsOf(signal);
  const found: Breakpoint[] = [];
  for (let spans = firstSpans(signal, end); spans.length > 0; ) {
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

// Divides the time between a signal's breakpoints until its bounds show that it is nearly straight between the knots.

import { boundsOf } from "./bounds.ts";
import { RESOLUTION } from "./breakpoints.ts";
import type { Expression } from "./graph.ts";
import { halves, type Interval, width } from "./intervals.ts";

/** How closely the steps are to follow a signal. */
export interface Fineness {
  /** The error of its mean over a step, relative to how far it is, and usually is, from its mean between two breakpoints. */
  readonly tolerance: number;
  /** The most that it may change in a step, as a share of its range. */
  readonly change: number;
}

/** The trapezoidal rule's error in a mean, per length of the step and range of the slope. */
const TRAPEZOID = 1 / 12;
/** Beside a signal's size, a change that no step could tell from round-off. */
const NEGLIGIBLE = 1e-7;

interface Piece {
  readonly span: Interval;
  readonly middle: number;
  readonly change: number;
  readonly error: number;
}

function meanOver(pieces: readonly Piece[], of: (middle: number) => number): number {
  const length = pieces[pieces.length - 1].span[1] - pieces[0].span[0];
  return (
    pieces.reduce((sum, { span, middle }) => sum + (Number.isFinite(middle) ? of(middle) * width(span) : 0), 0) / length
  );
}

/**
 * The knots of a signal. Each of its `phases` is a list of times that are knots already, from one breakpoint to the next. A time at
 * which it changes faster than times can be told apart is `unresolved`. There is no result if it needs more than `most` knots.
 */
export function knotsOf(
  signal: Expression,
  phases: readonly (readonly number[])[],
  { tolerance, change: share }: Fineness,
  most: number,
): { knots: number[]; unresolved: number | undefined } | undefined {
  const bounds = boundsOf(signal);
  const earliest = RESOLUTION.ofRun * (phases.at(-1)?.at(-1) ?? 0);
  const [knots, range] = [[] as number[], [Infinity, -Infinity]];
  let unresolved: number | undefined;
  const measure = (span: Interval): Piece => {
    // A breakpoint is rounded, so the span's very ends may lie beyond it.
    const inset = (RESOLUTION.ofTime / 10) * span[1];
    const { value, slope, ends } = bounds(Math.max(earliest, span[0] + inset), span[1] - inset);
    for (const end of ends.filter(Number.isFinite))
      [range[0], range[1]] = [Math.min(range[0], end), Math.max(range[1], end)];
    const change = width(value);
    return {
      span,
      middle: (ends[0] + ends[1]) / 2,
      change,
      error: Math.min(change, TRAPEZOID * width(span) * width(slope)),
    };
  };
  const refined = (pieces: readonly Piece[]): Piece[] => {
    const mean = meanOver(pieces, (middle) => middle);
    const spread = meanOver(pieces, (middle) => Math.abs(middle - mean));
    return pieces.flatMap((piece) => {
      const { span, middle, change, error } = piece;
      const least = NEGLIGIBLE * Math.abs(middle);
      const isCurved = error > least + tolerance * (Math.abs(middle - mean) + spread);
      if (!isCurved && !(change > least + share * (range[1] - range[0]))) return piece;
      if (width(span) > 4 * Math.max(earliest, RESOLUTION.ofTime * span[1])) {
        knots.push((span[0] + span[1]) / 2);
        return halves(span).map(measure);
      }
      unresolved ??= span[0];
      return piece;
    });
  };
  const changing = phases.filter((times) => measure([times[0], times[times.length - 1]]).change !== 0);
  for (let pieces of changing.map((times) => times.slice(1).map((to, i) => measure([times[i], to]))))
    for (let count = 0; pieces.length > count; pieces = refined(pieces)) {
      if (knots.length > most) return undefined;
      count = pieces.length;
    }
  return { knots, unresolved };
}

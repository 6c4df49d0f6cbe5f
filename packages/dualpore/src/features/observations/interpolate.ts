import { firstAfter } from "../../model/times.ts";

/** How many steps a value is taken from. */
const STENCIL = 4;

/**
 * The value at `time` of what a run had at its `steps`, which start at 0. It is a parabola in the logarithm of the time
 * since the last of the data's `jumps`, as a drawdown nearly is, plus a multiple of the time, as in a closed aquifer. It takes no
 * step from beyond a jump.
 */
export function valueAt(
  steps: readonly number[],
  values: readonly number[],
  jumps: readonly number[],
  time: number,
): number {
  const next = firstAfter(steps, time);
  if (next === steps.length || steps[next - 1] === time) return values[next - 1];
  // A step may miss its jump by a rounding error.
  const stepAt = (jump: number): number => firstAfter(steps, jump * (1 + 1e-11)) - 1;
  const piece = firstAfter(jumps, time);
  const origin = Math.min(next - 1, piece > 0 ? stepAt(jumps[piece - 1]) : 0);
  const last = Math.max(next, piece < jumps.length ? stepAt(jumps[piece]) : steps.length - 1);
  const isFirst = next === origin + 1;
  const from = isFirst ? origin : Math.max(origin + 1, Math.min(next - STENCIL / 2, last + 1 - STENCIL));
  const to = isFirst ? next : Math.min(last, from + STENCIL - 1);
  const place = (t: number): number => (isFirst ? t : Math.log(t - steps[origin]));
  const [x, nodes] = [place(time), steps.slice(from, to + 1).map(place)];
  const over = (i: number, factor: (node: number) => number): number =>
    nodes.reduce((product, node, j) => (j === i ? product : (product * factor(node)) / (nodes[i] - node)), 1);
  const sum = (of: readonly number[], factor: (node: number) => number): number =>
    nodes.reduce((all, _, i) => all + over(i, factor) * of[from + i], 0);
  const [lagrange, highest] = [(node: number): number => x - node, (): number => 1];
  const polynomial = sum(values, lagrange);
  if (nodes.length < 3) return polynomial;
  // The time itself takes the place of the logarithm's highest power.
  return polynomial + (sum(values, highest) / sum(steps, highest)) * (time - sum(steps, lagrange));
}

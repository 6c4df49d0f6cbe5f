import { firstAfter } from "../../model/times.ts";

/** How many steps a value is taken from. */
const STENCIL = 4;

/**
 * The value at `time` of what a run had at its `steps`, which start at 0. It is a cubic in the logarithm of the time
 * since the last of the data's `jumps`, as a drawdown nearly is, and takes no step from beyond a jump.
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
  const weight = (i: number): number =>
    nodes.reduce((product, node, j) => (j === i ? product : (product * (x - node)) / (nodes[i] - node)), 1);
  return nodes.reduce((sum, _, i) => sum + weight(i) * values[from + i], 0);
}

import { firstAfter } from "../../model/times.ts";

/** How many steps a value is taken from. */
const STENCIL = 4;

/**
 * The steps, which start at 0, whose values make up that at `time`, with their weights. It is a parabola in the logarithm of the time
 * since the last of the data's `jumps`, as a drawdown nearly is, plus a multiple of the time, as in a closed aquifer. It takes no
 * step from beyond a jump.
 */
export function weightsAt(steps: readonly number[], jumps: readonly number[], time: number): [number, number][] {
  const next = firstAfter(steps, time);
  if (next === steps.length || steps[next - 1] === time) return [[next - 1, 1]];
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
  const [lagrange, highest] = [(node: number): number => x - node, (): number => 1].map((factor) =>
    nodes.map((_, i) => over(i, factor)),
  );
  const ofTimes = (weights: readonly number[]): number =>
    weights.reduce((sum, each, i) => sum + each * steps[from + i], 0);
  // The time itself takes the place of the logarithm's highest power.
  const share = nodes.length < 3 ? 0 : (time - ofTimes(lagrange)) / ofTimes(highest);
  return lagrange.map((weight, i) => [from + i, weight + share * highest[i]]);
}

/** The value at `time` of what a run had at its `steps`. */
export function valueAt(
  steps: readonly number[],
  values: readonly number[],
  jumps: readonly number[],
  time: number,
): number {
  return weightsAt(steps, jumps, time).reduce((sum, [step, weight]) => sum + weight * values[step], 0);
}

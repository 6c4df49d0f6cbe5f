// Levenberg–Marquardt in a trust region, within bounds. It knows no cases. A unit of each variable is a large change.

import { memo } from "@dualpore/fem/internal";
import { Curvature, combine, dot, MODE_WEIGHT, type Vector } from "./curvature.ts";

/** The weighted residuals at `x`. */
export interface Point {
  readonly x: Vector;
  readonly residuals: Vector;
}

export interface LeastSquares<Run extends Point> {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly maxIterations: number;
  /** With priors, a residual's variance is one. Without, the residuals tell it. */
  readonly hasPriors?: boolean;
  /** How many of the last variables are the modes of fields. */
  readonly modes?: number;
  /** The residuals' derivatives by each mode, unless they must be differences too. */
  byModes?(base: Run): Promise<Vector[] | string | undefined>;
  /** The points, which may be found side by side and are to be compared with `base`. A text says why there is none. */
  evaluate(xs: readonly Vector[], base: Run): Promise<(Run | string)[]>;
  onBetter(run: Run, iterations: number): void;
  readonly signal?: AbortSignal;
}

export interface Minimum<Run> {
  readonly best: Run;
  /** The residuals' derivatives by each variable. There are none if they are not those near `best`. */
  readonly columns?: readonly Vector[];
  readonly iterations: number;
  readonly ending: "converged" | "stalled" | "iterations" | "stopped";
  /** Why the last step could not be as long as it should have been. */
  readonly obstacle?: string;
}

/** Of a variable, for a derivative. */
const DIFFERENCE = 2e-3;
const RADIUS = { first: 1.5, most: 3, least: 1e-4, last: 0.05, alike: 0.1 };
/** The fit has converged when its next step is below this many standard errors. */
const SETTLED = 0.1;
/** Or when the model matches so well that the step is below this. */
const NEGLIGIBLE = 1e-6;

/** With that of the last variables, if they are `modes`. */
export function costOf({ x, residuals }: Point, modes = 0): number {
  const amplitudes = x.slice(x.length - modes);
  return dot(residuals, residuals) + MODE_WEIGHT ** 2 * dot(amplitudes, amplitudes);
}

const curvatures = new WeakMap<readonly Vector[], Curvature>();

/** The step that lowers the linearized cost most, within a radius. */
function dampedStep(columns: readonly Vector[], { x, residuals }: Point, modes: number, radius: number): number[] {
  const curvature = memo(curvatures, columns, () => new Curvature(columns, modes));
  const slopes = columns.map(
    (column, j) => dot(column, residuals) + (j < x.length - modes ? 0 : MODE_WEIGHT ** 2 * x[j]),
  );
  const downhill = curvature.resolve(slopes.map((slope) => -slope));
  const stepWith = (damping: number): number[] => downhill((value) => 1 / (value + damping));
  let low = 1e-14 * curvature.greatest;
  let high = Math.max(low, Math.hypot(...slopes) / radius);
  for (let halving = 0; halving < 40; halving++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (Math.hypot(...stepWith(middle)) > radius) low = middle;
    else high = middle;
  }
  return stepWith(high);
}

interface Proposal {
  readonly x: Vector;
  readonly step: Vector;
  readonly length: number;
  /** The linearized residuals there, and how much lower their cost is. */
  readonly expected: Vector;
  readonly gain: number;
}

/** A variable stays on a bound that the step would take it through. */
function propose(
  { lower, upper, modes = 0 }: Pick<LeastSquares<Point>, "lower" | "upper" | "modes">,
  from: Point,
  columns: readonly Vector[],
  radius: number,
): Proposal {
  const isBlocked = (change: number, j: number): boolean => from.x[j] === (change < 0 ? lower[j] : upper[j]);
  const held = columns.map((column, j) => isBlocked(-dot(column, from.residuals), j));
  for (;;) {
    const free = columns.map((column, j) => (held[j] ? column.map(() => 0) : column));
    const wanted = dampedStep(held.includes(true) ? free : columns, from, modes, radius).map((change, j) =>
      held[j] ? 0 : change,
    );
    const blocked = wanted.findIndex((change, j) => !held[j] && isBlocked(change, j));
    if (blocked >= 0) {
      held[blocked] = true;
      continue;
    }
    const reach = wanted.map((change, j) => (change ? ((change < 0 ? lower[j] : upper[j]) - from.x[j]) / change : 1));
    const share = Math.min(1, ...reach);
    const x = from.x.map((value, j) =>
      reach[j] === share && share < 1 ? (wanted[j] < 0 ? lower : upper)[j] : value + share * wanted[j],
    );
    const step = combine([x, from.x], [1, -1]);
    const expected = combine([from.residuals, ...columns], [1, ...step]);
    const gain = costOf(from, modes) - costOf({ x, residuals: expected }, modes);
    return { x, step, length: Math.hypot(...step), expected, gain };
  }
}

/** Forward differences, or backward ones where the way forward is barred. The modes may have their own derivatives. */
export async function derivatives<Run extends Point>(
  problem: Pick<LeastSquares<Run>, "lower" | "upper" | "evaluate" | "byModes">,
  base: Run,
): Promise<Vector[] | string> {
  const { lower, upper } = problem;
  const ofModes = (await problem.byModes?.(base)) ?? [];
  if (typeof ofModes === "string") return ofModes;
  const moved = (j: number, sign: number): Vector => {
    const [up, down] = [upper[j] - base.x[j], base.x[j] - lower[j]].map((room) => Math.min(room, DIFFERENCE));
    return base.x.with(j, base.x[j] + (sign * (up >= down ? 1 : -1) > 0 ? up : -down));
  };
  const runs = await problem.evaluate(
    base.x.slice(0, base.x.length - ofModes.length).map((_, j) => moved(j, 1)),
    base,
  );
  const columns: Vector[] = [];
  for (const [j, first] of runs.entries()) {
    const canTurn = typeof first === "string" && moved(j, -1)[j] !== base.x[j];
    const [run] = canTurn ? await problem.evaluate([moved(j, -1)], base) : [first];
    if (typeof run === "string") return run;
    const change = run.x[j] - base.x[j];
    columns.push(run.residuals.map((value, i) => (value - base.residuals[i]) / change));
  }
  return [...columns, ...ofModes];
}

/**
 * A Jacobian costs a run for each variable, so after a good step it is corrected by Broyden's rule and used again.
 * Only a fresh one may shrink the region; it, or one from close by, may end the fit.
 */
export async function minimize<Run extends Point>(
  problem: LeastSquares<Run>,
  start: Run,
  iterationsSoFar = 0,
): Promise<Minimum<Run>> {
  let [best, iterations, radius] = [start, iterationsSoFar, RADIUS.first];
  let obstacle: string | undefined;
  const freedom = Math.max(1, start.residuals.length - start.x.length);
  const { modes, hasPriors } = problem;
  const end = (ending: Minimum<Run>["ending"], columns?: readonly Vector[]): Minimum<Run> => ({
    best,
    columns,
    iterations,
    ending,
    obstacle,
  });
  const attempt = async ({ x, gain }: Proposal): Promise<number> => {
    const [run] = await problem.evaluate([x], best);
    if (typeof run === "string") obstacle = run;
    const quality = typeof run === "string" ? -1 : (costOf(best, modes) - costOf(run, modes)) / gain;
    if (quality > 0) {
      best = run as Run;
      problem.onBetter(best, iterations);
    }
    return quality;
  };
  try {
    for (let last: { at: Vector; columns: Vector[] } | undefined; ; ) {
      const near = last && Math.hypot(...combine([best.x, last.at], [1, -1])) < RADIUS.alike ? last.columns : undefined;
      const fresh: Vector[] | string = near ?? (await derivatives(problem, best));
      if (typeof fresh === "string") return { ...end("stalled"), obstacle: fresh };
      last = near ? undefined : { at: best.x, columns: fresh };
      let columns = fresh;
      const isSettled = ({ gain, length }: Proposal, errors: number): boolean =>
        gain <= errors ** 2 * (hasPriors ? 1 : costOf(best) / freedom) || length < NEGLIGIBLE;
      // A bound just ahead shortens a step, and that says nothing of what lies along it.
      const aim = (): Proposal => {
        const onBounds = (bounds: Vector, far: number): Vector =>
          bounds.map((bound, j) => (bound === best.x[j] ? bound : far));
        return propose(
          { lower: onBounds(problem.lower, -Infinity), upper: onBounds(problem.upper, Infinity), modes },
          best,
          columns,
          1,
        );
      };
      const whole = aim();
      if (isSettled(whole, SETTLED)) {
        // The last step costs one run, and is too short to outdate the Jacobian.
        if (!isSettled(whole, SETTLED / 10)) await attempt(propose(problem, best, columns, RADIUS.last));
        return { ...end("converged", fresh), obstacle: undefined };
      }
      if (near) continue;
      if (iterations === problem.maxIterations) return end("iterations", fresh);
      iterations++;
      obstacle = undefined;
      for (let isFresh = true; isFresh || !isSettled(aim(), SETTLED / 2); ) {
        const proposal = propose(problem, best, columns, radius);
        const { step, length, expected } = proposal;
        const quality = await attempt(proposal);
        if (quality > 0.7) radius = Math.min(RADIUS.most, Math.max(radius, 2 * length));
        else if (isFresh && !(quality > 0.25)) radius = length / (quality > 0 ? 2 : 3);
        if (isFresh && !(quality > 0)) {
          // The model's own roughness may hide a minimum that is within a standard error.
          if (isSettled(whole, 1) && !obstacle && isSettled(proposal, SETTLED / 2)) return end("converged", fresh);
          if (radius < RADIUS.least) return end("stalled", fresh);
          continue;
        }
        if (obstacle && length < RADIUS.least) return end("stalled", fresh);
        if (!(quality > 0.25)) break;
        const miss = combine([best.residuals, expected], [1, -1]);
        columns = columns.map((column, j) => combine([column, miss], [1, step[j] / length ** 2]));
        isFresh = false;
      }
    }
  } catch (error) {
    if (!problem.signal?.aborted) throw error;
    return { ...end("stopped"), obstacle: undefined };
  }
}

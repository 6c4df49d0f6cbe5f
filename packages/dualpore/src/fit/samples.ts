// Models drawn from a fit's distribution, for what is not linear. See docs/how-to/uncertainty.md.

import { mix } from "../expression/noise.ts";
import { combine, dot, type Vector } from "./curvature.ts";
import type { Predicted, Predictor } from "./predict.ts";
import type { Found, Run } from "./search.ts";
import type { Estimates } from "./statistics.ts";
import type { Unknowns } from "./unknowns.ts";

export interface Sample extends Predicted {
  readonly run: Run;
}

export interface Sampling {
  readonly count: number;
  readonly seed: number;
  /** How many runs are made side by side. */
  readonly abreast: number;
  readonly signal?: AbortSignal;
  onSamples?(done: number): void;
}

/** Longer batches leave the cores idle less often, but a stop loses the last. So each is about this share of all before it. */
const BATCH = 1 / 8;
const MOST_REDRAWS = 100;
/** A sample is corrected at most so often, and no more once it is within so many standard errors of where it belongs. */
const CORRECTIONS = { most: 3, enough: 0.5 };
/** With more degrees of freedom, Student's distribution is as good as normal. */
const AS_NORMAL = 200;

/** A sample's own stream of standard normal numbers, by Box and Muller's method. */
function normalsOf(seed: number, sample: number): (length: number) => number[] {
  const stream = mix(mix(0, seed), sample);
  let drawn = 0;
  const uniform = (): number => (mix(stream, drawn++) + 0.5) / 2 ** 32;
  return (length) =>
    Array.from({ length }, () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

export class Sampler {
  constructor(
    private readonly unknowns: Unknowns,
    private readonly found: Found,
    private readonly estimates: Required<Estimates>,
    private readonly predictor: Predictor,
  ) {}

  /** The samples that could be run, and why the others could not. */
  async run({ count, seed, abreast, signal, onSamples }: Sampling): Promise<{ samples: Sample[]; failures: string[] }> {
    const all: (Sample | string)[] = [];
    try {
      while (all.length < count) {
        const from = all.length;
        const size = abreast === 1 ? 1 : abreast * Math.ceil((BATCH * (from + 1)) / abreast);
        onSamples?.(from);
        const steps = Array.from({ length: Math.min(size, count - from) }, (_, k) => this.draw(seed, from + k));
        const runs = await this.corrected(steps);
        const solved = runs.filter((run) => typeof run !== "string");
        const predicted = await this.predictor.at(
          solved.map(({ x }) => x),
          true,
        );
        all.push(...runs.filter((run) => typeof run === "string"));
        all.push(...predicted.map((each, k) => (typeof each === "string" ? each : { ...each, run: solved[k] })));
      }
    } catch (error) {
      if (!signal?.aborted) throw error;
    }
    return {
      samples: all.filter((each) => typeof each !== "string"),
      failures: all.filter((each) => typeof each === "string"),
    };
  }

  /** A step from the minimum that stays within the bounds, if there is one to be found. */
  private draw(seed: number, sample: number): Vector {
    const { posterior, freedom } = this.estimates;
    const [{ lower, upper }, { x }] = [this.unknowns, this.found.minimum.best];
    const normals = normalsOf(seed, sample);
    for (let tries = 1; ; tries++) {
      const few = normals(freedom < AS_NORMAL ? freedom : 0);
      const widening = few.length > 0 ? Math.sqrt(freedom / dot(few, few)) : 1;
      const step = posterior.draw(normals(x.length)).map((change) => widening * change);
      const isWithin = this.moved(x, step).every((value, j) => value >= lower[j] && value <= upper[j]);
      if (isWithin || tries === MOST_REDRAWS) return step;
    }
  }

  /** A parameter whose doubt is normal takes its step in its value, as its interval does. */
  private moved(x: Vector, step: Vector): number[] {
    const { x: centre } = this.found.minimum.best;
    return x.map((value, j) => {
      const variable = this.unknowns.variables[j];
      if (!variable?.isNormal || step[j] === 0) return value + step[j];
      return variable.placeOf(variable.valueAt(value) + variable.slopeAt(centre[j]) * step[j]);
    });
  }

  /**
   * Runs the models at some steps from the minimum. A long step along what the data do not see spoils the match all the same, as the
   * model is not linear. So each goes on, by Gauss–Newton steps with the minimum's Jacobian, towards the residuals that it was drawn to have.
   */
  private async corrected(steps: readonly Vector[]): Promise<(Run | string)[]> {
    const [{ minimum, evaluate }, { posterior }, { lower, upper }] = [this.found, this.estimates, this.unknowns];
    const { best, columns = [] } = minimum;
    const held = (x: Vector): Vector =>
      x.map((value, j) => (Number.isNaN(value) ? best.x[j] : Math.min(upper[j], Math.max(lower[j], value))));
    const aims = steps.map((step) => combine([best.residuals, ...columns], [1, ...step]));
    // The part of a miss that earlier corrections leave to the prior is no miss.
    const remedyFor = (run: Run, k: number): { step: Vector; distance: number } => {
      const [miss, gone] = [combine([aims[k], run.residuals], [1, -1]), combine([starts[k], run.x], [1, -1])];
      const slopes = columns.map((column, j) => dot(column, miss) + this.unknowns.priorCurvature(j) * gone[j]);
      const step = posterior.inverseTimes(slopes);
      return { step, distance: Math.sqrt(dot(slopes, step) / posterior.variance) };
    };
    const starts = steps.map((step) => held(this.moved(best.x, step)));
    const runs = await evaluate(starts, best);
    const shares = runs.map(() => 1);
    for (let round = 0; round < CORRECTIONS.most; round++) {
      const open = runs
        .flatMap((run, k) => (typeof run === "string" ? [] : { k, run, ...remedyFor(run, k) }))
        .filter(({ distance }) => distance > CORRECTIONS.enough);
      const shortened = open.map(({ k, run, step }) => held(this.moved(run.x, combine([step], [shares[k]]))));
      for (const [i, run] of (await evaluate(shortened, best)).entries()) {
        const { k, distance } = open[i];
        if (typeof run !== "string" && remedyFor(run, k).distance < distance) runs[k] = run;
        else shares[k] /= 2;
      }
    }
    return runs;
  }
}

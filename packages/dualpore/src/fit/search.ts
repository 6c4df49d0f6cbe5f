// The runs by which a fit finds its minimum.

import type { CaseDocument } from "../case/parse.ts";
import type { Comparison } from "../core/types.ts";
import { spanOf } from "../features/time.ts";
import { grouped, listed, plural } from "../words.ts";
import type { Vector } from "./curvature.ts";
import { type LeastSquares, type Minimum, minimize, type Point } from "./least-squares.ts";
import type { Spread } from "./predict.ts";
import { biasedBy } from "./statistics.ts";
import type { Outcome } from "./trial.ts";
import type { Unknowns } from "./unknowns.ts";

/** A run, with the variables at which its steps and its mesh were chosen. */
export interface Run extends Point, Outcome {
  readonly chosenAt: Vector;
}

interface Search extends Pick<LeastSquares<Run>, "onBetter" | "signal"> {
  readonly document: CaseDocument;
  readonly unknowns: Unknowns;
  readonly spread: Spread;
}

export interface Found extends Pick<LeastSquares<Run>, "evaluate"> {
  readonly minimum: Minimum<Run>;
  /** How many times the case's time steps have been halved. */
  readonly halvings: number;
  readonly warnings: readonly string[];
}

/** Within this distance a run's choices suit another, and new ones would only add noise to the comparison. */
const NEAR = 0.35;
const MOST_HALVINGS = 4;
/** The entries of a Jacobian by the modes, of which a few copies are held. */
const MOST_SLOPES = 2e7;

function misfitsOf(comparisons: readonly Comparison[]): number[] {
  return comparisons.flatMap(({ measured, modelled, sigma }) =>
    modelled.map((value, i) => (value - measured[i]) / sigma),
  );
}

/** Goes from the `first` run, that of the start, to a minimum that the time steps do not bias. */
export async function search({ document, unknowns, spread, onBetter, signal }: Search, first: Outcome): Promise<Found> {
  const { variables, lower, upper, modes } = unknowns;
  const runOf = (outcome: Outcome, x: Vector, chosenAt = x): Run => {
    const residuals = [...misfitsOf(outcome.comparisons), ...unknowns.residualsAt(x)];
    return { ...outcome, x, chosenAt, residuals };
  };
  const start = runOf(first, unknowns.start);
  const count = misfitsOf(first.comparisons).length;
  if (start.residuals.length < variables.length) {
    const open = variables.filter(({ name }) => !unknowns.priors.has(name)).length;
    const message = `${plural(count, "measured value")} cannot determine ${plural(open, "parameter")}`;
    throw document.error([{ path: ["fit", "parameters"], message }]);
  }
  if (count * modes > MOST_SLOPES) {
    const message = `${plural(count, "measured value")} are too many for ${plural(modes, "pilot point")}; thin the records to ${grouped(Math.floor(MOST_SLOPES / modes))}`;
    throw document.error([{ path: ["observations"], message }]);
  }
  onBetter(start, 0);

  let halvings = 0;
  /** Without a `base` to be compared with, the runs choose their steps anew, at half the length. */
  const evaluate = async (xs: readonly Vector[], base?: Run): Promise<(Run | string)[]> => {
    const within = (a: Vector, b: Vector, most: number): boolean =>
      a.every((value, j) => Math.abs(value - b[j]) < most);
    const holds = xs.map((each) =>
      base && (within(each, base.chosenAt, NEAR) || within(each, base.x, NEAR / 10)) ? base : undefined,
    );
    const some = xs.map((each, i) => ({
      values: unknowns.valuesAt(each),
      halvings: halvings + (base ? 0 : 1),
      held: holds[i]?.choices,
    }));
    return (await spread(some)).map((outcome, i) => {
      if (typeof outcome === "string") return outcome;
      const run = runOf(outcome, xs[i], holds[i]?.chosenAt);
      const isAlike = run.residuals.length === start.residuals.length;
      return isAlike ? run : "observations: rows move into or out of their window";
    });
  };
  const byModes = async ({
    x,
    choices,
    steps,
    comparisons,
    residuals,
  }: Run): Promise<Vector[] | string | undefined> => {
    const gains = { of: "observations", nudged: unknowns.nudgedAt(x) } as const;
    const [outcome] = await spread([{ values: unknowns.valuesAt(x), halvings, held: choices, repeats: steps, gains }]);
    if (typeof outcome === "string") return outcome;
    if (!outcome.gains) return undefined;
    const rows = comparisons.flatMap(({ name, sigma }) =>
      (outcome.gains?.get(name) ?? []).map((row) => unknowns.slopesFrom(row.map((gain) => gain / sigma))),
    );
    return Array.from({ length: modes }, (_, j) => residuals.map((_, i) => rows[i]?.[j] ?? 0));
  };
  const { maxIterations = 50 } = document.spec.fit ?? {};
  const hasPriors = unknowns.priors.size > 0;
  const problem: LeastSquares<Run> = {
    lower,
    upper,
    maxIterations,
    hasPriors,
    evaluate,
    onBetter,
    signal,
    ...(modes > 0 && { modes, byModes }),
  };
  let minimum = await minimize(problem, start);
  const found = (...warnings: string[]): Found => ({ minimum, halvings, evaluate, warnings });
  while (spanOf(document.spec) && minimum.ending === "converged") {
    const [finer] = await evaluate([minimum.best.x]).catch((error) => {
      if (!signal?.aborted) throw error;
      return ["it was stopped"];
    });
    if (typeof finer === "string")
      return found(
        `The fit could not tell whether its time steps bias it, as a run with shorter ones failed: ${finer}`,
      );
    const biased = biasedBy(unknowns, minimum, finer.residuals);
    if (biased.length === 0) break;
    if (halvings === MOST_HALVINGS)
      return found(
        `The time steps still bias ${listed(biased)}, though the fit has halved them ${halvings} times. Fit fitted.yaml to go on.`,
      );
    halvings++;
    minimum = await minimize(problem, finer, minimum.iterations);
  }
  return found();
}

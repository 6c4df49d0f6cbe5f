import { checkCase } from "../case/load.ts";
import { type CaseDocument, documentOf, type ParsedCase } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import type { Comparison, FitSummary, Result, SolveOptions, Summary } from "../core/types.ts";
import type { FitSpec } from "../features/fit.ts";
import { misfitOf } from "../features/observations/index.ts";
import { spanOf } from "../features/time.ts";
import type { CasePath } from "../input/issues.ts";
import { solve } from "../solve.ts";
import { listed, plural } from "../words.ts";
import { type LeastSquares, minimize, type Point } from "./least-squares.ts";
import { rewritten, withPaths } from "./rewrite.ts";
import type { Vector } from "./singular.ts";
import { biasedBy, estimate } from "./statistics.ts";
import { caseOf, dependsOnFit, type Outcome, type Trial, Trials } from "./trial.ts";
import { variableOf } from "./variables.ts";

/** The best run of a fit so far. */
export interface FitProgress {
  /** 0 at the start. */
  readonly iteration: number;
  readonly runs: number;
  readonly rmse: number;
  readonly parameters: Readonly<Record<string, number>>;
  readonly comparisons: readonly Comparison[];
}

/** Options of `fit`. `onProgress` and `onStep` follow only its last run, that of the fitted values. */
export interface FitOptions extends Omit<SolveOptions, "resume" | "cluster"> {
  /** Called for the start, and for each run that is better than all before. */
  readonly onImprovement?: (progress: FitProgress) => void;
  /** Ends the search. The fit then gives its best values, as not converged. */
  readonly signal?: AbortSignal;
  /** @internal Runs trials side by side. Default: here, one after another. */
  readonly spread?: (trials: readonly Trial[]) => Promise<(Outcome | string)[]>;
  /** @internal Gives a file's path as `fittedCase` is to have it. */
  readonly movePath?: (path: string) => string;
}

/** What `fit` gives: the result of its best run, with more in it. */
export interface FitResult extends Result {
  readonly summary: Summary & Required<Pick<Summary, "fit" | "misfit">>;
  readonly fittedCase: string;
}

/** A run, with the variables at which its steps and its mesh were chosen. */
interface Run extends Point, Outcome {
  readonly chosenAt: Vector;
}

/** Within this distance a run's choices suit another, and new ones would only add noise to the comparison. */
const NEAR = 0.35;
const MOST_HALVINGS = 4;

function residualsOf({ comparisons }: Outcome): number[] {
  return comparisons.flatMap(({ measured, modelled, sigma }) =>
    modelled.map((value, i) => (value - measured[i]) / sigma),
  );
}

function requestOf(document: CaseDocument): NonNullable<FitSpec["fit"]> {
  const [{ fit }, { observations = {} }] = [document.spec, document.data as Case];
  const refuse = (path: CasePath, message: string): never => {
    throw document.error([{ path, message }]);
  };
  if (Object.keys(observations).length === 0) refuse(["observations"], "missing; a fit needs measurements to match");
  for (const [name, { sigma }] of Object.entries(observations))
    if (dependsOnFit(document, sigma))
      refuse(["observations", name, "sigma"], "cannot depend on a fitted parameter, as the fit would only raise it");
  return fit ?? refuse(["fit"], "missing; name the parameters to adjust, as in fit: { parameters: [K] }");
}

/**
 * Adjusts the parameters that a case's `fit` names until the model matches its `observations`, and solves it with them.
 * It does not throw if it fails to converge: see `summary.fit.converged`, and the warnings.
 * @throws {CaseError | SolverError} as `solve` does, for the case as it starts.
 */
export async function fit(input: Case | ParsedCase, options: FitOptions = {}): Promise<FitResult> {
  const started = performance.now();
  const document = documentOf(input, options.plugins);
  const { signal, onImprovement, movePath = (path) => path } = options;
  await checkCase(document, { readFile: options.readIncluded ?? options.readFile, memoryLimit: options.memoryLimit });
  const { parameters: names, bounds = {}, maxIterations = 50 } = requestOf(document);
  const variables = names.map((name) => variableOf(name, document.constants.get(name) as number, bounds[name]));
  const valuesAt = (x: Vector): Record<string, number> =>
    Object.fromEntries(variables.map(({ name, valueAt }, j) => [name, valueAt(x[j])]));
  const trials = new Trials(document, options);
  const oneByOne = async (some: readonly Trial[]): Promise<(Outcome | string)[]> => {
    const outcomes = [];
    for (const trial of some) {
      // A signal can only arrive between runs.
      if (signal) await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
      outcomes.push(await trials.attempt(trial));
    }
    return outcomes;
  };
  let runs = 1;
  const onBetter = ({ x, comparisons }: Run, iteration: number): void =>
    onImprovement?.({ iteration, runs, rmse: misfitOf(comparisons).rmse, parameters: valuesAt(x), comparisons });

  const x = variables.map(({ start }) => start);
  const first = await trials.run({ values: valuesAt(x) });
  const start: Run = { ...first, x, chosenAt: x, residuals: residualsOf(first) };
  const count = start.residuals.length;
  if (count < names.length) {
    const message = `${plural(count, "measured value")} cannot determine ${plural(names.length, "parameter")}`;
    throw document.error([{ path: ["fit", "parameters"], message }]);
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
      values: valuesAt(each),
      halvings: halvings + (base ? 0 : 1),
      held: holds[i]?.choices,
    }));
    const outcomes = await (options.spread ?? oneByOne)(some);
    runs += xs.length;
    return outcomes.map((outcome, i) => {
      if (typeof outcome === "string") return outcome;
      const residuals = residualsOf(outcome);
      if (residuals.length !== count) return "observations: rows move into or out of their window";
      return { ...outcome, x: xs[i], chosenAt: holds[i]?.chosenAt ?? xs[i], residuals };
    });
  };
  const [lower, upper] = [variables.map(({ lower }) => lower), variables.map(({ upper }) => upper)];
  const problem: LeastSquares<Run> = { lower, upper, maxIterations, evaluate, onBetter, signal };
  let minimum = await minimize(problem, start);
  const doubts: string[] = [];
  while (spanOf(document.spec) && minimum.ending === "converged") {
    const [finer] = await evaluate([minimum.best.x]).catch((error) => {
      if (!signal?.aborted) throw error;
      return ["it was stopped"];
    });
    if (typeof finer === "string") {
      doubts.push(`The fit could not tell whether its time steps bias it, as a run with shorter ones failed: ${finer}`);
      break;
    }
    const biased = biasedBy(variables, minimum, finer.residuals);
    if (biased.length === 0) break;
    if (halvings === MOST_HALVINGS) {
      doubts.push(
        `The time steps still bias ${listed(biased)}, though the fit has halved them ${halvings} times. Fit fitted.yaml to go on.`,
      );
      break;
    }
    halvings++;
    minimum = await minimize(problem, finer, minimum.iterations);
  }

  const { warnings, ...estimates } = estimate(variables, minimum, minimum.best.comparisons);
  const fitted = caseOf(document, { values: valuesAt(minimum.best.x), halvings });
  const result = await solve(fitted, options);
  const { ending, iterations } = minimum;
  const seconds = (performance.now() - started) / 1000;
  const found: FitSummary = { converged: ending === "converged", iterations, runs: runs + 1, seconds, ...estimates };
  const { warnings: others, ...rest } = result.summary as FitResult["summary"];
  const summary = { ...rest, fit: found, warnings: [...warnings, ...doubts, ...others] };
  return { ...result, summary, fittedCase: rewritten(document.text, withPaths(fitted.data, movePath)) };
}

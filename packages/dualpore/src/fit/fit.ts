import { checkCase } from "../case/load.ts";
import { type CaseDocument, documentOf, type ParsedCase } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import type { Comparison, FitSummary, Result, SolveOptions, Summary } from "../core/types.ts";
import type { FitRequest } from "../features/fit.ts";
import { misfitOf } from "../features/observations/index.ts";
import type { CasePath } from "../input/issues.ts";
import { solve } from "../solve.ts";
import { plural, quote } from "../words.ts";
import { fieldSummaries, foundFields } from "./found-fields.ts";
import type { Spread } from "./predict.ts";
import { fittedText } from "./rewrite.ts";
import { type Run, search } from "./search.ts";
import { spreadsOf, withDoubts } from "./spreads.ts";
import { estimate } from "./statistics.ts";
import { caseOf, dependsOnFit, Trials } from "./trial.ts";
import { Unknowns } from "./unknowns.ts";

/** The best run of a fit so far. */
export interface FitProgress {
  /** 0 at the start. */
  readonly iteration: number;
  readonly runs: number;
  readonly rmse: number;
  /** Without the fields. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly comparisons: readonly Comparison[];
}

/** Options of `fit`. `onProgress` and `onStep` follow only its last run, that of the fitted values. */
export interface FitOptions extends Omit<SolveOptions, "resume" | "cluster"> {
  /** Called for the start, and for each run that is better than all before. */
  readonly onImprovement?: (progress: FitProgress) => void;
  /** How many models to draw from the fit's distribution, and run. Default: none. */
  readonly samples?: number;
  /** The same whole number gives the same samples. Default: 1. */
  readonly seed?: number;
  /** Called now and then with the number of samples that are done. */
  readonly onSamples?: (done: number) => void;
  /** Ends the search, and the fit gives its best values as not converged. Later it ends the samples, and keeps those that are done. */
  readonly signal?: AbortSignal;
  /** @internal Is told at once why the fit will take many runs. */
  readonly onSlow?: (warning: string) => void;
  /** @internal Runs trials side by side, or leaves them to be run `here`, one after another. */
  spread?(trials: Parameters<Spread>[0], here: Spread): ReturnType<Spread>;
  /** @internal How many of them `spread` runs at once. */
  readonly abreast?: number;
  /** @internal Gives a file's path as `fittedCase` is to have it. */
  readonly movePath?: (path: string) => string;
}

/** What `fit` gives: the result of its best run, with more in it. */
export interface FitResult extends Result {
  readonly summary: Summary & Required<Pick<Summary, "fit" | "misfit">>;
  readonly fittedCase: string;
}

function requestOf(document: CaseDocument): FitRequest {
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

/** Runs trials here, one after another. */
function oneByOne(trials: Trials, signal?: AbortSignal): Spread {
  return async (some) => {
    const outcomes = [];
    for (const trial of some) {
      // A signal can only arrive between runs.
      if (signal) await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
      outcomes.push(await trials.attempt(trial));
    }
    return outcomes;
  };
}

function unweightedWarnings({ data }: CaseDocument, { priors }: Unknowns): string[] {
  const [name] = Object.entries((data as Case).observations ?? {}).find(([, { sigma }]) => sigma === undefined) ?? [];
  if (priors.size === 0 || name === undefined) return [];
  return [
    `With priors the sigmas count as they are given, but ${quote(name)} has none, and so counts as uncertain by 1.`,
  ];
}

/**
 * Adjusts the parameters that a case's `fit` names until the model matches its `observations`, and solves it with them.
 * It does not throw if it fails to converge: see `summary.fit.converged`, and the warnings.
 * @throws {CaseError | SolverError} as `solve` does, for the case as it starts.
 */
export async function fit(input: Case | ParsedCase, options: FitOptions = {}): Promise<FitResult> {
  const started = performance.now();
  const document = documentOf(input, options.plugins);
  const { signal, onImprovement, onSamples, samples: count = 0, seed = 1, movePath = (path) => path } = options;
  if (!(Number.isInteger(count) && count >= 0 && Number.isInteger(seed)))
    throw new RangeError(`A fit's samples and seed must be whole numbers, not ${count} and ${seed}`);
  const reading = { readFile: options.readIncluded ?? options.readFile, memoryLimit: options.memoryLimit };
  await checkCase(document, reading);
  const unknowns = await Unknowns.of(document, requestOf(document), reading);
  const trials = new Trials(document, options);
  const here = oneByOne(trials, signal);
  let runs = 1;
  const slow: string[] = [];
  const spread: Spread = async (some) => {
    const outcomes = some.length > 0 ? await (options.spread?.(some, here) ?? here(some)) : [];
    runs += some.length;
    for (const outcome of outcomes) {
      if (typeof outcome === "string" || !outcome.obstacle || slow.length > 0) continue;
      slow.push(
        `The slopes by fields take a run for each of their ${plural(unknowns.modes, "pilot point")}, as the model's own equations give none with ${outcome.obstacle}.`,
      );
      options.onSlow?.(slow[0]);
    }
    return outcomes;
  };
  const onBetter = ({ x, comparisons }: Run, iteration: number): void => {
    const parameters = unknowns.numbersAt(x);
    onImprovement?.({ iteration, runs, rmse: misfitOf(comparisons).rmse, parameters, comparisons });
  };
  const first = await trials.run({ values: unknowns.valuesAt(unknowns.start) });
  const found = await search({ document, unknowns, spread, onBetter, signal }, first);
  const { minimum, halvings } = found;
  const estimates = estimate(unknowns, minimum, minimum.best.comparisons);
  const spreads = await spreadsOf(
    { document, unknowns, spread, found, estimates },
    { count, seed, abreast: options.abreast ?? 1, signal, onSamples },
  );

  const { parameters, correlations } = estimates;
  const fields = foundFields(unknowns, minimum.best.x, estimates.posterior);
  const values = Object.fromEntries([
    ...Object.entries(parameters).map(([name, { value }]) => [name, value]),
    ...Array.from(fields, ([name, field]) => [name, field.values]),
  ]);
  const fitted = caseOf(document, { values, halvings });
  const result = await solve(fitted, options);
  const [{ ending, iterations }, seconds] = [minimum, (performance.now() - started) / 1000];
  const converged = ending === "converged";
  const ofFit: FitSummary = {
    converged,
    iterations,
    runs: runs + 1,
    seconds,
    parameters,
    ...fieldSummaries(fields, result.mesh.dim > 1),
    correlations,
    ...(spreads.samples && { samples: spreads.samples.summary }),
  };
  const { warnings: others, ...rest } = result.summary as FitResult["summary"];
  const warnings = [
    estimates.warnings,
    found.warnings,
    unknowns.fields.flatMap((field) => field.warnings),
    unweightedWarnings(document, unknowns),
    slow,
    spreads.warnings,
    others,
  ];
  const summary = { ...rest, ...withDoubts(result.summary, spreads), fit: ofFit, warnings: warnings.flat() };
  return {
    ...result,
    summary,
    ...(fields.size > 0 && { fittedFields: fields }),
    ...(spreads.samples && { sampled: spreads.samples.results }),
    fittedCase: fittedText(document, fitted, unknowns, ofFit, movePath),
  };
}

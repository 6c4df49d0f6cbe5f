// What follows from a fit's distribution: the doubt in its predictions, and its samples.

import type { CaseDocument } from "../case/parse.ts";
import type { Prediction, SampledResults, SamplesSummary, Summary } from "../core/types.ts";
import { loadMapWriter } from "../features/maps/geotiff.ts";
import { plural } from "../words.ts";
import { type Doubt, doubtsOf, Predictor, type Spread } from "./predict.ts";
import { gathered, percentilesOf } from "./sampled.ts";
import { Sampler, type Sampling } from "./samples.ts";
import type { Found } from "./search.ts";
import type { Estimates } from "./statistics.ts";
import type { Unknowns } from "./unknowns.ts";

export interface Spreads {
  doubts: Map<string, Doubt & Pick<Prediction, "percentiles">>;
  samples?: { summary: SamplesSummary; results: SampledResults };
  readonly warnings: string[];
}

interface Fitted {
  readonly document: CaseDocument;
  readonly unknowns: Unknowns;
  readonly spread: Spread;
  readonly found: Found;
  readonly estimates: Estimates;
}

/** With fewer samples, the outer percentiles are just the least and the greatest. */
const ENOUGH_SAMPLES = 39;

async function addSamples(spreads: Spreads, fitted: Fitted, predictor: Predictor, sampling: Sampling): Promise<void> {
  const { unknowns, found, estimates } = fitted;
  const { warnings, doubts } = spreads;
  if (
    unknowns.variables.some(({ name }, j) => estimates.posterior?.varies(j) && !estimates.parameters[name].interval)
  ) {
    warnings.push("There are no samples, as the data do not determine all the parameters. Give priors in fit.priors.");
    return;
  }
  const sampler = new Sampler(unknowns, found, estimates as Required<Estimates>, predictor);
  const { samples, failures } = await sampler.run(sampling);
  if (failures.length > 0)
    warnings.push(
      `The percentiles leave out ${plural(failures.length, "sample")} that could not be run, so they may be too narrow. The first: ${failures[0]}`,
    );
  const done = samples.length + failures.length;
  if (done < sampling.count) warnings.push(`The samples were interrupted after ${done} of ${sampling.count}.`);
  if (samples.length === 0) return;
  if (samples.length < ENOUGH_SAMPLES)
    warnings.push(
      `The percentiles of 2.5% and 97.5% need ${ENOUGH_SAMPLES} samples. With ${samples.length} they are just the least and the greatest.`,
    );
  spreads.samples = gathered(samples, predictor.names, unknowns, { seed: sampling.seed, failed: failures.length });
  if (spreads.samples.results.chances.size > 0) await loadMapWriter();
  for (const [i, name] of predictor.names.entries())
    if (doubts.has(name))
      doubts.set(name, {
        ...doubts.get(name),
        percentiles: percentilesOf(samples.map(({ residuals }) => residuals[i])),
      });
}

export async function spreadsOf(fitted: Fitted, sampling: Sampling): Promise<Spreads> {
  const { document, unknowns, spread, found, estimates } = fitted;
  const spreads: Spreads = { doubts: new Map(), warnings: [] };
  const hasPredictions = Object.keys(document.spec.predictions ?? {}).length > 0;
  const lacking = [hasPredictions && "error bars of predictions", sampling.count > 0 && "samples"].filter(Boolean);
  const without = (cause: string): Spreads => ({
    ...spreads,
    warnings: [`There are no ${lacking.join(" and no ")}, as ${cause}`],
  });
  if (lacking.length === 0) return spreads;
  if (!estimates.posterior) return without("the parameters have no errors.");
  const [{ best }, { halvings }] = [found.minimum, found];
  try {
    const trial = { values: unknowns.valuesAt(best.x), halvings, held: best.choices };
    const predictor = await Predictor.of(document, unknowns, spread, trial, best);
    if (typeof predictor === "string") return without(`a run failed: ${predictor}`);
    const slopes = hasPredictions ? await predictor.slopes(best.x) : undefined;
    if (typeof slopes === "string") return without(`a run failed: ${slopes}`);
    if (slopes) Object.assign(spreads, doubtsOf(predictor.names, slopes, unknowns, estimates as Required<Estimates>));
    if (sampling.count > 0) await addSamples(spreads, fitted, predictor, sampling);
    return spreads;
  } catch (error) {
    if (!sampling.signal?.aborted) throw error;
    return without("the fit was interrupted before them.");
  }
}

/** The predictions of the fitted model's run, with their doubts. */
export function withDoubts({ predictions }: Summary, { doubts }: Spreads): Pick<Summary, "predictions"> {
  const entries = Object.entries(predictions ?? {}).map(([name, { value }]) => {
    const { reach, standardError, ...rest } = doubts.get(name) ?? {};
    const error = reach !== undefined && { standardError, interval: [value - reach, value + reach] };
    return [name, { value, ...error, ...rest }];
  });
  return predictions ? { predictions: Object.fromEntries(entries) } : {};
}

// Runs a case's scenarios. See docs/how-to/scenarios.md.

import { type CaseModel, onMesh } from "../case/load.ts";
import { FEATURES, type Spec } from "../case/schema.ts";
import { alongside, changesOf, stepsOf, type Variant, type Variants, within } from "../case/variants.ts";
import type { Feature } from "../core/feature.ts";
import type { Prediction, Result, ScenarioResult, ScenarioSummary } from "../core/types.ts";
import { accuracy } from "../features/accuracy.ts";
import { paths } from "../features/paths/index.ts";
import { startsOf } from "../features/steady-start.ts";
import { drawingFiles, stemsOf } from "../file-names.ts";
import type { Steps } from "../model/model.ts";
import { quote } from "../words.ts";
import { drawdownsOf, historyChange, startWarnings, summaryChange } from "./change.ts";

/** Takes a model through the run's loop with some features. */
type Loop = (model: CaseModel, features: readonly Feature<Spec>[]) => Promise<Result>;

interface Solved {
  readonly model: CaseModel;
  readonly result: Result;
}

/**
 * The scenario's steps end wherever the case's do, and wherever else its own error asks. The case is then run again on just those
 * steps, so that the errors of all that the two share cancel in their difference.
 */
async function compared(scenario: string, base: Solved, variants: Variants, loop: Loop): Promise<[Solved, Solved]> {
  const run = (variant: Variant, steps?: Steps): Promise<Solved> =>
    within(variant, async () => {
      const loaded = await variants.load(variant);
      // The result's own mesh lacks the thin cells of fractures.
      const { mesh } = base.result.solution.problem;
      const model = alongside(
        loaded.mesh === mesh ? loaded : onMesh(loaded, mesh),
        steps,
        Boolean(variant.isReference),
      );
      const unread: readonly object[] = variant.isReference ? [accuracy, paths] : [];
      const features = FEATURES.filter((feature) => !unread.includes(feature));
      return { model, result: await loop(model, features) };
    });
  const reference = { scenario, isReference: true };
  const first = changesOf(variants.document, reference).length > 0 ? await run(reference) : base;
  const changed = await run({ scenario }, stepsOf(first.model, first.result));
  const hasChanges = Object.values(base.model.spec.predictions ?? {}).some(({ changeIn }) => changeIn === scenario);
  const steps = stepsOf(changed.model, changed.result);
  return [changed, steps || hasChanges ? await run(reference, steps) : first];
}

/** The result of a case with those of its scenarios, and with the predictions that are made in them. */
export async function withScenarios(model: CaseModel, result: Result, variants: Variants, loop: Loop): Promise<Result> {
  const { scenarios: given = {}, predictions: asked } = model.spec;
  if (Object.keys(given).length === 0) return result;
  const { warnings: own, ...summary } = result.summary;
  const [scenarios, summaries] = [new Map<string, ScenarioResult>(), new Map<string, ScenarioSummary>()];
  const predictions = new Map<string, Prediction>(Object.entries(summary.predictions ?? {}));
  const warnings = [...own];
  for (const [name, stem] of stemsOf(Object.keys(given))) {
    const [changed, reference] = await compared(name, { model, result }, variants, loop);
    const [after, before] = [changed.result, reference.result];
    const { predictions: made = {}, ...ofScenario } = after.summary;
    for (const [key, { value }] of Object.entries(made)) {
      const without = asked?.[key].changeIn === undefined ? 0 : (before.summary.predictions?.[key].value as number);
      predictions.set(key, { value: value - without });
    }
    const drawdowns = drawdownsOf(after, before);
    const hasMaps = drawdowns.length > 0 && after.mesh.dim > 1 && (after.mesh.part?.ranks.size ?? 1) === 1;
    const files = hasMaps ? [...drawingFiles(`drawdown-${stem}`), `drawdown-${stem}.tif`] : [];
    const change = after.everyStep && before.everyStep && historyChange(after, before, after.everyStep.times);
    scenarios.set(name, { result: after, drawdowns, change });
    summaries.set(name, { ...ofScenario, change: summaryChange(after, before), files });
    // A table's rows that only observations use are no news.
    const known = [...own, ...reference.model.checker.warnings];
    const news = ofScenario.warnings.filter((warning) => !known.includes(warning));
    news.push(...startWarnings(after, before, drawdowns, startsOf(changed.model.spec).includes("average")));
    warnings.push(...news.map((warning) => `In the scenario ${quote(name)}: ${warning}`));
  }
  const inOrder = Object.keys(asked ?? {}).map((key) => [key, predictions.get(key)]);
  const added = {
    scenarios: Object.fromEntries(summaries),
    ...(asked && { predictions: Object.fromEntries(inOrder) }),
  };
  return { ...result, scenarios, summary: { ...summary, ...added, warnings } };
}

import type { Table } from "@dualpore/plot";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature, Participant, Run } from "../core/feature.ts";
import { intervalCells } from "../core/plus-minus.ts";
import type { Prediction, Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import { quote, rounded, suggest } from "../words.ts";
import { valueAt } from "./observations/interpolate.ts";
import { checkQuantity, curveOf, PLACES, type QuantitySpec, quantityKeys, sample } from "./observations/quantity.ts";
import { spanOf } from "./time.ts";

const MOST_FIGURES = 8;
const MOST_SOURCES = 3;
const LEAST_SHARE = 0.1;
const CAPTION =
  "The intervals hold only the doubt in the fitted parameters. Each percentage is the share of the variance that would go if that parameter were known.";

const schema = z
  .strictObject({
    ...quantityKeys,
    time: v.optional("In a run in time: when. Default: the end.", v.constant(v.POSITIVE)),
    in: v.optional("A scenario in which it is taken. Default: the case itself.", z.string()),
    changeIn: v.optional("In place of in: it is taken in this scenario, less the case's own.", z.string()),
  })
  .check(
    v.oneOf(...PLACES),
    z.refine((given) => given.in === undefined || given.changeIn === undefined, 'give only one of "in" and "changeIn"'),
  );

const keys = { predictions: v.optional("The quantities that the model is to tell, by name.", v.named(schema)) };

type Spec = v.SpecOf<typeof keys> & QuantitySpec & { scenarios?: object };

/** The predictions that are made in the case itself. A scenario's run has its own as such. */
export function ownPredictions({ predictions = {} }: v.SpecOf<typeof keys>): [string, z.output<typeof schema>][] {
  return Object.entries(predictions).filter(([, given]) => (given.in ?? given.changeIn) === undefined);
}

function start(run: Run<Spec>): Participant | undefined {
  const own = ownPredictions(run.model.spec);
  if (own.length === 0) return undefined;
  return {
    record() {
      const samples = own.map(([name, given]) => [name, sample(run, given, ["predictions", name])]);
      return { predicted: Object.fromEntries(samples.filter(([, value]) => value !== undefined)) };
    },
    measure() {
      const [history, { timeline }] = [run.history(), run.model];
      const values = own.map(([name, given]) => {
        if (!history || !timeline) return [name, { value: sample(run, given, ["predictions", name]) }];
        const curve = curveOf(run, given, history, history.predicted?.[name]);
        return [name, { value: valueAt(history.times, curve, timeline.breakpoints, given.time ?? timeline.end) }];
      });
      return { predictions: Object.fromEntries(values) };
    },
  };
}

/** The parameters that most of a prediction's doubt comes from. */
function sourcesText({ shares = {} }: Prediction): string {
  const largest = Object.entries(shares).sort(([, a], [, b]) => b - a);
  const shown = largest.filter(([, share], k) => k < MOST_SOURCES && (k === 0 || share >= LEAST_SHARE));
  return shown.map(([name, share]) => `${name} ${Math.round(100 * share)}%`).join(", ");
}

function table({ predictions = {}, fit }: Summary): Table & { whole: true } {
  const all = Object.entries(predictions);
  if (!fit)
    return { columns: ["Prediction", "value"], rows: all.map(([name, { value }]) => [name, value]), whole: true };
  const rows = all.map(([name, each]) => [name, ...intervalCells(each), sourcesText(each)]);
  return { columns: ["Prediction", "value", "standard error", "95% interval", "doubt from"], rows, whole: true };
}

/** The numbers that a model is built to tell. Those of a scenario are made by its runs: see `src/scenarios`. */
export const predictions = {
  keys,
  check(spec, mesh, checker) {
    const [scenarios, span] = [Object.keys(spec.scenarios ?? {}), spanOf(spec)];
    for (const [name, given] of Object.entries(spec.predictions ?? {})) {
      const [path, key] = [["predictions", name], given.in === undefined ? ("changeIn" as const) : ("in" as const)];
      const [scenario, { at, time }] = [given[key], given];
      if (at) checker.inMesh(at, mesh, [...path, "at"]);
      if (!checker.isSound) continue;
      if (scenario !== undefined) {
        if (!scenarios.includes(scenario))
          checker.fail([...path, key], `the case has no scenario ${quote(scenario)}. ${suggest(scenario, scenarios)}`);
        continue;
      }
      checkQuantity(spec, given, path, checker);
      if (time !== undefined && !span) checker.fail([...path, "time"], "a steady case has no times");
      else if (span && Number(time) > span.end)
        checker.fail([...path, "time"], `it is after the run's end, ${rounded(span.end)}`);
    }
  },
  start,
  table,
  report({ summary }) {
    const all = Object.entries(summary.predictions ?? {});
    const answers = all
      .slice(0, MOST_FIGURES)
      .map(([label, each]) => ({ label, value: each.value, note: each.interval && `95%: ${intervalCells(each)[2]}` }));
    return [{ place: -2, heading: "Predictions", answers, blocks: tableBlock(table(summary), summary.fit && CAPTION) }];
  },
} satisfies Feature<Spec>;

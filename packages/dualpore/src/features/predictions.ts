import type { Table } from "@dualpore/plot";
import * as z from "zod/mini";
import { type Section, tableBlock } from "../core/blocks.ts";
import type { Feature, Participant, Run } from "../core/feature.ts";
import { intervalCells, UNSEEN } from "../core/plus-minus.ts";
import type { AskedPrediction, Prediction, Result, Summary } from "../core/types.ts";
import { timeText, unitOfLabel, unitsIn } from "../core/units.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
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
    time: v.optional("When it is taken. Default: the end of the run.", v.constant(v.POSITIVE)),
    in: v.optional("A scenario in which it is taken. Default: the case itself.", z.string()),
    changeIn: v.optional("In place of in: it is taken in this scenario, less the case's own.", z.string()),
  })
  .check(
    v.oneOf(...PLACES),
    z.refine((given) => given.in === undefined || given.changeIn === undefined, 'give only one of "in" and "changeIn"'),
  );

const keys = { predictions: v.optional("The quantities that the model is to tell, by name.", v.named(schema)) };

type Spec = v.SpecOf<typeof keys> & QuantitySpec & { scenarios?: Record<string, object> };

/** The predictions that are made in the case itself. A scenario's run has its own as such. */
export function ownPredictions({ predictions = {} }: v.SpecOf<typeof keys>): [string, z.output<typeof schema>][] {
  return Object.entries(predictions).filter(([, given]) => (given.in ?? given.changeIn) === undefined);
}

function mayAddTime(key: string): boolean {
  return /^(time|transport)\b/.test(key);
}

function start(run: Run<Spec>): Participant | undefined {
  const own = ownPredictions(run.model.spec);
  const asked = run.model.spec.predictions;
  if (own.length === 0) return asked && { result: () => ({ asked }) };
  return {
    result: () => ({ asked }),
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
function sourcesText({ value, standardError = 0, shares = {} }: Prediction): string {
  // The shares of round-off mean nothing.
  if (standardError <= UNSEEN * Math.abs(value)) return "";
  const largest = Object.entries(shares).sort(([, a], [, b]) => b - a);
  const shown = largest.filter(([, share], k) => k < MOST_SOURCES && (k === 0 || share >= LEAST_SHARE));
  return shown.map(([name, share]) => `${name} ${Math.round(100 * share)}%`).join(", ");
}

function unitOfAsked({ asked, presentation, solution }: Result, name: string): string | undefined {
  return asked && unitOfLabel(asked[name].of, unitsIn(presentation, solution.problem));
}

function table({ predictions = {}, fit }: Summary, result?: Result): Table & { whole: true } {
  const all = Object.entries(predictions).map(([name, each]) => {
    const unit = result && unitOfAsked(result, name);
    return [unit ? `${name} (${unit})` : name, each] as const;
  });
  if (!fit)
    return { columns: ["Prediction", "value"], rows: all.map(([name, { value }]) => [name, value]), whole: true };
  const rows = all.map(([name, each]) => [name, ...intervalCells(each), sourcesText(each)]);
  return { columns: ["Prediction", "value", "standard error", "95% interval", "doubt from"], rows, whole: true };
}

/** In which scenario a prediction is taken, and when. */
function settingOf(result: Result, asked: AskedPrediction): string[] {
  const scenario = asked.in ?? asked.changeIn;
  const summary = scenario === undefined ? result.summary : result.summary.scenarios?.[scenario];
  const time = asked.time ?? summary?.time?.end;
  const when = time === undefined ? [] : [timeText({ ...result, summary }, time)];
  return scenario === undefined ? when : [`${asked.in === undefined ? "change by" : "in"} ${quote(scenario)}`, ...when];
}

function quantityText({ of, at, well, boundary, term }: AskedPrediction): string {
  return at ? `${of} at (${at.join(", ")})` : `${of} of ${well ?? boundary ?? term}`;
}

function report(result: Result): Section[] {
  const { summary, asked = {} } = result;
  const all = Object.entries(summary.predictions ?? {}).map(([name, each]) => ({
    name,
    each,
    unit: unitOfAsked(result, name),
    setting: settingOf(result, asked[name]),
  }));
  const answers = all.slice(0, MOST_FIGURES).map(({ name, each, unit, setting }) => ({
    label: [name, ...setting].join(", "),
    value: each.value,
    unit,
    note: each.interval && `95%: ${intervalCells(each)[2]}`,
  }));
  const { columns, rows } = table(summary, result);
  const described = {
    columns: columns.toSpliced(1, 0, "of"),
    rows: all.map(({ name, setting }, k) => [
      rows[k][0],
      [quantityText(asked[name]), ...setting].join(", "),
      ...rows[k].slice(1),
    ]),
  };
  return [{ place: -2, heading: "Predictions", answers, blocks: tableBlock(described, summary.fit && CAPTION) }];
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
        else if (given.of === "drawdown" && !span && !Object.keys(spec.scenarios?.[scenario] ?? {}).some(mayAddTime))
          checker.fail(
            [...path, "of"],
            `a drawdown is a fall since t = 0, and this case is steady. For the fall that a scenario brings, take ${wordsOf(spec)[at ? "p1" : "pressure"]} with changeIn, which is negative where the level falls`,
          );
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
  report,
} satisfies Feature<Spec>;

import type { Table } from "@dualpore/io";
import type { LinePlotOptions } from "@dualpore/plot";
import { curvePlots, figuresOf, MOST_CURVES } from "../core/curves.ts";
import { endText } from "../core/dates.ts";
import type { Feature, Run } from "../core/feature.ts";
import { isAtRest, SAME } from "../core/rest.ts";
import type { History, Result } from "../core/types.ts";
import { plotInUnits } from "../core/units.ts";
import { HISTORY_FILE } from "../file-names.ts";
import { secondsIn } from "../input/calendar.ts";
import { plural, pointText, rounded } from "../words.ts";
import { breakthroughPlots } from "./transport/report.ts";

/** In seconds. Nobody pumps for half a year to test an aquifer, unless the mesh is radial. */
const LONGEST_TEST = 180 * 86_400;
/** Rates that change more often than this are a record, and no step test. */
const MOST_CHANGES = 10;
const SETTLED = 0.01;
/** Beside the peaks of daily rain, terms below this share would be flat lines. */
const SMALL_TERM = 0.15;

function historyTable({ times, dates: _, ...rest }: History): Table {
  const columns = new Map([["t", times]]);
  const { probes, wells = {}, budget, ...others } = rest;
  for (const [index, lists] of probes.entries())
    for (const [name, list] of Object.entries(lists)) columns.set(`${name}:${index + 1}`, list);
  for (const [well, lists] of Object.entries(wells))
    for (const [name, list] of Object.entries(lists)) columns.set(`${name}:${well}`, list);
  for (const [kind, lists] of Object.entries<History["budget"]>({ budget, ...others }))
    for (const [name, list] of Object.entries(lists)) columns.set(`${kind}:${name}`, list);
  const lists = [...columns.values()];
  return { columns: [...columns.keys()], rows: times.map((_, i) => lists.map((list) => list[i])) };
}

function largestSize(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** The terms of the budget after t = 0. Of many, the wells are one term, and the first plot has those that matter most. */
function budgetCurves({ times, budget, wells = {} }: History): Curve[] {
  const x = times.slice(1);
  const terms = Object.entries(budget).map(([label, y]) => ({ label, x, y: y.slice(1) }));
  if (terms.length <= MOST_CURVES) return terms;
  const ofWells = terms.filter(({ label }) => Object.hasOwn(wells, label));
  const pumped = x.map((_, i) => ofWells.reduce((sum, { y }) => sum + y[i], 0));
  const together = ofWells.length > 1 ? [{ label: `the ${ofWells.length} wells`, x, y: pumped }] : ofWells;
  return [...terms.filter((term) => !ofWells.includes(term)), ...together].sort(
    (a, b) => largestSize(b.y) - largestSize(a.y),
  );
}

function budgetPlots(terms: readonly Curve[]): LinePlotOptions[] {
  const largest = largestSize(terms.map(({ y }) => largestSize(y)));
  const small = terms.filter(({ y }) => largestSize(y) < SMALL_TERM * largest);
  const apart = small.filter(({ y }) => largestSize(y) > SAME * largest).length > 1 ? small : [];
  const large = terms.filter((term) => !apart.includes(term));
  return [
    ...curvePlots("The budget", "net inflow", large),
    ...curvePlots("The budget's smaller terms", "net inflow", apart),
  ];
}

/** ds/d ln t, by Bourdet's weighted differences. Each takes its neighbours from at least `smoothing` away in ln t. */
export function logDerivative(times: readonly number[], values: readonly number[], smoothing = 0): (number | null)[] {
  const logs = times.map(Math.log);
  return logs.map((now, i) => {
    let [before, after] = [i - 1, i + 1];
    while (logs[before] > now - smoothing) before--;
    while (logs[after] < now + smoothing) after++;
    if (before < 0 || after >= logs.length) return null;
    const [back, on] = [now - logs[before], logs[after] - now];
    return (((values[i] - values[before]) / back) * on + ((values[after] - values[i]) / on) * back) / (back + on);
  });
}

/** The steps after which some well goes from one steady rate to another. */
function rateChanges(rates: readonly (readonly number[])[]): number[] {
  const jumps = (rate: readonly number[], i: number): boolean =>
    rate[i] !== rate[i + 1] && (i === 1 || rate[i - 1] === rate[i]) && rate[i + 1] === rate[i + 2];
  return [...rates[0].keys()].slice(1, -2).filter((i) => rates.some((rate) => jumps(rate, i)));
}

/** The steps between which a pumping test proper lasts: from when a well first runs until a rate next changes. */
export function testSteps({ times, wells = {} }: History): [start: number, stop: number] {
  const rates = Object.values(wells).map(({ rate }) => rate);
  const changes = rates.length > 0 ? rateChanges(rates) : [];
  const isIdle = changes.length > 0 && rates.every((rate) => rate[1] === 0);
  const [start, stop = times.length - 1] = isIdle ? changes : [0, ...changes];
  return [start, stop];
}

/** Whether wells alone move the heads, for a short time and by a few changes of rate. */
export function isPumpingTest({ summary, everyStep, presentation, solution }: Result): boolean {
  const { wells = {}, budget = {} } = everyStep ?? {};
  const rates = Object.values(wells).map(({ rate }) => rate);
  const rain = budget.recharge?.slice(1) ?? [];
  const hasWeather = rain.some((rate) => Math.abs(rate - rain[0]) > 1e-6 * Math.abs(rain[0]));
  const seconds = (summary.time?.end ?? 0) * (secondsIn(presentation?.units?.time) ?? 0);
  const isRegional = hasWeather || (seconds > LONGEST_TEST && !solution.problem.axisymmetric);
  const few = (): boolean => rates.length <= MOST_CURVES && rateChanges(rates).length <= MOST_CHANGES;
  return rates.length > 0 && !summary.transport && !isRegional && few();
}

interface Curve {
  readonly label: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** How some heads change from step `start` to step `stop`, with the greatest change counted as positive. */
function changeOver(
  heads: readonly Curve[],
  start: number,
  stop: number,
): { word: string; size: number; series: Curve[] } {
  const since = (list: readonly number[], sign: number): number[] =>
    list.slice(start + 1, stop + 1).map((value) => sign * (value - list[start]));
  const greatest = heads.flatMap(({ y }) => since(y, 1)).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
  const series = heads.map(({ label, x, y }) => ({ label, x: since(x, 1), y: since(y, greatest > 0 ? 1 : -1) }));
  return { word: greatest > 0 ? "rise" : "drawdown", size: Math.abs(greatest), series };
}

/** The report's curves against time, for `linePlot` of `@dualpore/plot`. A steady run has none. */
export function historyPlots(result: Result): LinePlotOptions[] {
  return result.everyStep
    ? [...breakthroughPlots(result), ...flowPlots(result)].map((plot) => plotInUnits(result, plot))
    : [];
}

function flowPlots(result: Result): LinePlotOptions[] {
  const { summary, everyStep } = result;
  if (!everyStep || summary.transport?.flowSolves === 1 || isAtRest(result)) return [];
  const { times, probes, wells = {} } = everyStep;
  const x = times.slice(1);
  const word = probes[0]?.p1 || Object.values(wells)[0]?.pressure ? "pressure" : "head";
  const atProbes = summary.probes.flatMap(({ at }, i) =>
    Object.entries(probes[i]).flatMap(([name, y]) =>
      /^([hp]|waterTable)[12]$/.test(name) ? { label: `${name} at ${pointText(at)}`, x: times, y } : [],
    ),
  );
  const inWells = Object.entries(wells).map(([label, lists]) => ({ label, x: times, y: lists[word] }));
  const terms = budgetCurves(everyStep);
  const hydrographs = (): LinePlotOptions[] => [
    ...curvePlots("At the probes", word, atProbes),
    ...curvePlots("In the wells", word, inWells),
    ...budgetPlots(terms),
  ];
  if (!isPumpingTest(result)) return hydrographs();

  const heads = [...inWells, ...atProbes];
  const rates = Object.values(wells).map(({ rate }) => rate);
  const changes = rateChanges(rates);
  const [start, stop] = testSteps(everyStep);
  const test = changeOver(heads, start, stop);
  // A drawdown that has settled within the first step has no curve to read, only the steps' own error.
  if (test.series.every(({ y }) => y.every((value) => Math.abs(value - y[0]) <= SETTLED * test.size)))
    return hydrographs();
  const diagnostic = test.series
    .filter(({ label }) => !/^[hp]2 at /.test(label))
    .filter(({ y }) => y.some((value) => value > test.size / 1e3))
    .flatMap(({ label, x, y }, k) => {
      const colour = k % (MOST_CURVES / 2);
      return [
        { label, x, y, colour },
        { label: `${label}, derivative`, x, y: logDerivative(x, y), colour, dash: "dashed" as const },
      ];
    })
    .map((series) => ({ ...series, y: series.y.map((value) => (Number(value) > test.size / 1e3 ? value : null)) }));
  const since = (step: number): { xLog: true; xLabel: string } => ({
    xLog: true,
    xLabel: step === 0 ? "t" : `t − ${rounded(times[step])}`,
  });
  const last = changes.findLast((step) => step > start);
  const isLong = changes.length > 0 || summary.calendar !== undefined;
  const after = last === undefined ? undefined : { ...changeOver(heads, last, x.length), step: last };
  return [
    ...curvePlots(`The ${test.word}`, test.word, test.series, since(start)),
    ...curvePlots(`The ${test.word} and its derivative by ln t`, test.word, diagnostic, {
      ...since(start),
      yLog: true,
    }),
    ...(after
      ? curvePlots(`The ${after.word} since the last change of rate`, after.word, after.series, since(after.step))
      : []),
    ...(isLong ? curvePlots("The whole run", word, heads) : []),
    ...curvePlots("The budget", "net inflow", terms, { xLog: !isLong }),
  ];
}

/** The steps follow the heads, and do not seek the moment at which a drain begins to run. Its flow just after that is rough. */
function warnOfOnsets(run: Run): undefined {
  const { timeline } = run.model;
  if (!(timeline?.stores && run.solution.newtonResiduals)) return;
  const { times = [], budget = {} } = run.history() ?? {};
  const isRead = (time: number): boolean => (timeline.report ?? [timeline.end]).includes(time);
  const isData = (time: number): boolean => timeline.breakpoints.includes(time);
  for (const [name, flows] of Object.entries(budget)) {
    const step = times.findIndex(
      (time, k) => k > 1 && flows[k - 1] === 0 && flows[k] !== 0 && isRead(time) && !isData(times[k - 1]),
    );
    if (step > 0)
      run.warnings.add(
        `"${name}" begins to flow within the step that ends at t = ${rounded(times[step])}, so its flow there may be well off. Lower time.tolerance, or report just before that too.`,
      );
  }
}

/** What a run in time has seen on its way. */
export const history = {
  measure(run) {
    warnOfOnsets(run);
    const { timeline, checker } = run.model;
    const { calendar, timeUnit: unit = "" } = checker;
    return calendar && timeline && { calendar: { start: calendar.start, end: calendar.dateOf(timeline.end), unit } };
  },
  headline: (summary) =>
    summary.time &&
    `Time: ${plural(summary.time.steps, "step")} to ${endText(summary, summary.time.end)}, at which all below holds`,
  report(result) {
    const { history } = result.summary;
    return history
      ? [
          {
            place: 3,
            heading: "In time",
            blocks: figuresOf(result, flowPlots(result)),
            files: new Map([[HISTORY_FILE, historyTable(history)]]),
          },
        ]
      : [];
  },
} satisfies Feature<unknown>;

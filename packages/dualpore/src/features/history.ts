import type { Table } from "@dualpore/io";
import type { Series } from "@dualpore/plot";
import { flowBudget } from "@dualpore/porous";
import { type Block, paragraph } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { History, Result } from "../core/types.ts";
import { HISTORY_FILE } from "../file-names.ts";
import { plural, pointText, rounded } from "../words.ts";

const MOST_CURVES = 8;

function historyTable({ times, ...rest }: History): Table {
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

function curves(
  title: string,
  yLabel: string,
  series: readonly Series[],
  scales: { xLog?: boolean; yLog?: boolean } = {},
): Block[] {
  if (series.length === 0) return [];
  const plot: Block = ({ linePlot }) =>
    linePlot({ title, series: series.slice(0, MOST_CURVES), xLabel: "t", yLabel, ...scales });
  return series.length > MOST_CURVES ? [plot, paragraph(`${HISTORY_FILE} has the others.`)] : [plot];
}

/** ds/d ln t, by Bourdet's weighted differences. */
function logDerivative(times: readonly number[], values: readonly (number | null)[]): (number | null)[] {
  return values.map((value, i) => {
    const [earlier, later] = [values[i - 1], values[i + 1]];
    if (typeof earlier !== "number" || typeof later !== "number" || value === null) return null;
    const [back, on] = [Math.log(times[i] / times[i - 1]), Math.log(times[i + 1] / times[i])];
    return (((value - earlier) / back) * on + ((later - value) / on) * back) / (back + on);
  });
}

function plots({ summary, everyStep }: Result): Block[] {
  if (!everyStep) return [];
  const { times, probes, wells = {}, budget } = everyStep;
  const x = times.slice(1);
  const word = probes[0]?.p1 || Object.values(wells)[0]?.pressure ? "pressure" : "head";
  const atProbes = summary.probes.flatMap(({ at }, i) =>
    Object.entries(probes[i]).flatMap(([name, y]) =>
      name.startsWith("c") ? [] : { label: `${name} at ${pointText(at)}`, x: times, y },
    ),
  );
  const inWells = Object.entries(wells).map(([label, lists]) => ({ label, x: times, y: lists[word] }));
  const terms = Object.entries(budget).map(([label, y]) => ({ label, x, y: y.slice(1) }));
  if (inWells.length === 0)
    return [...curves("At the probes", word, atProbes), ...curves("The budget", "net inflow", terms)];

  // A test that injects is drawn as a rise.
  const sign = Math.sign(inWells.map(({ y }) => y[0] - y[1]).reduce((sum, fall) => sum + fall)) || 1;
  const change = sign > 0 ? "drawdown" : "rise";
  const falls = [...inWells, ...atProbes].map(({ label, y }) => ({
    label,
    x,
    y: y.slice(1).map((value) => sign * (y[0] - value)),
  }));
  const least = Math.max(...falls[0].y) * 1e-3;
  const diagnostic = falls
    .filter(({ label }) => !/^[hp]2 at /.test(label))
    .slice(0, MOST_CURVES / 2)
    .flatMap(({ label, y }, colour) => [
      { label, x, y, colour },
      { label: `${label}, derivative`, x, y: logDerivative(x, y), colour, dash: "dashed" as const },
    ])
    .map((series) => ({ ...series, y: series.y.map((value) => (Number(value) > least ? value : null)) }))
    .filter(({ y }) => y.some((value) => value !== null));
  return [
    ...curves(`The ${change}`, change, falls, { xLog: true }),
    ...curves(`The ${change} and its derivative by ln t`, change, diagnostic, { xLog: true, yLog: true }),
    ...curves("The budget", "net inflow", terms, { xLog: true }),
  ];
}

/** What a run in time has seen on its way. */
export const history = {
  start(run) {
    const { timeline } = run.model;
    if (!timeline?.stores) return undefined;
    let discrepancy = run.saved?.discrepancy ?? 0;
    return {
      update() {
        if (run.solution) discrepancy = Math.max(discrepancy, flowBudget(run.solution).discrepancy);
      },
      save: () => ({ discrepancy }),
      measure: () => ({ time: { end: timeline.end, steps: run.step, discrepancy } }),
    };
  },
  headline: ({ time }) =>
    time && `Time: ${plural(time.steps, "step")} to t = ${rounded(time.end)}, at which all below holds`,
  report(result) {
    const { history } = result.summary;
    return history
      ? [
          {
            place: 3,
            heading: "In time",
            blocks: plots(result),
            files: new Map([[HISTORY_FILE, historyTable(history)]]),
          },
        ]
      : [];
  },
} satisfies Feature<unknown>;

import type { Table } from "@dualpore/io";
import type { LinePlotOptions } from "@dualpore/plot";
import { type Block, paragraph, type Section, tableBlock } from "../../core/blocks.ts";
import { calendarIn } from "../../core/dates.ts";
import type { Comparison, Result, Summary } from "../../core/types.ts";
import { plotInUnits } from "../../core/units.ts";
import { MISFIT_FILE } from "../../file-names.ts";
import { plural, rounded } from "../../words.ts";

const MOST_PLOTTED = 12;
const MOST_MARKERS = 400;
/** 60 days, in seconds. */
const LONGEST_TEST = 60 * 86_400;

export function headline({ misfit }: Summary): string | undefined {
  return misfit && `Misfit: RMSE ${rounded(misfit.rmse, 4)} over ${plural(misfit.count, "measured value")}`;
}

export function table({ misfit }: Summary): Table {
  const rows = Object.entries(misfit?.observations ?? {}).map(([name, { count, rmse, bias }]) => [
    name,
    count,
    rmse,
    bias,
  ]);
  return { columns: ["Observation", "values", "RMSE", "model − measured"], rows };
}

/** A logger's thousands of rows would hide the curve. */
function thinned(list: readonly number[]): number[] {
  return list.filter((_, i) => i % Math.ceil(list.length / MOST_MARKERS) === 0);
}

function plotsInTime({ name, of, times = [], measured, modelled, curve }: Comparison): LinePlotOptions[] {
  const [first, last] = [times[0], times[times.length - 1]];
  const xLog = !/^(c|effluent)/.test(of) && last > 100 * (times.find((time) => time > 0) ?? last);
  const x = thinned(times);
  const steps = (curve?.times ?? []).map((time, i) => [time, curve?.values[i] ?? 0]);
  const line = [...steps.filter(([time]) => time > first && time < last), ...x.map((time, i) => [time, 0, i])];
  const shown = thinned(modelled);
  line.sort(([a], [b]) => a - b);
  const points = { x, marker: true, dash: "none" } as const;
  const residuals = thinned(modelled.map((value, i) => value - measured[i]));
  const model = { x: line.map(([time]) => time), y: line.map(([, value, i]) => shown[i] ?? value) };
  return [
    {
      title: name,
      yLabel: of,
      series: [
        { label: "measured", y: thinned(measured), ...points },
        { label: "model", dash: "solid" as const, ...model },
      ],
    },
    {
      title: `${name}: residuals`,
      yLabel: "model − measured",
      series: [
        { y: residuals, ...points },
        { x: [x.find((time) => !xLog || time > 0) ?? 0, last], y: [0, 0], dash: "dotted" as const },
      ],
    },
  ].map((plot) => ({ ...plot, xLabel: "t", xLog }));
}

function steadyPlots(of: string, some: readonly Comparison[]): LinePlotOptions[] {
  const [x, y] = [some.map(({ measured }) => measured[0]), some.map(({ modelled }) => modelled[0])];
  const ends = [Math.min(...x), Math.max(...x)];
  const plot = (yLabel: string, values: number[], ideal: number[]): LinePlotOptions => ({
    title: of,
    xLabel: "measured",
    yLabel,
    series: [
      { x, y: values, marker: true, dash: "none" },
      { x: ends, y: ideal, dash: "dotted" },
    ],
  });
  const residuals = y.map((value, i) => value - x[i]);
  return some.length > 1 ? [plot("model", y, ends), plot("model − measured", residuals, [0, 0])] : [];
}

/** For `linePlot` of `@dualpore/plot`: the model against the measurements, each plot followed by that of its residuals. */
export function comparisonPlots(comparisons: readonly Comparison[]): LinePlotOptions[] {
  if (comparisons[0]?.times) return comparisons.slice(0, MOST_PLOTTED).flatMap(plotsInTime);
  const ofKind = (kind: string): Comparison[] => comparisons.filter(({ of }) => of === kind);
  return [...new Set(comparisons.map(({ of }) => of))].flatMap((kind) => steadyPlots(kind, ofKind(kind)));
}

export function report(result: Result): Section[] {
  const { summary, comparisons } = result;
  if (!comparisons) return [];
  const rows = comparisons.flatMap(({ name, times, measured, modelled, sigma }) =>
    measured.map((value, i) => [name, times?.[i] ?? null, value, modelled[i], modelled[i] - value, sigma]),
  );
  const columns = ["observation", "t", "measured", "model", "residual", "sigma"];
  const calendar = calendarIn(summary);
  // A pumping test is read on a log axis, and a record of months by its dates.
  const isLong = calendar && calendar.seconds * (summary.time?.end ?? 0) > LONGEST_TEST;
  const blocks = [
    ...comparisonPlots(comparisons).map(
      (plot): Block =>
        ({ linePlot }) =>
          linePlot(plotInUnits(result, isLong ? { ...plot, xLog: false } : plot)),
    ),
    ...tableBlock(table(summary), `${headline(summary)}.`),
    paragraph(`${MISFIT_FILE} has every value.`),
  ];
  return [{ place: 1, heading: "Measured and modelled", blocks, files: new Map([[MISFIT_FILE, { columns, rows }]]) }];
}

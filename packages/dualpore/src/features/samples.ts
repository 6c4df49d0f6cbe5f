import type { NodalField } from "@dualpore/mesh";
import type { Table } from "@dualpore/plot";
import { type Block, paragraph, tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { Percentiles, Result, SamplesSummary, Summary } from "../core/types.ts";
import { amountOf, labelOf } from "../core/units.ts";
import { SAMPLES_FILE } from "../file-names.ts";
import { plural, rounded } from "../words.ts";
import { mapOf } from "./maps/geotiff.ts";

const MOST_MAPS = 12;

type Zone = NonNullable<SamplesSummary["captureZones"]>[number];

function zoneText({ well, network }: Zone, time: string): string {
  return `${well}${network === "micro" ? " (micro)" : ""} within ${time}`;
}

function table({ fit, predictions = {} }: Summary): Table & { whole: true } {
  const { samples } = fit ?? {};
  const all: [string, Percentiles | undefined][] = [
    ...Object.entries(predictions).map(([name, each]): [string, Percentiles | undefined] => [name, each.percentiles]),
    ...(samples?.captureZones ?? []).map((zone): [string, Percentiles] => [
      `area of ${zoneText(zone, rounded(zone.time))}`,
      zone.area,
    ]),
    ["RMSE", samples?.rmse],
  ];
  const rows = all.flatMap(([name, percentiles]) =>
    percentiles ? [[name, ...Object.values(percentiles).map((value) => rounded(value, 4))]] : [],
  );
  return {
    columns: [`Of ${plural(samples?.count ?? 0, "sample")}`, ...Object.keys(samples?.rmse ?? {})],
    rows,
    whole: true,
  };
}

function chanceMap(result: Result, zone: Zone, chance: NodalField): Block {
  const at = result.solution.problem.wells?.[zone.well].at;
  const fitted = result.captureZones?.find(
    ({ well, network, time }) => well === zone.well && network === zone.network && time === zone.time,
  );
  return (plot) =>
    plot.fieldMap(chance, {
      title: `Capture by ${zoneText(zone, amountOf(result, "time", rounded(zone.time)))}`,
      label: "probability",
      axisLabels: ["x", "y"].map((axis) => labelOf(result, "length", axis)),
      colourMap: "pale",
      range: [0, 1],
      meshLines: false,
      curves: fitted
        ? [{ label: "the fitted model's zone", lines: [[...fitted.outline, fitted.outline[0]]], colour: "#d55e00" }]
        : [],
      markers: at ? [{ points: [at], names: [zone.well], marker: "circle", colour: "#000000", hollow: true }] : [],
    });
}

/** What the models that are drawn from a fit's distribution say. They are run by the fit: see `src/fit`. */
export const samples = {
  table,
  report(result) {
    const { sampled, summary } = result;
    if (!sampled) return [];
    const zones = (summary.fit?.samples?.captureZones ?? []).slice(0, MOST_MAPS);
    const blocks = [
      ...tableBlock(table(summary), "Percentiles of the models drawn from the fit's distribution."),
      ...zones.map((zone) => chanceMap(result, zone, sampled.chances.get(zone.file) as NodalField)),
      paragraph(`${SAMPLES_FILE} has each sample.`),
    ];
    const maps = new Map(Array.from(sampled.chances, ([file, chance]) => [file, () => mapOf(result, chance, "auto")]));
    return [{ place: -1.5, heading: "Samples", blocks, maps, files: new Map([[SAMPLES_FILE, sampled.table]]) }];
  },
} satisfies Feature<unknown>;

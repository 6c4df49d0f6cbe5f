import { fieldMap, linePlot, markdownTable, type TableCell } from "@dualpore/plot";
import type { Figures } from "app-kit";
import { breakthrough, COLUMNS, type Curves, henry, ISOCHLORS } from "./compute.ts";

/** Where the log axis ends. */
const FLOOR = 1e-5;

function plot({ times, exact, two, one }: Curves, yLog: boolean): string {
  const shown = (values: readonly number[]): (number | null)[] => values.map((c) => (yLog && c < FLOOR ? null : c));
  const series = [
    { label: "exact", x: times, y: shown(exact) },
    { label: "two concentrations", x: times, y: shown(two), dash: "dashed" as const },
    { label: "one concentration", x: times, y: shown(one), dash: "dotted" as const },
  ];
  return linePlot({ series, xLabel: "days", yLabel: "c of the passing water", yLog });
}

function row(name: string, { exact, two, one }: Curves): TableCell[] {
  const worst = (values: readonly number[]): number => Math.max(...values.map((c, i) => Math.abs(c - exact[i])));
  return [name, Math.max(...exact), worst(two), worst(one)];
}

export async function figures(): Promise<Figures> {
  const [peaks, tail] = [await breakthrough(COLUMNS.peaks, 250, 80), await breakthrough(COLUMNS.tail, 250, 240)];
  const { summary, fields } = await henry();
  const { probes } = summary;
  const markers = [{ label: "10, 50 and 90% by Fahs et al.", points: probes.map(({ at }) => at) }];
  return {
    "peaks.svg": plot(peaks, false),
    "tail.svg": plot(tail, true),
    "columns.md": markdownTable({
      columns: ["Column", "exact peak", "worst error of two", "worst error of one"],
      rows: [row("Two peaks", peaks), row("Tail", tail)],
    }),
    "henry.svg": fieldMap(fields.c1 as typeof fields.u1, {
      label: "c",
      range: [0, 1],
      arrows: fields.u1,
      meshLines: false,
      markers,
    }),
    "henry.md": markdownTable({
      columns: ["x", "y", "Fahs et al.", "Dualpore"],
      rows: probes.map(({ at, c1 = null }, i) => [...at, ISOCHLORS[i], c1]),
    }),
  };
}

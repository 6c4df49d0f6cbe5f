import type { Table as Samples } from "@dualpore/io";
import type { FieldAnimation, Series, Table, TableCell } from "@dualpore/plot";
import { type Block, mapSize, noteInPlaceOfMaps, paragraph, type Section, tableBlock } from "../../core/blocks.ts";
import type { Breakthrough, Result, Summary } from "../../core/types.ts";
import { BREAKTHROUGH_FILE } from "../../file-names.ts";
import { grouped, plural, pointText, rounded } from "../../words.ts";

const MOST_CURVES = 10;

export function headline({ transport }: Summary): string | undefined {
  if (!transport) return undefined;
  const { steps, time, min, max, massError } = transport;
  const range = `c from ${rounded(min)} to ${rounded(max)}`;
  return `Transport: ${plural(steps, "step")} to t = ${rounded(time)}, ${range}, solute error ${rounded(massError, 2)}`;
}

export function table({ transport }: Summary): Table {
  const rows: TableCell[][] = [];
  if (transport) {
    const { initial, supplied, withdrawn, present, lost } = transport.solute;
    rows.push(["at the start", initial], ["from the source", supplied], ["into sinks", withdrawn]);
    for (const [name, amount] of Object.entries(transport.outflow)) rows.push([`out through ${name}`, amount]);
    rows.push(["at the end", present], ["lost by the scheme", lost]);
  }
  return { columns: ["Solute", "amount"], rows };
}

/** Each step's mean rate, from running totals. */
function rates(times: readonly number[], totals: readonly number[]): (number | null)[] {
  return totals.map((total, i) => (i === 0 ? null : (total - totals[i - 1]) / (times[i] - times[i - 1])));
}

function breakthroughTable({ times, present, probes, outflow }: Breakthrough): Samples {
  const columns = new Map<string, readonly (number | null)[]>().set("t", times).set("solute", present);
  for (const [index, values] of probes.entries()) columns.set(`c:${index + 1}`, values);
  for (const [name, totals] of Object.entries(outflow)) {
    columns.set(`rate:${name}`, rates(times, totals)).set(`total:${name}`, totals);
  }
  const lists = [...columns.values()];
  return { columns: [...columns.keys()], rows: times.map((_, i) => lists.map((list) => list[i])) };
}

function curvePlot(title: string, yLabel: string, series: readonly Series[]): Block[] {
  if (series.length === 0) return [];
  const plot: Block = ({ linePlot }) => linePlot({ title, series: series.slice(0, MOST_CURVES), xLabel: "t", yLabel });
  return series.length > MOST_CURVES ? [plot, paragraph(`${BREAKTHROUGH_FILE} has the others.`)] : [plot];
}

export function report({ summary, fields, breakthrough }: Result, animation?: FieldAnimation): Section[] {
  const { transport } = summary;
  const { c } = fields;
  if (!transport || !breakthrough || !c) return [];
  const { times, outflow, present, probes } = breakthrough;
  const note = `${transport.scheme}, ${plural(transport.substeps, "sub-step")}`;
  const items = [
    { label: "Steps", value: grouped(transport.steps), note },
    { label: "Least c", value: transport.min },
    { label: "Greatest c", value: transport.max },
    { label: "Solute error", value: transport.massError, note: "relative to the solute present" },
  ];
  const still: Block = (plot) =>
    plot.fieldMap(c, { title: "Concentration at the end", label: "c", ...mapSize(c.mesh) });
  const film: Block[] | undefined = animation?.times.length ? [{ type: "slider", animation }] : undefined;
  const picture = film ?? noteInPlaceOfMaps(c.mesh) ?? [still];
  const atProbes = summary.probes.map(({ at }, i) => ({ label: pointText(at), x: times, y: probes[i] }));
  const leaving = Object.entries(outflow).map(([label, totals]) => ({ label, x: times, y: rates(times, totals) }));
  const curves = [
    ...curvePlot("At the probes", "c", atProbes),
    ...curvePlot("Leaving through boundaries", "solute per time", leaving),
    ...curvePlot("In the domain", "solute", [{ x: times, y: present }]),
    ...tableBlock(table(summary), "Over the whole run; what has entered is negative outflow."),
  ];
  const files = new Map([[BREAKTHROUGH_FILE, breakthroughTable(breakthrough)]]);
  return [
    { place: 10, heading: "Solute", blocks: [{ type: "keyFigures", items }, ...picture] },
    { place: 20, heading: "Breakthrough curves", blocks: curves, files },
  ];
}

import type { Table } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { FieldAnimation, fieldMap, linePlot, type ReportBlock, type ReportSection, type Series } from "@dualpore/plot";
import type { Breakthrough } from "../run/breakthrough.ts";
import type { Result } from "../run/solve.ts";
import type { Summary } from "../run/summary.ts";
import { grouped, plural, pointText } from "../words.ts";
import { figure, mapSize, tableBlock, unseenWhole } from "./blocks.ts";
import { soluteTable } from "./tables.ts";

const MOST_CURVES = 10;

/** The report's film of c. `saved` is what an earlier one's `save` gave. */
export function soluteAnimation(mesh: Mesh, saved?: string): FieldAnimation {
  return new FieldAnimation(mesh, { title: "Concentration", label: "c", resolution: 1, ...mapSize(mesh) }, saved);
}

/** Each step's mean rate, from running totals. */
function rates(times: readonly number[], totals: readonly number[]): (number | null)[] {
  return totals.map((total, i) => (i === 0 ? null : (total - totals[i - 1]) / (times[i] - times[i - 1])));
}

function probeCurves({ probes }: Summary, { times, probes: values }: Breakthrough): Series[] {
  return probes.map(({ at }, i) => ({ label: pointText(at), x: times, y: values[i] }));
}

export function breakthroughTable({ probes }: Summary, curves: Breakthrough): Table {
  const columns = new Map<string, readonly (number | null)[]>([
    ["t", curves.times],
    ["solute", curves.present],
  ]);
  for (const index of probes.keys()) columns.set(`c:${index + 1}`, curves.probes[index]);
  for (const [name, totals] of Object.entries(curves.outflow)) {
    columns.set(`rate:${name}`, rates(curves.times, totals)).set(`total:${name}`, totals);
  }
  const lists = [...columns.values()];
  const row = (_: number, i: number): (number | null)[] => lists.map((list) => list[i]);
  return { columns: [...columns.keys()], rows: curves.times.map(row) };
}

function curvePlot(title: string, yLabel: string, series: readonly Series[]): ReportBlock[] {
  if (series.length === 0) return [];
  const plot = figure(() => linePlot({ title, series: series.slice(0, MOST_CURVES), xLabel: "t", yLabel }));
  return series.length > MOST_CURVES ? [plot, { type: "paragraph", text: "breakthrough.csv has the others." }] : [plot];
}

/** The report's sections on the solute; none for a steady run. */
export function soluteSections({ summary, fields, breakthrough }: Result, animation?: FieldAnimation): ReportSection[] {
  const { transport } = summary;
  const { c } = fields;
  if (!transport || !breakthrough || !c) return [];
  const { times, outflow, present } = breakthrough;
  const items = [
    {
      label: "Steps",
      value: grouped(transport.steps),
      note: `${transport.scheme}, ${plural(transport.substeps, "sub-step")}`,
    },
    { label: "Least c", value: transport.min },
    { label: "Greatest c", value: transport.max },
    { label: "Solute error", value: transport.massError, note: "relative to the solute present" },
  ];
  const picture: ReportBlock = animation?.times.length
    ? { type: "slider", animation }
    : (unseenWhole(c.mesh) ??
      figure(() => fieldMap(c, { title: "Concentration at the end", label: "c", ...mapSize(c.mesh) })));
  const leaving = Object.entries(outflow).map(([label, totals]) => ({ label, x: times, y: rates(times, totals) }));
  return [
    { heading: "Solute", blocks: [{ type: "keyFigures", items }, picture] },
    {
      heading: "Breakthrough curves",
      blocks: [
        ...curvePlot("At the probes", "c", probeCurves(summary, breakthrough)),
        ...curvePlot("Leaving through boundaries", "solute per time", leaving),
        ...curvePlot("In the domain", "solute", [{ x: times, y: present }]),
        ...tableBlock(soluteTable(summary), "Over the whole run; what has entered is negative outflow."),
      ],
    },
  ];
}

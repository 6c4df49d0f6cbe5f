import type { Table as Samples } from "@dualpore/io";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { FieldAnimation, FieldMapOptions, LinePlotOptions, Series, Table, TableCell } from "@dualpore/plot";
import { type Block, mapSize, noteInPlaceOfMaps, type Section, tableBlock } from "../../core/blocks.ts";
import { curvePlots, figuresOf, MOST_CURVES } from "../../core/curves.ts";
import { endText } from "../../core/dates.ts";
import type { Breakthrough, Result, Summary } from "../../core/types.ts";
import type { Subject } from "../../core/units.ts";
import { wellMarks, wholeView } from "../../core/views.ts";
import { BREAKTHROUGH_FILE } from "../../file-names.ts";
import { grouped, plural, pointText, rounded } from "../../words.ts";
import { fracturesOf } from "../maps/site.ts";

/** A tail is drawn down to this share of the highest value. */
const TAIL = 1e-6;
const TITLES: Record<string, string> = {
  c: "Concentration",
  c1: "Macro-pore concentration",
  c2: "Micro-pore concentration",
};

export function concentrationsIn(fields: Result["fields"]): [name: string, field: NodalField][] {
  return Object.entries(fields).filter(([name]) => name in TITLES);
}

export function concentrationMap(name: string, mesh: Mesh, subject?: Subject): FieldMapOptions {
  const problem = subject?.solution.problem;
  const facets = problem && mesh.dim === 2 ? fracturesOf(problem) : [];
  const wells = subject && mesh.dim === 2 && wellMarks(subject, {});
  const axisLabels = subject && wholeView(subject).axisLabels;
  return { title: TITLES[name], label: name, ...mapSize(mesh), axisLabels, facets, ...wells };
}

export function headline(summary: Summary): string | undefined {
  const { transport } = summary;
  if (!transport) return undefined;
  const { steps, time, min, max, massError } = transport;
  const range = `c from ${rounded(min)} to ${rounded(max)}`;
  return `Transport: ${plural(steps, "step")} to ${endText(summary, time)}, ${range}, solute error ${rounded(massError, 2)}`;
}

/** A column for each concentration, in which gains are positive. */
export function table({ transport }: Summary): Table {
  if (!transport) return { columns: [], rows: [] };
  const accounts = Object.values(transport.budget);
  const row = (label: string, amount: (account: (typeof accounts)[number]) => number): TableCell[] => [
    label,
    ...accounts.map(amount),
  ];
  const rows = [
    row("at the start", ({ initial }) => initial),
    ...Object.keys(accounts[0].terms).map((name) => row(`gained by ${name}`, ({ terms }) => terms[name])),
    ...(accounts.length > 1 ? [row("gained by exchange", ({ exchanged }) => exchanged)] : []),
    ...Object.keys(transport.outflow).map((name) => row(`out through ${name}`, ({ through }) => through[name])),
    row("at the end", ({ present }) => present),
    ["lost by the scheme", transport.solute.lost, ...accounts.slice(1).map(() => "")],
  ];
  return { columns: ["Solute", ...(accounts.length > 1 ? Object.keys(transport.budget) : ["amount"])], rows };
}

/** Each step's mean rate, from running totals. */
function rates(times: readonly number[], totals: readonly number[]): (number | null)[] {
  return totals.map((total, i) => (i === 0 ? null : (total - totals[i - 1]) / (times[i] - times[i - 1])));
}

function breakthroughTable(
  { times, present, probes, outflow }: Breakthrough,
  name: string,
  { everyStep }: Result,
): Samples {
  const columns = new Map<string, readonly (number | null)[]>().set("t", times).set("solute", present);
  for (const [index, values] of probes.entries()) columns.set(`${name}:${index + 1}`, values);
  for (const [name, totals] of Object.entries(outflow)) {
    columns.set(`rate:${name}`, rates(times, totals)).set(`total:${name}`, totals);
  }
  for (const [well, { concentration }] of Object.entries(everyStep?.wells ?? {}))
    columns.set(`concentration:${well}`, concentration);
  const lists = [...columns.values()];
  return { columns: [...columns.keys()], rows: times.map((_, i) => lists.map((list) => list[i])) };
}

/** A curve's pen on the linear axis, which it keeps on the log axis though others drop out there. */
function penOf(index: number): Pick<Series, "colour" | "dash"> {
  const colour = index % MOST_CURVES;
  return { colour, dash: colour === MOST_CURVES - 1 ? "dashed" : "solid" };
}

/** Concentrations in time, and again on a log axis, which shows the first arrival and the tail. */
function withTails(
  title: string,
  series: readonly { label: string; x: readonly number[]; y: readonly number[] }[],
): LinePlotOptions[] {
  const least = TAIL * series.reduce((most, { y }) => y.reduce((high, value) => Math.max(high, value), most), 0);
  const tails = series
    .map((curve, k) => ({ ...curve, ...penOf(k), y: curve.y.map((value) => (value > least ? value : null)) }))
    .filter(({ y }) => y.some(Boolean));
  return [...curvePlots(title, "c", series), ...curvePlots(`${title}, on a log axis`, "c", tails, { yLog: true })];
}

/** The concentrations in time: of the water that leaves, and at the probes. */
export function breakthroughPlots({ summary, fields, breakthrough, everyStep }: Result): LinePlotOptions[] {
  if (!breakthrough) return [];
  const { times, probes } = breakthrough;
  const concentrations = concentrationsIn(fields);
  const atProbes = summary.probes.flatMap(({ at }, i) =>
    concentrations.map(([name]) => ({
      label: `${name} at ${pointText(at)}`,
      x: times,
      y: everyStep?.probes[i][name] ?? probes[i],
    })),
  );
  const pumped = Object.entries(everyStep?.wells ?? {}).map(
    ([name, { concentration }]) => [name, concentration] as const,
  );
  const inWater = [...pumped, ...Object.entries(everyStep?.effluent ?? {})]
    .map(([label, y]) => ({ label, x: times, y }))
    .filter(({ y }) => y.some(Boolean));
  return [...withTails("In the water that leaves", inWater), ...withTails("At the probes", atProbes)];
}

export function report(result: Result, animations: readonly FieldAnimation[]): Section[] {
  const { summary, fields, breakthrough, mesh } = result;
  const { transport } = summary;
  if (!transport || !breakthrough) return [];
  const concentrations = concentrationsIn(fields);
  const { times, outflow, present } = breakthrough;
  const note = `${transport.scheme}, ${plural(transport.substeps, "sub-step")}`;
  const items = [
    { label: "Steps", value: grouped(transport.steps), note },
    { label: "Least c", value: transport.min },
    { label: "Greatest c", value: transport.max },
    { label: "Solute error", value: transport.massError, note: "relative to the solute present" },
  ];
  const maps = concentrations.map(([name, field], k): Block => {
    if (animations[k]?.times.length) return { type: "slider", animation: animations[k] };
    return (plot) =>
      plot.fieldMap(field, {
        ...concentrationMap(name, mesh, result),
        title: `${TITLES[name]} at the end`,
      });
  });
  const picture = noteInPlaceOfMaps(mesh) ?? maps;
  const leaving = Object.entries(outflow)
    .map(([label, totals]) => ({ label, x: times, y: rates(times, totals) }))
    .filter(({ y }) => y.some(Boolean));
  const plots = [
    ...breakthroughPlots(result),
    ...curvePlots("Leaving through boundaries", "solute per time", leaving),
    ...curvePlots("In the domain", "solute", [{ x: times, y: present }]),
  ];
  const curves = [
    ...figuresOf(result, plots),
    ...tableBlock(table(summary), "Over the whole run; what has entered is negative outflow."),
  ];
  const files = new Map([[BREAKTHROUGH_FILE, breakthroughTable(breakthrough, concentrations[0][0], result)]]);
  return [
    { place: 10, heading: "Solute", blocks: [{ type: "keyFigures", items }, ...picture] },
    { place: 20, heading: "Breakthrough curves", blocks: curves, files },
  ];
}

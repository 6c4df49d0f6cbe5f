// What each scenario changes: its drawdown, and where its water comes from.

import { boundingBox, type NodalField } from "@dualpore/mesh";
import type { FieldMapOptions, LinePlotOptions, Range, Table } from "@dualpore/plot";
import { type Block, type Drawing, noteInPlaceOfMaps, paragraph, type Section, tableBlock } from "../../core/blocks.ts";
import { curvePlots, figuresOf, MOST_CURVES } from "../../core/curves.ts";
import { endText } from "../../core/dates.ts";
import type { Result, ScenarioResult, ScenarioSummary } from "../../core/types.ts";
import { labelOf, tableInUnits } from "../../core/units.ts";
import { isRadialLine, slicesOf, titleOf, viewsOf, wellMarks } from "../../core/views.ts";
import { pointText, quote } from "../../words.ts";
import { mapOf } from "../maps/geotiff.ts";
import { landmarks } from "../maps/site.ts";

/** A change below this share of the largest is the solver's noise. */
const NOISE = 1e-6;
/** Contours reach down to this share of the greatest drawdown. */
const LEAST_LEVEL = 1 / 300;

/** The lines of the budget that have changed, from the largest change down. */
export function changedTerms(terms: Readonly<Record<string, number>>): string[] {
  const sizes = Object.entries(terms).map(([name, change]) => ({ name, size: Math.abs(change) }));
  sizes.sort((a, b) => b.size - a.size);
  return sizes.filter(({ size }) => size > NOISE * sizes[0].size).map(({ name }) => name);
}

/** Levels of 1, 2 and 5 times a power of ten, as a cone is steep at its well and flat far out. A rise is negative. */
function levelsOf({ values }: NodalField): number[] {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), 0));
  const size = Math.max(most, -least);
  if (size === 0) return [];
  const powers = [-3, -2, -1, 0].map((step) => step + Math.floor(Math.log10(size)));
  const round = powers.flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  const levels = round.filter((level) => level >= LEAST_LEVEL * size);
  return [...levels.map((level) => -level).reverse(), ...levels].filter((level) => level > least && level < most);
}

/** The part of a 2D mesh that the outermost contour encloses, with a margin. */
function windowOf({ mesh, cellOffsets, cellNodes, values }: NodalField, least: number): FieldMapOptions["window"] {
  const [whole, low, high] = [boundingBox(mesh), [Infinity, Infinity], [-Infinity, -Infinity]];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const nodes = cellNodes.subarray(cellOffsets[cell], cellOffsets[cell + 1]);
    for (const axis of nodes.some((node) => values[node] >= least) ? [0, 1] : []) {
      low[axis] = Math.min(low[axis], mesh.cellCentres[2 * cell + axis] - mesh.cellSizes[cell]);
      high[axis] = Math.max(high[axis], mesh.cellCentres[2 * cell + axis] + mesh.cellSizes[cell]);
    }
  }
  const margin = Math.max(high[0] - low[0], high[1] - low[1]) / 8;
  const range = (axis: number): Range => [
    Math.max(whole.min[axis], low[axis] - margin),
    Math.min(whole.max[axis], high[axis] + margin),
  ];
  return { x: range(0), y: range(1) };
}

/** A cone is steep at its well and flat far out, so its colours go by the logarithm. A rise has a map of its own. */
export function drawdownMaps({ result, drawdowns }: ScenarioResult): Block[] {
  const { dim } = result.mesh;
  const parts = drawdowns.flatMap((drawdown, i) => {
    const signs = [1, -1].map((sign) => ({
      sign,
      levels: levelsOf(drawdown).flatMap((at) => (sign * at > 0 ? sign * at : [])),
    }));
    const shown = dim > 1 ? signs.filter(({ levels }) => levels.length > 0) : [];
    return (shown.length > 0 ? shown : [{ sign: 1, levels: [] }]).map(({ sign, levels }) => ({
      network: i === 0 ? ("macro" as const) : ("micro" as const),
      word: sign > 0 ? "drawdown" : "rise",
      field: sign > 0 ? drawdown : { ...drawdown, values: drawdown.values.map((value) => -value) },
      levels,
    }));
  });
  return viewsOf(result).flatMap((view) =>
    parts.map<Block>(({ network, word, field, levels }) => (plot) => {
      const [least, most] = [Math.min(...levels), field.values.reduce((a, b) => Math.max(a, b))];
      return plot.fieldMap(field, {
        title: titleOf(result, network, word),
        label: labelOf(result, "level", word),
        colourMap: "pale",
        contours: dim > 1 && levels,
        meshLines: false,
        ...(levels.length > 0 && {
          log: true,
          range: [least, most],
          window: dim === 2 ? windowOf(field, least) : undefined,
        }),
        ...view,
        xLog: isRadialLine(result),
        facets: landmarks(result, view),
        ...wellMarks(result, view),
      });
    }),
  );
}

/** In 3D, those of the report's first plan. */
function contoursOf({ result, drawdowns }: ScenarioResult): Drawing {
  const plan = slicesOf(result).find(({ axis }) => axis === "z") ?? ({ axis: "z" } as const);
  const cut = result.mesh.dim === 3 ? plan : undefined;
  return (plot) =>
    drawdowns.flatMap((field, i) =>
      plot.contourLines(field, { cut, contours: levelsOf(field) }).map(({ level, points }) => ({
        points,
        properties: { network: i === 0 ? "macro" : "micro", drawdown: level },
      })),
    );
}

function curves({ result, change }: ScenarioResult): LinePlotOptions[] {
  if (!change) return [];
  const { times, budget, probes, wells = {} } = change;
  const peakOf = (list: readonly number[]): number => list.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  const peaks = Object.fromEntries(Object.entries(budget).map(([name, list]) => [name, peakOf(list)]));
  const terms = changedTerms(peaks).filter((name) => !Object.hasOwn(result.summary.wells ?? {}, name));
  const flows = terms.map((label) => ({ label, x: times.slice(1), y: budget[label].slice(1) }));
  const levels = [
    ...probes.map((lists, i) => [pointText(result.summary.probes[i].at), lists.h1 ?? lists.p1] as const),
    ...Object.entries(wells).map(([name, lists]) => [name, lists.head ?? lists.pressure] as const),
  ].flatMap(([label, list]) => (list ? { label, x: times, y: list.map((value) => -value) } : []));
  // The new well and its neighbours belong in the first plot.
  if (levels.length > MOST_CURVES) levels.sort((a, b) => peakOf(b.y) - peakOf(a.y));
  return [
    ...curvePlots("Depletion: the change of each inflow", "net inflow", flows),
    ...curvePlots("Drawdown in time", "drawdown", levels),
  ];
}

function budgetTable({ budget: { terms }, volumes }: ScenarioSummary["change"]): Table {
  const names = [...new Set([...changedTerms(terms), ...changedTerms(volumes ?? {})])];
  const rows = names.map((name) => [name, terms[name], ...(volumes ? [volumes[name]] : [])]);
  return { columns: ["Change of", "net inflow", ...(volumes ? ["volume over the run"] : [])], rows };
}

function sectionOf(base: Result, name: string, scenario: ScenarioResult, summary: ScenarioSummary): Section {
  const { result, drawdowns } = scenario;
  const when = summary.time ? ` at ${endText(summary, summary.time.end)}` : "";
  const caption = `The scenario less the case${when}. A river whose net inflow rises is depleted by as much.`;
  const blocks = [
    ...(noteInPlaceOfMaps(result.mesh) ?? drawdownMaps(scenario)),
    ...figuresOf(result, curves(scenario)),
    paragraph(
      `Drawdown is the case's head less the scenario's${when}. In plots and files a rise is a negative drawdown.`,
    ),
    ...tableBlock(tableInUnits(result, budgetTable(summary.change)), caption),
  ];
  const [drawing, , ...grids] = summary.files;
  const size = base.presentation?.geotiff;
  return {
    place: -1,
    heading: `What the scenario ${quote(name)} changes`,
    blocks,
    drawings: new Map(drawing ? [[drawing.replace(/\.geojson$/, ""), contoursOf(scenario)]] : []),
    maps: new Map(grids.map((file) => [file, () => mapOf(result, drawdowns[0], size)])),
  };
}

export function report(result: Result): Section[] {
  return Object.entries(result.summary.scenarios ?? {}).map(([name, summary]) =>
    sectionOf(result, name, result.scenarios?.get(name) as ScenarioResult, summary),
  );
}

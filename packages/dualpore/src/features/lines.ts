import { type Line, sampleLine, type Table } from "@dualpore/io";
import { cellField, fromAllRanks, locatePoint, type Mesh, ownsCell } from "@dualpore/mesh";
import { type FieldName, flowAt } from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, paragraph } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { Result } from "../core/types.ts";
import { plotInUnits } from "../core/units.ts";
import { lineFileNames } from "../file-names.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { onAnyRank } from "../model/cells.ts";
import { outside } from "../model/checker.ts";
import { pointText } from "../words.ts";

/** With the maps' own cap, this keeps a report under 5 MB. */
const MOST_PLOTTED_LINES = 12;

const points = v.optional(
  "Samples along the line, ends included. Default: 200.",
  v.constant(v.wholeNumbers(2, LIMITS.linePoints)),
);
const schema = z.strictObject({
  from: v.about("Its first point.", v.point),
  to: v.about("Its last point.", v.point),
  points,
});
const keys = { lines: v.optional("Named segments along which to write and plot the fields.", v.named(schema)) };

type Spec = v.SpecOf<typeof keys>;

function linesOf({ lines = {} }: Spec): Map<string, Line> {
  return new Map(Object.entries(lines).map(([name, { from, to, points = 200 }]) => [name, { from, to, points }]));
}

function meets({ from, to, points }: Line, mesh: Mesh): boolean {
  for (let i = 0; i < points; i++) {
    const point = from.map((start, axis) => start + ((to[axis] - start) * i) / (points - 1));
    if (locatePoint(mesh, point)) return true;
  }
  return false;
}

/** `sampleLine` on the whole mesh: each point's row comes from the rank that owns its cell. Collective. */
function sampleWholeLine({ mesh, fields }: Result, line: Line): Table {
  if (!mesh.part) return sampleLine(fields, line);
  const marks = new Float64Array(mesh.cellCount).map((_, cell) => Number(ownsCell(mesh, cell)));
  const { columns, rows } = sampleLine({ ...fields, owned: cellField(mesh, marks) }, line);
  const own = [...rows.entries()].filter(([, row]) => row.at(-1) === 1);
  const claimed = new Map(fromAllRanks(mesh, own).flat());
  return { columns: columns.slice(0, -1), rows: rows.map((row, at) => (claimed.get(at) ?? row).slice(0, -1)) };
}

/** Puts the true well's values in the rows. Between the nodes round it, the fields themselves are too blunt. Collective. */
function withTrueWells({ solution, fields, mesh }: Result, { columns, rows }: Table): Table {
  if (!Object.values(solution.problem.wells ?? {}).some(({ at }) => at)) return { columns, rows };
  const sharpened = rows.map(([distance, ...row]) => {
    const point = row.splice(0, mesh.dim) as number[];
    const values = Object.entries(fields).flatMap(([shown, { components }]) => {
      const [sampled, name] = [row.splice(0, components), shown.replace(/^h/, "p")];
      return (/^[pu][12]$/.test(name) && flowAt(solution, name as FieldName, point)) || sampled;
    });
    return [distance, ...point, ...values];
  });
  return { columns, rows: sharpened };
}

function linePlots(result: Result, name: string, { columns, rows }: Table, xLabel: string): Block[] {
  const column = (index: number): (number | null)[] => rows.map((row) => row[index] as number | null);
  const plot = (prefix: string, yLabel: string): Block => {
    const series = columns.flatMap((label, index) =>
      label.startsWith(prefix) ? [{ label, x: column(0), y: column(index) }] : [],
    );
    return ({ linePlot }) => linePlot(plotInUnits(result, { title: name, series, xLabel, yLabel }));
  };
  const u1 = result.fields.h2 || result.fields.p2 ? "macro-pore velocity" : "velocity";
  const labels = { c: "concentration", p: "pressure", h: "head", u1, u2: "micro-pore velocity" };
  return Object.entries(labels).flatMap(([prefix, label]) =>
    columns.some((each) => each.startsWith(prefix)) ? plot(prefix, label) : [],
  );
}

/** The fields along straight lines, as tables and plots. */
export const lines = {
  keys,
  check(spec, mesh, checker) {
    const all = linesOf(spec);
    if (all.size > LIMITS.lines) return checker.fail(["lines"], `a case may have at most ${LIMITS.lines} lines`);
    for (const [name, line] of all) {
      const path = ["lines", name];
      const fitting = (["from", "to"] as const).map((end) => checker.fits(line[end], mesh.dim, [...path, end]));
      if (fitting.includes(false)) continue;
      if (`${line.from}` === `${line.to}`) checker.fail(path, "starts and ends at the same point");
      else if (!onAnyRank(mesh, meets(line, mesh))) checker.fail(path, `all its points are ${outside(mesh)}`);
    }
  },
  start({ model }) {
    const all = linesOf(model.spec);
    return {
      measure: () => (all.size > 0 ? { lines: lineFileNames(all.keys()) } : {}),
      result: () => ({ lines: all }),
    };
  },
  report(result) {
    const fileNames = lineFileNames(result.lines.keys());
    const files = new Map<string, Table>();
    const blocks: Block[] = [];
    for (const [name, line] of result.lines) {
      const samples = withTrueWells(result, sampleWholeLine(result, line));
      files.set(fileNames[name], samples);
      if (files.size > MOST_PLOTTED_LINES) continue;
      blocks.push(...linePlots(result, name, samples, `distance from ${pointText(line.from, 6)}`));
    }
    if (files.size > MOST_PLOTTED_LINES) blocks.push(paragraph("The other lines are in their CSV files."));
    return [{ place: 40, heading: "Lines", blocks, files }];
  },
} satisfies Feature<Spec>;

// Expands each entry that has `each` into one for every row of its table or layer.

import { type CasePath, type Place, pathText } from "../input/issues.ts";
import { type Tree, treeOf } from "../input/tree.ts";
import { LIMITS } from "../limits.ts";
import type { Checker } from "../model/checker.ts";
import { isLayer, readPoints } from "../model/layers.ts";
import { readRows, type TableSpec, tableKeys } from "../model/records.ts";
import { foreignUnitIn } from "../model/value-units.ts";
import { grouped, listed, quote } from "../words.ts";
import { columnKey, type TableRow } from "./entries.ts";

/** The headings that are taken for each column that a table needs, with the likeliest first. */
const HEADINGS = {
  name: ["name", "id", "well", "borehole", "spring", "station", "site", "brunnen", "messstelle"],
  x: ["x", "easting", "east", "rechtswert"],
  y: ["y", "northing", "north", "hochwert"],
};
/** What is observed in a well, rather than at a point. */
const OF_WELLS: readonly unknown[] = ["head", "pressure", "rate", "concentration"];

interface Site extends TableRow {
  readonly name: string;
  readonly at: readonly number[] | undefined;
  readonly source: Place;
}

/** Warns of a column in foreign units that one of an entry's values uses with no factor, other than a diameter's half. */
function warnOfUnits(file: string, headings: readonly string[], entry: Tree, checker: Checker): void {
  const unscaled = [...(entry.children?.values() ?? [])]
    .map(({ scalar }) => `${scalar}`.toLowerCase())
    .filter((text) => !/\*|\/(?!\s*2$)/.test(text));
  for (const heading of headings) {
    const unit = foreignUnitIn(heading, checker.frame.spec.units);
    if (unit && unscaled.some((text) => text.split(/[^\p{L}\p{Nd}_]+/u).includes(columnKey(heading))))
      checker.warn([
        `${file}: the values of ${quote(heading)} are taken as they stand; multiply them by a factor that turns them into the case's units`,
      ]);
  }
}

/** The rows of a table or a layer. Their places are left out unless they are `placed`. */
async function sitesIn(
  file: string,
  entry: Tree,
  decimal: TableSpec["decimal"],
  placed: boolean,
  path: CasePath,
  checker: Checker,
): Promise<Site[] | undefined> {
  const hasPoints = isLayer(file);
  const table = await (hasPoints ? readPoints(file, path, checker) : readRows(file, { decimal }, path, checker));
  if (!table) return undefined;
  warnOfUnits(file, "fullHeadings" in table ? table.fullHeadings : table.headings, entry, checker);
  const fail = (message: string): undefined => checker.fail(path, message);
  const keys = table.headings.map(columnKey);
  const twice = keys.find((key, column) => key !== "" && keys.indexOf(key) < column);
  if (twice) return fail(`${file} has two columns called ${quote(twice)}`);
  const needed = placed && !hasPoints ? (["name", "x", "y"] as const) : (["name"] as const);
  const columns = needed.map((role) => keys.indexOf(HEADINGS[role].find((key) => keys.includes(key)) ?? role));
  if (columns.includes(-1))
    return fail(`${file} needs the columns ${listed(needed)}, and has ${listed(table.headings.map(quote)) || "none"}`);
  if (table.rows.length === 0) return fail(`${file} has no rows`);
  if (table.rows.length > LIMITS.entries) return fail(`${file} may have at most ${grouped(LIMITS.entries)} rows`);
  const sites: Site[] = [];
  for (const row of table.rows) {
    const { line, cells, texts } = row;
    const place = hasPoints ? `${file}, feature ${line}` : `${file}:${line}`;
    const name = (texts[columns[0]] ?? "").trim();
    if (name === "" || name === "__proto__") return fail(`${place}: it needs a name`);
    const stray = columns.slice(1).find((column) => cells[column] === undefined);
    if (stray !== undefined)
      return fail(`${place}: ${table.headings[stray]} must be a number, not ${quote(texts[stray] ?? "")}`);
    const at =
      "at" in row ? (row.at as number[]).slice(0, 2) : columns.slice(1).map((column) => cells[column] as number);
    const named = new Map(keys.map((key, column) => [key, { value: cells[column], text: texts[column] ?? "" }]));
    sites.push({
      name,
      at: placed ? at : undefined,
      place,
      cells: named,
      source: hasPoints ? { source: place } : { source: file, line },
    });
  }
  return sites;
}

/** A section of entries without `each`. It adds the rows from which the new ones come to `rows`. */
export async function expanded(
  section: Tree,
  path: readonly string[],
  rows: Map<string, TableRow>,
  checker: Checker,
): Promise<Tree> {
  const children = new Map<string, Tree>();
  for (const [label, entry] of section.children ?? []) {
    const keys = new Map(entry.children);
    const file = keys.get("each")?.scalar;
    if (typeof file !== "string") {
      children.set(label, entry);
      continue;
    }
    const here = [...path, label, "each"];
    const decimal = tableKeys.decimal.safeParse(keys.get("decimal")?.scalar).data;
    keys.delete("each");
    if (decimal && !keys.has("file")) keys.delete("decimal");
    const point = keys.get("at");
    const [x, y, height] = point?.children?.values() ?? [];
    // In a solid, at: [x, y, …] gives each row's point a height.
    const hasHeight = x?.scalar === "x" && y?.scalar === "y" && height !== undefined;
    const isPlaced = !hasHeight && ["at", "well", "boundary", "line", "region"].some((key) => keys.has(key));
    const inWell = !isPlaced && path[0] === "observations" && OF_WELLS.includes(keys.get("of")?.scalar);
    for (const site of (await sitesIn(
      file.replaceAll("\\", "/"),
      entry,
      decimal,
      !isPlaced && !inWell,
      here,
      checker,
    )) ?? []) {
      const { name, at, place, source } = site;
      const rival = section.children?.get(name);
      if (children.has(name) || (rival && !rival.children?.has("each"))) {
        const other = rows.get(pathText([...path, name]))?.place ?? "the case";
        checker.fail(here, `${place}: the name ${quote(name)} is taken, in ${other}`);
        break;
      }
      const own = new Map(keys);
      if (at) own.set("at", treeOf(at, source));
      if (at && hasHeight) own.get("at")?.children?.set("2", height);
      if (inWell) own.set("well", treeOf(name, source));
      children.set(name, { ...entry, children: own });
      rows.set(pathText([...path, name]), site);
    }
  }
  return { ...section, children };
}

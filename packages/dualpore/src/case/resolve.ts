// Reads the tables and rasters that a case's expressions use, and compiles the case again with them.

import type { Series } from "../expression/series.ts";
import { spanOf } from "../features/time.ts";
import { replaced, subtree, type Tree } from "../input/tree.ts";
import type { Checker } from "../model/checker.ts";
import { gridProperties, isRasterProperty } from "../model/grids.ts";
import { readShapes } from "../model/layers.ts";
import { readRecord } from "../model/records.ts";
import { SeriesReader, type SeriesSpec } from "../model/series.ts";
import { listed, quote } from "../words.ts";
import { expanded } from "./each.ts";
import { ENTRY_SECTIONS, type TableRow } from "./entries.ts";
import { isSeries } from "./parameters.ts";
import type { CaseDocument } from "./parse.ts";

const MOST_NAMED = 5;

/** A parameter's series by owner. Of a table with `by`, only the rows of the case's own `entries` are held against the run. */
async function seriesOf(
  name: string,
  spec: SeriesSpec,
  end: number,
  entries: ReadonlySet<string>,
  checker: Checker,
): Promise<Map<string, Series | undefined>> {
  const [{ series: source, by }, path] = [spec, ["parameters", name]];
  const isFile = typeof source === "string";
  for (const key of isFile ? [] : (["columns", "by", "dateOrder", "decimal", "missing"] as const))
    if (spec[key] !== undefined) checker.fail([...path, key], "describes a file, and there is none");
  const records = isFile
    ? await readRecord(source, spec, [...path, "series"], checker)
    : new Map([["", source.map(([time, value], line) => ({ time, value, line }))]]);
  const reader = new SeriesReader(spec, path, end, checker);
  const found = new Map<string, Series | undefined>();
  for (const [owner, rows] of records ?? []) {
    const isUsed = by === undefined || entries.has(owner);
    found.set(owner, isUsed ? reader.read(rows, by === undefined ? undefined : owner) : undefined);
    if (isUsed && !found.get(owner)) return found;
  }
  const unused = [...found.keys()].filter((owner) => !found.get(owner)).map(quote);
  const shown =
    unused.length > MOST_NAMED ? [...unused.slice(0, MOST_NAMED), `${unused.length - MOST_NAMED} more`] : unused;
  if (unused.length > 0)
    checker.warn([
      `${source} has rows for ${listed(shown)}, but the case has nothing of that name, so they are left out.`,
    ]);
  checker.warn(reader.warnings);
  return found;
}

/**
 * The case with its series and rasters in its expressions, and with an entry for each row of the tables that `each` names.
 * @throws {CaseError} if it needs files, and they or the case have mistakes.
 */
export async function resolved(document: CaseDocument, checker: Checker): Promise<CaseDocument> {
  const { spec, issues } = document;
  let { tree } = document;
  const series = Object.entries(spec.parameters ?? {}).filter((each): each is [string, SeriesSpec] =>
    isSeries(each[1]),
  );
  const grids = [...gridProperties(spec.parameters, ["parameters"])];
  const entriesIn = (): [string, Tree][] =>
    ENTRY_SECTIONS.flatMap((path) => [...(subtree(tree, path)?.children ?? [])]);
  const hasEach = entriesIn().some(([, entry]) => entry.children?.has("each"));
  if (series.length + grids.length === 0 && !hasEach) return document;
  if (issues.length > 0) throw document.error([]);

  // The mesh's layers may set the coordinate system into which points and rasters are moved.
  if (spec.mesh) await readShapes(spec.mesh, checker);
  for (const [grid, path] of grids) if (isRasterProperty(grid)) await checker.raster(grid.raster, [...path, "raster"]);
  const rows = new Map<string, TableRow>(document.files?.rows);
  for (const path of ENTRY_SECTIONS) {
    const section = subtree(tree, path);
    if (section) tree = replaced(tree, path, await expanded(section, path, rows, checker));
  }
  const names = new Set(entriesIn().map(([name]) => name));
  const end = spanOf(spec)?.end ?? 0;
  const records = new Map<string, Map<string, Series | undefined>>();
  for (const [name, given] of series) records.set(name, await seriesOf(name, given, end, names, checker));
  if (checker.faults.length > 0) throw document.error(checker.faults);
  return document.withFiles(tree, { series: records, rasters: checker.rasters, rows }, checker.warnings);
}

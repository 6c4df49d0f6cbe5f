import { type DrawnLine, writeCsv, writeGeoJson, writePvtu, writeVtu, writeVtuLines } from "@dualpore/io";
import { type Mesh, type NodalField, withoutGhosts } from "@dualpore/mesh";
import * as plot from "@dualpore/plot";
import { FEATURES } from "../case/schema.ts";
import type { Drawing } from "../core/blocks.ts";
import { calendarIn, withDates } from "../core/dates.ts";
import type { Result } from "../core/types.ts";
import { drawingFiles, FITTED_FILE, REPORT_FILE, SUMMARY_FILE } from "../file-names.ts";
import { report } from "./report.ts";
import { summaryJson } from "./summary.ts";

/** One file of a run's results. */
export interface OutputFile {
  /** A bare file name, safe on every system. */
  readonly name: string;
  /** Its bytes, made as they are read, once. */
  readonly chunks: Iterable<Uint8Array>;
}

function* encoded(text: () => string): Iterable<Uint8Array> {
  yield new TextEncoder().encode(text());
}

export function textFile(name: string, text: () => string): OutputFile {
  return { name, chunks: encoded(text) };
}

/** `STEM.vtu`; or for a part of a mesh, this rank's `STEM-rankN.vtu`, and on the first rank `STEM.pvtu`. */
export function* vtkFiles(
  stem: string,
  mesh: Mesh,
  fields: Readonly<Record<string, NodalField>>,
): Iterable<OutputFile> {
  if (!mesh.part) return yield { name: `${stem}.vtu`, chunks: writeVtu(mesh, fields, { sharePoints: true }) };
  const { rank, size } = mesh.part.ranks;
  const names = Array.from({ length: size }, (_, each) => `${stem}-rank${each}.vtu`);
  const own = withoutGhosts(mesh, fields);
  if (rank === 0) yield textFile(`${stem}.pvtu`, () => writePvtu(names, own.fields));
  yield { name: names[rank], chunks: writeVtu(own.mesh, own.fields) };
}

function* drawn(stem: string, drawing: Drawing, crs: string | undefined): Iterable<OutputFile> {
  const [geoJson, vtk] = drawingFiles(stem);
  let made: DrawnLine[] | undefined;
  const lines = (): DrawnLine[] => (made ??= drawing(plot));
  yield textFile(geoJson, () => writeGeoJson(lines(), crs));
  yield { name: vtk, chunks: { [Symbol.iterator]: () => writeVtuLines(lines())[Symbol.iterator]() } };
}

/**
 * The files of a result: `solution.vtu`, a CSV file for each line, `report.html` and `summary.json`. On a cluster all
 * ranks must call it; each gets its piece of `solution.pvtu`, and the first gets the rest. With transport
 * there is `breakthrough.csv` too, and the report plays `animation`, or one for each concentration. Observations add
 * `misfit.csv`, and a fit adds `fitted.yaml`. Paths, capture zones and contours each add a GeoJSON and a VTU file,
 * and `geotiff` adds its maps.
 */
export function* outputFiles(
  result: Result,
  animation: plot.FieldAnimation | readonly plot.FieldAnimation[] = [],
): Iterable<OutputFile> {
  yield* vtkFiles("solution", result.mesh, result.fields);
  const sections = FEATURES.flatMap((feature) => feature.report?.(result, [animation].flat()) ?? []);
  if (result.mesh.part?.ranks.rank) return;
  const calendar = calendarIn(result.summary);
  for (const { files = [] } of sections)
    for (const [name, table] of files) yield textFile(name, () => writeCsv(withDates(table, calendar)));
  for (const { drawings = [] } of sections)
    for (const [stem, drawing] of drawings) yield* drawn(stem, drawing, result.presentation?.crs);
  for (const { maps = [] } of sections)
    for (const [name, make] of maps) yield { name, chunks: { [Symbol.iterator]: () => [make()].values() } };
  const { fittedCase } = result;
  if (fittedCase) yield textFile(FITTED_FILE, () => fittedCase);
  yield textFile(REPORT_FILE, () => report(result, sections));
  yield textFile(SUMMARY_FILE, () => summaryJson(result.summary));
}

import { type Table, writeCsv } from "@dualpore/io";
import type { FieldAnimation } from "@dualpore/plot";
import { gridFiles, sampleWholeLine } from "../cluster/files.ts";
import type { Result } from "../run/solve.ts";
import { summaryJson } from "../run/summary.ts";
import { BREAKTHROUGH_FILE, lineFileNames, SUMMARY_FILE } from "./names.ts";
import { report } from "./report.ts";
import { breakthroughTable } from "./transport.ts";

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

/**
 * The files of a result: `solution.vtu`, a CSV file for each line, `report.html` and `summary.json`. On a cluster all
 * ranks must call it; each gets its piece of `solution.pvtu`, and the first gets the rest. With transport
 * there is `breakthrough.csv` too, and the report plays `animation` if it is given.
 */
export function* outputFiles(result: Result, animation?: FieldAnimation): Iterable<OutputFile> {
  const { mesh, fields, lines, summary, breakthrough } = result;
  yield* gridFiles("solution", mesh, fields);
  const fileNames = lineFileNames(lines.keys());
  const tables = new Map<string, Table>();
  for (const [name, line] of lines) tables.set(name, sampleWholeLine(mesh, fields, line));
  if (mesh.part?.ranks.rank) return;
  for (const [name, table] of tables) {
    yield { name: fileNames[name], chunks: encoded(() => writeCsv(table)) };
  }
  if (breakthrough) {
    yield {
      name: BREAKTHROUGH_FILE,
      chunks: encoded(() => writeCsv(breakthroughTable(summary, breakthrough))),
    };
  }
  yield { name: "report.html", chunks: encoded(() => report(result, tables, animation)) };
  yield { name: SUMMARY_FILE, chunks: encoded(() => summaryJson(summary)) };
}

import { sampleLine, type Table, writeCsv, writeVtu } from "@dualpore/io";
import type { Result } from "../run/solve.ts";
import { summaryJson } from "../run/summary.ts";
import { lineFileNames, SUMMARY_FILE } from "./names.ts";
import { report } from "./report.ts";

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

/** The files of a result: `solution.vtu`, a CSV file for each line, `report.html` and `summary.json`. */
export function* outputFiles(result: Result): Iterable<OutputFile> {
  const { mesh, fields, lines, summary } = result;
  yield { name: "solution.vtu", chunks: writeVtu(mesh, fields) };
  const fileNames = lineFileNames(lines.keys());
  const tables = new Map<string, Table>();
  for (const [name, line] of lines) {
    const table = sampleLine(fields, line);
    tables.set(name, table);
    yield { name: fileNames[name], chunks: encoded((): string => writeCsv(table)) };
  }
  yield { name: "report.html", chunks: encoded((): string => report(result, tables)) };
  yield { name: SUMMARY_FILE, chunks: encoded((): string => summaryJson(summary)) };
}

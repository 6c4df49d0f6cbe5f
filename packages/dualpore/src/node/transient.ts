import type { ParsedCase } from "../case/parse.ts";
import { outputFiles } from "../output/files.ts";
import { CHECKPOINT_FILE, SERIES_FILE } from "../output/names.ts";
import { solve } from "../run/solve.ts";
import type { SolveOptions } from "../run/steady.ts";
import type { RunOptions, RunResult } from "./run.ts";
import { saveFiles } from "./save.ts";
import { SeriesWriter } from "./series.ts";

/** Solves a case with transport, and writes its steps to `out` as they come. */
export async function runInTime(
  parsed: ParsedCase,
  options: SolveOptions,
  out: string,
  { resume, signal }: RunOptions,
): Promise<RunResult> {
  const writer = new SeriesWriter(out, parsed);
  const result = await solve(parsed, {
    ...options,
    readFile: options.readFile && writer.watching(options.readFile),
    resume: resume ? writer.resume.bind(writer) : undefined,
    onStep: writer.record.bind(writer),
  });
  options.onProgress?.({ stage: "write" });
  const files = await saveFiles(out, outputFiles(result, writer.animationOn(result.mesh)), signal);
  return { ...result, files: [SERIES_FILE, ...files, CHECKPOINT_FILE] };
}

import { type TimeStep, writePvd } from "@dualpore/io";
import type { Ranks } from "@dualpore/mesh";
import type { ParsedCase } from "../case/parse.ts";
import type { RunOptions, RunResult } from "../node/run.ts";
import { saveFiles } from "../node/save.ts";
import { clearForSeries } from "../node/series.ts";
import { outputFiles } from "../output/files.ts";
import { SERIES_FILE, stepFile } from "../output/names.ts";
import { solve } from "../run/solve.ts";
import type { SolveOptions } from "../run/steady.ts";
import type { Step } from "../run/transient.ts";
import { gridFiles } from "./files.ts";

/** Solves a case with transport on all ranks. Each step's pieces and the index that lists them appear together. */
export async function runPiecesInTime(
  parsed: ParsedCase,
  options: SolveOptions,
  out: string,
  ranks: Ranks,
  { signal }: RunOptions,
): Promise<RunResult> {
  const series: TimeStep[] = [];
  const onStep = async ({ step, steps, time, isOutput, fields }: Step): Promise<void> => {
    if (step === 0 && ranks.rank === 0) clearForSeries(out);
    if (!isOutput) return;
    const stem = stepFile(step, steps).replace(/\.vtu$/, "");
    series.push({ time, file: `${stem}.pvtu` });
    const index = ranks.rank === 0 ? [{ name: SERIES_FILE, chunks: [Buffer.from(writePvd(series))] }] : [];
    await saveFiles(out, [...gridFiles(stem, fields.c.mesh, fields), ...index], undefined, ranks);
  };
  const result = await solve(parsed, { ...options, onStep });
  options.onProgress?.({ stage: "write" });
  return { ...result, files: [SERIES_FILE, ...(await saveFiles(out, outputFiles(result), signal, ranks))] };
}

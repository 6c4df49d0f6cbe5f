import { nodeThreads } from "@dualpore/solvers/node";
import { documentOf } from "../case/parse.ts";
import { asksForPetsc, refuseSeveralProcesses } from "../cluster/launcher.ts";
import { type Result, solve } from "../run/solve.ts";
import type { Progress } from "../run/steady.ts";
import { checkWritable } from "./folder.ts";
import { type CaseFile, readCaseFile } from "./read.ts";
import { saveFiles } from "./save.ts";

/** Options of `runCaseFile`. */
export interface RunOptions {
  /** Changes to the case, each `KEY.PATH=VALUE`. */
  readonly set?: readonly string[];
  /** The folder for the results. Without it nothing is written. */
  readonly out?: string;
  /** Default: one for each core; with PETSc, one. */
  readonly threads?: number;
  /** Bytes that the run may take. Default: the machine's memory. */
  readonly memoryLimit?: number;
  /** Goes on from the checkpoint in `out` of a case with transport. If there is none, the run starts at t = 0. */
  readonly resume?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  /** Abandons the writing of results. It cannot reach the solve, which does not yield. */
  readonly signal?: AbortSignal;
}

/** A result, with the names of the files written for it. */
export interface RunResult extends Result {
  readonly files: readonly string[];
}

/**
 * Solves a case file, as `dualpore run` does.
 * @throws {CaseError | SolverError | OutputError | ClusterError}
 */
export async function runCaseFile(path: string, run: RunOptions = {}): Promise<RunResult> {
  const file = readCaseFile(path, run.set);
  if (asksForPetsc(file.parsed)) return (await import("../cluster/run.ts")).runOnCluster(file, run);
  refuseSeveralProcesses(file.parsed);
  return solveAndSave(file, run);
}

export async function solveAndSave({ parsed, options }: CaseFile, run: RunOptions): Promise<RunResult> {
  const { out, onProgress, signal } = run;
  const ranks = options.cluster?.world;
  if (out !== undefined) checkWritable(out);
  const memoryLimit = run.memoryLimit ?? options.memoryLimit;
  const solveOptions = { ...options, memoryLimit, threads: nodeThreads(run.threads), onProgress };
  if (out !== undefined && documentOf(parsed).spec.transport) {
    if (ranks) return (await import("../cluster/series.ts")).runPiecesInTime(parsed, solveOptions, out, ranks, run);
    return (await import("./transient.ts")).runInTime(parsed, solveOptions, out, run);
  }
  const result = await solve(parsed, solveOptions);
  if (out === undefined) return { ...result, files: [] };
  onProgress?.({ stage: "write" });
  // Loaded late, so that a run without output does not pay for the plotting code.
  const { outputFiles } = await import("../output/files.ts");
  const files = await saveFiles(out, outputFiles(result), signal, ranks);
  if (!ranks?.rank) (await import("./series.ts")).removeSeries(out);
  return { ...result, files };
}

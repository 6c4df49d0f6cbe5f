import { availableParallelism, hostname } from "node:os";
import { nodeThreads } from "@dualpore/solvers/node";
import { documentOf } from "./case/parse.ts";
import { asksForPetsc, refuseSeveralProcesses } from "./cluster/launcher.ts";
import { onAllRanks } from "./cluster/session.ts";
import type { Progress, Result } from "./core/types.ts";
import { checkWritable } from "./disk/folder.ts";
import { machineMemory, mostThreads } from "./disk/memory.ts";
import { readWithPlugins } from "./disk/plugins.ts";
import type { CaseFile } from "./disk/read.ts";
import { solve } from "./solve.ts";

/** Options of `runCaseFile`. */
export interface RunOptions {
  /** Changes to the case, each `KEY.PATH=VALUE`. */
  readonly set?: readonly string[];
  /** The paths of modules that each export a `Plugin` as their default, as `--plugin` takes them. */
  readonly pluginFiles?: readonly string[];
  /** The folder for the results. Without it nothing is written. */
  readonly out?: string;
  /** Default: one for each core; with PETSc, one. */
  readonly threads?: number;
  /** Bytes that the run may take. Default: the machine's memory. */
  readonly memoryLimit?: number;
  /** Goes on from the checkpoint in `out` of a run in time. If there is none, the run starts at t = 0. */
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
  const { parsed, options } = await readWithPlugins(path, run.set, run.pluginFiles);
  if (!asksForPetsc(parsed)) {
    refuseSeveralProcesses(parsed);
    return solveAndSave({ parsed, options }, run);
  }
  const { threads = 1 } = run;
  return onAllRanks(documentOf(parsed), threads, (cluster) => {
    const sharing = cluster.world.gather(hostname()).filter((name) => name === hostname()).length;
    const memoryLimit = machineMemory(sharing);
    return solveAndSave({ parsed, options: { ...options, memoryLimit, cluster } }, { ...run, threads });
  });
}

export async function solveAndSave(
  { parsed, options }: CaseFile,
  run: RunOptions,
  solver: typeof solve = solve,
): Promise<RunResult> {
  const { out, onProgress, memoryLimit = options.memoryLimit } = run;
  const threads = nodeThreads(Math.min(run.threads ?? availableParallelism(), mostThreads()));
  const settings = { ...options, memoryLimit, threads, onProgress };
  if (out === undefined) return { ...(await solver(parsed, settings)), files: [] };
  checkWritable(out);
  // Loaded late, so that a run without output does not pay for the plotting code.
  const { ResultWriter } = await import("./disk/writer.ts");
  const writer = new ResultWriter(out, parsed, options.cluster?.world, options.plugins);
  try {
    const result = await solver(parsed, {
      ...settings,
      onProgress(progress) {
        writer.renew();
        onProgress?.(progress);
      },
      readFile: options.readFile && writer.watching(options.readFile),
      readIncluded: options.readFile && writer.watching(options.readFile, true),
      readAside: options.readFile,
      resume: run.resume ? () => writer.resume() : undefined,
      onStep: (step) => writer.record(step),
    });
    onProgress?.({ stage: "write" });
    return { ...result, files: await writer.finish(result, run.signal) };
  } finally {
    writer.close();
  }
}

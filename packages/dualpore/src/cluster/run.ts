import { hostname } from "node:os";
import type { Petsc } from "@dualpore/petsc";
import { nodeThreads } from "@dualpore/solvers/node";
import { documentOf } from "../case/parse.ts";
import { checkWritable } from "../node/folder.ts";
import type { CaseFile } from "../node/read.ts";
import type { RunOptions, RunResult } from "../node/run.ts";
import { saveFiles } from "../node/save.ts";
import { solve } from "../run/solve.ts";
import { onAllRanks } from "./session.ts";

/** Solves a case file as one of the ranks that a launcher has started, or as the only one. */
export function runOnCluster({ parsed, options }: CaseFile, run: RunOptions): Promise<RunResult> {
  const { out, onProgress, signal, threads = 1 } = run;
  return onAllRanks(documentOf(parsed), threads, async (cluster: Petsc): Promise<RunResult> => {
    const { world } = cluster;
    if (out !== undefined) checkWritable(out);
    const sharing = world.gather(hostname()).filter((name: string): boolean => name === hostname()).length;
    const memoryLimit = run.memoryLimit ?? (options.memoryLimit ?? Number.POSITIVE_INFINITY) / sharing;
    const result = await solve(parsed, { ...options, memoryLimit, threads: nodeThreads(threads), onProgress, cluster });
    if (out === undefined) return { ...result, files: [] };
    onProgress?.({ stage: "write" });
    const { outputFiles } = await import("../output/files.ts");
    return { ...result, files: await saveFiles(out, outputFiles(result), signal, world) };
  });
}

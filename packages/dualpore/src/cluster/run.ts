import { hostname } from "node:os";
import { documentOf } from "../case/parse.ts";
import type { CaseFile } from "../node/read.ts";
import { type RunOptions, type RunResult, solveAndSave } from "../node/run.ts";
import { onAllRanks } from "./session.ts";

/** Solves a case file as one of the ranks that a launcher has started, or as the only one. */
export function runOnCluster({ parsed, options }: CaseFile, run: RunOptions): Promise<RunResult> {
  const { threads = 1 } = run;
  const document = documentOf(parsed);
  return onAllRanks(document, threads, (cluster) => {
    if (run.resume) {
      throw document.error([{ path: ["solver", "kind"], message: "a run with petsc keeps no checkpoint to --resume" }]);
    }
    const sharing = cluster.world.gather(hostname()).filter((name) => name === hostname()).length;
    const memoryLimit = options.memoryLimit && options.memoryLimit / sharing;
    return solveAndSave({ parsed, options: { ...options, memoryLimit, cluster } }, { ...run, threads });
  });
}

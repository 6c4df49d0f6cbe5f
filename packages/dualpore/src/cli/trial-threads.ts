// A fit's runs, side by side. Each thread runs the command's own bundle, whose `main` then calls `serveTrials`.

import { parentPort, Worker, workerData } from "node:worker_threads";
import { nodeThreads } from "@dualpore/solvers/node";
import { CaseDocument } from "../case/parse.ts";
import { loadPlugins } from "../disk/plugins.ts";
import { filesBeside } from "../disk/read.ts";
import { type Outcome, type Trial, Trials } from "../fit/trial.ts";
import type { Tree } from "../input/tree.ts";

interface Job {
  readonly path: string;
  /** Plain data would lose the order of names that are numbers. */
  readonly tree: Tree;
  readonly threads: number;
  readonly pluginFiles?: readonly string[];
}

export async function serveTrials(): Promise<void> {
  const { path, tree, threads, pluginFiles }: Job = workerData;
  const document = new CaseDocument(undefined, tree, [], await loadPlugins(pluginFiles));
  const trials = new Trials(document, { ...filesBeside(path), threads: nodeThreads(threads) });
  parentPort?.on("message", async (trial: Trial) => parentPort?.postMessage(await trials.attempt(trial)));
}

export class TrialThreads {
  private readonly workers: Worker[];
  /** Rejects when a thread fails, or the fit is stopped. */
  private readonly broken: Promise<never>;

  /** Shares the job's `threads` among `count` runs at a time. */
  constructor(job: Job, count: number, signal: AbortSignal) {
    const options = { workerData: { ...job, threads: Math.floor(job.threads / count) } };
    this.workers = Array.from({ length: count }, () => new Worker(__filename, options));
    this.broken = new Promise((_, reject) => {
      for (const worker of this.workers) worker.on("error", reject);
      signal.addEventListener("abort", () => reject(signal.reason));
    });
    this.broken.catch(() => this.close());
  }

  get size(): number {
    return this.workers.length;
  }

  async run(trials: readonly Trial[]): Promise<(Outcome | string)[]> {
    const outcomes: (Outcome | string)[] = [];
    const waiting = trials.entries();
    const work = async (worker: Worker): Promise<void> => {
      for (const [i, trial] of waiting) {
        worker.postMessage(trial);
        outcomes[i] = await new Promise((resolve) => worker.once("message", resolve));
      }
    };
    await Promise.race([this.broken, Promise.all(this.workers.map(work))]);
    return outcomes;
  }

  close(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
  }
}

import { availableParallelism } from "node:os";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { documentOf } from "../case/parse.ts";
import { asksForPetsc, launch } from "../cluster/launcher.ts";
import { addressLimit, machineMemory } from "../disk/memory.ts";
import { readWithPlugins } from "../disk/plugins.ts";
import { type FitOptions, type FitProgress, fit } from "../fit/fit.ts";
import { solveAndSave } from "../run-file.ts";
import { plural, rounded } from "../words.ts";
import { STOP_SIGNALS } from "./restart.ts";
import { present, type RunFlags, settingsOf } from "./run.ts";
import { printError, statusLine } from "./terminal.ts";
import { TrialThreads } from "./trial-threads.ts";

/** Each thread must load the code and warm up, which pays only once some runs together, or the fit so far, take so many milliseconds. */
const WORTH_THREADS = { batch: 2000, fit: 6000 };

function bestText({ rmse, parameters }: FitProgress, digits: number): string {
  const values = Object.entries(parameters).map(([name, value]) => `${name} ${rounded(value, digits)}`);
  return `RMSE ${rounded(rmse, 4)}${values.length > 0 ? ` with ${values.join(", ")}` : ""}`;
}

export async function fitCase(path: string, flags: RunFlags & { samples?: number; seed?: number }): Promise<void> {
  const { out, set } = settingsOf(path, flags);
  const file = await readWithPlugins(path, set, flags.plugin);
  const { parsed } = file;
  if (asksForPetsc(parsed) || launch().size > 1) {
    const message =
      "a fit shares its runs among one machine's cores; start one process, with another solver than petsc";
    throw documentOf(parsed).error([{ path: ["solver", "kind"], message }]);
  }
  const { threads = availableParallelism(), samples, seed } = flags;
  if (seed !== undefined && samples === undefined) printError("warning: --seed has no effect without --samples.");
  const [draw, began, controller] = [statusLine(), Date.now(), new AbortController()];
  const { signal } = controller;
  let best: FitProgress | undefined;
  let sampled: number | undefined;
  let room: number | undefined;
  let pool: TrialThreads | undefined;
  const show = (): void => {
    const state = best ? `iteration ${best.iteration}: ${bestText(best, 3)}` : "Solving the start";
    const now = sampled === undefined ? state : `${sampled} of ${plural(samples ?? 0, "sample")}`;
    draw?.(`${((Date.now() - began) / 1000).toFixed(0)} s  ${now}`);
  };
  const endSearch = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
    clearInterval(ticker);
    pool?.close();
  };
  // A second signal finds no handler, and ends the process at once.
  const stop = (): void => {
    endSearch();
    controller.abort();
    draw?.("");
    const when = sampled === undefined ? "" : ` after ${sampled} of ${plural(samples ?? 0, "sample")}`;
    if (best) printError(`Interrupted${when}. Finishing the best run: ${bestText(best, 6)}.`);
  };
  const ticker = setInterval(show, 1000);
  const options: FitOptions = {
    signal,
    samples,
    seed,
    onSamples(done) {
      sampled = done;
    },
    onSlow(warning) {
      draw?.("");
      if (draw) printError(warning);
    },
    onImprovement(progress) {
      if (!best) for (const name of STOP_SIGNALS) process.on(name, stop);
      best = progress;
      show();
    },
    movePath: (named) =>
      out === undefined || isAbsolute(named)
        ? named
        : relative(out, resolve(dirname(path), named)).replaceAll(sep, "/"),
  };
  let pace: number | undefined;
  const spread: FitOptions["spread"] = async (trials, here) => {
    const from = Date.now();
    // Most of a first run's time is the warming up.
    pace ??= (from - began) / 4;
    if (!pool && pace * trials.length < WORTH_THREADS.batch && from - began < WORTH_THREADS.fit) {
      const outcomes = await here(trials);
      pace = (Date.now() - from) / trials.length;
      return outcomes;
    }
    // The first run, which was made here, has shown what each takes.
    room ??= Math.floor(machineMemory() / (1024 * process.resourceUsage().maxRSS)) - 1;
    const count = Math.max(1, Math.min(threads, trials.length, room));
    // Samples may use more threads than a Jacobian's few runs did.
    if (!pool || pool.size < count) {
      pool?.close();
      pool = new TrialThreads(
        { path, tree: documentOf(parsed).tree, threads, pluginFiles: flags.plugin },
        count,
        signal,
      );
    }
    return pool.run(trials);
  };
  // Each thread reserves more addresses than `ulimit -v` is likely to allow.
  const search = addressLimit() === Infinity ? { ...options, spread, abreast: threads } : options;
  show();
  // A checkpoint of the fitted run must not pass for one of the case as it starts.
  const marked = { ...file, parsed: { ...parsed, data: { fitted: parsed.data } } };
  const result = await solveAndSave(marked, { out, threads, onProgress: endSearch }, (_, settings) =>
    fit(parsed, { ...settings, ...search }),
  ).finally(() => {
    endSearch();
    draw?.("");
  });
  present(result, out, flags);
  if (!result.summary.fit?.converged || signal.aborted) process.exitCode = 1;
}

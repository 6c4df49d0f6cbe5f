import { basename, join } from "node:path";
import { FEATURES } from "../case/schema.ts";
import type { Progress } from "../core/types.ts";
import { resultFolderName } from "../file-names.ts";
import { summaryJson, summaryTables } from "../output/summary.ts";
import { type RunResult, runCaseFile } from "../run-file.ts";
import { plural, rounded } from "../words.ts";
import { progressDisplay } from "./progress.ts";
import { STOP_SIGNALS } from "./restart.ts";
import { paragraphs, print, printWarnings, tableText } from "./terminal.ts";

export interface RunFlags {
  readonly out?: string;
  readonly output: boolean;
  readonly resume?: boolean;
  readonly json?: boolean;
  readonly set?: string[];
  readonly plugin?: string[];
  readonly solver?: string;
  readonly threads?: number;
}

function resultText(result: RunResult, out: string | undefined): string {
  const { summary, files } = result;
  const { title, cells, unknowns, solver, seconds } = summary;
  const iterations = solver.iterations > 0 ? `, ${plural(solver.iterations, "iteration")}` : "";
  const head = [
    title,
    `Solved ${plural(unknowns, "unknown")} on ${plural(cells, "cell")} in ${seconds.total.toFixed(2)} s`,
    `Solver: ${solver.name}${iterations}, residual ${rounded(solver.residual, 2)}`,
    ...FEATURES.map((feature) => feature.headline?.(summary)),
  ];
  return paragraphs(
    head.filter(Boolean).join("\n"),
    ...summaryTables(summary, result).map(tableText),
    out === undefined ? "" : `Results in ${out}: ${files.join(", ")}`,
  );
}

export function present(
  result: RunResult,
  out: string | undefined,
  { json }: RunFlags,
  told: readonly string[] = [],
): void {
  printWarnings(result.summary.warnings.filter((warning) => !told.includes(warning)));
  print(json ? summaryJson(result.summary).trimEnd() : resultText(result, out));
}

export function settingsOf(path: string, flags: RunFlags): { out?: string; set: string[] } {
  const out = flags.output ? (flags.out ?? join("results", resultFolderName(basename(path)))) : undefined;
  const set = [...(flags.set ?? []), ...(flags.solver ? [`solver.kind=${flags.solver}`] : [])];
  return { out, set };
}

export async function run(path: string, flags: RunFlags): Promise<void> {
  const { out, set } = settingsOf(path, flags);
  const display = progressDisplay();
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  const told: string[] = [];
  const onProgress = (progress: Progress): void => {
    if (progress.warning && !told.includes(progress.warning)) {
      display?.clear();
      printWarnings([progress.warning]);
      told.push(progress.warning);
    }
    // Signals are left alone while solving, so that the system ends the process at once: a handler would have to wait.
    // They are caught while results are written, to clear away half-written files before ending likewise.
    if (progress.stage === "write") for (const name of STOP_SIGNALS) process.on(name, abort);
    display?.show(progress);
  };
  const { threads, resume, plugin: pluginFiles } = flags;
  const result = await runCaseFile(path, { set, pluginFiles, out, threads, resume, signal, onProgress }).finally(() => {
    display?.clear();
    for (const name of STOP_SIGNALS) process.off(name, abort);
    if (signal.aborted) process.kill(process.pid, signal.reason);
  });
  if (!result.mesh.part?.ranks.rank) present(result, out, flags, told);
}

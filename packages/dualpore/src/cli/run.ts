import { join, parse } from "node:path";
import { type RunResult, runCaseFile } from "../node/run.ts";
import { safeName } from "../output/names.ts";
import { adaptTable, errorTable, outflowTable, probeTable, soluteTable } from "../output/tables.ts";
import type { Progress } from "../run/steady.ts";
import { summaryJson } from "../run/summary.ts";
import { plural, rounded } from "../words.ts";
import { progressDisplay } from "./progress.ts";
import { paragraphs, print, printWarnings, tableText } from "./terminal.ts";

interface RunFlags {
  readonly out?: string;
  readonly output: boolean;
  readonly resume?: boolean;
  readonly json?: boolean;
  readonly set?: string[];
  readonly solver?: string;
  readonly threads?: number;
}

const STOP_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

function resultText({ summary, files }: RunResult, out: string | undefined): string {
  const { title, cells, unknowns, solver, seconds, massBalance, transport } = summary;
  const iterations = solver.iterations > 0 ? `, ${plural(solver.iterations, "iteration")}` : "";
  const head = [
    title,
    `Solved ${plural(unknowns, "unknown")} on ${plural(cells, "cell")} in ${seconds.total.toFixed(2)} s`,
    `Solver: ${solver.name}${iterations}, residual ${rounded(solver.residual, 2)}`,
    `Worst cell's mass imbalance: ${rounded(massBalance.conserved, 2)}`,
    transport &&
      `Transport: ${plural(transport.steps, "step")} to t = ${rounded(transport.time)}, c from ${rounded(transport.min)} to ${rounded(transport.max)}, solute error ${rounded(transport.massError, 2)}`,
  ];
  return paragraphs(
    head.filter(Boolean).join("\n"),
    tableText(adaptTable(summary), Number.POSITIVE_INFINITY),
    tableText(outflowTable(summary)),
    tableText(soluteTable(summary)),
    tableText(probeTable(summary)),
    tableText(errorTable(summary)),
    out === undefined ? "" : `Results in ${out}: ${files.join(", ")}`,
  );
}

/**
 * Signals are left alone while solving, so that the system ends the process at once: a handler would have to wait for
 * the solve. They are caught only while results are written, to clear away half-written files before ending likewise.
 */
async function interruptibly<Value>(
  work: (signal: AbortSignal, catchSignals: () => void) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  try {
    return await work(controller.signal, () => {
      for (const name of STOP_SIGNALS) process.once(name, abort);
    });
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, abort);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}

export async function run(path: string, flags: RunFlags): Promise<void> {
  const out = flags.output ? (flags.out ?? join("results", safeName(parse(path).name))) : undefined;
  const set = [...(flags.set ?? []), ...(flags.solver ? [`solver.kind=${flags.solver}`] : [])];
  const display = progressDisplay();
  const result = await interruptibly((signal, catchSignals) => {
    const onProgress = (progress: Progress): void => {
      if (progress.stage === "write") catchSignals();
      display?.show(progress);
    };
    return runCaseFile(path, { set, out, threads: flags.threads, resume: flags.resume, signal, onProgress }).finally(
      display?.clear,
    );
  });
  if (result.mesh.part?.ranks.rank) return;
  printWarnings(result.summary.warnings);
  print(flags.json ? summaryJson(result.summary).trimEnd() : resultText(result, out));
}

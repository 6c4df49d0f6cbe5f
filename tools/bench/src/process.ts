import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Summary } from "dualpore";

export interface Run {
  readonly seconds: number;
  /** The peak resident size, summed over processes. */
  readonly megabytes: number;
  readonly summary: Summary;
}

/** How the FEniCSx code runs a case: the fastest setting that was found for it. */
export interface PeerSetting {
  readonly ranks: number;
  readonly solver: string;
  readonly options?: string;
}

/** On standard error, the letters of two ranks' figures would mingle. */
const PEAKS = join(tmpdir(), `dualpore-peaks-${process.pid}`);
export const TIME = ["/usr/bin/time", "-a", "-o", PEAKS, "-f", "peak=%M"];
export const COMMAND = [process.execPath, benchPath("../../packages/dualpore/bin/dualpore.js")];
export const PYTHON = "/usr/bin/python3";
/** One thread for each of a peer's processes. */
export const PEER_ENV = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  PYTHONDONTWRITEBYTECODE: "1",
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
};
const REPEATS = 3;

export function benchPath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function timeProcess(
  [command, ...args]: readonly string[],
  env: Record<string, string> = {},
  cwd?: string,
): Omit<Run, "summary"> & { stdout: string } {
  writeFileSync(PEAKS, "");
  const start = performance.now();
  const run = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28, env: { ...process.env, ...env } });
  const seconds = (performance.now() - start) / 1000;
  const figures = readFileSync(PEAKS, "utf8");
  rmSync(PEAKS);
  if (run.status !== 0)
    throw new Error(`${command} failed: ${run.error?.message ?? `${run.stderr}${run.stdout.slice(-1000)}`.trim()}`);
  const peaks = [...figures.matchAll(/peak=(\d+)/g)].map((match: RegExpExecArray): number => Number(match[1]) / 1024);
  return { seconds, megabytes: peaks.reduce((sum: number, peak: number): number => sum + peak, 0), stdout: run.stdout };
}

/** The run of median time. */
export function median<T extends { readonly seconds: number }>(run: () => T, repeats = REPEATS): T {
  return Array.from({ length: repeats }, run).sort((a: T, b: T): number => a.seconds - b.seconds)[repeats >> 1];
}

/** The whole process of the built command. */
export function runOurs(name: string, flags: readonly string[] = [], repeats = REPEATS): Run {
  // The peer solves the paper's discrete problem.
  const settings = ["--json", "--no-output", "--set", "method.variant=paper"];
  const words = [...TIME, ...COMMAND, "run", benchPath(`cases/${name}.yaml`), ...settings, ...flags];
  const { stdout, ...run } = median((): ReturnType<typeof timeProcess> => timeProcess(words), repeats);
  return { ...run, summary: JSON.parse(stdout) };
}

/** The FEniCSx code's assembly and solve alone, without its start-up, mesh and form compilation. */
export function runPeer(name: string, { ranks, solver, options = "" }: PeerSetting): Run {
  const script = [
    benchPath("peer/solve.py"),
    benchPath(`cases/${name}.yaml`),
    "--solver",
    solver,
    "--tolerance",
    "1e-8",
  ];
  const { stdout, megabytes } = timeProcess(["mpirun", "-n", `${ranks}`, ...TIME, PYTHON, ...script], {
    ...PEER_ENV,
    PEER_OPTIONS: options,
  });
  const summary: Summary = JSON.parse(stdout.slice(stdout.indexOf("{")).replace(/-?\b(NaN|Infinity)\b/g, "null"));
  return { seconds: summary.seconds.assemble + summary.seconds.solve, megabytes, summary };
}

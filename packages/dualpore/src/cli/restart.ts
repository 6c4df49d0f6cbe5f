import { spawn } from "node:child_process";
import { addressLimit } from "../disk/memory.ts";

/** The signals by which a user or a scheduler ends a run. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

const NO_GUARD_PAGES = "--disable-wasm-trap-handler";
const PAGE = 65536;

/**
 * Node reserves 10 GiB of addresses for each WebAssembly memory, which `ulimit -v` soon refuses. Only a flag at its
 * start prevents that, so under a limit this runs the command again as a child, and returns true.
 */
export function restartUnderAddressLimit(): boolean {
  const limit = addressLimit();
  if (limit === Infinity || process.execArgv.includes(NO_GUARD_PAGES)) return false;
  if (!process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES)) return false;
  // Each memory still reserves all that it may grow to. A run has up to three, and Node needs room of its own.
  const pages = Math.min(PAGE, Math.floor((limit - 2 ** 30) / 4 / PAGE));
  const flags = [NO_GUARD_PAGES, `--wasm-max-mem-pages=${Math.max(pages, 1024)}`];
  // MPICH's launcher and Slurm's talk to a rank through this descriptor.
  const pmi = Number(process.env.PMI_FD);
  const stdio = Array.from({ length: pmi > 2 ? pmi + 1 : 3 }, (_, each) => (each < 3 || each === pmi ? each : null));
  // glibc would reserve 64 MiB more for each thread.
  const env = { MALLOC_ARENA_MAX: "2", ...process.env };
  const child = spawn(process.execPath, [...flags, ...process.execArgv, ...process.argv.slice(1)], { stdio, env });
  const forward = (signal: NodeJS.Signals): boolean => child.kill(signal);
  for (const name of STOP_SIGNALS) process.on(name, forward);
  child.on("exit", (status, signal) => {
    for (const name of STOP_SIGNALS) process.off(name, forward);
    process.exitCode = status ?? 1;
    if (signal) process.kill(process.pid, signal);
  });
  return true;
}

import { spawnSync } from "node:child_process";
import { describe, it } from "vitest";

const succeeds = (command: string, ...words: string[]) => spawnSync(command, words).status === 0;

const installed =
  succeeds("mpirun", "--version") &&
  Boolean(process.env.DUALPORE_PETSC || process.env.PETSC_DIR || succeeds("pkg-config", "--exists", "PETSc"));

/** A suite that needs PETSc and MPI. Without them it is skipped, unless DUALPORE_REQUIRE_TOOLS is set. */
export function withPetsc(name: string, suite: () => void) {
  if (installed) return describe(name, suite);
  const reason = "PETSc is not installed (apt-get install libpetsc-real-dev openmpi-bin)";
  if (!process.env.DUALPORE_REQUIRE_TOOLS) return describe.skip(`${name}: ${reason}`, suite);
  return it(name, () => {
    throw new Error(reason);
  });
}

/** Open MPI must be told to share cores and to stay off the network. MPICH does both, and knows none of these flags. */
const launcherFlags = /Open MPI|OpenRTE/.test(String(spawnSync("mpirun", ["--version"]).stdout))
  ? "--quiet --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 --mca pml ob1 --mca btl self,vader".split(" ")
  : [];

/** Runs Node on some ranks of this machine, which may have fewer cores. A run that hangs is ended, with no status. */
export function mpirun(ranks: number, words: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const env = { ...process.env, OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1", ...options.env };
  const command = [...launcherFlags, "-n", String(ranks), process.execPath, ...words];
  const run = spawnSync("mpirun", command, { cwd: options.cwd, env, encoding: "utf8", timeout: 100_000 });
  return { status: run.error ? null : run.status, stdout: run.stdout, stderr: run.stderr };
}

import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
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

/** Open MPI is told to share cores, to stay off the network and to print no notices. MPICH ignores all this. */
const OPEN_MPI = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  // Up to version 4.
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_orte_execute_quiet: "1",
  // From version 5.
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
};

/** Open MPI 5 cannot be told to leave this out. */
const EXIT_NOTICE = /^-+\nprterun detected that one or more processes exited.*?\n-+\n/ms;

/** Runs Node on some ranks of this machine, which may have fewer cores. A run that hangs is ended, with no status. */
export function mpirun(ranks: number, words: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const env = { ...process.env, ...OPEN_MPI, ...options.env };
  const command = ["--bind-to", "none", "-n", String(ranks), process.execPath, ...words];
  const patience = { timeout: 280_000, killSignal: "SIGKILL" };
  const run = spawnSync("mpirun", command, { cwd: options.cwd, env, encoding: "utf8", ...patience });
  return { status: run.error ? null : run.status, stdout: run.stdout, stderr: run.stderr.replace(EXIT_NOTICE, "") };
}

/** Bundles a program with the packages' sources for ranks to run. It lands beside the node_modules that have koffi. */
export function bundled(program: string) {
  const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
  const outfile = here(`../node_modules/.cache/${basename(program, ".ts")}.mjs`);
  const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
  const settings = { bundle: true, platform: "node", format: "esm", external: ["koffi"], banner } as const;
  buildSync({ ...settings, tsconfig: here("../../../tsconfig.json"), entryPoints: [program], outfile });
  return outfile;
}

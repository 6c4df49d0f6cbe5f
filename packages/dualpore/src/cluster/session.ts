import type { Petsc } from "@dualpore/petsc";
import type { CaseDocument } from "../case/parse.ts";
import { ClusterError, mergedError, reportOf, translated } from "./failure.ts";
import { launch, reportedHere } from "./launcher.ts";

/** MPI starts once in a process, and PETSc's options with it. */
let session: { readonly petsc: Petsc; readonly options: string; state: "sound" | "failed" | "stuck" } | undefined;

/** MPI is ended last of all, so that no rank exits, and has the launcher kill the rest, before the first has spoken. */
function leave(status: number): void {
  if (!session) return;
  const { petsc, state } = session;
  if (state === "stuck" || (state === "sound" && status !== 0 && petsc.world.size > 1)) petsc.world.abort(status || 1);
  else petsc.finish();
}

async function start(options: string, threads: number): Promise<NonNullable<typeof session>> {
  // The BLAS under PETSc would otherwise start a thread for every core on every rank.
  process.env.OMP_NUM_THREADS ??= String(threads);
  const petsc = await (await import("@dualpore/petsc")).startPetsc(options);
  session = { petsc, options, state: "sound" };
  process.once("exit", leave);
  return session;
}

/**
 * Runs `work` on every rank. If it throws on any, all throw one error, which only the first rank should report.
 */
export async function onAllRanks<Result>(
  document: CaseDocument,
  threads: number,
  work: (petsc: Petsc) => Promise<Result>,
): Promise<Result> {
  const options = document.spec.solver?.petscOptions ?? "";
  const running =
    session ??
    (await start(options, threads).catch((error) => {
      throw translated(error, document);
    }));
  const { world } = running.petsc;
  if (running.options !== options) throw new ClusterError("PETSc's options cannot change within one process");
  if (world.size < launch().size) {
    const cause = "use the launcher of the MPI that PETSc was built with, or give srun --mpi=pmix or --mpi=pmi2";
    throw new ClusterError(`${launch().size} processes were started, but PETSc sees ${world.size}; ${cause}`);
  }
  try {
    running.state = "sound";
    const result = await work(running.petsc);
    // No rank may call the run a success before all have finished.
    world.gather(null);
    return result;
  } catch (caught) {
    const own = translated(caught, document);
    const reports = world.shareFailure(reportOf(own));
    const error = reports ? mergedError(reports) : Object(own);
    running.state = reports ? "failed" : "stuck";
    reportedHere.set(error, !reports || world.rank === 0);
    throw error;
  }
}

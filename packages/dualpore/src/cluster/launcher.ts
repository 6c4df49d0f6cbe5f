import { fstatSync, writeSync } from "node:fs";
import { documentOf, type ParsedCase } from "../case/parse.ts";
import { isMapping } from "../input/tree.ts";

/** The variables in which Open MPI, MPICH and Slurm give a process the number of its fellows, and its own. */
const LAUNCHERS = [
  ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
  ["PMI_SIZE", "PMI_RANK"],
  ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
];

/** Long enough for a launcher to end the other processes once the first has failed. */
const WAIT_FOR_FIRST_MS = 10_000;

/** How this process was launched, as far as the environment tells without MPI. */
export function launch(): { size: number; rank: number; variable?: string } {
  const found = LAUNCHERS.find(([size]) => process.env[size] !== undefined);
  if (!found) return { size: 1, rank: 0 };
  const [size, rank] = found.map((name) => Number(process.env[name]) || 0);
  return { size, rank, variable: found[0] };
}

/** It reads the raw data, so that a mistake elsewhere in `solver` does not hide the kind. */
export function asksForPetsc({ data }: ParsedCase): boolean {
  return isMapping(data) && isMapping(data.solver) && data.solver.kind === "petsc";
}

/** Without PETSc, each of several processes would solve the whole case and write to the same folder. */
export function refuseSeveralProcesses(parsed: ParsedCase): void {
  const { size, variable } = launch();
  if (size <= 1) return;
  const message = `only petsc can share a run among ${size} processes (${variable} is set); add --solver petsc, or start one process`;
  throw documentOf(parsed).error([{ path: ["solver", "kind"], message }]);
}

/** Errors for which it is settled whether this rank reports them. */
export const reportedHere = new WeakMap<object, boolean>();

/**
 * Whether this process should print an error, so that a run has one message. Before MPI has started the processes
 * cannot agree, so the others give the first time to fail likewise, which ends them all.
 */
export async function shouldReport(error: unknown): Promise<boolean> {
  const settled = reportedHere.get(error as object);
  if (settled !== undefined) return settled;
  if (launch().rank > 0) await new Promise((resolve) => setTimeout(resolve, WAIT_FOR_FIRST_MS));
  return true;
}

/**
 * Has Hydra, MPICH's launcher, end the other processes after an error that they have not heard of. It ignores a process
 * that fails before MPI has started, for which the rest would wait for ever. The request is that of PMI-1.
 */
export function endOtherProcesses(error: unknown, status: number): void {
  // Slurm offers PMI too, but refuses the request. It does not set this variable.
  const underHydra = process.env.MPI_LOCALNRANKS !== undefined;
  if (!underHydra || reportedHere.has(error as object) || launch().size <= 1) return;
  const descriptor = Number(process.env.PMI_FD);
  try {
    if (fstatSync(descriptor).isSocket()) writeSync(descriptor, `cmd=abort exitcode=${status}\n`);
  } catch {
    // The line was not passed on to this process, or MPI has ended and closed it.
  }
}

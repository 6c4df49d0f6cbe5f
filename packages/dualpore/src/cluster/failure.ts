import type { PetscError } from "@dualpore/petsc";
import { SolverError, type SolverFailure } from "@dualpore/solvers";
import type { CaseDocument } from "../case/parse.ts";
import { OutputError } from "../disk/folder.ts";
import { CaseError, type CaseIssue, pathText } from "../input/issues.ts";
import { messageOf } from "../words.ts";

/** PETSc or MPI is missing or unfit, or has failed. */
export class ClusterError extends Error {
  override readonly name = "ClusterError";
}

/** An error as plain data, which can go to other ranks. */
export interface FailureReport {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly reason?: string;
  readonly issues?: readonly CaseIssue[];
}

/** Errors are known by name, as `@dualpore/petsc` is loaded only when it is needed. */
export function translated(error: unknown, document: CaseDocument): unknown {
  if (!(error instanceof Error) || error.name !== "PetscError") return error;
  const { reason, message } = error as PetscError;
  if (reason === "memory") return new SolverError("memory", message);
  const blameOptions = reason === "call" && document.spec.solver?.petscOptions !== undefined;
  return blameOptions ? document.error([{ path: ["solver", "petscOptions"], message }]) : new ClusterError(message);
}

/** Nothing, for a rank that only stopped because another did. */
export function reportOf(error: unknown): FailureReport | undefined {
  const { name = "Error", stack, reason, issues } = Object(error) as Partial<FailureReport>;
  return name === "RankFailure" ? undefined : { name, message: messageOf(error), stack, reason, issues };
}

/** Each rank meets a bad value in a place of its own. The lowest rank's account of each value is kept. */
function mergedIssues(reports: readonly FailureReport[]): CaseIssue[] {
  const merged: CaseIssue[] = [];
  for (const { issues = [] } of reports) {
    const known = new Set(merged.map(({ path }) => pathText(path)));
    merged.push(...issues.filter(({ path }) => !known.has(pathText(path))));
  }
  return merged;
}

/** The one error that all ranks throw: every mistake in the case, or else what the lowest failed rank met. */
export function mergedError(all: readonly (FailureReport | undefined)[]): Error {
  const reports = all.filter((report): report is FailureReport => report !== undefined);
  const issues = mergedIssues(reports);
  if (issues.length > 0) return new CaseError(issues);
  const [{ name, message, stack, reason }] = reports;
  if (name === "SolverError") return new SolverError(reason as SolverFailure, message);
  if (name === "OutputError")
    return Object.assign(new OutputError(reason as OutputError["reason"], "", ""), { message });
  return Object.assign(name === "ClusterError" ? new ClusterError(message) : new Error(message), { stack });
}

import type { NodalField } from "@dualpore/mesh";
import type { Result } from "./types.ts";

/** Heads that differ by less than this share of their size are the same to a solver. */
export const SAME = 1e-9;

function isNear({ values }: NodalField, level: number): boolean {
  return values.every((value) => Math.abs(value - level) <= SAME * Math.abs(level));
}

/** Whether the heads are the same everywhere at the end, so that all velocities are round-off. */
export function isLevel({ solution, fields, mesh }: Result): boolean {
  const { problem, p1, p2 } = solution;
  const isDriven = problem.bodyForce || problem.macro.bodyForce || mesh.part;
  return !isDriven && [p1, ...((fields.h2 ?? fields.p2) ? [p2] : [])].every((field) => isNear(field, p1.values[0]));
}

/** Whether no water has moved in all the run, as in a case that only its scenarios disturb. */
export function isAtRest(result: Result): boolean {
  const { solution, summary, start, turns, everyStep } = result;
  if (!isLevel(result) || turns?.high || turns?.low || (start && !isNear(start, solution.p1.values[0]))) return false;
  const given = ["recharge", "source"].flatMap((name) => everyStep?.budget[name] ?? summary.budget?.terms[name] ?? []);
  const levels = [...(everyStep?.probes ?? []), ...Object.values(everyStep?.wells ?? {})].flatMap(
    ({ h1, p1, head, pressure }) => h1 ?? p1 ?? head ?? pressure ?? [],
  );
  // A flow without storage may have moved and left no trace in its heads.
  const hasNoPast = everyStep === undefined || start !== undefined || summary.transport?.flowSolves === 1;
  return (
    hasNoPast && !given.some(Boolean) && levels.every((level) => Math.abs(level - levels[0]) <= SAME * Math.abs(level))
  );
}

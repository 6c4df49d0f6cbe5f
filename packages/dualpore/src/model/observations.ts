import type { Line } from "@dualpore/io";
import { boundingBox, locatePoint, type Mesh } from "@dualpore/mesh";
import type { CasePath } from "../case/issues.ts";
import type { Spec } from "../case/schema.ts";
import { onAnyRank } from "../cluster/share.ts";
import { Expression } from "../expression/graph.ts";
import { LIMITS } from "../limits.ts";
import { pointText } from "../words.ts";
import type { Checker } from "./checker.ts";

export function linesOf(spec: Partial<Spec>): Map<string, Line> {
  const lines = new Map<string, Line>();
  for (const [name, { from, to, points = 200 }] of Object.entries(spec.lines ?? {}))
    lines.set(name, { from, to, points });
  return lines;
}

function outside(mesh: Mesh): string {
  const { min, max } = boundingBox(mesh);
  return `outside the mesh, which lies between ${pointText(min)} and ${pointText(max)}`;
}

function checkPoint(point: readonly number[], path: CasePath, mesh: Mesh, checker: Checker): void {
  if (checker.fits(point, mesh.dim, path) && !onAnyRank(mesh, locatePoint(mesh, point) !== undefined)) {
    checker.fail(path, `${pointText(point)} is ${outside(mesh)}`);
  }
}

function meets({ from, to, points }: Line, mesh: Mesh): boolean {
  for (let i = 0; i < points; i++) {
    const point = from.map((start, axis) => start + ((to[axis] - start) * i) / (points - 1));
    if (locatePoint(mesh, point)) return true;
  }
  return false;
}

function checkLine(line: Line, path: CasePath, mesh: Mesh, checker: Checker): void {
  const fitting = [
    checker.fits(line.from, mesh.dim, [...path, "from"]),
    checker.fits(line.to, mesh.dim, [...path, "to"]),
  ];
  if (fitting.includes(false)) return;
  if (line.from.every((start, axis) => start === line.to[axis])) {
    checker.fail(path, "starts and ends at the same point");
  } else if (!onAnyRank(mesh, meets(line, mesh))) checker.fail(path, `all its points are ${outside(mesh)}`);
}

/** Finds, before the solve, what would make a probe, a line or an error norm fail after it. */
export function checkObservations(spec: Partial<Spec>, mesh: Mesh, checker: Checker): void {
  for (const [index, probe] of (spec.probes ?? []).entries()) checkPoint(probe, ["probes", index], mesh, checker);
  if (spec.datum) checkPoint(spec.datum.at, ["datum", "at"], mesh, checker);
  const lines = linesOf(spec);
  if (lines.size > LIMITS.lines) checker.fail(["lines"], `a case may have at most ${LIMITS.lines} lines`);
  else for (const [name, line] of lines) checkLine(line, ["lines", name], mesh, checker);
  for (const [name, exact] of Object.entries(spec.exact ?? {})) {
    const path = ["exact", name];
    if (exact instanceof Expression) checker.inSpace(exact, mesh.dim, path);
    else if (checker.fits(exact, mesh.dim, path)) {
      for (const [axis, part] of exact.entries()) checker.inSpace(part, mesh.dim, [...path, axis]);
    }
  }
}

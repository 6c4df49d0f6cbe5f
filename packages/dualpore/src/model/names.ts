import type { Mesh } from "@dualpore/mesh";
import type { CasePath } from "../input/issues.ts";
import { isMapping } from "../input/tree.ts";
import { nearest, quote, suggest } from "../words.ts";
import type { Checker } from "./checker.ts";

/** The name that stands for every region, or all the boundary, that is not named beside it. */
export const REST = "rest";

/** Sections whose keys are names of the user's own, and refer to nothing. */
const DEFINITIONS = ["mesh", "parameters", "lines"];

function unknownName(name: string, kind: "regions" | "boundaries", mesh: Mesh): string {
  const [noun, other] = kind === "regions" ? ["region", "boundaries" as const] : ["boundary", "regions" as const];
  const known = [...mesh[kind].keys(), REST];
  const mixedUp = mesh[other].has(name) && !nearest(name, known) ? `, though one of its ${other} has that name` : "";
  return `the mesh has no ${noun} ${quote(name)}${mixedUp}. ${suggest(name, known)}`;
}

/**
 * Holds every region and boundary that a case refers to against the mesh. It reads the raw data, so that a wrong name
 * is reported along with any other mistake in its section.
 */
export function checkNames(data: unknown, mesh: Mesh, checker: Checker, path: CasePath = []): void {
  if (typeof data !== "object" || data === null || DEFINITIONS.includes(`${path[0]}`)) return;
  for (const [key, child] of Object.entries(data)) {
    const here = [...path, Array.isArray(data) ? Number(key) : key];
    const kind = key === "regions" ? "regions" : key === "boundary" ? "boundaries" : undefined;
    if (!kind || !isMapping(child)) {
      checkNames(child, mesh, checker, here);
      continue;
    }
    for (const [name, value] of Object.entries(child)) {
      if (name !== REST && !mesh[kind].has(name)) checker.fail([...here, name], unknownName(name, kind, mesh), true);
      checkNames(value, mesh, checker, [...here, name]);
    }
  }
}

import { type Mesh, memberCount } from "@dualpore/mesh";
import type { CasePath } from "../input/issues.ts";
import { isMapping } from "../input/tree.ts";
import { nearest, quote, suggest } from "../words.ts";
import type { Checker } from "./checker.ts";

/** The name that stands for every region, or all the boundary, that is not named beside it. */
export const REST = "rest";

/** Sections whose keys are names of the user's own, and refer to nothing. A scenario is checked as the case that it makes. */
const DEFINITIONS = ["mesh", "lines", "paths", "scenarios"];

function unknownName(name: string, kind: "regions" | "boundaries", mesh: Mesh): string {
  const [noun, other] = kind === "regions" ? ["region", "boundaries" as const] : ["boundary", "regions" as const];
  const known = [...mesh[kind].keys(), REST];
  const mixedUp = mesh[other].has(name) && !nearest(name, known) ? `, though one of its ${other} has that name` : "";
  return `the mesh has no ${noun} ${quote(name)}${mixedUp}. ${suggest(name, known)}`;
}

/** Why a case cannot use a name. The cells that an empty region was meant to have would go to the rest, unnoticed. */
export function nameFault(name: string, kind: "regions" | "boundaries", mesh: Mesh): string | undefined {
  if (kind === "boundaries" && mesh.interfaces?.has(name) && memberCount(mesh, kind, name) === 0)
    return `${quote(name)} lies inside the mesh, so it is no boundary; it suits "walls", or the "line" of a "leakage"`;
  if (!mesh[kind].has(name)) return name === REST ? undefined : unknownName(name, kind, mesh);
  if (kind === "boundaries" || memberCount(mesh, kind, name) > 0) return undefined;
  return (
    `the mesh names a region ${quote(name)}, but no cell is in it. A Gmsh group loses its cells to a later boolean ` +
    'operation, to a tag of 0, or in a file with no $Entities; "dualpore mesh" on the file tells which'
  );
}

/**
 * Holds every region and boundary that a case refers to against the mesh. It reads the raw data, so that a wrong name
 * is reported along with any other mistake in its section.
 */
export function checkNames(data: unknown, mesh: Mesh, checker: Checker, path: CasePath = []): void {
  if (typeof data !== "object" || data === null || DEFINITIONS.includes(`${path[0]}`)) return;
  for (const [key, child] of Object.entries(data)) {
    const here = [...path, Array.isArray(data) ? Number(key) : key];
    // A parameter may itself be called "regions" or "boundary".
    if (here.length === 2 && path[0] === "parameters") {
      checkNames(child, mesh, checker, here);
      continue;
    }
    const kind = key === "regions" || key === "region" ? "regions" : key === "boundary" ? "boundaries" : undefined;
    const fault = kind && typeof child === "string" && path.length > 1 && nameFault(child, kind, mesh);
    if (fault) checker.fail(here, fault);
    if (!kind || !isMapping(child)) {
      checkNames(child, mesh, checker, here);
      continue;
    }
    for (const [name, value] of Object.entries(child)) {
      const fault = nameFault(name, kind, mesh);
      if (fault) checker.fail([...here, name], fault, true);
      checkNames(value, mesh, checker, [...here, name]);
    }
  }
}

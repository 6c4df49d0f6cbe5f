import { quadrature } from "@dualpore/basis";
import { boundaryValue, type Expression, FINITE, ProblemError, required } from "@dualpore/fem";
import { formatPoint, multiples } from "@dualpore/fem/internal";
import { embedPoints, type Mesh, mapPoints, memberCount } from "@dualpore/mesh";
import type { BoundaryCondition, FlowProblem, NetworkName } from "./problem.ts";

/** The name for all of the boundary that has no other. */
export const REST = "rest";

/** Boundary facets with one condition. */
export interface BoundaryPart {
  readonly name: string;
  readonly facets: Int32Array;
  readonly given: "pressure" | "normalVelocity";
  readonly value: Expression;
}

function facetCentre(mesh: Mesh, facet: number): Float64Array {
  const embedding = mesh.embeddings[mesh.boundary.embeddings[facet]];
  return mapPoints(mesh, mesh.boundary.cells[facet], embedPoints(embedding, quadrature(embedding.shape, 1).points));
}

/** The facets of a named boundary, or a ProblemError at `path`. */
export function facetsNamed(mesh: Mesh, name: string, path: readonly string[]): Int32Array {
  const facets = mesh.boundaries.get(name);
  if (mesh.interfaces?.has(name) && memberCount(mesh, "boundaries", name) === 0)
    throw new ProblemError(path, `"${name}" lies inside the mesh, so it is no boundary; it suits "walls"`);
  if (!facets) {
    const names = [...mesh.boundaries.keys(), REST].map((known) => `"${known}"`).join(", ");
    throw new ProblemError(path, `the mesh has no boundary "${name}"; it has ${names}`);
  }
  if (memberCount(mesh, "boundaries", name) === 0)
    throw new ProblemError(path, `"${name}" has no facets on the boundary of the mesh`);
  return facets;
}

/** The boundary facets that none of the lists holds. */
export function remainingFacets(mesh: Mesh, taken: readonly Int32Array[]): Int32Array {
  const all = multiples(mesh.boundary.count);
  for (const facets of taken) for (const facet of facets) all[facet] = -1;
  return all.filter((facet) => facet >= 0);
}

export function namedBoundaries(problem: FlowProblem, network: NetworkName): string[] {
  return Object.keys(problem[network].boundary ?? {}).filter((name) => name !== REST);
}

function partOf(name: string, facets: Int32Array, condition: BoundaryCondition, path: readonly string[]): BoundaryPart {
  if ("pressure" in condition === "normalVelocity" in condition) {
    throw new ProblemError(path, "needs either a pressure or a normalVelocity");
  }
  const given = "pressure" in condition ? "pressure" : "normalVelocity";
  const source = "pressure" in condition ? condition.pressure : condition.normalVelocity;
  return { name, facets, given, value: required(boundaryValue(source), FINITE, [...path, given]) };
}

/** The facets of each name, with `rest` last if it is among them, or a ProblemError below `base` if two share one. */
export function facetsOfNames(mesh: Mesh, names: readonly string[], base: readonly string[]): Map<string, Int32Array> {
  const found = new Map<string, Int32Array>();
  const owners = new Int32Array(mesh.boundary.count).fill(-1);
  for (const [index, name] of names.entries()) {
    if (name === REST) continue;
    const facets = facetsNamed(mesh, name, [...base, name]);
    for (const facet of facets) {
      if (owners[facet] >= 0) {
        const place = formatPoint(facetCentre(mesh, facet));
        throw new ProblemError(
          [...base, name],
          `"${name}" and "${names[owners[facet]]}" both give a condition on the facet at ${place}`,
        );
      }
      owners[facet] = index;
    }
    found.set(name, facets);
  }
  if (!names.includes(REST)) return found;
  if (mesh.boundaries.has(REST)) {
    throw new ProblemError(
      [...base, REST],
      `"${REST}" means all that is not named, so the mesh's own "${REST}" needs another name`,
    );
  }
  return found.set(REST, remainingFacets(mesh, [...found.values()]));
}

/** How a network splits the boundary. Every facet is in exactly one part. */
export function boundaryParts(problem: FlowProblem, network: NetworkName): BoundaryPart[] {
  const { mesh } = problem;
  const conditions = problem[network].boundary ?? {};
  const base = [network, "boundary"];
  const named = facetsOfNames(mesh, Object.keys(conditions), base);
  if (!named.has(REST)) named.set(REST, remainingFacets(mesh, [...named.values()]));
  return Array.from(named, ([name, facets]) =>
    partOf(name, facets, conditions[name] ?? { normalVelocity: 0 }, [...base, name]),
  );
}

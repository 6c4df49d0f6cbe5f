import { quadrature } from "@dualpore/basis";
import { embedPoints, type Mesh, mapPoints } from "@dualpore/mesh";
import { formatPoint, ProblemError } from "../errors.ts";
import type { Expression } from "../language/expression.ts";
import { FINITE, required } from "../language/requirements.ts";
import { boundaryValue } from "../language/terminals.ts";
import type { BoundaryCondition, FlowProblem, NetworkName } from "./problem.ts";

/** The name for all of the boundary that has no other. */
export const REST = "rest";

/** Boundary facets with one condition. */
export interface BoundaryPart {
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
  if (!facets) {
    const names = [...mesh.boundaries.keys(), REST].map((known: string): string => `"${known}"`).join(", ");
    throw new ProblemError(path, `the mesh has no boundary "${name}"; it has ${names}`);
  }
  if (facets.length === 0) throw new ProblemError(path, `"${name}" has no facets on the boundary of the mesh`);
  return facets;
}

/** The boundary facets that none of the lists holds. */
export function remainingFacets(mesh: Mesh, taken: readonly Int32Array[]): Int32Array {
  const all = Int32Array.from(mesh.boundary.cells.keys());
  for (const facets of taken) for (const facet of facets) all[facet] = -1;
  return all.filter((facet: number): boolean => facet >= 0);
}

export function namedBoundaries(problem: FlowProblem, network: NetworkName): string[] {
  return Object.keys(problem[network].boundary ?? {}).filter((name: string): boolean => name !== REST);
}

function partOf(facets: Int32Array, condition: BoundaryCondition, path: readonly string[]): BoundaryPart {
  if ("pressure" in condition === "normalVelocity" in condition) {
    throw new ProblemError(path, "needs either a pressure or a normalVelocity");
  }
  const given = "pressure" in condition ? "pressure" : "normalVelocity";
  const source = "pressure" in condition ? condition.pressure : condition.normalVelocity;
  return { facets, given, value: required(boundaryValue(source), FINITE, [...path, given]) };
}

/** How a network splits the boundary. Every facet is in exactly one part. */
export function boundaryParts(problem: FlowProblem, network: NetworkName): BoundaryPart[] {
  const { mesh } = problem;
  const conditions = problem[network].boundary ?? {};
  const names = namedBoundaries(problem, network);
  const owners = new Int32Array(mesh.boundary.count).fill(-1);
  const parts = names.map((name: string, index: number): BoundaryPart => {
    const path = [network, "boundary", name];
    const facets = facetsNamed(mesh, name, path);
    for (const facet of facets) {
      if (owners[facet] >= 0) {
        const place = formatPoint(facetCentre(mesh, facet));
        throw new ProblemError(
          path,
          `"${name}" and "${names[owners[facet]]}" both give a condition on the facet at ${place}`,
        );
      }
      owners[facet] = index;
    }
    return partOf(facets, conditions[name], path);
  });
  const path = [network, "boundary", REST];
  if (conditions[REST] && mesh.boundaries.has(REST)) {
    throw new ProblemError(
      path,
      `"${REST}" means all that is not named, so the mesh's own "${REST}" needs another name`,
    );
  }
  const rest = remainingFacets(
    mesh,
    parts.map(({ facets }: BoundaryPart): Int32Array => facets),
  );
  return rest.length > 0 ? [...parts, partOf(rest, conditions[REST] ?? { normalVelocity: 0 }, path)] : parts;
}

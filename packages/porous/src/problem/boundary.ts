import { quadrature } from "@dualpore/basis";
import { boundaryValue, type Expression, FINITE, formatPoint, ProblemError, required } from "@dualpore/fem";
import { memo, multiples } from "@dualpore/fem/internal";
import { embedPoints, type Mesh, mapPoints, memberCount } from "@dualpore/mesh";
import type { BoundaryCondition, FlowProblem, NetworkName } from "./problem.ts";
import { facesOf } from "./thin-tensor.ts";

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
  return conditionNames(problem, network).filter((name) => name !== REST);
}

/** The boundaries at which a network has a condition, an outlet or a well. */
export function conditionNames(problem: FlowProblem, network: NetworkName): string[] {
  const { boundary, outlets } = problem[network];
  const wells = Object.values(problem.wells ?? {}).filter((well) => network === "macro" || well.networks === "both");
  return [
    ...Object.keys(boundary ?? {}),
    ...Object.keys(outlets ?? {}),
    ...wells.flatMap((well) => well.boundary ?? []),
  ];
}

/** The interior facets that a network cannot cross. */
export function wallsOf({ mesh, ...problem }: FlowProblem, network: NetworkName): Int32Array {
  const lists = (problem[network].walls ?? []).map((name, index) => {
    const facets = mesh.interfaces?.get(name);
    if (facets) return [...facets, ...(mesh.thin?.crossings.get(name) ?? [])];
    const known = [...(mesh.interfaces?.keys() ?? [])].map((other) => `"${other}"`).join(", ");
    throw new ProblemError(
      [network, "walls", String(index)],
      `the mesh has no group of inner facets "${name}"; it has ${known || "none"}`,
    );
  });
  return Int32Array.from(new Set(lists.flatMap((facets) => [...facets]))).sort();
}

const ofJunctions = new WeakMap<Mesh, Int32Array>();

/** The interior facets at which three or more branches of fractures meet. */
export function junctionFacets(mesh: Mesh): Int32Array {
  return memo(ofJunctions, mesh, () => Int32Array.from(mesh.thin?.junctions ?? [], ({ facet }) => facet));
}

/** The interior facets of a line. Where it has thin cells, they are both faces of those. */
export function facetsAlong({ interfaces, thin }: Mesh, line: string): Int32Array {
  const own = interfaces?.get(line) ?? new Int32Array();
  if (!thin) return own;
  const [members, [near, far]] = [new Set(own), facesOf(thin)];
  return Int32Array.from([...own, ...far.filter((_, k) => members.has(near[k]))]);
}

/** The interior facets along which a network leaks. */
export function leakyFacets({ mesh, ...problem }: FlowProblem, network: NetworkName): Int32Array {
  const lines = Object.values(problem[network].leakage ?? {}).flatMap(({ line }) => line ?? []);
  return Int32Array.from(new Set(lines.flatMap((line) => [...facetsAlong(mesh, line)]))).sort();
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
          name === names[owners[facet]]
            ? `"${name}" is the face of a well, and can have no other condition`
            : `"${name}" and "${names[owners[facet]]}" both give a condition on the facet at ${place}`,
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
  // Outlets and wells are processes of their own, on parts that are otherwise closed.
  const named = facetsOfNames(mesh, conditionNames(problem, network), base);
  if (!named.has(REST)) named.set(REST, remainingFacets(mesh, [...named.values()]));
  return Array.from(named, ([name, facets]) =>
    partOf(name, facets, conditions[name] ?? { normalVelocity: 0 }, [...base, name]),
  );
}

/** Where a problem names a boundary of a network. */
export function pathOfBoundary(problem: FlowProblem, network: NetworkName, name: string): string[] {
  const well = Object.entries(problem.wells ?? {}).find(([, { boundary }]) => boundary === name);
  return well ? ["wells", well[0], "boundary"] : [network, "boundary", name];
}

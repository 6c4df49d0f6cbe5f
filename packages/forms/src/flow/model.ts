import { type Mesh, maxOverRanks } from "@dualpore/mesh";
import { defaultDegree } from "../assembly/batches.ts";
import type { Domain } from "../language/terms.ts";
import { type BoundaryPart, boundaryParts } from "./boundary.ts";
import { type Medium, mediumOf, NETWORKS } from "./medium.ts";
import { completeMethod, highestOrder } from "./method.ts";
import type { FlowMethod, FlowProblem } from "./problem.ts";

/** A problem's data as expressions, with the quadrature that assembly and fluxes must share for cells to balance. */
export interface FlowModel extends Medium {
  readonly mesh: Mesh;
  readonly problem: FlowProblem;
  readonly method: Required<FlowMethod>;
  readonly boundaries: readonly (readonly BoundaryPart[])[];
  readonly cells: Domain;
  readonly facets: Domain;
  /** With a finer rule, for sources. */
  readonly sourceCells: Domain;
  /** A part of the boundary: for terms in the unknowns, or with a finer rule for its data. */
  on(part: BoundaryPart, purpose?: "data"): Domain;
}

export function flowModel(problem: FlowProblem, given: FlowMethod): FlowModel {
  const { mesh } = problem;
  const method = completeMethod(mesh, given);
  const medium = mediumOf(problem);
  const coefficients = [medium.exchange, medium.b, ...medium.networks.map(({ K }) => K)];
  const exact = 2 * maxOverRanks(mesh, highestOrder(method));
  const degree = exact + defaultDegree(mesh, coefficients);
  return {
    ...medium,
    mesh,
    problem,
    method,
    boundaries: NETWORKS.map((name) => boundaryParts(problem, name)),
    cells: { kind: "cells", degree },
    facets: { kind: "interior", degree },
    sourceCells: { kind: "cells", degree: exact + 6 },
    on: ({ facets }, purpose) => ({
      kind: "boundary",
      subset: facets,
      degree: purpose ? exact + 8 : degree,
    }),
  };
}

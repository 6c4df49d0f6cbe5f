import { boundaryValue, integral } from "@dualpore/fem";
import { integrateTerms } from "@dualpore/fem/internal";
import { mapPoints } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import { inSolution } from "../model/fields.ts";
import { outflowsOf } from "../model/outflows.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution, Leak } from "../problem/problem.ts";

/** A river or a drain within one facet of the mesh. */
export interface RiverPiece {
  /** The coordinates of the facet's corners, one corner after another. */
  readonly corners: Float64Array;
  /** Its mean stage, or the drain's level, as a pressure. */
  readonly level: number;
  /** The volume per time that it takes from the rock. */
  readonly gain: number;
}

/** The pieces of each leak along a line or on a boundary, by its name. On a part of a mesh they are those of that part. */
export function riverPieces(solution: FlowSolution): Map<string, RiverPiece[]> {
  const { problem } = solution;
  const { mesh } = problem;
  const leaks = NETWORKS.flatMap((network) => [
    ...Object.entries(problem[network].leakage ?? {}).filter(([, { line }]) => line !== undefined),
    ...Object.entries(problem[network].outlets ?? {}).filter(([, given]) => "conductance" in given),
  ]) as [string, Leak][];
  const model = modelOf(solution);
  const piecesOf = (name: string, leak: Leak): RiverPiece[] => {
    const own = model.terms.filter(({ process }) => process.name === name);
    const outflows = inSolution(model, outflowsOf(model, own), solution);
    const stage = boundaryValue("drain" in leak ? leak.drain : leak.pressure);
    const [levels, sizes] = [stage, 1].map((value) => outflows.map(({ domain }) => integral(domain, value)));
    return (["interior", "boundary"] as const).flatMap((kind) => {
      const facets = new Set(
        outflows.flatMap(({ domain }) => (domain.kind === kind ? [...(domain.subset ?? [])] : [])),
      );
      if (facets.size === 0) return [];
      const [gain, level, size] = integrateTerms(mesh, kind, [outflows, levels, sizes]);
      const { cells, embeddings } = kind === "interior" ? mesh.interior.plus : mesh.boundary;
      return Array.from(facets, (facet) => ({
        corners: mapPoints(mesh, cells[facet], mesh.embeddings[embeddings[facet]].corners),
        level: level[facet] / size[facet],
        gain: gain[facet],
      }));
    });
  };
  return new Map(Array.from(new Map(leaks), ([name, leak]) => [name, piecesOf(name, leak)]));
}

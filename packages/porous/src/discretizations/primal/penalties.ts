// Nitsche's penalty must outweigh the flux that a cell's pressure can have on its facets. Any more only slows multigrid.

import { referenceCell } from "@dualpore/basis";
import { coefficient, type Expression, inv, neg, pointwise } from "@dualpore/fem";
import { Ghosts, leastInCell, partsOf } from "@dualpore/fem/internal";
import { cellShape, type FacetSides, type Mesh } from "@dualpore/mesh";
import { meanMobility } from "../../problem/medium.ts";

/** For warped cells. */
const MARGIN = 1.5;
/** Rock that varies by more than this factor within a cell is not resolved anyway. */
const RESOLVED = 30;

/** Times κ/height, the penalty that each cell needs on its nonconforming facets. They share its energy with its boundary facets. Collective on a part. */
export function interiorPenalty(mesh: Mesh, facets: Int32Array, order: number): Expression {
  if (facets.length === 0 && !mesh.part) return coefficient(0);
  const penalties = new Float64Array(mesh.cellCount);
  const counted = new Uint8Array(mesh.cellCount);
  const count = ({ cells, embeddings }: FacetSides, facet: number): void => {
    const [cell, bit] = [cells[facet], 1 << mesh.embeddings[embeddings[facet]].facet];
    if (counted[cell] & bit) return;
    counted[cell] |= bit;
    // The trace inequality's constant. On a simplex the gradient is an order lower.
    const { simplex, taper } = referenceCell(cellShape(mesh, cell));
    penalties[cell] += MARGIN * (simplex ? order * (order + mesh.dim - 1) : (order + 1) * (order + taper));
  };
  for (const facet of facets) for (const side of [mesh.interior.plus, mesh.interior.minus]) count(side, facet);
  for (let facet = 0; facet < mesh.boundary.count; facet++) count(mesh.boundary, facet);
  Ghosts.ofCells(mesh).update(penalties);
  return coefficient(penalties);
}

function atLeastOne(value: Expression): Expression {
  return pointwise("positivePart", value.minus(1)).plus(1);
}

/**
 * The factors of a facet's flux and penalty, by the rock at the points of its cell's rule. To outweigh all of the flux in a
 * cell that a contact cuts, the penalty would have to swamp the solver. So only a share of the flux counts, and the penalty carries the rest.
 */
export function facetRock(
  mesh: Mesh,
  K: Expression,
  degree: number,
): Record<"fluxShare" | "penaltyFactor", Expression> {
  if (!partsOf([K]).some(({ definition }) => definition.rough))
    return { fluxShare: coefficient(1), penaltyFactor: coefficient(1) };
  const mobility = meanMobility(K, mesh.dim);
  const [least, greatest] = [leastInCell(mobility, degree), neg(leastInCell(neg(mobility), degree))];
  const [fluxShare, limit] = [least, greatest].map((own) => inv(atLeastOne(mobility.over(own.times(RESOLVED)))));
  return { fluxShare, penaltyFactor: limit.times(atLeastOne(fluxShare.times(mobility).over(least))) };
}

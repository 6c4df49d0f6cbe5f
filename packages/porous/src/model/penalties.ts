// Nitsche's penalty must outweigh the flux that a cell's pressure can have on its facets. Any more only slows multigrid.

import { referenceCell } from "@dualpore/basis";
import { coefficient, type Expression, pointwise } from "@dualpore/fem";
import { Ghosts, leastInCell, partsOf } from "@dualpore/fem/internal";
import { cellShape, type FacetSides, type Mesh } from "@dualpore/mesh";
import { meanMobility } from "../problem/medium.ts";

/** For warped cells. */
const MARGIN = 1.5;

/** Times κ/height, the penalty that each cell needs on its seams. They share its energy with its boundary facets. Collective on a part. */
export function seamPenalty(mesh: Mesh, seams: Int32Array, order: number): Expression {
  if (seams.length === 0 && !mesh.part) return coefficient(0);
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
  for (const seam of seams) for (const side of [mesh.interior.plus, mesh.interior.minus]) count(side, seam);
  for (let facet = 0; facet < mesh.boundary.count; facet++) count(mesh.boundary, facet);
  Ghosts.ofCells(mesh).update(penalties);
  return coefficient(penalties);
}

/** How many times more permeable the rock is on a facet than where its cell's rule finds it least so; or else one. */
export function steepness(mesh: Mesh, K: Expression, degree: number): Expression {
  if (!partsOf([K]).some(({ definition }) => definition.rough)) return coefficient(1);
  const mobility = meanMobility(K, mesh.dim);
  return pointwise("positivePart", mobility.over(leastInCell(mobility, degree)).minus(1)).plus(1);
}

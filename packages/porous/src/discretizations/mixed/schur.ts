// What the flow's preconditioner is made of, whether the matrix is paired, in blocks, or shared by ranks:
// an approximation of the Schur complement, patches to relax, and a coarse space. See docs/iterative-solver.md.

import { referenceCell } from "@dualpore/basis";
import {
  avg,
  CELLS,
  cellHeight,
  coefficient,
  difference,
  type Expression,
  grad,
  integral,
  mul,
  normal,
  type Space,
  type Term,
} from "@dualpore/fem";
import {
  coarseVertices,
  type Entries,
  fillAt,
  firmFacets,
  type Group,
  groupsOf,
  linearInterpolation,
  mapTerms,
  nodePatches,
  pick,
  put,
  type Sites,
  sitesOf,
  uniform,
} from "@dualpore/fem/internal";
import { cellShape } from "@dualpore/mesh";
import { type BlockMatrix, blockMatrix, type PairedLayout, type Patches, type Workspace } from "@dualpore/solvers";
import type { Equations } from "../../model/discretization.ts";
import { inState, ofKind, summed, tested } from "../../model/outflows.ts";
import { NETWORKS } from "../../problem/medium.ts";

/** The share of the largest lifting that a typical jump has; found by counting iterations. Twice that on the boundary. */
const LIFTING = 0.3;
/** The velocity adds half the stiffness to a smooth pressure, and less to a rough one. */
const STIFFNESS = 0.35;

/** The constant of the trace inequality, ‖v‖² on a facet ≤ constant / height × ‖v‖² in the cell, for a space. */
function traceConstant({ mesh, orders }: Space): Expression {
  const groups = groupsOf(mesh, CELLS, [orders]);
  const constantOf = ({ entities: [cell] }: Group): number =>
    (orders[cell] + 1) * (orders[cell] + referenceCell(cellShape(mesh, cell)).taper);
  if (groups.length === 1) return coefficient(constantOf(groups[0]));
  const constants = new Float64Array(orders.length);
  for (const group of groups) fillAt(constants, group.entities, constantOf(group));
  return coefficient(constants);
}

/**
 * Ŝ, the sparse approximation of the Schur complement C + Bᵀ A⁻¹ B, is C with these terms: more stiffness, and a penalty on each jump that the
 * velocity would have to lift. A boundary has such a jump where the velocity lets water out.
 */
export function schurTerms({ model: { mesh, symbols, bilinear }, fields }: Equations): Term[] {
  const { cells, facets, discontinuous, networks } = symbols;
  const outwards = NETWORKS.map(() => ({ u: normal, p: uniform(0) }));
  const openings = inState(symbols, ofKind("boundary", bilinear), outwards);
  const terms = networks.flatMap(({ p, q, K, kappa, open }, i) => {
    const resistance = cellHeight.over(kappa.times(traceConstant(fields.velocities[i].space)).times(LIFTING));
    return [
      integral(
        cells,
        grad(q)
          .dot(K.times(grad(p)))
          .times(STIFFNESS),
      ),
      integral(facets, discontinuous ? difference(q).times(difference(p)).times(open).over(avg(resistance)) : 0),
      ...mapTerms(summed(mesh, tested(symbols, openings, [i])), (outflow) =>
        mul(2, outflow, outflow, q, p).over(resistance),
      ),
    ];
  });
  return fields.bind(terms);
}

/**
 * What is relaxed at once: the nodes at one point in space, or where cells are flat, those of a line through them.
 * A line is cut before it has more than `most` nodes.
 */
export function relaxationPatches(
  space: Space,
  most = Number.POSITIVE_INFINITY,
): Patches & Pick<PairedLayout, "enclosed"> {
  const { starts, nodes } = nodePatches(space);
  const { lines, ofSlot, count } = sitesOf(space);
  if (!lines) return { starts, nodes };
  let [line, first] = [0, 0];
  const joined = starts.filter((start, site) => {
    const opensLine = site === lines.starts[line];
    if (opensLine) line++;
    if (opensLine || site > count || starts[site + 1] - first > most) first = start;
    return first === start;
  });
  const enclosed = put(new Int32Array(ofSlot.length), space.cellNodes, pick(new Int32Array(lines.enclosed), ofSlot));
  return { starts: joined, nodes, enclosed: new Uint8Array(enclosed) };
}

/** The linear functions on which the pressures are corrected. */
export interface CoarseSpace {
  readonly vertices: Sites;
  /** Marks the facets across which they are continuous. Default: all. */
  readonly firm?: Uint8Array;
  readonly prolongation: BlockMatrix;
}

/** For the pressures in one space. `entries` reads Ŝ. Collective on a part. */
export function coarseSpace(workspace: Workspace, space: Space, entries: Entries, components: number): CoarseSpace {
  const firm = space.continuous ? undefined : firmFacets(space, components, entries);
  const vertices = coarseVertices(space, firm);
  const { pattern, values } = linearInterpolation(space, vertices);
  return { vertices, firm, prolongation: blockMatrix(workspace, pattern, values) };
}

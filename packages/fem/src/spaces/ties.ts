import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, type Embedding, embedPoints, type Mesh } from "@dualpore/mesh";
import type { Group } from "../domains/groups.ts";
import { ProblemError } from "../errors.ts";
import { Constraints, type LinearConstraint, type Tie } from "./constraints.ts";
import { type Space, traceOrder } from "./space.ts";

type Numbered = Pick<Space, "mesh" | "orders" | "cellOffsets" | "cellNodes" | "sites">;
/** For each of some points, the local nodes whose functions are not zero there, with their values. */
type Interpolants = [node: number, weight: number][][];

function embeddingOf(mesh: Mesh, group: Group, side: number): Embedding {
  return mesh.embeddings[group.sides[side].embedding ?? 0];
}

function orderOnPiece({ mesh, orders }: Numbered, group: Group, side: number): number {
  const [cell] = group.sides[side].cells;
  return traceOrder(cellShape(mesh, cell), embeddingOf(mesh, group, side), orders[cell]);
}

/** One side's interpolant at the nodes that a basis of `order` has on the facet piece, largest weight first. */
function interpolants({ mesh, orders }: Numbered, group: Group, side: number, order: number): Interpolants {
  const [cell] = group.sides[side].cells;
  const embedding = embeddingOf(mesh, group, side);
  const basis = lagrangeBasis(cellShape(mesh, cell), orders[cell]);
  const piece = lagrangeBasis(embedding.shape, order);
  const { values } = basis.tabulate(embedPoints(embedding, piece.nodes));
  return Array.from({ length: piece.size }, (_, point): [number, number][] =>
    Array.from(values.subarray(point * basis.size, (point + 1) * basis.size).entries())
      .filter(([, weight]) => Math.abs(weight) > 1e-13)
      .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])),
  );
}

/** That both sides agree on each unmatched facet. The fine side, or else the higher order, comes first and gives way. */
function* agreements(space: Numbered): Generator<LinearConstraint> {
  const { mesh, cellOffsets, cellNodes } = space;
  for (const group of space.sites.unmatched) {
    const orders = [0, 1].map((side) => orderOnPiece(space, group, side));
    const sides = embeddingOf(mesh, group, 1).whole && orders[1] > orders[0] ? [1, 0] : [0, 1];
    const rows = sides.map((side) => interpolants(space, group, side, Math.max(...orders)));
    for (let e = 0; e < group.entities.length; e++) {
      for (const point of rows[0].keys()) {
        const [indices, weights]: number[][] = [[], []];
        for (const [k, side] of sides.entries()) {
          for (const [node, weight] of rows[k][point]) {
            indices.push(cellNodes[cellOffsets[group.sides[side].cells[e]] + node]);
            weights.push(k === 0 ? weight : -weight);
          }
        }
        yield { indices, weights };
      }
    }
  }
}

/** The ties that keep a space continuous. */
export function continuityTies(space: Numbered): Tie[] {
  const constraints = new Constraints();
  constraints.addAll(agreements(space));
  const ties = constraints.ties();
  // A repeat that round-off has passed for a new constraint shuts out even the constants.
  const keepsConstants = ({ masters }: Tie): boolean =>
    Math.abs([...masters.values()].reduce((a, b) => a + b, -1)) < 1e-6;
  if (ties.every(keepsConstants)) return ties;
  throw new ProblemError(
    ["method", "family"],
    "round-off defeats continuous elements of this order where facets overlap without nesting, as halves do against " +
      "thirds; use dg, a lower order, or refinement factors that divide each other",
  );
}

/** Virtual nodes on the coarse side of each hanging facet, numbered from `first`, tied to the coarse interpolant. */
export function virtualNodes(space: Numbered, first: number): { virtualStarts: Int32Array; ties: Tie[] } {
  const { mesh, cellOffsets, cellNodes } = space;
  const groups = space.sites.unmatched.filter((group) => !embeddingOf(mesh, group, 1).whole);
  const rows = groups.map((group) => interpolants(space, group, 1, orderOnPiece(space, group, 1)));
  const virtualStarts = new Int32Array(mesh.interior.count + 1);
  virtualStarts[0] = first;
  for (const [g, { entities }] of groups.entries())
    for (const facet of entities) virtualStarts[facet + 1] = rows[g].length;
  for (let facet = 0; facet < mesh.interior.count; facet++) virtualStarts[facet + 1] += virtualStarts[facet];
  const ties: Tie[] = new Array(virtualStarts[mesh.interior.count] - first);
  for (const [g, { entities }] of groups.entries()) {
    for (const facet of entities) {
      const slot = cellOffsets[mesh.interior.minus.cells[facet]];
      for (const [point, row] of rows[g].entries()) {
        const index = virtualStarts[facet] + point;
        const masters = new Map(row.map(([node, weight]): [number, number] => [cellNodes[slot + node], weight]));
        ties[index - first] = { index, masters, value: 0 };
      }
    }
  }
  return { virtualStarts, ties };
}

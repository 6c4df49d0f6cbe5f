import { referenceCell, SHAPES } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { groupsOf } from "../assembly/groups.ts";
import { CELLS } from "../language/terms.ts";
import { orderOf } from "./method.ts";
import type { FlowModel } from "./model.ts";
import type { FieldName } from "./problem.ts";

const SPILLED_BEYOND = 1.5 * 2 ** 30;

function nodesOf(dim: number, simplex: boolean, order: number): number {
  let count = 1;
  for (let axis = 1; axis <= dim; axis++) count *= simplex ? (order + axis) / axis : order + 1;
  return count;
}

/** Roughly, a field's nodes and the pairs of them that a matrix joins. It needs no numbering, so it is had at once. */
function sizeOf({ mesh, method }: FlowModel, name: FieldName): { nodes: number; pairs: number } {
  const order = orderOf(method, name);
  let [nodes, pairs] = [0, 0];
  for (const { entities } of groupsOf(mesh, CELLS, typeof order === "number" ? [] : [order])) {
    const { dim, simplex, facets } = referenceCell(cellShape(mesh, entities[0]));
    const n = typeof order === "number" ? order : order[entities[0]];
    const [inCell, onFacet] = [dim, dim - 1].map((d: number): number => nodesOf(d, simplex, n));
    const shared = n ** dim / (simplex ? [1, 1, 2, 6][dim] : 1);
    nodes += entities.length * (method.family === "cg" ? shared : inCell);
    pairs += entities.length * (inCell ** 2 + (method.family === "cg" ? -1 / 2 : 1) * facets.length * onFacet ** 2);
  }
  return { nodes, pairs };
}

/** About how many bytes an iterative solve takes: the matrices, the patches' factors and the Krylov basis. */
export function estimateSize(model: FlowModel): { bytes: number; unknowns: number } {
  const { dim, cellShapes } = model.mesh;
  const cellsAtVertex = referenceCell(SHAPES[cellShapes[0]]).simplex ? [1, 2, 6, 26][dim] : 2 ** dim;
  let [bytes, unknowns] = [0, 0];
  for (const [velocity, pressure] of [
    ["u1", "p1"],
    ["u2", "p2"],
  ] as const) {
    const [u, p] = [sizeOf(model, velocity), sizeOf(model, pressure)];
    const patches = model.method.family === "cg" ? 0 : 2 * cellsAtVertex * (dim * dim * u.nodes + 2 * p.nodes);
    unknowns += dim * u.nodes + p.nodes;
    bytes += 8 * (dim * dim * u.pairs + 2 * dim * Math.sqrt(u.pairs * p.pairs) + 5 * p.pairs) + patches;
  }
  // Matrices in memories of their own each copy their pattern, and the vectors that they are applied to.
  const spilled = bytes > SPILLED_BEYOND ? 1.2 : 1;
  return { bytes: spilled * (bytes + 220 * unknowns), unknowns };
}

/** Refuses, before anything large is allocated, a problem that cannot fit. */
export function requireMemory(model: FlowModel, limit: number): void {
  const { bytes, unknowns } = estimateSize(model);
  if (bytes <= limit) return;
  const [needed, available] = [bytes, limit].map((amount: number): string => (amount / 2 ** 30).toPrecision(3));
  throw new SolverError(
    "memory",
    `about ${Number(unknowns.toPrecision(3)).toLocaleString("en")} unknowns need about ${needed} GiB of memory, and ${available} GiB are available; use fewer cells or a lower order`,
  );
}

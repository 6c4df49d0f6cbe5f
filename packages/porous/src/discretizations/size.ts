import { basisSize, referenceCell, SHAPES } from "@dualpore/basis";
import { CELLS } from "@dualpore/fem";
import { groupsOf } from "@dualpore/fem/internal";
import { cellShape } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import type { Size } from "../model/discretization.ts";
import type { FlowModel } from "../model/model.ts";
import { orderOf } from "../problem/method.ts";
import type { FieldName } from "../problem/problem.ts";

const SPILLED_BEYOND = 1.5 * 2 ** 30;
/** GMRES's vectors and the coarse space, some 150 bytes for each unknown, must fit one WebAssembly memory. */
const MOST_UNKNOWNS = 28e6;
/** The mesh, its numbering and the results, which count only beside a matrix as small as the primal family's. */
const BYTES_PER_CELL = 350;
const LARGE = 2 * 2 ** 30;
/** So many unknowns times steps take from 10 to 30 s on two cores. */
const LONG = 5e6;

/** Roughly, a field's nodes and the pairs of them that a matrix joins. It needs no numbering, so it is had at once. */
function sizeOf({ mesh, method }: FlowModel, name: FieldName, continuous: boolean): { nodes: number; pairs: number } {
  const order = orderOf(method, name);
  let [nodes, pairs] = [0, 0];
  for (const { entities } of groupsOf(mesh, CELLS, typeof order === "number" ? [] : [order])) {
    const { dim, volume, facetShapes } = referenceCell(cellShape(mesh, entities[0]));
    const n = typeof order === "number" ? order : order[entities[0]];
    const inCell = basisSize(cellShape(mesh, entities[0]), n);
    const onFacets = facetShapes.reduce((sum, facet) => sum + basisSize(facet, n) ** 2, 0);
    // Continuous cells share the pairs on a facet, which takes those on an edge away too often. A cell brings `volume`
    // vertices, and Euler's formula gives its edges.
    const edges = volume + facetShapes.length / 2 - 1;
    const onEdges = dim === 3 ? edges * (n + 1) ** 2 - volume : (dim - 1) * volume;
    nodes += entities.length * (continuous ? volume * n ** dim : inCell);
    pairs += entities.length * (inCell ** 2 + (continuous ? onEdges - onFacets / 2 : onFacets));
  }
  return { nodes, pairs };
}

/** What can be told at once of whether a paired matrix will suit the flow. */
export function mayPair({ mesh, method, symbols }: FlowModel): boolean {
  const orders = (["u1", "p1", "u2", "p2"] as const).map((name) => orderOf(method, name));
  const oneOrder = orders.every((order) => typeof order === "number" && order === orders[0]);
  const conforming = mesh.embeddings.every(({ whole }) => whole);
  return symbols.networks.length > 1 && symbols.discontinuous && mesh.dim > 1 && !mesh.part && oneOrder && conforming;
}

/** A paired matrix, its image of the coarse space, the patches' factors and the Krylov vectors. */
export function pairedSize(model: FlowModel): Size {
  const { dim, cellShapes } = model.mesh;
  const { nodes, pairs } = sizeOf(model, "p1", false);
  const side = dim + 1;
  const unknowns = 2 * side * nodes;
  const matrix = (8 * (side * side + 2) + 2) * (pairs + nodes);
  const image = (16 * (side + 1) + 4) * referenceCell(SHAPES[cellShapes[0] ?? 0]).vertices.length * nodes;
  // A patch's factor has a block for each node, and about one for each facet at it.
  const factors = 8 * side * side * (1 + dim / 2) * nodes;
  const surelyUsed = matrix + image + factors + 110 * unknowns;
  return { unknowns, bytes: surelyUsed + 100 * unknowns, surelyUsed, repeatedGain: 10, primal: primalSize(model) };
}

/** What the primal family takes for a model: the links, multigrid's levels, and the vectors. */
export function primalSize(model: FlowModel): Size {
  const { nodes, pairs } = sizeOf(model, "p1", true);
  const side = model.symbols.hasMicro ? 2 : 1;
  const surelyUsed = (4 * side + 6) * pairs + 140 * side * nodes;
  // Above order 1 the matrix has whole rows of blocks, and PETSc keeps a copy of those.
  const factor = model.mesh.part ? 4 : model.symbols.order > 1 ? 1.4 * side : 1.3;
  return {
    unknowns: side * nodes,
    bytes: factor * surelyUsed + BYTES_PER_CELL * model.mesh.cellCount,
    surelyUsed,
    repeatedGain: 1,
  };
}

/** A mixed method's matrices in blocks, the patches' factors and the Krylov basis. */
export function blockSize(model: FlowModel): Size {
  const continuous = !model.symbols.discontinuous;
  const { dim, cellShapes } = model.mesh;
  const { vertices, volume } = referenceCell(SHAPES[cellShapes[0] ?? 0]);
  const cellsAtVertex = vertices.length / volume;
  let [bytes, unknowns] = [0, 0];
  for (const [velocity, pressure] of [
    ["u1", "p1"],
    ["u2", "p2"],
  ] as const) {
    if (pressure === "p2" && !model.symbols.hasMicro) break;
    const isStill = pressure === "p2" && model.symbols.networks.length < 2;
    const [u, p] = [
      isStill ? { nodes: 0, pairs: 0 } : sizeOf(model, velocity, continuous),
      sizeOf(model, pressure, continuous),
    ];
    const patches = continuous ? 0 : 2 * cellsAtVertex * (dim * dim * u.nodes + 2 * p.nodes);
    unknowns += dim * u.nodes + p.nodes;
    bytes += 8 * (dim * dim * u.pairs + 2 * dim * Math.sqrt(u.pairs * p.pairs) + 5 * p.pairs) + patches;
  }
  // Matrices in memories of their own each copy their pattern, and the vectors that they are applied to.
  const spilled = bytes > SPILLED_BEYOND ? 1.2 : 1;
  const total = spilled * (bytes + 220 * unknowns);
  return { unknowns, bytes: total, surelyUsed: 0.7 * total, repeatedGain: 10, primal: primalSize(model) };
}

function roughly(count: number): string {
  return Number(count.toPrecision(3)).toLocaleString("en");
}

function inGibibytes(bytes: number): string {
  return (bytes / 2 ** 30).toPrecision(3);
}

function primalNeeds({ unknowns, bytes }: Size): string {
  return `method.family primal would need about ${roughly(unknowns)} unknowns and ${inGibibytes(bytes)} GiB`;
}

/** Tells of the primal family where a mixed method is large. */
export function sizeWarnings({ bytes, primal }: Size): string[] {
  if (!primal || bytes < LARGE) return [];
  return [
    `This solve takes about ${inGibibytes(bytes)} GiB; ${primalNeeds(primal)}, and is quicker but less accurate on a given mesh.`,
  ];
}

/** Tells of the primal family where a mixed method will take long for some steps. Their time goes with the unknowns. */
export function durationWarnings({ unknowns, primal }: Size, steps: number): string[] {
  if (!primal || unknowns * steps < LONG) return [];
  const share = Number(((100 * primal.unknowns) / unknowns).toPrecision(1));
  return [
    `This run will be long, with about ${roughly(unknowns)} unknowns in each of ${roughly(steps)} steps or more; method.family primal would need about ${roughly(primal.unknowns)} unknowns and ${share}% of the time, but is less accurate on a given mesh.`,
  ];
}

/** Refuses a problem that one process cannot hold, however much memory there is. */
export function requireAddressable({ unknowns, primal }: Size): void {
  if (unknowns <= MOST_UNKNOWNS) return;
  throw new SolverError(
    "memory",
    `there are about ${roughly(unknowns)} unknowns, and one process can hold ${roughly(MOST_UNKNOWNS)}; use fewer cells, a lower order, or PETSc on several ranks${primal ? `; ${primalNeeds(primal)}` : ""}`,
  );
}

/** Refuses, before anything large is allocated, a problem that cannot fit. */
export function requireMemory({ bytes, unknowns, primal }: Size, limit = Number.POSITIVE_INFINITY): void {
  if (bytes <= limit) return;
  const [needed, available] = [bytes, limit].map(inGibibytes);
  throw new SolverError(
    "memory",
    `about ${roughly(unknowns)} unknowns need about ${needed} GiB of memory, and ${available} GiB are available; use fewer cells or a lower order${primal ? `; ${primalNeeds(primal)}` : ""}`,
  );
}

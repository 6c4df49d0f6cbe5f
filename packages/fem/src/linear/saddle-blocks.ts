// Sorts a mixed method's matrix into the blocks, patches and coarse space that a block preconditioner needs.

import type { MeshPart } from "@dualpore/mesh";
import {
  type BlockMatrix,
  BlockSystem,
  blockMatrix,
  type LinearOperator,
  type Patches,
  type SaddleBlocks,
  SolverError,
  transpose,
  type Workspace,
} from "@dualpore/solvers";
import { patchesWhere, SharedLayout } from "@dualpore/solvers/internal";
import type { FormMatrix } from "../assembly/matrix.ts";
import { shareNodes } from "../ranks/nodes.ts";
import type { Field } from "../spaces/field.ts";
import type { Sites } from "../spaces/sites.ts";
import type { Space } from "../spaces/space.ts";
import { coarseSpace, coarseVertices, entriesOf, isLinear, linearInterpolation } from "./coarse-space.ts";
import { type Elimination, freeCount } from "./elimination.ts";
import { LARGEST_PATCH, LONGEST_DENSE_LINE, nodePatches, patchesFor, relaxationPatches } from "./patches.ts";

/** With the vertices of the coarse space, if there is one. */
interface MixedBlocks extends SaddleBlocks {
  readonly pressure: SaddleBlocks["pressure"] & { readonly vertices?: Sites };
}

type PressureBlock = Omit<MixedBlocks["pressure"], "offset">;

/** Tied nodes of a continuous space would leave some linear functions without support, so multigrid starts above them. */
function hasLinearSubspace({ continuous, ties }: Space): boolean {
  return !continuous || ties.length === 0;
}

export function sharedSpaceBlock(workspace: Workspace, matrix: BlockMatrix, space: Space): PressureBlock {
  const patches = relaxationPatches(space, LONGEST_DENSE_LINE);
  // Ranks meet only on a coarse space, so they need one even if it is the whole.
  const isCoarse = space.continuous && isLinear(space) && !space.mesh.part;
  if (!hasLinearSubspace(space) || isCoarse) return { matrix, patches };
  return { matrix, patches, ...coarseSpace(workspace, space, entriesOf(matrix), matrix.height) };
}

function joinLists(first: Int32Array, second: Int32Array, shift: number): Int32Array {
  const joined = new Int32Array(first.length + second.length);
  joined.set(first);
  joined.set(
    second.map((value) => value + shift),
    first.length,
  );
  return joined;
}

function joinStarts(first: Int32Array, second: Int32Array): Int32Array {
  return joinLists(first, second.subarray(1), first[first.length - 1]);
}

/** Pressures of unlike orders follow each other in one scalar matrix, and are paired again on the linear functions. */
function separateSpacesBlock(workspace: Workspace, schur: BlockSystem, spaces: readonly Space[]): PressureBlock {
  const { size } = schur;
  const { pattern, values } = schur.toScalar();
  const matrix = blockMatrix(workspace, pattern, values);
  const [macro, micro] = spaces.map(nodePatches);
  const patches: Patches = {
    starts: joinStarts(macro.starts, micro.starts),
    nodes: joinLists(macro.nodes, micro.nodes, freeCount(spaces[0])),
  };
  if (!spaces.every(hasLinearSubspace)) return { matrix, patches };
  const vertices = coarseVertices(spaces[0]);
  const [a, b] = spaces.map((space) => linearInterpolation(space, vertices));
  const starts = joinStarts(a.pattern.starts, b.pattern.starts);
  const indices = joinLists(a.pattern.indices, b.pattern.indices, 0);
  const pairs = new Float64Array(2 * indices.length);
  for (const [k, weight] of a.values.entries()) pairs[2 * k] = weight;
  for (const [k, weight] of b.values.entries()) pairs[2 * (a.values.length + k) + 1] = weight;
  const prolongation = blockMatrix(workspace, { rows: size, columns: vertices.count, starts, indices }, pairs, 1, 2);
  // Their nodes do not coincide, so a strong transfer is local only to all the nodes round a vertex.
  const stars = transpose(prolongation).pattern;
  const small = stars.starts.every((start, k) => k === 0 || start - stars.starts[k - 1] <= LARGEST_PATCH);
  return { matrix, patches: small ? { starts: stars.starts, nodes: stars.indices } : patches, prolongation, vertices };
}

/** The blocks of a matrix and of its Schur complement approximation, whose fields are the pressures, without their constraints. */
export function saddleBlocks(whole: FormMatrix, approximation: FormMatrix, elimination: Elimination): MixedBlocks {
  const { workspace, unknowns } = whole;
  const [{ couplings }, schur] = [whole, approximation].map((each) => elimination.reduce(each));
  const pressures = approximation.unknowns.fields;
  const velocities = unknowns.fields.filter((field) => !pressures.includes(field));
  const velocityBlock = (field: Field): SaddleBlocks["velocities"][number] => {
    const own = couplings.find((c) => c.testField === field && c.trialField === field);
    if (!own) throw new SolverError("singular", "the form has no term in a velocity alone");
    return {
      offset: elimination.offsetOf(field),
      matrix: own.matrix,
      patches: patchesFor(field.space, own.matrix.pattern),
    };
  };
  const spaces = pressures.map(({ space }) => space);
  const block =
    new Set(spaces).size === 1
      ? sharedSpaceBlock(workspace, schur.couplings[0].matrix, spaces[0])
      : separateSpacesBlock(workspace, schur, spaces);
  return {
    workspace,
    system: new BlockSystem(elimination.size, couplings),
    velocities: velocities.map(velocityBlock),
    gradients: couplings.filter((c) => velocities.includes(c.testField) && !velocities.includes(c.trialField)),
    pressure: { ...block, offset: elimination.offsetOf(pressures[0]) },
  };
}

/** One over the root of the diagonal in each block. Without these weights a residual in SI units would mean nothing. */
export function residualWeights({ workspace, system, velocities, pressure }: SaddleBlocks): Float64Array {
  const weights = workspace.vector(system.size);
  for (const { matrix, offset } of [...velocities, pressure]) matrix.diagonal(weights.subarray(offset));
  for (let i = 0; i < weights.length; i++) weights[i] = 1 / Math.sqrt(weights[i]);
  return weights;
}

/** A rank's share of the blocks: it relaxes its own patches, and all ranks solve on the coarse space together. */
export function sharedBlocks(
  blocks: MixedBlocks,
  part: MeshPart,
  layout: SharedLayout,
  cycleOf: (matrix: BlockMatrix, layout: SharedLayout) => LinearOperator,
): SaddleBlocks {
  const coarseSolver = (coarse: BlockMatrix): LinearOperator => {
    const nodes = shareNodes(part, blocks.pressure.vertices as Sites);
    return cycleOf(coarse, new SharedLayout(layout.ranks, [{ nodes, components: coarse.height }]));
  };
  const count = blocks.velocities.length;
  const isOwn = new Uint8Array(layout.localSize);
  for (let i = 0; i < layout.own.length; i++) isOwn[layout.own[i]] = 1;
  const own = <Block extends SaddleBlocks["velocities"][number]>(block: Block): Block => ({
    ...block,
    patches: patchesWhere(block.patches, (node) => isOwn[block.offset + node * block.matrix.height] === 1),
  });
  return {
    ...blocks,
    velocities: blocks.velocities.map(own),
    pressure: { ...own(blocks.pressure), coarseSolver },
    updateGhosts: (vector, which) =>
      which === "velocities" ? layout.update(vector, 0, count) : layout.update(vector, count),
  };
}

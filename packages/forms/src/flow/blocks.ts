import {
  type BlockMatrix,
  BlockSystem,
  blockMatrix,
  type Patches,
  SolverError,
  transpose,
  type Workspace,
} from "@dualpore/solvers";
import type { FieldCoupling } from "../assembly/sparsity.ts";
import { coarseVertices, entriesOf, firmFacets, isLinear, linearInterpolation } from "../linear/coarse-space.ts";
import { type Elimination, freeCount } from "../linear/elimination.ts";
import { LARGEST_PATCH, nodePatches, patchesFor } from "../linear/patches.ts";
import type { Field } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import type { SaddleBlocks } from "./preconditioner.ts";
import type { FlowFields } from "./symbols.ts";

type PressureBlock = Omit<SaddleBlocks["pressure"], "offset">;

/** Tied nodes of a continuous space would leave some linear functions without support, so multigrid starts above them. */
function hasLinearSubspace({ continuous, ties }: Space): boolean {
  return !continuous || ties.length === 0;
}

function sharedSpaceBlock(workspace: Workspace, matrix: BlockMatrix, space: Space): PressureBlock {
  const patches = nodePatches(space);
  if (!hasLinearSubspace(space) || (space.continuous && isLinear(space))) return { matrix, patches };
  const firm = space.continuous ? undefined : firmFacets(space, entriesOf(matrix));
  const { pattern, values } = linearInterpolation(space, coarseVertices(space, firm));
  return { matrix, patches, prolongation: blockMatrix(workspace, pattern, values) };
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
  const { size, rowStarts, columns, values } = schur.toCsr();
  const matrix = blockMatrix(workspace, { rows: size, columns: size, starts: rowStarts, indices: columns }, values);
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
  return { matrix, patches: small ? { starts: stars.starts, nodes: stars.indices } : patches, prolongation };
}

/** Sorts a reduced system and its Schur stand-in into what a preconditioner needs. */
export function saddleBlocks(
  workspace: Workspace,
  { velocities, pressures }: FlowFields,
  elimination: Elimination,
  couplings: readonly FieldCoupling[],
  schur: BlockSystem,
): SaddleBlocks {
  const velocityBlock = (field: Field): SaddleBlocks["velocities"][number] => {
    const own = couplings.find((c) => c.testField === field && c.trialField === field);
    if (!own) throw new SolverError("singular", "the form has no term in a velocity alone");
    return {
      offset: elimination.offsetOf(field),
      matrix: own.matrix,
      patches: patchesFor(field.space, own.matrix.pattern),
    };
  };
  const spaces = pressures.map(({ field }) => field.space);
  const block =
    spaces[0] === spaces[1]
      ? sharedSpaceBlock(workspace, schur.couplings[0].matrix, spaces[0])
      : separateSpacesBlock(workspace, schur, spaces);
  return {
    workspace,
    system: new BlockSystem(elimination.size, couplings),
    velocities: velocities.map(velocityBlock),
    gradients: couplings.filter((c) => velocities.includes(c.testField) && !velocities.includes(c.trialField)),
    pressure: { ...block, offset: elimination.offsetOf(pressures[0].field) },
  };
}

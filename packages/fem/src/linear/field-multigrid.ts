import { type BlockMatrix, type LinearOperator, multigrid } from "@dualpore/solvers";
import { nearNullSpaceMultigrid, unstalledConductanceMultigrid, unstalledMultigrid } from "@dualpore/solvers/internal";
import { indicesWhere } from "../lists.ts";
import { nodeCoordinates } from "../spaces/coordinates.ts";
import type { Field } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import { isLinear } from "./coarse-space.ts";
import { freeCount, freeNumbers } from "./elimination.ts";
import { sharedSpaceBlock } from "./saddle-blocks.ts";

/** The translations and rotations at some nodes. They turn about the first, as a site may lie far from the origin. */
function rigidBodyModes(space: Space, nodes: Int32Array): Float64Array[] {
  const [{ dim }, coordinates] = [space.mesh, nodeCoordinates(space)];
  const along = (axis: number, k: number): number =>
    coordinates[nodes[k] * dim + axis] - coordinates[nodes[0] * dim + axis];
  const modes = Array.from({ length: (dim * (dim + 1)) / 2 }, () => new Float64Array(nodes.length * dim));
  for (let a = 0, rotation = dim; a < dim; a++) {
    for (let k = 0; k < nodes.length; k++) modes[a][k * dim + a] = 1;
    for (let b = 0; b < a; b++, rotation++) {
      for (let k = 0; k < nodes.length; k++) {
        modes[rotation][k * dim + a] = along(b, k);
        modes[rotation][k * dim + b] = -along(a, k);
      }
    }
  }
  return modes;
}

/** For each vertex of a linear coarse space, a node that lies on it. */
function vertexNodes({ pattern: { rows, columns, starts, indices } }: BlockMatrix): Int32Array {
  const nodes = new Int32Array(columns);
  for (let node = 0; node < rows; node++)
    if (starts[node + 1] - starts[node] === 1) nodes[indices[starts[node]]] = node;
  return nodes;
}

/** A V-cycle for a field's own block, without its ties. A vector with one component for each axis counts as a displacement. */
export function fieldMultigrid(matrix: BlockMatrix, { space, components }: Field): LinearOperator {
  if (space.element) return unstalledMultigrid(matrix);
  if (components === 1 && space.continuous && isLinear(space) && space.ties.length === 0)
    return unstalledConductanceMultigrid(matrix);
  // Patches and coarse spaces are laid out for all of the cells' own nodes.
  const levels =
    freeCount(space) === space.realNodeCount ? sharedSpaceBlock(matrix.workspace, matrix, space) : undefined;
  if (components === 1 || components !== space.mesh.dim) return unstalledMultigrid(matrix, levels);
  const { prolongation } = levels ?? {};
  const free: Int32Array = freeNumbers(space);
  const nodes = prolongation ? vertexNodes(prolongation) : indicesWhere(free.length, (node) => free[node] >= 0);
  const modes: Float64Array[] = rigidBodyModes(space, nodes);
  if (!prolongation) return nearNullSpaceMultigrid(matrix, modes, levels?.patches);
  return multigrid(matrix, { ...levels, coarseSolver: (linear) => nearNullSpaceMultigrid(linear, modes) });
}

import { createSpace, type Space, type Tie } from "@dualpore/fem";
import { boxMesh, refineMesh } from "@dualpore/mesh";
import { type FlowSolution, solveFlow } from "@dualpore/porous";
import { channelErrors, channelProblem, type FieldErrors } from "app-kit";

export interface VirtualNode {
  readonly at: number[];
  /** Whether it faces a hanging node, and not an end of the coarse facet. */
  readonly hanging: boolean;
  /** The multipliers of its ties. */
  readonly p1: number;
  readonly u1: number[];
}

export interface HangingPatch {
  readonly solution: FlowSolution;
  readonly errors: FieldErrors;
  readonly virtualNodes: VirtualNode[];
}

/** A virtual node lies where its tie interpolates the coarse cell's vertices. */
function positionOf({ mesh, cellNodes }: Space, { masters }: Tie): number[] {
  const at = [0, 0];
  for (const [node, weight] of masters) {
    // At order 1 the space lists each cell's nodes as the mesh lists its vertices.
    const vertex = mesh.cellNodes[cellNodes.indexOf(node)];
    for (const axis of [0, 1]) at[axis] += weight * mesh.coordinates[2 * vertex + axis];
  }
  return at;
}

export function hangingPatch(divisions: number): HangingPatch {
  const coarse = boxMesh({ lengths: [2, 1], divisions: [2 * divisions, divisions], cell: "triangle" });
  const mesh = refineMesh(coarse, (x: number): boolean => x > 1, 3);
  const solution = solveFlow(
    channelProblem(mesh),
    { hangingNodes: "multipliers", velocityPenalty: 0, pressurePenalty: 0 },
    { kind: "direct" },
  );
  const space = createSpace(mesh, 1, { virtualNodes: true });
  const { p1, u1 } = solution.multipliers;
  const virtualNodes = space.ties.map(
    (tie: Tie, i: number): VirtualNode => ({
      at: positionOf(space, tie),
      hanging: tie.masters.size > 1,
      p1: p1[i],
      u1: [u1[2 * i], u1[2 * i + 1]],
    }),
  );
  return { solution, errors: channelErrors(solution), virtualNodes };
}

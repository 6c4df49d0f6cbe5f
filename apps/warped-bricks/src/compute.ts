import { boxMesh, createMesh, type Mesh, nameBoundary } from "@dualpore/mesh";
import { type FlowSolution, solveFlow } from "@dualpore/porous";
import { channelErrors, channelProblem, type FieldErrors } from "app-kit";

/** The most that a node moves along an axis, as a share of a brick's edge. */
const WARP = 0.18;

/** A box of hexahedra whose nodes are moved erratically. Those on a face of the box stay in it. */
export function warpedBox(lengths: number[], divisions: number[]): Mesh {
  const box = boxMesh({ lengths, divisions, cell: "hexahedron" });
  const coordinates = box.coordinates.map((value: number, i: number): number => {
    const edge = lengths[i % 3] / divisions[i % 3];
    const onFace = Math.round(value / edge) % divisions[i % 3] === 0;
    return onFace ? value : value + WARP * edge * Math.sin(i * i);
  });
  const { dim, cellShapes, cellOffsets, cellNodes } = box;
  const warped = createMesh({ dim, coordinates, cellShapes, cellOffsets, cellNodes });
  const withInlet = nameBoundary(warped, "left", (x: number): boolean => x < 1e-9);
  return nameBoundary(withInlet, "right", (x: number): boolean => x > lengths[0] - 1e-9);
}

export interface BrickPatch {
  readonly solution: FlowSolution;
  readonly errors: FieldErrors;
}

export function brickPatch(mesh: Mesh): BrickPatch {
  const solution = solveFlow(channelProblem(mesh), { velocityPenalty: 0, pressurePenalty: 0 }, { kind: "direct" });
  return { solution, errors: channelErrors(solution) };
}

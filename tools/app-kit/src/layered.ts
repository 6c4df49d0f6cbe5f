// The paper's five layers, each with its own horizontal velocity, between closed walls.

import { boxMesh } from "@dualpore/mesh";
import type { FlowProblem, Network } from "@dualpore/porous";
import type { ExactFlow } from "./fields.ts";

const LAYERS = [16, 6, 1, 10, 2];
export const LAYERED_SIZE: readonly number[] = [5, 4];
const [WIDTH, HEIGHT] = LAYERED_SIZE;

/** Macro, then micro. The pressure falls by one per length, so the horizontal velocity is also the permeability. */
export const LAYERED_SOLUTION: readonly ExactFlow[] = [1, 1 / 5].map(
  (share: number): ExactFlow => ({
    p: (x: number): number => WIDTH / 2 - x,
    u: [(_: number, y: number): number => share * LAYERS[Math.floor((LAYERS.length * y) / HEIGHT)], (): number => 0],
  }),
);

/** The layers meet on facets if the second of `divisions` is a multiple of five. */
export function layeredProblem(divisions: number[]): FlowProblem {
  const mesh = boxMesh({ lengths: [WIDTH, HEIGHT], divisions, cell: "triangle" });
  const [macro, micro] = LAYERED_SOLUTION.map(({ u: [k] }: ExactFlow): Network => {
    const inflow = (x: number, y: number, z: number): number => -k(x, y, z);
    return { permeability: k, boundary: { left: { normalVelocity: inflow }, right: { normalVelocity: k } } };
  });
  return { mesh, viscosity: 1, transfer: 1, macro, micro };
}

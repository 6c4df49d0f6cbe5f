import { errorNorms } from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { type FlowSolution, type Network, solveFlow } from "@dualpore/porous";

const LAYERS = [16, 6, 1, 10, 2];
export const [WIDTH, HEIGHT] = [5, 4];

/** k₁, which is also the exact u₁ₓ. */
export function permeability(_: number, y: number): number {
  return LAYERS[Math.floor((LAYERS.length * y) / HEIGHT)];
}

function network(share: number): Network {
  const k = (x: number, y: number): number => share * permeability(x, y);
  const inflow = (x: number, y: number): number => -k(x, y);
  return { permeability: k, boundary: { left: { normalVelocity: inflow }, right: { normalVelocity: k } } };
}

export interface Patch {
  readonly solution: FlowSolution;
  /** The least and greatest nodal value of u₁ₓ. */
  readonly range: [number, number];
  /** The L2 errors of u₁ and of p₁. */
  readonly error: number;
  readonly pressureError: number;
}

export function layeredPatch(family: "dg" | "cg", divisions: number[]): Patch {
  const mesh = boxMesh({ lengths: [WIDTH, HEIGHT], divisions, cell: "triangle" });
  const solution = solveFlow(
    { mesh, viscosity: 1, transfer: 1, macro: network(1), micro: network(1 / 5) },
    { family, velocityPenalty: 100, pressurePenalty: 100 },
    { kind: "direct" },
  );
  const along = solution.u1.values.filter((_: number, i: number): boolean => i % 2 === 0).sort();
  return {
    solution,
    range: [along[0], along[along.length - 1]],
    error: errorNorms(solution.u1, [permeability, 0]).l2,
    pressureError: errorNorms(solution.p1, [(x: number) => WIDTH / 2 - x]).l2,
  };
}

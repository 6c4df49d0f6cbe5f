// The constant-flow patch test: a uniform medium between x = 0 and x = length, with closed walls.
import { errorNorms } from "@dualpore/fem";
import { boundingBox, type Mesh } from "@dualpore/mesh";
import type { FlowProblem, FlowSolution } from "@dualpore/porous";
import type { FieldErrors } from "./fields.ts";

const [K1, K2] = [1, 0.1];
const [INLET, OUTLET] = [10, 1];

export function channelProblem(mesh: Mesh): FlowProblem {
  const boundary = { left: { pressure: INLET }, right: { pressure: OUTLET } };
  return {
    mesh,
    viscosity: 1,
    transfer: 1,
    macro: { permeability: K1, boundary },
    micro: { permeability: K2, boundary },
  };
}

/** L2 errors against the linear pressure and the constant velocities. */
export function channelErrors({ problem: { mesh }, p1, p2, u1, u2 }: FlowSolution): FieldErrors {
  const drop = (INLET - OUTLET) / boundingBox(mesh).max[0];
  const pressure = [(x: number): number => INLET - drop * x];
  const velocity = (k: number): number[] => [k * drop, 0, 0].slice(0, mesh.dim);
  return {
    p1: errorNorms(p1, pressure).l2,
    p2: errorNorms(p2, pressure).l2,
    u1: errorNorms(u1, velocity(K1)).l2,
    u2: errorNorms(u2, velocity(K2)).l2,
  };
}

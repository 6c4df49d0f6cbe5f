// The paper's smooth solution on the unit square and cube, with its pressures given all round.
import { boxMesh, type Mesh } from "@dualpore/mesh";
import type { FlowProblem, FlowSolution, Network } from "@dualpore/porous";
import { type ExactFlow, type FieldErrors, fieldErrors, type Scalar } from "./fields.ts";

export interface ExactNetwork extends ExactFlow {
  readonly k: number;
  readonly gradient: Scalar[];
}

const { PI, cos, exp, sin } = Math;
const [K1, K2] = [1, 0.1];
/** One over the length in which the networks' pressures come together. */
const DECAY = Math.sqrt((K1 + K2) / (K1 * K2));

function exactNetwork(dim: number, k: number, sign: number): ExactNetwork {
  const sines = (y: number, z: number): number => sin(PI * y) + (dim - 2) * sin(PI * z);
  const layer = (s: number): number => (sign * exp(DECAY * s)) / k;
  const across = (x: number, s: number): number => exp(PI * x) * cos(PI * s) + DECAY * layer(s);
  const gradient = [
    (x: number, y: number, z: number): number => exp(PI * x) * sines(y, z),
    (x: number, y: number): number => across(x, y),
    (x: number, _: number, z: number): number => across(x, z),
  ].slice(0, dim);
  const darcy = (slope: Scalar): Scalar => {
    return (x: number, y: number, z: number): number => -k * slope(x, y, z);
  };
  const p = (x: number, y: number, z: number): number =>
    (exp(PI * x) * sines(y, z)) / PI + layer(y) + (dim - 2) * layer(z);
  return { k, p, gradient, u: gradient.map(darcy) };
}

/** Macro, then micro. */
export function smoothSolution(dim: number): ExactNetwork[] {
  return [exactNetwork(dim, K1, -1), exactNetwork(dim, K2, 1)];
}

/** Triangles in 2D and hexahedra in 3D, with h = 1 / `divisions`. */
export function unitBox(dim: number, divisions: number): Mesh {
  const cell = dim === 2 ? "triangle" : "hexahedron";
  return boxMesh({ lengths: Array(dim).fill(1), divisions: Array(dim).fill(divisions), cell });
}

export function smoothProblem(mesh: Mesh): FlowProblem {
  const [macro, micro] = smoothSolution(mesh.dim).map(
    ({ k, p }: ExactNetwork): Network => ({ permeability: k, boundary: { rest: { pressure: p } } }),
  );
  return { mesh, viscosity: 1, transfer: 1, macro, micro };
}

/** L2 errors against the smooth solution. */
export function smoothErrors(solution: FlowSolution): FieldErrors {
  return fieldErrors(solution, smoothSolution(solution.problem.mesh.dim));
}

import { errorNorms } from "@dualpore/fem";
import { fieldAt, type Mesh } from "@dualpore/mesh";
import { relativeGap } from "../../fem/test/gaps.ts";
import type { Point } from "../../fem/test/meshes.ts";
import type { FlowProblem, FlowSolution } from "../src/index.ts";

export { largest, relativeGap } from "../../fem/test/gaps.ts";

export const FIELDS = ["u1", "p1", "u2", "p2"] as const;
export const KINDS = ["direct", "iterative"] as const;

type Of = (x: number, y: number, z: number) => number;

/** The worst of the four fields' relative differences, node by node. */
export function solutionGap(a: FlowSolution, b: FlowSolution): number {
  return Math.max(...FIELDS.map((name) => relativeGap(a[name].values, b[name].values)));
}

export function valuesAt(solution: FlowSolution, name: (typeof FIELDS)[number], points: Point[]): Point[] {
  return points.map((point) => fieldAt(solution[name], point));
}

/** Pressures of 3 and 1 on the left and right. In a unit box, p = 3 − 2x, u₁ = (4, 0) and u₂ = (1, 0). */
export function channel(mesh: Mesh, changes: Partial<FlowProblem> = {}): FlowProblem {
  const boundary = { left: { pressure: 3 }, right: { pressure: 1 } };
  const [macro, micro] = [2, 0.5].map((permeability) => ({ permeability, boundary }));
  return { mesh, viscosity: 1, transfer: 1, macro, micro, ...changes };
}

/** Every term of the form at work, with coefficients that vary within cells. No mesh solves it exactly. */
export function general(mesh: Mesh) {
  const axes = [...Array(mesh.dim).keys()];
  const entry =
    (i: number, j: number): Of =>
    (x, y, z) =>
      i === j ? 2 + i + Math.sin(x + 2 * y) : 0.3 * Math.cos(i + j + x - z);
  return {
    mesh,
    viscosity: ((x, y) => 0.7 + 0.2 * x * y) as Of,
    transfer: ((x, _, z) => 3 + x - z) as Of,
    bodyForce: axes.map(
      (i): Of =>
        (x, y) =>
          i - 0.5 + x * y,
    ),
    macro: {
      permeability: axes.map((i) => axes.map((j) => entry(i, j))),
      source: ((x, y) => Math.exp(x - y)) as Of,
      boundary: { left: { pressure: ((_, y, z) => 2 + Math.sin(3 * y + z)) as Of } },
    },
    micro: {
      permeability: ((x, y, z) => 0.1 * Math.exp(x + y - z)) as Of,
      source: -0.4,
      boundary: { right: { pressure: 1 }, left: { normalVelocity: ((_, y) => -0.1 * (1 + y)) as Of } },
    },
  } satisfies FlowProblem;
}

const WAVES = [
  { k: 1, slope: [1.3, -0.9, 0.7], phase: 0.4 },
  { k: 0.1, slope: [-0.8, 1.1, 1.2], phase: 1 },
];

/** Each pressure is a plane wave, sin(a·x + φ), and the sources make it the solution. */
export function manufactured(mesh: Mesh) {
  const waves = WAVES.map(({ k, slope, phase }) => {
    const a = slope.slice(0, mesh.dim);
    const angle: Of = (x, y, z) => slope[0] * x + slope[1] * y + slope[2] * z + phase;
    const p: Of = (...at) => Math.sin(angle(...at));
    const slopes = (factor: number) =>
      a.map(
        (part): Of =>
          (...at) =>
            factor * part * Math.cos(angle(...at)),
      );
    return { k, p, gradient: slopes(1), u: slopes(-k), stiffness: k * Math.hypot(...a) ** 2 };
  });
  const [macro, micro] = waves.map(({ k, p, u, stiffness }, i) => ({
    permeability: k,
    source: ((...at) => stiffness * p(...at) + p(...at) - waves[1 - i].p(...at)) as Of,
    boundary: { right: { normalVelocity: u[0] }, rest: { pressure: p } },
  }));
  const errors = (solution: FlowSolution) => {
    const [first, second] = [solution.p1, solution.p2].map((p, i) => errorNorms(p, [waves[i].p], waves[i].gradient));
    return {
      l2: Math.hypot(first.l2, second.l2),
      h1: Math.hypot(first.h1, second.h1),
      velocity: errorNorms(solution.u1, waves[0].u).l2,
    };
  };
  return { problem: { mesh, viscosity: 1, transfer: 1, macro, micro }, errors };
}

export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

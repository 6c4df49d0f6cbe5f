import { jacobi, jacobiDerivative } from "./jacobi.ts";
import { simplexNodes } from "./simplex-basis.ts";

/** Nearer than this to the apex, where gradients depend on the way in, a point is taken to be on the pyramid's axis. */
const AT_APEX = 1e-12;

/** The triangle's nodes on each side and the square's on the base, and between them a blend of the sides'. */
export function pyramidNodes(order: number, indices: number[][]): number[][] {
  return indices.map(([i, j, k]) => {
    if (k === order) return [0, 0, 1];
    const [[x, overX], [y, overY], [, onEdge]] = simplexNodes(
      order,
      [i, j, 0].map((step) => [step, k]),
    );
    const z = overX + overY - onEdge;
    return [(x * (1 - z)) / (1 - overX), (y * (1 - z)) / (1 - overY), z];
  });
}

/** The slope of a Jacobi polynomial P^(a,0) that is moved to [0, 1]. */
function slope(degree: number, a: number, x: number): number {
  return degree === 0 ? 0 : 2 * jacobiDerivative(degree, a, 0, 2 * x - 1);
}

/**
 * The orthonormal functions of Bergot, Cohen and Duruflé (2010). No polynomials are both Qₙ on the base and Pₙ on the
 * sides, so these are rational: polynomials on the cube that collapses to the pyramid. They include all of Pₙ.
 */
export function pyramidMode(degrees: number[], points: ArrayLike<number>, point: number, out: Float64Array): void {
  const z = points[3 * point + 2];
  const room = 1 - z;
  const a = Math.abs(room) < AT_APEX ? 0.5 : points[3 * point] / room;
  const b = Math.abs(room) < AT_APEX ? 0.5 : points[3 * point + 1] / room;
  const power = Math.max(degrees[0], degrees[1]);
  const f = jacobi(degrees[0], 0, 0, 2 * a - 1);
  const g = jacobi(degrees[1], 0, 0, 2 * b - 1);
  const h = jacobi(degrees[2], 2 * power + 2, 0, 2 * z - 1);
  const norm = Math.sqrt((2 * degrees[0] + 1) * (2 * degrees[1] + 1) * (2 * (power + degrees[2]) + 3));
  const scale = norm * room ** power;
  const lower = power === 0 ? 0 : norm * room ** (power - 1) * h;
  out[0] = f * g * h * scale;
  out[1] = slope(degrees[0], 0, a) * g * lower;
  out[2] = f * slope(degrees[1], 0, b) * lower;
  out[3] = a * out[1] + b * out[2] + f * g * (scale * slope(degrees[2], 2 * power + 2, z) - power * lower);
}

import { lobattoPoints } from "./jacobi.ts";
import { sum } from "./lattice.ts";

/** Writes every basis function's value and gradient at point number `point`. */
export type Evaluator = (points: Float64Array, point: number, values: Float64Array, gradients: Float64Array) => void;

/** Products of one-dimensional Lagrange polynomials on Gauss–Lobatto points. */
export function tensorEvaluator(dim: number, order: number, indices: number[][]): Evaluator {
  const knots = lobattoPoints(order);
  const side = order + 1;
  const factors = Int32Array.from(indices.flatMap((index) => index.map((step, axis) => axis * side + step)));
  const lineValues = new Float64Array(dim * side);
  const lineSlopes = new Float64Array(dim * side);
  return (points: Float64Array, point: number, values: Float64Array, gradients: Float64Array): void => {
    for (let axis = 0; axis < dim; axis++) {
      for (let knot = 0; knot < side; knot++) {
        let value = 1;
        let slope = 0;
        for (let other = 0; other < side; other++) {
          if (other === knot) continue;
          const gap = knots[knot] - knots[other];
          const factor = (points[point * dim + axis] - knots[other]) / gap;
          slope = slope * factor + value / gap;
          value *= factor;
        }
        lineValues[axis * side + knot] = value;
        lineSlopes[axis * side + knot] = slope;
      }
    }
    for (let node = 0, at = point * indices.length; node < indices.length; node++, at++) {
      values[at] = 1;
      for (let axis = 0; axis < dim; axis++) {
        values[at] *= lineValues[factors[node * dim + axis]];
        let derivative = 1;
        for (let other = 0; other < dim; other++) {
          derivative *= (other === axis ? lineSlopes : lineValues)[factors[node * dim + other]];
        }
        gradients[at * dim + axis] = derivative;
      }
    }
  };
}

/**
 * Products of barycentric coordinates, for equispaced nodes on a simplex. Up to order 2 those are the Gauss–Lobatto
 * nodes, and this form is cheaper than a Vandermonde matrix and exact in its zeros and ones.
 */
export function barycentricEvaluator(dim: number, order: number, indices: number[][]): Evaluator {
  const powers = indices.map((index) => [order - sum(index), ...index]);
  const barycentric = new Float64Array(dim + 1);
  return (points: Float64Array, point: number, values: Float64Array, gradients: Float64Array): void => {
    barycentric[0] = 1;
    for (let axis = 0; axis < dim; axis++) {
      barycentric[axis + 1] = points[point * dim + axis];
      barycentric[0] -= barycentric[axis + 1];
    }
    for (let node = 0, at = point * powers.length; node < powers.length; node++, at++) {
      let value = 1;
      for (let vertex = 0; vertex <= dim; vertex++) {
        for (let step = 0; step < powers[node][vertex]; step++) {
          const factor = (order * barycentric[vertex] - step) / (step + 1);
          for (let axis = 0; axis < dim; axis++) {
            const direction = vertex === 0 ? -1 : Number(vertex === axis + 1);
            gradients[at * dim + axis] = gradients[at * dim + axis] * factor + (value * order * direction) / (step + 1);
          }
          value *= factor;
        }
      }
      values[at] = value;
    }
  };
}

/** A prism's basis, from the triangle's and the interval's. `pairs` has the two functions whose product each one is. */
export function extrudedEvaluator(base: Evaluator, line: Evaluator, pairs: number[][]): Evaluator {
  const [flat, flatSlopes, tall, tallSlopes] = [1, 2, 1, 1].map((width) => new Float64Array(width * pairs.length));
  return (points: Float64Array, point: number, values: Float64Array, gradients: Float64Array): void => {
    base(points.subarray(3 * point), 0, flat.fill(0), flatSlopes.fill(0));
    line(points.subarray(3 * point + 2), 0, tall, tallSlopes);
    for (let node = 0, at = point * pairs.length; node < pairs.length; node++, at++) {
      const [i, k] = pairs[node];
      values[at] = flat[i] * tall[k];
      gradients[3 * at] = flatSlopes[2 * i] * tall[k];
      gradients[3 * at + 1] = flatSlopes[2 * i + 1] * tall[k];
      gradients[3 * at + 2] = flat[i] * tallSlopes[k];
    }
  };
}

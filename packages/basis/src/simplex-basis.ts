import { jacobiRecurrence, lobattoPoints } from "./jacobi.ts";
import { sum } from "./lattice.ts";

/**
 * Gauss–Lobatto nodes carried to a simplex by recursion: a node is a weighted mean of its projections on the facets.
 * They are symmetric, and on each facet they are the facet's own nodes.
 */
export function simplexNodes(order: number, indices: number[][]): number[][] {
  const knots = Array.from({ length: order + 1 }, (_, lower) => lobattoPoints(lower));
  function place(index: number[]): number[] {
    const total = sum(index);
    if (index.length === 2) return index.map((step) => knots[total][step]);
    const mean = index.map(() => 0);
    index.forEach((step, facet) => {
      place(index.filter((_, vertex) => vertex !== facet)).forEach((coordinate, at) => {
        mean[at < facet ? at : at + 1] += knots[total][total - step] * coordinate;
      });
    });
    return mean.map((coordinate) => coordinate / sum(mean));
  }
  return indices.map((index) => place([order - sum(index), ...index]).slice(1));
}

/** roomⁿ Pₙ^(a,0)(2x / room − 1) and its derivatives by x and by room, with no division, so the apex is no special case. */
function collapsedJacobi(degree: number, a: number, x: number, room: number, out: Float64Array): void {
  let [value, byX, byRoom, oldValue, oldByX, oldByRoom] = [1, 0, 0, 0, 0, 0];
  for (let n = 0; n < degree; n++) {
    const { slope, shift, previous } = jacobiRecurrence(n, a, 0);
    const lead = slope * (2 * x - room) + shift * room;
    const lag = previous * room * room;
    const next = lead * value - lag * oldValue;
    const nextByX = lead * byX + 2 * slope * value - lag * oldByX;
    const nextByRoom = lead * byRoom + (shift - slope) * value - lag * oldByRoom - 2 * previous * room * oldValue;
    oldValue = value;
    oldByX = byX;
    oldByRoom = byRoom;
    value = next;
    byX = nextByX;
    byRoom = nextByRoom;
  }
  out[0] = value;
  out[1] = byX;
  out[2] = byRoom;
}

const factor = new Float64Array(3);

/** Writes the value, then the gradient, of the simplex's orthonormal polynomial with these degrees along the axes. */
export function simplexMode(degrees: number[], points: ArrayLike<number>, point: number, out: Float64Array): void {
  const dim = degrees.length;
  out.fill(0);
  out[0] = 1;
  for (let axis = 0, below = 0; axis < dim; below += degrees[axis++]) {
    let room = 1;
    for (let later = axis + 1; later < dim; later++) room -= points[point * dim + later];
    collapsedJacobi(degrees[axis], 2 * below + axis, points[point * dim + axis], room, factor);
    const norm = Math.sqrt(2 * (below + degrees[axis]) + axis + 1);
    for (let by = 0; by < dim; by++) {
      const derivative = by < axis ? 0 : by === axis ? factor[1] : -factor[2];
      out[1 + by] = norm * (out[1 + by] * factor[0] + out[0] * derivative);
    }
    out[0] *= norm * factor[0];
  }
}

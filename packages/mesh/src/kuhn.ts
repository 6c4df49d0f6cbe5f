import type { ReferenceCell } from "@dualpore/basis";

/** The orders in which a path can take the axes, with the even permutations marked. */
const AXIS_ORDERS: { axes: number[]; even: boolean }[][] = [
  [{ axes: [0], even: true }],
  [
    { axes: [0, 1], even: true },
    { axes: [1, 0], even: false },
  ],
  [
    { axes: [0, 1, 2], even: true },
    { axes: [1, 0, 2], even: false },
    { axes: [1, 2, 0], even: true },
    { axes: [2, 1, 0], even: false },
    { axes: [2, 0, 1], even: true },
    { axes: [0, 2, 1], even: false },
  ],
];

/**
 * The cells of a shape that fill the unit cube, each as its vertices: the cube itself, or Kuhn's simplices, whose
 * vertices are the paths along edges from its lowest corner to its highest. All have positive orientation.
 */
export function cubeFilling({ dim, simplex, vertices }: ReferenceCell): number[][][] {
  if (!simplex) return [vertices];
  return AXIS_ORDERS[dim - 1].map(({ axes, even }) => {
    const path = vertices.map((origin, steps) => origin.map((_, axis) => Number(axes.indexOf(axis) < steps)));
    // Of the swaps that turn a tetrahedron over, this one leaves its Freudenthal subdivision as it is.
    if (!even) [path[0], path[2]] = [path[2], path[0]];
    return path;
  });
}

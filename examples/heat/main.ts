// An equation in time: ∂u/∂t = Δu with given values on the boundary, by continuous elements and Crank–Nicolson.
import * as fem from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { Workspace } from "@dualpore/solvers";

const { CELLS, grad, integral } = fem;
const mesh = boxMesh({ lengths: [1, 1], divisions: [6, 6], cell: "triangle" });
const field = fem.scalarField(fem.createSpace(mesh, 4, { continuous: true }));
const unknowns = new fem.Unknowns([field]);

/** The error at t = 1. */
function heat(steps: number): number {
  let time = 0;
  const exact = (x: number, y: number): number => Math.exp(-2 * time) * Math.cos(x) * Math.cos(y);
  const now = fem.interpolate(field, exact);
  const [u, v, before] = [fem.trial(field), fem.test(field), fem.known(now)];
  const rate = u.minus(before).times(steps);
  const equation = [integral(CELLS, rate.times(v).plus(grad(u.plus(before)).dot(grad(v)).over(2)))];

  // The matrix is factored once. The load and the boundary values are sampled at each step.
  const matrix = new fem.FormMatrix(new Workspace(), unknowns, fem.lhs(equation));
  const solver = new fem.DirectSolver(matrix, { dirichlet: [{ field, on: fem.BOUNDARY_FACETS, value: exact }] });
  for (let step = 1; step <= steps; step++) {
    time = step / steps;
    now.values.set(solver.solve(fem.assembleVector(unknowns, fem.rhs(equation))).solution);
  }
  return fem.errorNorms(now, [exact]).l2;
}

console.table([10, 20, 40].map((steps) => ({ steps, error: heat(steps) })));

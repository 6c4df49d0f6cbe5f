// Stokes–Brinkman flow along a conduit with a porous bed, −Δu + u/k + ∇p = f and div u = 0, by Taylor–Hood elements.
import * as fem from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import { fieldMap } from "@dualpore/plot";

const { div, grad, namedBoundary, test, trial } = fem;
const mesh = boxMesh({ lengths: [2, 1], divisions: [8, 24], cell: "quadrilateral" });
const periodic = [{ from: namedBoundary(mesh, "left"), to: namedBoundary(mesh, "right") }];
const velocity = fem.vectorField(fem.createSpace(mesh, 2, { continuous: true, periodic }));
const pressure = fem.scalarField(fem.createSpace(mesh, 1, { continuous: true, periodic }));
const [u, w, p, q] = [trial(velocity), test(velocity), trial(pressure), test(pressure)];

const drag = fem.coefficient((_, y) => (y < 0.5 ? 1 / 0.01 : 0));
const force = fem.vector([1, 0]);
const momentum = grad(u).dot(grad(w)).plus(drag.times(u).minus(force).dot(w));
const equations = [fem.integral(fem.CELLS, momentum.minus(p.times(div(w))).minus(q.times(div(u))))];
const walls = ["bottom", "top"].map((name) => ({ field: velocity, on: namedBoundary(mesh, name), value: [0, 0] }));

export const [flow] = fem.solveForm([velocity, pressure], equations, { dirichlet: walls, zeroMean: [pressure] }).fields;

console.error("The velocity at the top of the bed:", fieldAt(flow, [1, 0.5])?.[0]);
console.log(fieldMap(flow, { label: "speed", arrows: true }));

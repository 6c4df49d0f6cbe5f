// The program that peer/forms.py is, with the same arguments and output.
import * as fem from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { nodeThreads } from "@dualpore/solvers/node";

const { CELLS, component, div, grad, integral, sym } = fem;
const [problem, cell, divisions] = process.argv.slice(2);
const isSolid: boolean = problem === "elasticity";
const mesh = boxMesh({
  lengths: [1, 1, 1],
  divisions: new Array(3).fill(Number(divisions)),
  cell: cell as "hexahedron" | "tetrahedron",
});
const field: fem.Field = (isSolid ? fem.vectorField : fem.scalarField)(fem.createSpace(mesh, 1, { continuous: true }));
const [u, v] = [fem.trial(field), fem.test(field)];
const energy: fem.Expression = isSolid
  ? fem.add(fem.mul(2, sym(grad(u)).dot(sym(grad(v)))), fem.mul(1.5, div(u), div(v)))
  : grad(u).dot(grad(v));
const form = { bilinear: [integral(CELLS, energy)], linear: [integral(CELLS, isSolid ? component(v, 2) : v)] };
const dirichlet: fem.Dirichlet[] = [{ field, on: fem.namedBoundary(mesh, "left"), value: isSolid ? [0, 0, 0] : 0 }];
const options = { dirichlet, solver: "iterative", tolerance: 1e-8, threads: nodeThreads(2) } as const;

const start: number = performance.now();
const { solution, iterations } = fem.solveForm([field], form, options);
const seconds: number = (performance.now() - start) / 1000;

const load: Float64Array = fem.assembleVector(new fem.Unknowns([field]), form.linear);
const work: number = load.reduce((sum: number, value: number, i: number): number => sum + value * solution[i], 0);
console.log(JSON.stringify({ seconds, unknowns: solution.length, iterations, work }));

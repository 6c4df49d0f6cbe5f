// A different equation: −Δu = f with u = g on the boundary, by symmetric interior-penalty DG.
import * as fem from "@dualpore/fem";
import { boxMesh, type Mesh, type NodalField, refineMesh } from "@dualpore/mesh";

const { avg, grad, integral, jump, normal } = fem;

const exact = (x: number, y: number): number => Math.exp(x) * Math.sin(2 * y);
const f = fem.coefficient((x, y) => 3 * exact(x, y));
const g = fem.boundaryValue(exact);

function solvePoisson(mesh: Mesh, order: number): NodalField {
  const field = fem.scalarField(fem.createSpace(mesh, order));
  const [u, v] = [fem.trial(field), fem.test(field)];
  const penalty = fem.inv(fem.cellHeight).times(10 * order ** 2);
  const fluxBetween = avg(penalty)
    .times(jump(u))
    .minus(avg(grad(u)));
  const fluxOut = penalty.times(u.minus(g)).minus(grad(u).dot(normal));

  const equation = [
    integral(fem.CELLS, grad(u).dot(grad(v)).minus(f.times(v))),
    integral(fem.INTERIOR_FACETS, fluxBetween.dot(jump(v)).minus(jump(u).dot(avg(grad(v))))),
    integral(fem.BOUNDARY_FACETS, fluxOut.times(v).minus(u.minus(g).times(grad(v).dot(normal)))),
  ];
  return fem.solveForm([field], equation).fields[0];
}

const rows = [2, 4, 8].map((n) => {
  const box = boxMesh({ lengths: [1, 1], divisions: [n, n], cell: "triangle" });
  const mesh = refineMesh(box, (x) => x > 0.5, 2); // hanging nodes need no extra code
  return { cells: mesh.cellCount, error: fem.errorNorms(solvePoisson(mesh, 2), [exact]).l2 };
});
console.table(rows);

// A different equation: −Δu = f with u = g on the boundary, by symmetric interior-penalty DG.
import * as fem from "@dualpore/forms";
import { boxMesh, type Mesh, type NodalField, refineMesh } from "@dualpore/mesh";

const { add, avg, dot, grad, integral, inv, jump, mul, normal, sub } = fem;
type Operator = (a: fem.Expression) => fem.Expression;

const exact = (x: number, y: number): number => Math.exp(x) * Math.sin(2 * y);
const f = fem.coefficient((x: number, y: number): number => 3 * exact(x, y));
const g = fem.boundaryValue(exact);

function solvePoisson(mesh: Mesh, order: number): NodalField {
  const field = fem.scalarField(fem.createSpace(mesh, order));
  const [u, v] = [fem.trial(field), fem.test(field)];
  const penalty = mul(10 * order ** 2, inv(fem.cellHeight));

  // σ ⟦u⟧·⟦v⟧ − {∇u}·⟦v⟧ − {∇v}·⟦u⟧. On the boundary a jump is u n, and a mean is the one value there.
  const coupling = (jumpOf: Operator, meanOf: Operator): fem.Expression =>
    sub(
      mul(meanOf(penalty), dot(jumpOf(u), jumpOf(v))),
      add(dot(meanOf(grad(u)), jumpOf(v)), dot(meanOf(grad(v)), jumpOf(u))),
    );
  const outward = (a: fem.Expression): fem.Expression => mul(a, normal);
  const itself = (a: fem.Expression): fem.Expression => a;

  const bilinear = [
    integral(fem.CELLS, dot(grad(u), grad(v))),
    integral(fem.INTERIOR_FACETS, coupling(jump, avg)),
    integral(fem.BOUNDARY_FACETS, coupling(outward, itself)),
  ];
  const linear = [
    integral(fem.CELLS, mul(f, v)),
    integral(fem.BOUNDARY_FACETS, mul(g, sub(mul(penalty, v), dot(grad(v), normal)))),
  ];
  return fem.solveForm([field], { bilinear, linear }).fields[0];
}

const rows = [2, 4, 8].map((n: number): object => {
  const box = boxMesh({ lengths: [1, 1], divisions: [n, n], cell: "triangle" });
  const mesh = refineMesh(box, (x: number): boolean => x > 0.5, 2); // hanging nodes need no extra code
  return { cells: mesh.cellCount, error: fem.errorNorms(solvePoisson(mesh, 2), [exact]).l2 };
});
console.table(rows);

// An element of your own: Crouzeix and Raviart's linear functions, which neighbours share only in the middle of each facet.
import { referenceCell, type Shape } from "@dualpore/basis";
import * as fem from "@dualpore/fem";
import { boxMesh, type NodalField } from "@dualpore/mesh";
import { fieldMap } from "@dualpore/plot";

const crouzeixRaviart: fem.Element = {
  name: "Crouzeix–Raviart",
  define(shape: Shape, order: number): fem.ElementDefinition | undefined {
    const { simplex, dim, facets, vertices } = referenceCell(shape);
    if (!simplex || order !== 1) return undefined;
    const middleOf = (facet: number[]): number[] =>
      vertices[0].map((_, axis) => facet.reduce((sum, vertex) => sum + vertices[vertex][axis] / dim, 0));
    return { degree: 1, span: (point) => [1, ...point], dofs: facets.map((facet) => ({ at: middleOf(facet) })) };
  },
};

const exact = (x: number, y: number): number => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);

/** Solves −Δu = 2π² sin πx sin πy, with u = 0 on the boundary. */
function poisson(divisions: number): NodalField {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [divisions, divisions], cell: "triangle" });
  const field = fem.scalarField(fem.createSpace(mesh, 1, { element: crouzeixRaviart }));
  const [u, v, f] = [fem.trial(field), fem.test(field), fem.coefficient(exact).times(2 * Math.PI ** 2)];
  const equation = [fem.integral(fem.CELLS, fem.grad(u).dot(fem.grad(v)).minus(f.times(v)))];
  return fem.solveForm([field], equation, { dirichlet: [{ field, on: fem.BOUNDARY_FACETS, value: 0 }] }).fields[0];
}

export const errors = [8, 16, 32].map((divisions) => fem.errorNorms(poisson(divisions), [exact]).l2);

console.error("The errors on 8, 16 and 32 divisions:", errors);
console.log(fieldMap(poisson(5), { label: "u", meshLines: true }));

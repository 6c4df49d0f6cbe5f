// Solves some forms with PETSc on a mesh that the ranks share, and prints each one's error and iterations.
import { boxMesh, boxPart, trimPart } from "@dualpore/mesh";
import { startPetsc } from "../../petsc/src/index.ts";
import * as fem from "../src/index.ts";
import { halfRefined } from "./meshes.ts";

const { CELLS, component, div, grad, integral, sym } = fem;

async function main() {
  const cluster = await startPetsc("");
  const box = { lengths: [1, 1], divisions: [12, 12], cell: "triangle" } as const;
  const mesh = cluster.world.size > 1 ? trimPart(boxPart(box, cluster.world)) : halfRefined(boxMesh(box));
  const space = fem.createSpace(mesh, 2, { continuous: true });
  const solved = (field, value, form, solve = fem.solveForm) => {
    const terms = [integral(CELLS, form(fem.trial(field), fem.test(field)))];
    const dirichlet = ["left", "right", "bottom", "top"].map((side) => ({
      field,
      on: fem.namedBoundary(mesh, side),
      value,
    }));
    const { fields, iterations } = solve([field], terms, { dirichlet, solver: "petsc", cluster });
    const exact = fem.interpolate(field, value).values;
    return { error: Math.max(0, ...fields[0].values.map((found, i) => Math.abs(found - exact[i]))), iterations };
  };
  const [scalar, parabola] = [fem.scalarField(space), (x, y) => x * x + y];
  const diffusion = (u, v) => grad(u).dot(grad(v)).plus(v.times(2));
  const outcomes = [
    solved(scalar, parabola, diffusion),
    solved(scalar, parabola, (u, v) => diffusion(u, v).plus(component(grad(u), 1).minus(1).times(v).times(10))),
    solved(fem.vectorField(space), [(x, y) => x + y, (x) => 2 * x], (u, v) =>
      fem.add(sym(grad(u)).dot(sym(grad(v))), div(u).times(div(v))),
    ),
    solved(
      scalar,
      parabola,
      (u, v) =>
        diffusion(u, v).plus(
          fem
            .mul(u, u, u)
            .minus(fem.coefficient((x, y) => parabola(x, y) ** 3))
            .times(v),
        ),
      fem.solveNonlinear,
    ),
  ];
  const all = cluster.world.gather(outcomes).flat();
  if (cluster.world.rank === 0) console.log(JSON.stringify(all));
  cluster.finish();
}

await main();

import { boxMesh } from "@dualpore/mesh";
import { expect, it } from "vitest";
import * as fem from "../src/index.ts";
import { Inputs, Residual } from "../src/internal.ts";

it("a residual samples its data only when they have changed, and is that of its terms", () => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [3, 2], cell: "triangle" });
  const field = fem.scalarField(fem.createSpace(mesh, 1));
  const unknowns = new fem.Unknowns([field]);
  let [height, samplings] = [1, 0];
  const rock = fem.coefficient({
    revision: () => height,
    sample(points, out) {
      samplings++;
      out.set(points.coordinate(0).map((x) => height + x));
    },
  });
  const termsOf = (u: fem.Expression) => [
    fem.integral({ ...fem.CELLS, degree: 3 }, fem.grad(fem.test(field)).dot(fem.grad(u)).times(rock).times(u)),
    fem.integral({ ...fem.INTERIOR_FACETS, degree: 3 }, fem.avg(fem.test(field).times(rock.times(rock)).times(u))),
  ];
  const residual = new Residual(unknowns, new Float64Array(unknowns.size), new Inputs());
  residual.add(termsOf(fem.trial(field)));
  const counts = [1, 1, 2, 2].map((next, round) => {
    const x = Float64Array.from({ length: unknowns.size }, (_, i) => Math.sin(i + round));
    [height, samplings] = [next, 0];
    residual.refresh();
    const [{ net }, count] = [residual.at(x), samplings];
    const plain = fem.assembleVector(unknowns, termsOf(fem.knownIn(field, x)));
    expect([...net]).toEqual(Array.from(plain, (value) => expect.closeTo(value, 12)));
    return count > 0;
  });
  expect(counts).toEqual([true, false, true, false]);
});

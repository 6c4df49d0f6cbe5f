// The conductivity of rock with parallel fissures, from one periodic cell of it under a unit gradient along each axis.
import * as fem from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { fieldMap } from "@dualpore/plot";

const { CELLS, grad, integral, namedBoundary } = fem;
const mesh = boxMesh({ lengths: [1, 1], divisions: [16, 16], cell: "triangle" });
const periodic = [
  { from: namedBoundary(mesh, "left"), to: namedBoundary(mesh, "right") },
  { from: namedBoundary(mesh, "bottom"), to: namedBoundary(mesh, "top") },
];
const field = fem.scalarField(fem.createSpace(mesh, 1, { continuous: true, periodic }));
const conductivity = fem.coefficient((x, y) => ((1 + x - y) % 0.5 < 1 / 16 ? 100 : 1));

// The head is a uniform gradient plus a periodic part, which is the unknown.
const gradients = [fem.vector([1, 0]), fem.vector([0, 1])];
const periodicParts = gradients.map((gradient) => {
  const flux = conductivity.times(gradient.plus(grad(fem.trial(field))));
  const { fields } = fem.solveForm([field], [integral(CELLS, flux.dot(grad(fem.test(field))))], { zeroMean: [field] });
  return fem.known(fields[0]);
});
const fluxes = gradients.map((gradient, i) => conductivity.times(gradient.plus(grad(periodicParts[i]))));

export const tensor = gradients.map((axis) => fluxes.map((flux) => fem.integrate(mesh, CELLS, flux.dot(axis))));

const head = fem.interpolate(fem.scalarField(fem.createSpace(mesh, 1)), periodicParts[0].plus(fem.coordinate(0)));
console.error("The conductivity tensor:", tensor);
console.log(fieldMap(head, { label: "head", contours: true }));

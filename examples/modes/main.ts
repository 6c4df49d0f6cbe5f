// The modes in which an aquifer between two rivers drains: −Δh = λ h, where each mode decays as exp(−λ T t / S).
import * as fem from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { fieldMap, panelGrid } from "@dualpore/plot";

const { CELLS, grad, integral } = fem;
const mesh = boxMesh({ lengths: [3, 2], divisions: [12, 8], cell: "triangle" });
const field = fem.scalarField(fem.createSpace(mesh, 3, { continuous: true }));
const [h, v] = [fem.trial(field), fem.test(field)];

const forms = { stiffness: [integral(CELLS, grad(h).dot(grad(v)))], mass: [integral(CELLS, h.times(v))] };
const rivers = ["left", "right"].map((name) => ({ field, on: fem.namedBoundary(mesh, name), value: 0 }));

export const modes = fem.lowestEigenpairs([field], forms, 4, { dirichlet: rivers });

const maps = modes.map(({ value, fields }) => fieldMap(fields[0], { title: `λ = ${value.toFixed(4)}`, label: "head" }));
console.error("The eigenvalues:", ...modes.map(({ value }) => value));
console.log(panelGrid(maps));

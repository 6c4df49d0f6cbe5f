// Terzaghi's consolidation of a fissured layer under a sudden load. It drains at x = 0, and rests on a tight base at x = 1.
import * as fem from "@dualpore/fem";
import { boxMesh, fieldAt } from "@dualpore/mesh";
import { linePlot } from "@dualpore/plot";

const { CELLS, div, grad, integral, namedBoundary, test, trial } = fem;
const [stiffness, load, biot, storage, exchange] = [1, 1, 0.5, 0.25, 2];
const mobilities = [1, 0.02];

const mesh = boxMesh({ lengths: [1], divisions: [24], cell: "interval" });
const [top, base] = [namedBoundary(mesh, "left"), namedBoundary(mesh, "right")];
const settlement = fem.vectorField(fem.createSpace(mesh, 3, { continuous: true }));
const pressures = mobilities.map(() => fem.scalarField(fem.createSpace(mesh, 2, { continuous: true })));
const [u, v, p, q] = [trial(settlement), test(settlement), pressures.map(trial), pressures.map(test)];

const stress = div(u).times(stiffness).minus(p[0].plus(p[1]).times(biot));
const terms = [
  integral(CELLS, stress.times(div(v))),
  integral(top, v.dot(fem.normal).times(load)),
  integral(CELLS, p[0].minus(p[1]).times(q[0].minus(q[1])).times(exchange)),
  ...mobilities.map((mobility, i) => integral(CELLS, grad(p[i]).dot(grad(q[i])).times(mobility))),
];
const stored = q.map((own, i) => integral(CELLS, own.times(div(u).times(biot).plus(p[i].times(storage)))));
const dirichlet = [
  { field: settlement, on: base, value: 0 },
  ...pressures.map((field) => ({ field, on: top, value: 0 })),
];
const stepper = new fem.TimeStepper([...pressures, settlement], { stored, terms }, { dirichlet, stepTolerance: 1e-5 });

export const times = Array.from({ length: 31 }, (_, i) => 10 ** (i / 10 - 2.3));
export const atBase = times.map((time) => stepper.advance(time).map((field) => fieldAt(field, [1])?.[0] ?? 0));

const series = ["fissures", "matrix"].map((label, i) => ({ label, x: times, y: atBase.map((row) => row[i]) }));
console.error("The pressures at the base at t = 0.5:", atBase[20].slice(0, 2));
console.log(linePlot({ series, xLabel: "time", yLabel: "pressure at the base", xLog: true }));

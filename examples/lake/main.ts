// A process with an unknown of its own: a lake stores water, takes a flood until t = 1, and leaks through its shore.
import { integral, namedBoundary, parameter, scalarTerm } from "@dualpore/fem";
import { boxMesh } from "@dualpore/mesh";
import { flowBudget, type Process, TransientFlow, unknown } from "@dualpore/porous";

const [area, conductance] = [2, 3];
let time = 0;

const level = unknown({ name: "level", kind: "scalar", isPressure: true, initial: 0 });
const flood = parameter(() => (time < 1 ? 1.5 : 0));
const lake: Process = {
  name: "lake",
  unknowns: [level],
  breakpoints: [1],
  stored: ({ mesh }) => [scalarTerm(mesh, level.test.times(level.value).times(area))],
  terms: ({ mesh, macro: { p, q } }) => [
    // What leaves the network's balance enters the lake's.
    integral(namedBoundary(mesh, "right"), q.minus(level.test).times(p.minus(level.value)).times(conductance)),
    scalarTerm(mesh, level.test.times(flood).times(-1)),
  ],
};

const flow = new TransientFlow(
  {
    mesh: boxMesh({ lengths: [1, 1], divisions: [4, 4], cell: "triangle" }),
    viscosity: 1,
    transfer: 0,
    macro: { permeability: 6, initial: 0, boundary: { left: { pressure: 0 } } },
    micro: { permeability: 0 },
    processes: [lake],
  },
  {},
  {
    stepTolerance: 1e-5,
    setTime(now: number): void {
      time = now;
    },
  },
);

console.table(
  [0.5, 2].map((until) => {
    let solution = flow.step(until);
    while (flow.time < until) solution = flow.step(until);
    return { time: until, level: solution.scalars?.level, ...flowBudget(solution).terms };
  }),
);

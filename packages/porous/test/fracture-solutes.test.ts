import { integral } from "@dualpore/fem";
import { boxMesh, fieldAt, nameBoundary, nameInterface, withThinCells } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import {
  checkTransport,
  type FlowMethod,
  type FlowProblem,
  PathTracer,
  solveFlow,
  type TransportProblem,
  TransportSolver,
} from "../src/index.ts";
import { CROSS, ENDS, FAMILIES, fractured, LINES, scribbled, within } from "./fractured.ts";

const TIGHT = { permeability: 1e-12, boundary: ENDS };
const FED = { left: { concentration: 1 } };

function carried(flow: FlowProblem, method: FlowMethod, solute: Partial<TransportProblem>, end: number, steps = 5) {
  const solver = new TransportSolver({ mesh: flow.mesh, fractures: flow.fractures, ...solute });
  solver.setFlow(solveFlow(flow, method));
  for (let step = 1; step <= steps; step++) solver.advance((end * step) / steps);
  return solver;
}

describe.each(FAMILIES)("a solute in fractures, with %s", (family) => {
  it("disperses, sorbs and decays along one, to second order", () => {
    // With v = 2, D = 0.2 and R λ = 3, the steady profile is exp(−r x), where 0.2 r² + 2 r = 3.
    const errors = [8, 16].map((count) => {
      const box = boxMesh({ lengths: [1, 1], divisions: [count, 2], cell: "quadrilateral" });
      const mesh = withThinCells(nameInterface(box, "along", LINES.along), ["along"]);
      const along = { aperture: 1e-3, permeability: 1, porosity: 0.5, dispersivity: 0.1, retardation: 3 };
      const flow = { ...fractured({ along }), mesh, macro: TIGHT };
      const { field } = carried(flow, { family }, { macro: { porosity: 0.2, decay: 1, boundary: FED } }, 12);
      return (
        Number(fieldAt(field, within("along", 0.25 + 0.5 / count, 0.5))) -
        Math.exp((5 - Math.sqrt(40)) * (0.25 + 0.5 / count))
      );
    });
    expect(Math.abs(errors[0])).toBeLessThan(2e-3);
    expect(errors[0] / errors[1]).toBeGreaterThan(3);
  });

  it("keeps its amount and its bounds, and stays uniform, whatever is drawn", () => {
    for (const [seed, cell] of (["triangle", "quadrilateral", "hexahedron"] as const).entries()) {
      const flow = scribbled(seed + 1, cell, cell === "hexahedron" ? 2 : 4);
      const macro = { porosity: 0.3, dispersivity: [0.05 * seed, 0.01 * seed], boundary: FED };
      const { min, max, massError } = carried(flow, { family }, { macro }, 0.1, 2).statistics;
      expect([min, max, massError]).toEqual([expect.closeTo(0, 10), expect.any(Number), expect.closeTo(0, 9)]);
      expect(max).toBeLessThan(1 + 1e-10);
      const uniform = carried(
        flow,
        { family },
        { macro: { ...macro, initial: 1, boundary: { rest: { inflow: 1 } } } },
        0.1,
        1,
      ).statistics;
      expect([uniform.min, uniform.max]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
    }
  });

  it("takes no more sub-steps for a faster fracture", () => {
    const [slow, fast] = [1e3, 1e9].map((permeability) =>
      carried(fractured({ along: { aperture: 1e-3, permeability } }), { family }, { boundary: FED }, 0.2, 2),
    );
    expect(fast.statistics.substeps).toBe(slow.statistics.substeps);
    expect(fieldAt(fast.field, within("along", 0.9, 0.5))?.[0]).toBeCloseTo(1, 4);
  });

  it("mixes completely at a junction, and keeps out of a dead end", () => {
    const problem = fractured({ along: CROSS.open, across: CROSS.open });
    const boundary = { left: { normalVelocity: -1e3 }, top: { normalVelocity: -3e3 }, right: { pressure: 0 } };
    const bulk = problem.mesh.thin?.bulk.boundary.count ?? 0;
    // Only the fractures' ends are open.
    const boundaries = new Map(
      [...problem.mesh.boundaries].map(([name, all]) => [name, all.filter((at) => at >= bulk)]),
    );
    const flow = { ...problem, mesh: { ...problem.mesh, boundaries }, macro: { permeability: 1e-9, boundary } };
    const { field } = carried(flow, { family }, { boundary: FED }, 0.01);
    expect(fieldAt(field, within("along", 0.9, 0.5))?.[0]).toBeCloseTo(1 / 4, 5);
    expect(fieldAt(field, within("across", 0.5, 0.45))?.[0]).toBeCloseTo(0, 5);
  });

  it("passes a fracture of the other network as if it were not there", () => {
    const problem = fractured({ across: { aperture: 1e-6, permeability: 1e-9 } }, "quadrilateral", 8);
    const flow = { ...problem, micro: { permeability: 1, boundary: ENDS } };
    const solute = { macro: { porosity: 0.1 }, micro: { porosity: 0.5, dispersivity: [0.1, 0.01], boundary: FED } };
    const [drawn, plain] = [flow, { ...flow, mesh: flow.mesh.thin?.bulk ?? flow.mesh, fractures: undefined }].map(
      (each) => fieldAt(carried(each, { family }, solute, 0.3).fields[1], [0.7, 0.4]),
    );
    expect(Number(drawn)).toBeCloseTo(Number(plain), 2);
  });

  it("travels along a path at the fracture's speed, straight over a crossing", () => {
    const along = { aperture: 1e-3, permeability: 50, porosity: 0.5 };
    const tracer = new PathTracer(solveFlow(fractured({ along, across: CROSS.open }), { family }), "macro", 0.2);
    const [inside, beside] = [within("along", 0.1, 0.5), [0.1, 0.2]].map((from) => tracer.path(from));
    expect([inside.end, beside.end]).toEqual(["right", "right"]);
    expect(Number(inside.times.at(-1)) / (0.9 / 100)).toBeCloseTo(1, 2);
    expect(Number(beside.times.at(-1)) / (0.9 * 0.2 + 1e-3)).toBeCloseTo(1, 2);
  });
});

it("lets a solute react in a fracture", () => {
  const flow = { ...fractured({ along: { aperture: 1e-3, permeability: 1 } }, "quadrilateral", 8), macro: TIGHT };
  const processes: TransportProblem["processes"] = [
    {
      name: "pairing",
      terms: ({ cells, macro: { c, v, porosity } }) => [integral(cells, v.times(porosity).times(c).times(c))],
    },
  ];
  const solver = carried(flow, {}, { macro: { porosity: 0.3, boundary: FED }, processes }, 3, 3);
  expect(fieldAt(solver.field, within("along", 0.56, 0.5))?.[0]).toBeCloseTo(1 / 1.56, 2);
  expect(solver.statistics.massError).toBeLessThan(1e-8);
});

it("carries a solute through a well from one fracture to another", () => {
  let box = boxMesh({ lengths: [1, 1, 1], divisions: [3, 3, 3], cell: "hexahedron" });
  for (const [name, level] of Object.entries({ lower: 1 / 3, upper: 2 / 3 }))
    box = nameInterface(box, name, (_x, _y, z) => Math.abs(z - level) < 1e-9);
  box = nameBoundary(box, "in", (x, _, z) => x < 1e-9 && z < 0.3);
  box = nameBoundary(box, "out", (x, _, z) => x > 1 - 1e-9 && z > 0.7);
  const flow: FlowProblem = {
    ...fractured({}),
    mesh: withThinCells(box, ["lower", "upper"], ["in", "out"]),
    macro: { permeability: 1e-6, boundary: { in: { pressure: 1 }, out: { pressure: 0 } } },
    fractures: { macro: { lower: CROSS.open, upper: CROSS.open } },
    wells: { W: { at: [0.5, 0.5], radius: 0.01, rate: 0 } },
  };
  const solver = carried(flow, { family: "primal" }, { boundary: { in: { concentration: 1 } } }, 1e-3, 3);
  expect(fieldAt(solver.field, within("upper", 0.9, 0.5, 2 / 3))?.[0]).toBeCloseTo(1, 2);
  expect(solver.statistics.massError).toBeLessThan(1e-8);
});

it("refuses the supg scheme with fractures", () => {
  const { mesh, fractures } = fractured({ along: CROSS.open });
  expect(checkTransport({ mesh, fractures, scheme: "supg" })[0].message).toContain("cannot follow fractures");
});

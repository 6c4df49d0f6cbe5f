import { errorNorms } from "@dualpore/fem";
import { boxMesh, fieldAt, type Mesh, type NodalField } from "@dualpore/mesh";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { halfRefined, rebuilt, seeded, unitBox, warpedBox } from "../../fem/test/meshes.ts";
import { solveFlow, type TransportSolver } from "../src/index.ts";
import { carried, type Exact, timed, twoSpeeds, uniformFlow } from "./transport-support.ts";

const distance = (a: NodalField, b: NodalField) =>
  a.values.reduce((most, value, i) => Math.max(most, Math.abs(value - b.values[i])), 0);

describe("dispersion oblique to the mesh", () => {
  const [ux, uy, porosity, retardation, decay] = [0.16, -0.12, 0.25, 2, 0.7];
  const network = { porosity, retardation, decay };

  test.each(["triangle", "quadrilateral"] as const)(
    "spreads a sorbing, decaying plume at second order on a %s",
    (cell) => {
      const dispersivity = [0.05, 0.01];
      const speed = 0.2 / (porosity * retardation);
      const plume: Exact = (x, y, _z, t) => {
        const [along, across] = [0.8 * (x - 0.4) - 0.6 * (y - 0.6) - speed * t, 0.6 * (x - 0.4) + 0.8 * (y - 0.6)];
        const [long, wide] = dispersivity.map((a) => 0.04 + 4 * a * speed * t);
        return (0.04 * Math.exp(-(along ** 2) / long - across ** 2 / wide - decay * t)) / Math.sqrt(long * wide);
      };
      const macro = {
        ...network,
        dispersivity,
        initial: timed(plume).at(0),
        boundary: { rest: { concentration: timed(plume) } },
      };
      const [coarse, fine] = [8, 16].map((n) => {
        const { field } = carried(uniformFlow(warpedBox(cell, n), [ux, uy]), { macro }, 0.4);
        return errorNorms(field, [timed(plume).at(0.4)]).l2;
      });
      expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
      expect(fine).toBeLessThan(5e-3);
    },
  );

  test.each(["triangle", "hexahedron"] as const)(
    "keeps a sharp plume within bounds on a %s, with none across the flow",
    (cell) => {
      const flow = uniformFlow(unitBox(cell, cell === "triangle" ? 10 : 3), [ux, uy, 0.05]);
      const boundary = { left: { concentration: (_x: number, y: number) => Number(y > 0.65) } };
      const initial = (x: number, y: number) => Number(x > 0.65 && y < 0.35);
      const { statistics } = carried(flow, { macro: { porosity, dispersivity: [0.5, 0], initial, boundary } }, 0.3, 3);
      expect(statistics.min).toBeGreaterThan(-1e-13);
      expect(statistics.max).toBeLessThan(1 + 1e-13);
      expect(statistics.massError).toBeLessThan(1e-13);
    },
  );
});

describe("two concentrations", () => {
  test.each([1e6, 1e30])("become the single one if they exchange at a rate of %d, which costs no steps", (exchange) => {
    const flow = twoSpeeds(unitBox("interval", 50), 0.8, 0.2);
    const boundary = { left: { inflow: 1 } };
    // In steps so short that neither run divides them.
    const single = carried(flow, { porosity: 0.4, diffusivity: 4e-3, boundary }, 0.2, 300);
    const [macro, micro] = [0.1, 0.3].map((porosity) => ({ porosity, diffusion: 0.01, boundary }));
    const [slow, fast] = [0, exchange].map((rate) => carried(flow, { macro, micro, exchange: rate }, 0.2, 300));
    for (const field of fast.fields) expect(distance(field, single.field)).toBeLessThan(2e-4);
    expect(distance(slow.field, single.field)).toBeGreaterThan(0.5);
    expect(fast.statistics.substeps).toBe(slow.statistics.substeps);
    expect(fast.statistics.massError).toBeLessThan(1e-13);
  });

  test("follow an exact wave at second order, with exchange and unlike speeds", () => {
    // c₁ = sin ξ and c₂ = cos ξ, with ξ = 5 (x − t), need these sources.
    const [c1, c2] = [Math.sin, Math.cos].map(
      (wave): Exact =>
        (x, _y, _z, t) =>
          wave(5 * (x - t)),
    );
    const network = (porosity: number, own: Exact, other: Exact, factor: number) => ({
      porosity,
      initial: timed(own).at(0),
      boundary: { left: { inflow: timed(own) } },
      source: timed((...at) => factor * other(...at) + 3 * (own(...at) - other(...at))),
    });
    const problem = { exchange: 3, macro: network(0.1, c1, c2, 5 * 0.2), micro: network(0.3, c2, c1, 5 * 0.2) };
    const [coarse, fine] = [16, 32].map((n) => {
      const { fields } = carried(twoSpeeds(unitBox("interval", n), 0.3, 0.1), problem, 0.3);
      return [c1, c2].map((exact, k) => errorNorms(fields[k], [timed(exact).at(0.3)]).l2);
    });
    for (const k of [0, 1]) expect(Math.log2(coarse[k] / fine[k])).toBeGreaterThan(1.85);
  });

  test.each([
    ["a factorization", unitBox("triangle", 2), 0],
    ["multigrid", unitBox("tetrahedron", 10), 0.3],
  ])("relax and decay in still water as the exact solution has it, by %s", (_, mesh, diffusion) => {
    const macro = { porosity: 0.1, retardation: 2, decay: 0.5, initial: 1, diffusion };
    const micro = { porosity: 0.3, decay: 0.5, diffusion };
    const solver = carried(uniformFlow(mesh, []), { macro, micro, exchange: 0.12 }, 0.2, 2);
    const [mean, gap] = [0.4 * Math.exp(-0.1), Math.exp(-0.3)];
    const [c1, c2] = solver.fields.map((field) => fieldAt(field, [0.3, 0.4, 0.2].slice(0, mesh.dim))[0]);
    expect([c1, c2]).toEqual([expect.closeTo(mean + 0.6 * gap, 3), expect.closeTo(mean - 0.4 * gap, 3)]);
    expect(solver.balance.decayed).toBeCloseTo(0.2 * (1 - Math.exp(-0.1)), 5);
    const [first, second] = solver.budgets;
    expect(second.exchanged).toBeCloseTo((0.12 * (1 - gap)) / 1.5, 4);
    expect(first.exchanged).toBeCloseTo(-second.exchanged, 12);
  });

  const meshes: [string, Mesh][] = [
    ["intervals", unitBox("interval", 12)],
    ["hanging quadrilaterals", halfRefined(warpedBox("quadrilateral", 3))],
    ["tetrahedra", warpedBox("tetrahedron", 2)],
  ];
  test.each(meshes)("conserve solute and keep its bounds, or its one value, on %s", (_, mesh) => {
    const property = fc.property(fc.nat(), fc.constantFrom(0, 0.3, 1e9), fc.boolean(), (seed, exchange, uniform) => {
      const random = seeded(seed);
      const cellwise = (value: () => number) => Float64Array.from({ length: mesh.cellCount }, value);
      const macro = {
        permeability: cellwise(() => 10 ** -random()),
        source: (x: number) => Math.sin(7 * x),
        boundary: { left: { pressure: 1 }, right: { pressure: 0 } },
      };
      const micro = { permeability: 0.2, source: (x: number) => 0.4 - x };
      const flow = solveFlow(
        { mesh, viscosity: 1, transfer: 5, macro, micro },
        {},
        { kind: "iterative", tolerance: 1e-5 },
      );
      const network = () => ({
        porosity: cellwise(() => 0.1 + random()),
        dispersivity: [random(), random() / 10],
        initial: uniform ? 0.6 : cellwise(() => Math.round(random())),
        boundary: { rest: { inflow: 0.6 } },
      });
      const inflows = { macro: { source: 0.6 }, micro: { source: 0.6 } };
      const widen = (solver: TransportSolver) => solver.restore({ ...solver.save(), bounds: [0, 1] });
      const { statistics } = carried(flow, { macro: network(), micro: network(), exchange, inflows }, 0.1, 2, widen);
      // An instant exchange magnifies round-off a millionfold.
      const slack = exchange > 1 ? 1e-8 : 1e-12;
      expect(statistics.min).toBeGreaterThan((uniform ? 0.6 : 0) - slack);
      expect(statistics.max).toBeLessThan((uniform ? 0.6 : 1) + slack);
      expect(statistics.massError).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: mesh.cellCount, numRuns: 5 });
  });
});

describe("cells that are far faster than the rest", () => {
  /** Cells that shrink to a 100,000th at both ends. */
  const graded = (cell: "interval" | "triangle") => {
    const squeeze = (s: number): number =>
      s > 0.5 ? 1 - squeeze(1 - s) : s >= 0.2 ? (s - 0.17) / 0.66 : s && Math.exp(60 * (s - 0.2)) / 22;
    const mesh = boxMesh({
      lengths: [1, 1].slice(0, cell === "interval" ? 1 : 2),
      divisions: [100, 2].slice(0, cell === "interval" ? 1 : 2),
      cell,
    });
    return rebuilt(mesh, { map: ([x, ...rest]) => [squeeze(x), ...rest] });
  };

  test.each(["interval", "triangle"] as const)("do not set the step, and leave a front sharp: %s", (cell) => {
    const mesh = graded(cell);
    const solver = carried(twoSpeeds(mesh, 0.7, 0.3), { boundary: { left: { inflow: 1 } } }, 0.5, 5);
    const at = (x: number) => fieldAt(solver.field, [x, 0.3].slice(0, mesh.dim))[0];
    expect([at(0.44), at(0.5), at(0.56)]).toEqual([
      expect.closeTo(1, 1.7),
      expect.closeTo(0.5, 0.8),
      expect.closeTo(0, 1.7),
    ]);
    solver.advance(1.2);
    expect(solver.effluent(mesh.boundaries.get("right"))).toBeCloseTo(1, 3);
    const { substeps, min, max, massError } = solver.statistics;
    // The smallest cell would ask for ten million.
    expect(substeps).toBeLessThan(10_000);
    expect(min).toBeGreaterThan(-1e-12);
    expect(max).toBeLessThan(1 + 1e-12);
    expect(massError).toBeLessThan(1e-11);
  });
});

import { CELLS, coefficient, errorNorms, integrate, known, mul } from "@dualpore/fem";
import { fieldAt, type Mesh } from "@dualpore/mesh";
import { nodeThreads } from "@dualpore/solvers/node";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import {
  CELL_SHAPES,
  few,
  halfRefined,
  nonNested,
  randomOrders,
  rebuilt,
  seeded,
  unitBox,
  warpedBox,
} from "../../fem/test/meshes.ts";
import { type FlowSolution, solveFlow, TransportSolver } from "../src/index.ts";
import { carried, type Exact, timed, uniformFlow } from "./transport-support.ts";

const extremes = ({ field: { values } }: TransportSolver) => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

const MESHES: Record<string, () => Mesh> = {
  ...Object.fromEntries(CELL_SHAPES.map((cell) => [`warped ${cell}`, () => warpedBox(cell, few(cell, 2, 5))])),
  "curved triangles": () => warpedBox("triangle", 4, 2),
  "turned and flipped hexahedra": () => rebuilt(warpedBox("hexahedron", 2), { random: seeded(5) }),
  "hanging hexahedra": () => halfRefined(warpedBox("hexahedron", 2)),
  "non-nested triangles": () => nonNested(warpedBox("triangle", 2)),
  "two separate pieces": () => rebuilt(unitBox("quadrilateral", 5), { keep: ([, y]) => Math.abs(y - 0.5) > 0.05 }),
};

/** A rough flow, solved loosely, with a source in one network where the other has a sink. */
function roughFlow(mesh: Mesh, seed: number, source: number): FlowSolution {
  const random = seeded(seed);
  const boundary = { left: { pressure: 1 }, right: { pressure: 0 } };
  const permeability = Float64Array.from({ length: mesh.cellCount }, () => 10 ** (-2 * random()));
  return solveFlow(
    {
      mesh,
      viscosity: 1,
      transfer: 3,
      macro: { permeability, boundary, source: (x) => source * Math.sin(7 * x) },
      micro: { permeability: 0.05, boundary: { left: { normalVelocity: -0.02 } }, source: (x) => -source * x },
    },
    { order: randomOrders(mesh, mesh.dim === 3 ? 1 : 2, random) },
    { kind: "iterative", tolerance: 1e-5 },
  );
}

describe.each(Object.entries(MESHES))("the conservative scheme on %s", (_, make) => {
  const mesh = make();
  const porosity = (x: number, y: number) => (x < 0.37 ? 0.1 : 0.4 + y / 2);

  test("keeps a uniform c uniform, though the flow balances only to 1e-5", () => {
    const flow = roughFlow(mesh, 1, 0.5);
    // What the sources bring holds as much solute as the rest.
    const source = (x: number) => 0.3 * Math.max(0, 0.5 * Math.sin(7 * x));
    for (const diffusivity of [0, 1]) {
      const boundary = { rest: { concentration: 0.3 } };
      const solver = carried(flow, { diffusivity, porosity, source, initial: 0.3, boundary }, 1e-3);
      // Wide bounds, so that the limiter cannot be what holds it.
      solver.restore({ ...solver.save(), bounds: [0, 1] });
      solver.advance(0.5);
      for (const end of extremes(solver)) expect(Math.abs(end - 0.3)).toBeLessThan(1e-12);
      expect(solver.statistics.massError).toBeLessThan(1e-12);
    }
  });

  test("conserves solute and keeps it within the bounds of its data", () => {
    const diffusivities = fc.constantFrom(0, 1e-4, 0.03, 1e6, (x: number) => (x < 0.6 ? 0 : 2));
    const property = fc.property(fc.nat(), diffusivities, fc.constantFrom(0, 1), (seed, diffusivity, source) => {
      const random = seeded(seed);
      const initial = Float64Array.from({ length: mesh.cellCount }, () => Math.round(random()));
      const boundary = { left: { concentration: timed((_x, y, _z, t) => Number(Math.sin(30 * t + 9 * y) > 0)) } };
      const solver = carried(roughFlow(mesh, seed, source), { diffusivity, porosity, initial, boundary }, 0.1, 3);
      const { min, max, massError } = solver.statistics;
      expect(min).toBeGreaterThan(-1e-13);
      expect(max).toBeLessThan(1 + 1e-13);
      expect(massError).toBeLessThan(diffusivity === 1e6 ? 1e-9 : 1e-13);
    });
    fc.assert(property, { seed: mesh.cellCount, numRuns: 4 });
  });
});

describe("the conservative scheme's accuracy", () => {
  const error = (mesh: Mesh, velocity: number[], diffusivity: number, exact: Exact, end: number) => {
    const problem = { diffusivity, initial: timed(exact).at(0), boundary: { rest: { concentration: timed(exact) } } };
    return errorNorms(carried(uniformFlow(mesh, velocity), problem, end).field, [timed(exact).at(end)]).l2;
  };

  test.each([
    ["intervals", (n: number) => unitBox("interval", 3 * n)],
    ["warped triangles", (n: number) => warpedBox("triangle", n)],
    ["curved quadrilaterals", (n: number) => warpedBox("quadrilateral", n, 2)],
    ["hanging triangles", (n: number) => halfRefined(unitBox("triangle", n))],
  ])("is of second order on %s", (_, meshOf) => {
    for (const D of [0, 0.05]) {
      const { dim } = meshOf(2);
      const wave: Exact = (x, y, _z, t) =>
        Math.exp(-16 * dim * D * t) * Math.sin(4 * (x - t)) * (dim === 1 ? 1 : Math.cos(4 * (y - t / 2)));
      const [coarse, fine] = [6, 12].map((n) => error(meshOf(n), [1, 0.5], D, wave, 0.2));
      expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
    }
  });

  test.each(["triangle", "tetrahedron", "hexahedron", "prism", "pyramid"] as const)(
    "carries a linear c exactly on %s cells",
    (cell) => {
      const mesh = halfRefined(warpedBox(cell, few(cell, 2, 2)));
      const linear: Exact = (x, y, z, t) => x - 2 * y + z - (mesh.dim === 2 ? 0.5 : 0.6) * t;
      for (const D of [0, 3]) expect(error(mesh, [1, 0.25, 0.1], D, linear, 0.1)).toBeLessThan(1e-8);
    },
  );

  test("spreads a pulse rightly by a diffusion too faint to need every sub-step", () => {
    const mesh = unitBox("interval", 200);
    const variance = (diffusivity: number) => {
      const initial = (x: number) => Math.exp(-((x - 0.25) ** 2) / 0.004);
      const { field } = carried(uniformFlow(mesh, [1]), { diffusivity, initial }, 0.5, 7);
      const moment = (power: number) =>
        integrate(
          mesh,
          CELLS,
          mul(
            known(field),
            coefficient((x) => (x - 0.75) ** power),
          ),
        );
      return moment(2) / moment(0);
    };
    expect((variance(2e-6) - variance(0)) / 2e-6).toBeCloseTo(1, 1);
  });

  test("does not clip a smooth peak that lies between the overall bounds", () => {
    const bump: Exact = (x, _y, _z, t) => 0.5 + 0.2 * Math.exp(-((x - 0.3 - t) ** 2) / 0.02);
    const [coarse, fine] = [80, 160].map((n) => {
      const initial = (x: number) => (x > 0.9 ? Number(x > 0.95) : bump(x, 0, 0, 0));
      const problem = { diffusivity: 0, initial, boundary: { left: { concentration: 0.5 } } };
      return Math.abs(extremes(carried(uniformFlow(unitBox("interval", n), [1]), problem, 0.4))[1] - 0.7);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
  });

  test.each([
    ["intervals", unitBox("interval", 100)],
    ["triangles", warpedBox("triangle", 12)],
    ["quadrilaterals", warpedBox("quadrilateral", 12)],
  ])("has no wiggles at a front between inner values, on %s", (_, mesh) => {
    for (const diffusivity of [0, 1e-3]) {
      const problem = { diffusivity, initial: 0.3, boundary: { left: { concentration: 0.7 } } };
      const solver = carried(uniformFlow(mesh, [1]), problem, 1e-3);
      solver.restore({ ...solver.save(), bounds: [0, 1] });
      for (let step = 1; step <= 10; step++) solver.advance(0.08 * step);
      // The open sides let in a little clean fluid, to the flow solver's tolerance.
      expect(solver.statistics.min).toBeGreaterThan(0.3 - 1e-6);
      expect(solver.statistics.max).toBeLessThan(0.7 + 1e-6);
    }
  });

  test.each([
    ["a factorization", warpedBox("quadrilateral", 12)],
    ["multigrid", warpedBox("tetrahedron", 10)],
  ])("reaches a steady state of strong diffusion in one step, by %s", (_, mesh) => {
    const flow = solveFlow({ mesh, viscosity: 1, transfer: 1, macro: { permeability: 1 }, micro: { permeability: 1 } });
    const boundary = { left: { concentration: 0 }, right: { flux: -1e6 } };
    const solver = carried(flow, { diffusivity: 1e6, source: 2e6, boundary }, 1);
    expect(solver.statistics.substeps).toBe(1);
    expect(errorNorms(solver.field, [(x) => 3 * x - x * x]).l2).toBeLessThan(2e-3);
    expect(solver.outflowThrough(mesh.boundaries.get("left")) / 3e6).toBeCloseTo(1, 5);
  });
});

describe.each(["conservative", "supg"] as const)("the %s scheme", (scheme) => {
  const line = unitBox("interval", 100);
  const at = (solver: TransportSolver, ...point: number[]) => fieldAt(solver.field, point)[0];

  test("dilutes where one network's source meets the other's sink", () => {
    const [macro, micro] = [2, -2].map((source) => ({ permeability: 1, source }));
    const flow = solveFlow({ mesh: unitBox("triangle", 2), viscosity: 1, transfer: 1, macro, micro });
    const solver = carried(flow, { scheme, diffusivity: 0, porosity: 0.5, initial: 1, source: 0.5 }, 0.25, 200);
    expect(at(solver, 0.3, 0.4)).toBeCloseTo(0.25 + 0.75 / Math.E, scheme === "supg" ? 2 : 5);
    expect(solver.balance.supplied).toBeCloseTo(0.125, 12);
    expect(solver.statistics.massError).toBeLessThan(1e-8);
  });

  test("lets in exactly a given flux, which may change with time", () => {
    const boundary = { left: { flux: timed((_x, _y, _z, t) => -2 * t) } };
    const solver = carried(uniformFlow(line, [2]), { scheme, diffusivity: 1e-4, porosity: 0.5, boundary }, 0.5, 250);
    expect(solver.outflowThrough(line.boundaries.get("left"))).toBeCloseTo(-0.25, scheme === "supg" ? 2 : 12);
    expect(solver.outflowThrough(line.boundaries.get("right"))).toBeCloseTo(0.0625, 2);
    expect(at(solver, 0.4)).toBeCloseTo(0.4, 3);
  });

  test.each([(t: number) => t < 0.5, (t: number) => t <= 0.5])("takes all of a pulse that ends with a step", (on) => {
    const source = timed((_x, _y, _z, t) => Number(on(t)));
    expect(carried(uniformFlow(line, []), { scheme, diffusivity: 0, source }, 1, 4).balance.present).toBeCloseTo(
      0.5,
      12,
    );
  });

  test("flushes with clean fluid where nothing is given", () => {
    const solver = carried(uniformFlow(line, [1]), { scheme, diffusivity: 0, initial: 1 }, 0.5, 250);
    expect([at(solver, 0.1), at(solver, 0.9)]).toEqual([expect.closeTo(0, 4), expect.closeTo(1, 4)]);
    expect(solver.balance.present).toBeCloseTo(0.5, 6);
  });

  test("diffuses through layers across hanging nodes, and books the flux", () => {
    const mesh = nonNested(unitBox("quadrilateral", 2));
    const boundary = { left: { concentration: 1 }, right: { concentration: 0 } };
    const diffusivity = (x: number) => (x < 0.5 ? 3 : 1);
    const solver = carried(uniformFlow(mesh, []), { scheme, diffusivity, boundary }, 20, 20);
    const before = solver.outflowThrough(mesh.boundaries.get("right"));
    solver.advance(21);
    expect(at(solver, 0.75, 0.3)).toBeCloseTo(0.375, 8);
    expect(solver.outflowThrough(mesh.boundaries.get("right")) - before).toBeCloseTo(1.5, 7);
    expect(solver.statistics.massError).toBeLessThan(1e-9);
  });

  test("works in SI units as it does in ones", () => {
    const [unit, si] = [
      [1, 1, 1],
      [1e3, 1e9, 1e-12],
    ].map(([length, time, amount]) => {
      const mesh = rebuilt(warpedBox("triangle", 4), { map: (point) => point.map((value) => value * length) });
      const boundary = { left: { concentration: amount } };
      const problem = { scheme, diffusivity: (0.02 * length ** 2) / time, boundary };
      return (
        at(carried(uniformFlow(mesh, [length / time]), problem, 0.4 * time, 4), 0.4 * length, 0.3 * length) / amount
      );
    });
    expect(si).toBeCloseTo(unit, 7);
  });
});

test("does all of a faint diffusion, though once for many sub-steps", () => {
  const flow = uniformFlow(unitBox("interval", 400), [1]);
  const [end, diffusivity, width] = [0.3, 1e-9, 0.06];
  const initial = (x: number) => Math.exp(-(((x - 0.3) / width) ** 2));
  const [sharp, spread] = [0, diffusivity].map((D) => carried(flow, { diffusivity: D, initial }, end).field);
  // To first order, diffusion adds D t c″. At the peak and just ahead of it the limiter has a say too.
  const added = [-1.5, -1, -0.4, 1, 1.5].map((s) => {
    const [before, after] = [sharp, spread].map((field) => fieldAt(field, [0.3 + end + s * width])[0]);
    return (after - before) / ((diffusivity * end * (4 * s * s - 2) * Math.exp(-s * s)) / width ** 2);
  });
  for (const ratio of added) expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
});

test("gives the same bits on two threads, which a small mesh starts only once it has done much work", () => {
  const flow = uniformFlow(unitBox("triangle", 48), [1, 0.3]);
  const threads = nodeThreads(2);
  const start = vi.spyOn(threads, "start");
  const [one, two] = [undefined, threads].map((given) => {
    const problem = { mesh: flow.problem.mesh, diffusivity: 0, initial: (x: number) => Number(x < 0.2) };
    const solver = new TransportSolver(problem, { threads: given });
    solver.setFlow(flow);
    solver.advance(0.01);
    expect(start).not.toHaveBeenCalled();
    solver.advance(0.7);
    solver.dispose();
    return solver.field.values;
  });
  expect(start).toHaveBeenCalledTimes(1);
  expect(two).toEqual(one);
});

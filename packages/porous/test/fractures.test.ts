import { boxMesh, fieldAt, nameInterface, refineMesh, withThinCells } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import {
  answerErrors,
  cellBalance,
  checkFlow,
  type FlowMethod,
  type FlowProblem,
  type Fracture,
  flowAccuracy,
  flowBudget,
  solveFlow,
  TransientFlow,
} from "../src/index.ts";
import { CROSS, ENDS, FAMILIES, fractured, LINES, near, scribbled, within } from "./fractured.ts";

const SHAPES = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"] as const;

describe.each(FAMILIES)("fractures with %s", (family) => {
  const inflow = (problem: FlowProblem, order = 1) => flowBudget(solveFlow(problem, { family, order })).terms.left;

  it.each(SHAPES)("conduct in parallel and resist in series on a %s", (cell) => {
    expect(inflow(fractured({ along: { aperture: 1e-3, permeability: 5e3 } }, cell, 2))).toBeCloseTo(6, 8);
    expect(inflow(fractured({ across: { aperture: 1e-3, permeability: [7, 1e-3 / 3] } }, cell, 2))).toBeCloseTo(
      1 / 4,
      8,
    );
  });

  it("resist at a point of a line", () => {
    const mesh = nameInterface(boxMesh({ lengths: [1], divisions: [4], cell: "interval" }), "across", LINES.across);
    const problem = fractured({ across: { aperture: 0.01, permeability: 0.01 } });
    expect(inflow({ ...problem, mesh: withThinCells(mesh, ["across"]) })).toBeCloseTo(1 / 2, 10);
  });

  it("lie over those before them", () => {
    const [along, across] = [CROSS.open, { aperture: 1e-3, permeability: 1e-7 }];
    // The fault lets 1e-4 through, and the joint 1e3 unless it is cut.
    expect(inflow(fractured({ across, along })) / 1e3).toBeCloseTo(1, 2);
    expect(inflow(fractured({ along, across })) / 1e-4).toBeCloseTo(1, 2);
    // A band that is 1e-3 thick and 1e-3 wide has the resistance of 1 / its permeability.
    const tight = { ...fractured({ along, across: { aperture: 1e-3, permeability: 1e3 } }) };
    expect(inflow({ ...tight, macro: { ...tight.macro, permeability: 1e-9 } }) / 500).toBeCloseTo(1, 2);
  });

  it("cross in a stack of cells", () => {
    const box = boxMesh({ lengths: [1, 1, 1], divisions: [2, 2, 3], cell: "hexahedron" });
    const mesh = nameInterface(nameInterface(box, "along", LINES.along), "across", LINES.across);
    const open = { aperture: 1e-3, permeability: 5e3 };
    const problem = { ...fractured({ along: open, across: open }), mesh: withThinCells(mesh, ["along", "across"]) };
    expect(inflow(problem)).toBeCloseTo(6, 3);
  });

  it("lose nothing where an equal one crosses", () => {
    const problem = fractured({ along: CROSS.open, across: CROSS.open }, "quadrilateral", 2);
    expect(inflow({ ...problem, macro: { permeability: 1e-9, boundary: ENDS } }) / 1e3).toBeCloseTo(1, 3);
  });

  it("give each bank half of a river that runs on them", () => {
    const macro = {
      permeability: 1,
      boundary: ENDS,
      leakage: { river: { line: "across", pressure: 3, conductance: 2 } },
    };
    const terms = (across: Fracture) => flowBudget(solveFlow({ ...fractured({ across }), macro }, { family })).terms;
    // A bank has a conductance of 1 to the river, in series with 2 to its end.
    expect(terms({ aperture: 1e-3, permeability: 1e-12 })).toMatchObject({
      left: expect.closeTo((-2 * 2) / 3, 6),
      right: expect.closeTo((-3 * 2) / 3, 6),
    });
    expect(terms(CROSS.open).river).toBeCloseTo((2.5 * 4) / 3, 6);
  });

  it("stay sealed where branches of one name meet", () => {
    const box = boxMesh({ lengths: [1, 1], divisions: [8, 8], cell: "quadrilateral" });
    for (const from of [0, 0.5]) {
      const mesh = nameInterface(box, "faults", (x, y) => near(x, 0.5) || (near(y, 0.5) && x > from));
      const fractures = { macro: { faults: { aperture: 1e-3, permeability: [1e3, 1e-4] as const } } };
      const problem = { ...fractured({}), mesh: withThinCells(mesh, ["faults"]), fractures };
      // The fault across resists ten times as much as the rock, of which the other fault takes away a little.
      const flow = flowBudget(solveFlow(problem, { family })).in;
      expect(flow).toBeGreaterThan(1 / 11);
      expect(flow).toBeLessThan(1 / 10);
    }
  });

  it("keep their flow round a bend", () => {
    const box = boxMesh({ lengths: [1, 1], divisions: [4, 4], cell: "quadrilateral" });
    const steps = (x: number, y: number) =>
      (near(y, 0.25) && x < 0.5) || (near(y, 0.75) && x > 0.5) || (near(x, 0.5) && Math.abs(y - 0.5) < 0.25);
    const mesh = withThinCells(nameInterface(box, "steps", steps), ["steps"]);
    const problem = { ...fractured({}), mesh, fractures: { macro: { steps: CROSS.open } } };
    expect(inflow({ ...problem, macro: { permeability: 1e-6, boundary: ENDS } })).toBeCloseTo(1e3 / 1.5, 4);
  });

  it("take hanging nodes, and an order above one", () => {
    for (const cell of ["quadrilateral", "hexahedron"] as const) {
      const problem = fractured({ along: { aperture: 1e-3, permeability: 5e3 } }, cell, 2);
      const mesh = refineMesh(problem.mesh, (x, y, z) => x < 0.5 && y < 0.5 && z < 0.5, 2);
      expect(inflow({ ...problem, mesh }, cell === "hexahedron" ? 1 : 2)).toBeCloseTo(6, 7);
    }
  });

  it("are cut by a wall", () => {
    const problem = fractured({ along: CROSS.open });
    expect(inflow({ ...problem, macro: { ...problem.macro, walls: ["across"] } })).toBeCloseTo(0, 7);
  });

  it("leave the other network alone, and count over the thickness", () => {
    const problem = fractured({
      along: { aperture: 1e-3, permeability: 5e3 },
      across: { aperture: 1e-6, permeability: 1 },
    });
    const { terms } = flowBudget(
      solveFlow(
        {
          ...problem,
          macro: { permeability: 1 },
          transfer: 1e-9,
          thickness: 3,
          micro: { permeability: 2, boundary: ENDS },
        },
        { family },
      ),
    );
    expect(terms.left / 6).toBeCloseTo(1 + 1e-3, 4);
  });

  it("leave standing water still", () => {
    const problem = fractured({ along: CROSS.sealed, across: CROSS.open });
    const macro = { permeability: 1, boundary: { top: { pressure: 0 } } };
    const { p1 } = solveFlow({ ...problem, macro, bodyForce: [0, -10] }, { family });
    expect(fieldAt(p1, [0.3, 0.1])?.[0]).toBeCloseTo(9, 6);
  });

  it("balance each cell, whatever is drawn", () => {
    for (const [seed, cell] of [...SHAPES, "triangle" as const].entries()) {
      const solution = solveFlow(scribbled(seed + 1, cell, seed < 2 || seed > 4 ? 5 : 2), { family });
      const worst = Math.max(...cellBalance(solution).conservedByCell.macro.map(Math.abs));
      expect(worst / flowBudget(solution).in).toBeLessThan(1e-7);
    }
  });

  it("store water", () => {
    const problem = fractured({ along: { aperture: 0.01, permeability: 1e4, storage: 3 } });
    const macro = { permeability: 1, initial: 0, boundary: { left: { pressure: 1 } } };
    const flow = new TransientFlow({ ...problem, macro }, { family }, { setTime() {} });
    while (flow.time < 0.1) flow.step(0.1);
    expect(flow.volumes?.left).toBeCloseTo(0.03, 5);
    expect(fieldAt(flow.step(0.2).p1, within("along", 0.9, 0.5))?.[0]).toBeCloseTo(1, 3);
    flow.dispose();
  });
});

it("ends fractures in the rock, and estimates the error that their tips leave", () => {
  const solved = (name: "along" | "across", divisions: number, method: FlowMethod) => {
    const box = boxMesh({ lengths: [1, 1], divisions: [divisions, divisions], cell: "quadrilateral" });
    const mesh = nameInterface(box, name, (x, y, z) => LINES[name](x, y, z) && Math.hypot(x - 0.5, y - 0.5) < 0.25);
    const problem = fractured({ [name]: name === "along" ? CROSS.open : CROSS.sealed });
    return solveFlow({ ...problem, mesh: withThinCells(mesh, [name]) }, method);
  };
  const [open, sealed] = (["along", "across"] as const).map((name) => {
    // The tips make the error of first order.
    const [coarse, fine] = [8, 16].map((count) => flowBudget(solved(name, count, { family: "primal", order: 2 })).in);
    const exact = 2 * fine - coarse;
    for (const family of FAMILIES) {
      const solution = solved(name, 8, { family, variant: "robust" });
      const ratio = Number(answerErrors(solution)?.worst.relative) / Math.abs(flowBudget(solution).in / exact - 1);
      expect(ratio).toBeGreaterThan(0.5);
      expect(ratio).toBeLessThan(5);
      expect(flowAccuracy(solution).flow).toBeLessThan(0.1);
    }
    return exact;
  });
  // By Keller's theorem the two flows are reciprocal.
  expect(open * sealed).toBeCloseTo(1, 2);
});

it("refuses fractures that cannot be, with the cause", () => {
  const faults = (problem: FlowProblem, family?: "cg") =>
    checkFlow(problem, { family }).map(({ path, message }) => `${path.join(".")}: ${message}`);
  const problem = fractured({ along: CROSS.open });
  expect(faults(problem, "cg")).toEqual([expect.stringContaining("cannot jump at a fracture")]);
  expect(faults({ ...problem, mesh: problem.mesh.thin?.bulk ?? problem.mesh })).toEqual([
    expect.stringContaining("withThinCells"),
  ]);
  expect(faults({ ...problem, macro: { permeability: 1, walls: ["along"] } })).toEqual([
    expect.stringContaining("a wall too"),
  ]);
  expect(faults({ ...problem, fractures: { micro: { along: CROSS.open } } })).toEqual([
    expect.stringContaining("does not conduct"),
  ]);
  expect(faults(fractured({ along: { aperture: (x) => x - 0.5, permeability: 1 } }))).toEqual([
    "macro.fractures.along.aperture: must be positive and finite, but is -0.375 at (0.125, 0.5)",
  ]);
});

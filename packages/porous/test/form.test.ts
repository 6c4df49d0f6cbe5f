import { describe, expect, it } from "vitest";
import {
  CELL_SHAPES,
  halfRefined,
  nonNested,
  randomOrders,
  rebuilt,
  seeded,
  unitBox,
  warp,
  warpedBox,
} from "../../fem/test/meshes.ts";
import { cellBalance, type FlowMethod, flowForm, solveFlow } from "../src/index.ts";
import { matrixOf, systemOf } from "./equations.ts";
import { general, largest, manufactured } from "./problems.ts";
import { cellPart, facetParts } from "./stability-norm.ts";

const random = seeded(1);
const uneven = halfRefined(warpedBox("triangle", 1));
const orders = () => randomOrders(uneven, 3, random);
const CASES: [string, ReturnType<typeof unitBox>, FlowMethod][] = [
  ["intervals", warpedBox("interval", 4), { order: 3 }],
  ["curved triangles", warpedBox("triangle", 2, 2), { order: 2 }],
  ["flipped quadrilaterals", rebuilt(unitBox("quadrilateral", 2), { map: warp, random }), {}],
  ["tetrahedra", unitBox("tetrahedron", 1), { order: { u1: 1, p1: 2, u2: 2, p2: 1 } }],
  ["warped hexahedra", warpedBox("hexahedron", 2), {}],
  ["hanging nodes and orders by cell", uneven, { order: { u1: orders(), p1: orders(), u2: 1, p2: orders() } }],
  ["halves against thirds", nonNested(unitBox("quadrilateral", 2)), {}],
  ["continuous quadrilaterals", warpedBox("quadrilateral", 2), { family: "cg", order: 2 }],
];

describe.each(CASES)("the form on %s", (_, mesh, method) => {
  const problem = general(mesh);
  const assembled = (velocityPenalty: number, pressurePenalty: number) =>
    systemOf(problem, { ...method, velocityPenalty, pressurePenalty });

  it("is the squared stability norm at (W, W)", () => {
    const systems = [assembled(0, 0), assembled(3, 0), assembled(0, 7)];
    const { fields, model } = systems[0];
    const trial = Float64Array.from({ length: fields.unknowns.size }, () => 2 * random() - 1);
    // The matrix has its pressure equations negated.
    const pressures = fields.unknowns.offsetOf(fields.pressures[0].field);
    const [plain, withVelocity, withPressure] = systems.map(matrixOf).map((matrix) => {
      const image = new Float64Array(trial.length);
      matrix.apply(trial, image);
      return image.reduce((sum, value, i) => sum + (i < pressures ? 1 : -1) * value * trial[i], 0);
    });
    const W = fields.extract(trial);
    const cells = cellPart(problem, W, model.symbols.cells.degree);
    const jumps = facetParts(problem, W, model.symbols.facets.degree);
    expect(plain / cells).toBeCloseTo(1, 8);
    expect(withVelocity / (cells + 3 * jumps.velocity)).toBeCloseTo(1, 7);
    expect(withPressure / (cells + 7 * jumps.pressure)).toBeCloseTo(1, 7);
  });

  it("is symmetric", () => {
    const { pattern, values } = matrixOf(assembled(3, 7)).toScalar();
    const { rows: size, starts, indices } = pattern;
    const gaps = new Map<number, number>();
    for (let row = 0; row < size; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const key = Math.min(row, indices[k]) * size + Math.max(row, indices[k]);
        gaps.set(key, (gaps.get(key) ?? 0) + Math.sign(row - indices[k]) * values[k]);
      }
    }
    expect(largest([...gaps.values()])).toBeLessThan(1e-13 * largest(values));
  });
});

describe("each cell balances by the conserved flux, and not by u·n,", () => {
  it.each([
    ...CASES.filter(([, , { family }]) => family !== "cg"),
    ["virtual nodes", halfRefined(warpedBox("quadrilateral", 2), 3), { hangingNodes: "multipliers", order: 2 }],
    ["hanging hexahedra", halfRefined(warpedBox("hexahedron", 2)), {}],
    ["hanging tetrahedra", halfRefined(unitBox("tetrahedron", 1)), { hangingNodes: "multipliers" }],
    ["curved tetrahedra", warpedBox("tetrahedron", 2, 2), { pressurePenalty: 0 }],
  ])("on %s", (_, mesh, method) => {
    const { conserved, raw } = cellBalance(solveFlow(general(mesh), method, { kind: "direct" }));
    expect(conserved).toBeLessThan(1e-11);
    expect(raw).toBeGreaterThan(1e-7);
  });

  it.each(CELL_SHAPES)("to the iterative solver's tolerance on each %s", (shape) => {
    const problem = general(unitBox(shape, 2));
    const [loose, tight] = [1e-3, 1e-11].map(
      (tolerance) => cellBalance(solveFlow(problem, {}, { kind: "iterative", tolerance })).conserved,
    );
    expect(tight).toBeLessThan(1e-9);
    expect(loose).toBeGreaterThan(tight);
  });

  it("which CG's cells do not", () => {
    expect(cellBalance(solveFlow(general(unitBox("triangle", 4)), { family: "cg" })).conserved).toBeGreaterThan(1e-3);
  });
});

it("needs the stabilization at equal orders, and not with a higher order for velocity", () => {
  const gain = (order: FlowMethod["order"], stabilization: number) => {
    const form = (symbols) => flowForm(symbols, { stabilization });
    const [coarse, fine] = [3, 12].map((divisions) => {
      const { problem, errors } = manufactured(unitBox("quadrilateral", divisions));
      return errors(solveFlow(problem, { order, form, velocityPenalty: 0, pressurePenalty: 0 }, { kind: "direct" })).h1;
    });
    return coarse / fine;
  };
  expect(gain(1, 0)).toBeLessThan(1.3);
  expect(gain(1, 1 / 2)).toBeGreaterThan(3.8);
  expect(gain({ u1: 2, p1: 1, u2: 2, p2: 1 }, 0)).toBeGreaterThan(3.8);
});

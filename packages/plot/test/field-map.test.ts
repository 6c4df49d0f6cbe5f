import { lagrangeBasis, SHAPES } from "@dualpore/basis";
import { boxMesh, cellField, createMesh, refineMesh } from "@dualpore/mesh";
import { fieldMap, meshMap, PlotError } from "@dualpore/plot";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unitBox } from "../../mesh/test/support.ts";
import { COLOUR_STEP, colourError, images, interpolant, moved, parse, pixels } from "./support.ts";

const square = boxMesh({ lengths: [1, 1], divisions: [4, 4], cell: "triangle" });
const small = { width: 120, height: 120 };
const numbers = (svg) => parse(svg).texts.map((text) => text.replaceAll("\u202f", ""));

describe("colours", () => {
  test.each(["triangle", "quadrilateral"])("follow a polynomial of order 6 within each %s", (cell) => {
    const f = (x, y) => 0.5 + 0.25 * (Math.cos(6 * Math.acos(Math.min(1, 2 * x - 1))) + (2 * y - 1) ** 3);
    const field = interpolant(boxMesh({ lengths: [1, 1], divisions: [1, 1], cell }), 6, ([x, y]) => f(x, y));
    expect(colourError(images(fieldMap(field, { range: [0, 1] }))[0], f)).toBeLessThan(COLOUR_STEP);
  });

  test("jump from one sample to the next between cells, hanging ones too", () => {
    const mesh = refineMesh(square, (x) => x > 0.5, 3);
    const field = interpolant(mesh, 1, ([, y], [x]) => (x > 0.5 ? 0.8 : 0) + 0.2 * y);
    const error = colourError(images(fieldMap(field, small))[0], (x, y) => (x > 0.5 ? 0.8 : 0) + 0.2 * y, 1);
    expect(error).toBeLessThan(COLOUR_STEP);
  });

  test("are the same wherever the mesh lies, mirrored or not, and in any units", () => {
    const power = (min, max) => fc.integer({ min, max }).map((exponent) => 10 ** exponent);
    const property = fc.property(power(0, 6), power(-20, 12), fc.boolean(), (shift, unit, mirror) => {
      const mesh = moved(square, ([x, y]) => [shift + (mirror ? 1 - x : x), 5 * shift + y]);
      const svg = fieldMap(
        interpolant(mesh, 1, ([x, y]) => unit * (x - shift + 3 * (y - 5 * shift))),
        small,
      );
      expect(colourError(images(svg)[0], (x, y) => (x + 3 * y) / 4)).toBeLessThan(COLOUR_STEP);
      expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity/);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("show a component, the magnitude, or a logarithm", () => {
    const field = interpolant(square, 1, ([x, y]) => [x, y]);
    const error = (options, f) => colourError(images(fieldMap(field, { ...small, ...options }))[0], f);
    expect(error({ component: 1 }, (_, y) => y)).toBeLessThan(COLOUR_STEP);
    expect(error({}, (x, y) => Math.hypot(x, y) / Math.SQRT2)).toBeLessThan(COLOUR_STEP);
    const logarithm = (x) => Math.max(0, 1 + Math.log10(x) / 2);
    expect(error({ component: 0, log: true, range: [0.01, 1] }, logarithm)).toBeLessThan(COLOUR_STEP);
  });

  test("fill a window with that part of the field, on a 2D mesh and on a cut", () => {
    const cube = boxMesh({ lengths: [1, 1, 1], divisions: [3, 3, 3], cell: "tetrahedron" });
    const window = { x: [0.3, 0.5], y: [0.6, 0.8] };
    for (const [mesh, cut] of [[square], [cube, { axis: "z" }]]) {
      const field = interpolant(mesh, 1, ([x, y]) => x * 0.25 + y * 0.75);
      const svg = fieldMap(field, { ...small, cut, window, range: [0.525, 0.725] });
      expect(colourError(images(svg)[0], (x, y) => (x + 3 * y) / 4)).toBeLessThan(COLOUR_STEP);
    }
    expect(() => meshMap(cube, { window })).toThrow("window needs a 2D mesh or a cut");
    expect(() => meshMap(square, { window: { z: [0, 1] } })).toThrow("window.z is not an axis");
    expect(() => meshMap(square, { window: { x: [2, 3] } })).toThrow("window.x misses the mesh");
    expect(() => meshMap(square, { window: { x: [1, 0] } })).toThrow(PlotError);
  });

  test("fill a curved cell and nothing else", () => {
    const { nodes, size } = lagrangeBasis("quadrilateral", 2);
    const coordinates = nodes.map((value, i) => (i % 2 ? value + nodes[i - 1] * (1.5 - 2 * nodes[i - 1]) : value));
    const cellNodes = new Int32Array(size).map((_, i) => i);
    const cellShapes = Uint8Array.of(SHAPES.indexOf("quadrilateral"));
    const mesh = createMesh({ dim: 2, coordinates, cellShapes, cellOffsets: Int32Array.of(0, size), cellNodes });
    // The top peaks at x = 3/8, above every node.
    const height = 1.5 + 9 / 32;
    const wrong = pixels(
      images(
        fieldMap(
          interpolant(mesh, 1, ([x]) => x),
          small,
        ),
      )[0],
    ).filter(({ x, y, level }) => {
      const margin = 0.5 - Math.abs(y * height - 0.5 - x * (1.5 - 2 * x) - 0.5);
      return Math.abs(margin) > 0.003 && margin > 0 === (level === undefined);
    });
    expect(wrong).toEqual([]);
  });

  test("leave NaN blank", () => {
    const field = interpolant(square, 0, ([x, y]) => (x < 0.5 ? Number.NaN : y));
    const blank = pixels(images(fieldMap(field, small))[0]).filter(({ level }) => level === undefined);
    expect(blank.length).toBe(120 * 240);
    expect(blank.every(({ x }) => x < 0.5)).toBe(true);
  });
});

describe("scales", () => {
  test("round-off shows as a constant, also in a component that should be zero", () => {
    const field = interpolant(square, 1, ([x, y]) => [4.5 + 1e-13 * x, 1e-14 * y]);
    for (const [component, note] of ["constant: 4.5", "constant: 0"].entries()) {
      const svg = fieldMap(field, { ...small, component });
      expect(colourError(images(svg)[0], () => 0.5)).toBeLessThan(COLOUR_STEP);
      expect(numbers(svg)).toContain(note);
    }
  });

  test("SI values and map coordinates get exact, short labels", () => {
    const mesh = moved(square, ([x, y]) => [512000 + 400 * x, 5412000 + 400 * y]);
    const svg = fieldMap(interpolant(mesh, 1, ([x]) => ((x - 512000) / 400) * 5e-17));
    expect(numbers(svg)).toEqual(expect.arrayContaining(["512200", "5412300", "3×10^−17"]));
  });

  test("a flat domain states its exaggeration", () => {
    const mesh = boxMesh({ lengths: [762, 15], divisions: [10, 2], cell: "quadrilateral" });
    const svg = meshMap(mesh);
    expect(numbers(svg)).toContain("vertical exaggeration 10×");
    expect(images(svg)[0].height / images(svg)[0].width).toBeCloseTo(150 / 762, 2);
    expect(meshMap(mesh, { exaggeration: 1 })).not.toContain("exaggeration");
  });

  test("the bar points to values beyond a fixed range", () => {
    const svg = fieldMap(
      interpolant(square, 1, ([x]) => x),
      { ...small, range: [0, 0.9] },
    );
    expect([svg.includes('class="under"'), svg.includes('class="over"')]).toEqual([false, true]);
  });
});

describe.each(["tetrahedron", "hexahedron", "prism", "pyramid"])("a mesh of %s cells", (cell) => {
  const cube = unitBox(cell, 2);
  const bump = ([x, y, z]) => 8 * x * (1 - x) * y * (1 - y) * z * (1 - z);
  const warped = moved(cube, (point) => point.map((value) => value + bump(point)));

  test.each([0, 0.3, 0.5, 1])("is cut at y = %d", (at) => {
    for (const mesh of [cube, warped]) {
      const field = interpolant(mesh, 2, ([x, y, z]) => (x * x + y + 2 * z) / 4);
      const svg = fieldMap(field, { ...small, cut: { axis: "y", at } });
      expect(colourError(images(svg)[0], (x, z) => (x * x + at + 2 * z) / 4, 1)).toBeLessThan(COLOUR_STEP);
    }
  });

  test("shows its three near faces and hides the far ones", () => {
    const near = ([x, y, z]) => Math.max(x, 1 - y, z);
    const fine = unitBox(cell, 4);
    const field = interpolant(fine, 0, (centre) => (near(centre) > 0.75 ? 1 : 0));
    const shown = pixels(images(fieldMap(field, small))[0]).filter(({ level }) => level !== undefined);
    expect(shown.length).toBeGreaterThan(0.6 * 240 * 240);
    expect(shown.every(({ level }) => level > 0.99)).toBe(true);
  });
});

test("arrows point along the field", () => {
  const { tags } = parse(
    fieldMap(
      interpolant(square, 1, () => [3, 4]),
      { arrows: true },
    ),
  );
  const path = tags.find(({ attributes }) => attributes.class === "arrows").attributes.d;
  const [x0, y0, x1, y1] = path.match(/[-\d.]+/g).map(Number);
  expect(Math.atan2(y0 - y1, x1 - x0)).toBeCloseTo(Math.atan2(4, 3), 1);
});

test("a coarse mesh has each edge once, and a fine one none", () => {
  const edges = (svg) =>
    parse(svg)
      .tags.find(({ attributes }) => attributes.class === "mesh")
      ?.attributes.d.match(/M/g);
  expect(edges(fieldMap(interpolant(square, 0, ([x]) => x)))).toHaveLength(2 * 4 * 5 + 16);
  const fine = boxMesh({ lengths: [1, 1], divisions: [40, 40], cell: "triangle" });
  expect(edges(fieldMap(interpolant(fine, 0, ([x]) => x)))).toBeUndefined();
});

test("a 1D field is a curve with an upright step at a jump", () => {
  const mesh = boxMesh({ lengths: [1], divisions: [4], cell: "interval" });
  const svg = fieldMap(
    interpolant(mesh, 1, (_, [x]) => (x < 0.5 ? 0 : 1)),
    { width: 400, height: 200, range: [0, 1] },
  );
  expect(svg).toContain("L200 200L200 0L");
  expect(
    parse(meshMap(mesh))
      .tags.find(({ attributes }) => attributes.class === "mesh")
      .attributes.d.match(/M/g),
  ).toHaveLength(5);
});

test("twelve maps of pure noise on a million unknowns' cells stay far below 5 MB", () => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [170, 170], cell: "triangle" });
  const noise = fc.sample(fc.noBias(fc.nat(1000)), { seed: 2, numRuns: 3 * mesh.cellCount });
  const field = { ...interpolant(mesh, 1, () => 0), values: Float64Array.from(noise) };
  expect(12 * fieldMap(field).length).toBeLessThan(3.5e6);
  expect(meshMap(mesh).length).toBeLessThan(3e5);
});

test.each([
  [{ range: [1, 1] }, /range must run from a lower to a higher/],
  [{ range: [0, 1], log: true }, /positive on a log scale/],
  [{ log: true }, /log scale needs positive values/],
  [{ component: 1 }, /component must be/],
  [{ colourMap: "constructor" }, /colourMap must be one of/],
  [{ cut: { axis: "z" } }, /cut needs a 3D mesh/],
  [{ arrows: true }, /arrows need a field of 2 components/],
  [{ width: Number.NaN }, /width must be/],
  [{ markers: [{ points: [[0.5]] }] }, /point 1 of markers 1 must be 2 finite numbers/],
  [{ markers: [{ points: [], colour: '"/>' }] }, /colour must be/],
])("%j is refused", (options, message) => {
  const draw = () => fieldMap(cellField(square, new Float64Array(square.cellCount).fill(-1)), { ...small, ...options });
  expect(draw).toThrow(PlotError);
  expect(draw).toThrow(message);
});

test("the bar names its ends although round-off falls short of them", () => {
  const mesh = moved(square, ([x, y]) => [x + 5, y + 5]);
  const svg = fieldMap(
    interpolant(mesh, 1, ([x]) => 1e-9 + (x - 5) * (80 - 1e-6)),
    small,
  );
  expect(numbers(svg)).toEqual(expect.arrayContaining(["0", "80"]));
});

test("subscripts and exponents are set as shifted text, which then returns to the baseline", () => {
  const svg = meshMap(square, { ...small, title: "u₁ₓ<10⁻³&" });
  const script = (dy, text) => `<tspan dy="${dy}" font-size="75%">${text}</tspan>`;
  expect(svg).toContain(
    `u${script(3, "1x")}<tspan dy="-3">&lt;10</tspan>${script(-5, "−3")}<tspan dy="5">&amp;</tspan>`,
  );
});

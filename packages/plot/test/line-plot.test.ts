import { formatNumber, linePlot, markdownTable, panelGrid } from "@dualpore/plot";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fitTicks, valueAt } from "../src/scale.ts";
import { HOSTILE, parse } from "./support.ts";

const unit = { xRange: [0, 1], yRange: [0, 1], width: 400, height: 200 };
const curves = (svg) =>
  parse(svg)
    .tags.filter(({ attributes }) => attributes["stroke-dasharray"])
    .map((tag) => tag.attributes.d);

test("points land where the axes say, and null leaves a gap", () => {
  const series = [{ x: [0, 0.25, 0.5, 0.75, 1], y: [0, 1, null, 0.5, 0.25] }];
  expect(curves(linePlot({ ...unit, series }))).toEqual(["M0 200L100 0M300 100L400 150"]);
  const decades = [{ x: [0, 0.5, 0.75, 1], y: [1e-8, 1e-4, 1, 0] }];
  expect(curves(linePlot({ ...unit, series: decades, yLog: true, yRange: [1e-8, 1] }))).toEqual([
    "M0 200L200 100L300 0",
  ]);
});

test("a long series is thinned, and keeps its spike", () => {
  const x = new Float64Array(100_000).map((_, i) => i / 100_000);
  const svg = linePlot({ ...unit, series: [{ x, y: x.map((_, i) => (i === 31_415 ? 1 : 0.1 * Math.sin(i) ** 2)) }] });
  expect(svg.length).toBeLessThan(60_000);
  expect(svg).toContain("L125.7 0L");
});

test("the legend covers no point of any curve", () => {
  const values = fc.array(
    fc.nat(100).map((n) => n / 100),
    { minLength: 3, maxLength: 3 },
  );
  let inside = 0;
  const property = fc.property(values, values, (x, y) => {
    const { tags, texts } = parse(linePlot({ ...unit, series: [{ label: "a long enough name", x, y }] }));
    expect(texts).toContain("a long enough name");
    const box = tags.find(({ attributes }) => attributes.class === "legend")?.attributes;
    if (!box) return true;
    inside++;
    return Array.from({ length: 200 }, (_, step) => [Math.floor(step / 100), (step % 100) / 99]).every(([i, t]) => {
      const across = 400 * (x[i] + t * (x[i + 1] - x[i])) - box.x;
      const down = 200 * (1 - y[i] - t * (y[i + 1] - y[i])) - box.y;
      return across < 0 || down < 0 || across > box.width || down > box.height;
    });
  });
  fc.assert(property, { seed: 3 });
  expect(inside).toBeGreaterThan(50);
});

test("every tick's label reads as the value at its place", () => {
  const read = (label) => {
    const plain = label
      .replace(/10([⁻⁰¹²³⁴-⁹]+)/, "e$1")
      .normalize("NFKC")
      .replace(/[× ]/g, "")
      .replaceAll("−", "-");
    return Number(plain.replace(/^e/, "1e"));
  };
  const whole = (min, max) => fc.integer({ min, max });
  const property = fc.property(
    whole(-999, 999),
    whole(-25, 12),
    whole(-45, 120),
    fc.boolean(),
    (digits, exponent, spread, log) => {
      const low = (log ? Math.abs(digits) + 1 : digits) * 10 ** exponent;
      const scale = { range: [low, low + 10 ** (exponent + spread / 10)], log };
      const ticks = fitTicks(scale, 300, () => 18).filter(({ label }) => label);
      expect(ticks.length).toBeGreaterThan(1);
      for (const { at, label } of ticks) {
        expect(Math.abs(read(label) - valueAt(scale, at))).toBeLessThan(valueAt(scale, at + 1e-4) - valueAt(scale, at));
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test("empty, single and level data still make a figure", () => {
  for (const series of [[], [{ x: [], y: [] }], [{ x: [1], y: [0] }], [{ x: [0, 1], y: [2, 2 + 1e-15] }]]) {
    for (const yLog of [false, true]) expect(linePlot({ series, yLog })).not.toMatch(/NaN|Infinity/);
  }
  expect(curves(linePlot({ series: [{ x: [0, 1], y: [2, 2 + 1e-15] }] }))).toEqual(["M0 140L420 140"]);
  expect(() => linePlot({ series: [{ label: "p", x: [1], y: [] }] })).toThrow(
    'series "p" has 1 x values but 0 y values',
  );
});

test("any text leaves the XML well formed and adds no element", () => {
  const pieces = fc.constantFrom("10⁻³", "10²", "&", "<", " ", "\ud83d", "😀", "\0", HOSTILE);
  const property = fc.property(
    fc.string({ unit: fc.oneof(pieces, fc.string({ unit: "binary", maxLength: 3 })) }),
    (text) => {
      const figure = linePlot({ series: [{ label: text, x: [0], y: [0] }], title: text, xLabel: text, yLabel: text });
      const names = parse(panelGrid([figure], { title: text })).tags.map(({ name }) => name);
      expect(names.filter((name) => !["svg", "g", "rect", "path", "text", "tspan"].includes(name))).toEqual([]);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 40 });
  expect(parse(linePlot({ series: [], title: "<b>&\u0001" })).texts).toContain("<b>&␁");
});

test("panels are lettered, and their axes line up", () => {
  const figures = [1, 1e-17].map((top) => linePlot({ series: [{ x: [0, 1], y: [0, top] }] }));
  const { tags, texts } = parse(panelGrid(figures, { columns: 1 }));
  expect(texts).toEqual(expect.arrayContaining(["(a)", "(b)"]));
  const corners = tags.flatMap(({ name, attributes }, i) =>
    name === "g" ? [attributes.transform.match(/\d+/)[0] - tags[i + 1].attributes.viewBox.split(" ")[0]] : [],
  );
  expect(corners).toEqual([corners[0], corners[0]]);
});

test("numbers and Markdown tables", () => {
  const values = [0, 0.0125, -1.5e-17, 1048576, 2.00004e7 + 0.5];
  expect(values.map((value) => formatNumber(value))).toEqual([
    "0",
    "0.0125",
    "−1.5×10⁻¹⁷",
    "1\u202f048\u202f576",
    "2×10⁷",
  ]);
  expect(
    markdownTable({
      columns: ["name", "flow"],
      rows: [
        ["a|b\n<i>", 0.5],
        ["c", null],
      ],
    }),
  ).toBe("| name       | flow |\n| ---------- | ---: |\n| a\\|b \\<i\\> |  0.5 |\n| c          |    – |\n");
  expect(() => markdownTable({ columns: ["a"], rows: [[1, 2]] })).toThrow("row 1 has 2 cells");
});

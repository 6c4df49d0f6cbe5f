import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { derivative } from "../src/expression/derivative.ts";
import { erf, erfc } from "../src/expression/erf.ts";
import { bindExpression, pointFunction } from "../src/expression/evaluate.ts";
import { VARIABLES } from "../src/expression/graph.ts";
import { Scope } from "../src/expression/scope.ts";
import { ExpressionError } from "../src/expression/syntax.ts";
import { LIMITS } from "../src/limits.ts";

const compile = (source, scope = new Scope()) => scope.compile(source, VARIABLES);
const at = (source, x = 0, y = 0, z = 0) => pointFunction(compile(source))(x, y, z);

/** Points of a plane, one in each cell, that note which coordinates are asked for. */
function planePoints(xs, ys = xs) {
  const asked = [];
  const coordinate = (axis) => {
    asked.push(axis);
    return Float64Array.from([xs, ys][axis]);
  };
  return {
    asked,
    cells: new Int32Array(xs.length),
    shape: "triangle",
    perCell: 1,
    reference: new Float64Array(2),
    coordinate,
  };
}

function sample(sampler, points) {
  const out = new Float64Array(points.cells.length);
  sampler.sample(points, out);
  return [...out];
}

describe("the language", () => {
  it.each([
    ["-x^2", -9],
    ["(-x)^2", 9],
    ["2^3^2", 512],
    ["2^-1", 0.5],
    ["2^-x^2", 2 ** -9],
    ["2 * x^2 / 6", 3],
    ["1 - 2 - 3", -4],
    ["8 / 4 / 2", 1],
    ["- -x", 3],
    ["+x", 3],
    ["1E3 + 1e-3 + .5 + 2.", 1002.501],
    ["x > 2 && x <= 3", 1],
    ["x >= 4 || x < 3", 0],
    ["x == 3", 1],
    ["x != 3", 0],
    ["!(x < 1)", 1],
    ["x && 5", 1],
    ["0 || x", 1],
    ["x < 1 ? 10 : x < 5 ? 20 : 30", 20],
    ["x?.5:1", 0.5],
    ["(x < 4) < 2", 1],
    ["min(x,2) + max(x, 7)", 9],
    ["abs(-x) + sqrt(x + 1)", 5],
    ["cos(pi)", -1],
    ["\u22122\u00a0*\nx", -6],
    ["t", 0],
  ])("%s is %d at x = 3", (source, value) => expect(at(source, 3)).toBe(value));

  it.each([
    ["1,5", /decimals with a point/],
    ["1,", /stray comma/],
    ["sin(0,5)", /takes 1 argument, not 2; write decimals/],
    ["max(0,5, x)", /takes 2 arguments/],
    ["max(1 2)", /missing between arguments/],
    ["2x", /\* is missing/],
    ["1 000", /operator is missing/],
    ["0 < x < 1", /do not chain/],
    ["x ** 2", /with \^/],
    ["x & y", /no operator &/],
    ["x % 2", /no meaning/],
    ["sinn(x)", /Did you mean "sin"/],
    ["ln(x)", /Did you mean "log"/],
    ["PI", /mean "pi"/],
    ["sin", /is a function/],
    ["(x", /unclosed/],
    ["x^", /exponent/],
    ["()", /empty/],
    [" ", /empty/],
    ["true", /not a number/],
    ["1 / 0", /Infinity/],
    ["sqrt(-1)", /NaN/],
    ["sqrt(-1) < 1 ? 1 : 2", /NaN/],
    ["1e999", /Infinity/],
    ["constructor", /unknown name/],
    ["__proto__", /unknown name/],
    ["toString()", /unknown function/],
    ["x.constructor", /only numbers/],
    ["this", /only numbers/],
    ["x['a']", /no meaning/],
    ["sin(1)(2)", /function's name/],
    ["x+".repeat(LIMITS.expressionLength), /longer than/],
    ["(".repeat(1000), /nested/],
    [`${"-".repeat(1000)}1`, /nested/],
    [`${"2^".repeat(1000)}1`, /nested/],
    [`${"x?1:".repeat(900)}1`, /nested/],
  ])("refuses %#", (source, message) => {
    expect(() => compile(source)).toThrow(ExpressionError);
    expect(() => compile(source)).toThrow(message);
  });

  it("takes the longest sum, and a long chain of parameters that doubles at each link", () => {
    expect(at(`${"x+".repeat(LIMITS.expressionLength / 2 - 1)}x`, 1)).toBe(LIMITS.expressionLength / 2);
    const scope = new Scope();
    scope.define("a0", "x");
    for (let i = 1; i <= 10_000; i++) scope.define(`a${i}`, `(a${i - 1} + a${i - 1}) / 2`);
    expect(pointFunction(compile("a10000", scope))(7, 0, 0)).toBe(7);
    expect(pointFunction(derivative(compile("a10000", scope), "x"))(7, 0, 0)).toBe(1);
  });

  it("does not let a NaN hide in a condition, nor spoil a branch that is not taken", () => {
    expect(at("sqrt(x) < 1 ? 1 : 2", -1)).toBeNaN();
    expect(at("x > 0 && sqrt(x) < 1 ? 1 : 2", -1)).toBe(2);
    expect(at("x > 0 ? log(x) : 5", -1)).toBe(5);
  });

  it("refuses a variable where it has no meaning, also through a parameter", () => {
    const scope = new Scope();
    scope.define("thick", "exp(c)");
    expect(() => scope.compile("2 * thick", ["x", "t"])).toThrow(/only in the viscosity/);
    expect(() => scope.compile("random()", ["x"])).toThrow(/only in the initial/);
    expect(() => scope.compile("x", [])).toThrow(/cannot depend on x/);
  });
});

describe("as a coefficient", () => {
  it("is a plain number when it is uniform", () => {
    expect(bindExpression(compile("1 < 2 ? 2 * pi : x"))).toBe(2 * Math.PI);
    expect(bindExpression(compile("1 + t"), { time: 2 })).toBe(3);
  });

  it("asks only for the coordinates that it uses, and spans many blocks", () => {
    const ys = Array.from({ length: 1000 }, (_, i) => i);
    const points = planePoints(ys);
    expect(sample(bindExpression(compile("y * y + y + t"), { time: 1 }), points)).toEqual(ys.map((y) => y * y + y + 1));
    expect(points.asked).toEqual([1]);
  });

  it("reads c from another sampler", () => {
    const concentration = bindExpression(compile("x / 2"));
    expect(sample(bindExpression(compile("c + x"), { concentration }), planePoints([2, 4]))).toEqual([3, 6]);
  });

  it("draws uniform numbers that depend on the seed and the place alone", () => {
    const xs = Array.from({ length: 20_000 }, (_, i) => i / 100);
    const draw = (source, seed, list = xs) => sample(bindExpression(compile(source), { seed }), planePoints(list));
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    const values = draw("random()", 1);
    expect(values.every((value) => value >= 0 && value < 1)).toBe(true);
    expect(mean(values)).toBeCloseTo(1 / 2, 1.7);
    expect(mean(values.map((value, i) => value * values.at(i - 1)))).toBeCloseTo(1 / 4, 1.7);
    expect(mean(draw("random() * random()", 1))).toBeCloseTo(1 / 4, 1.7);
    expect(draw("random()", 1, xs.toReversed()).reverse()).toEqual(values);
    expect(draw("random()", 2)).not.toEqual(values);
  });
});

it("erf and erfc match their series summed in 700-digit arithmetic", () => {
  const table = [
    [-3.1, "-9.9998835134263280041e-1", "1.9999883513426328004e+0"],
    [-0.7, "-6.7780119383741844228e-1", "1.6778011938374184423e+0"],
    [1e-9, "1.1283791670955126438e-9", "9.9999999887162083290e-1"],
    [0.3, "3.2862675945912741619e-1", "6.7137324054087258381e-1"],
    [0.499, "5.1962065598946845987e-1", "4.8037934401053154013e-1"],
    [0.5, "5.2049987781304653768e-1", "4.7950012218695346232e-1"],
    [0.9, "7.9690821242283213966e-1", "2.0309178757716786034e-1"],
    [1.7, "9.8379045859077456084e-1", "1.6209541409225439159e-2"],
    [4.2, "9.9999999714450582041e-1", "2.8554941795921842402e-9"],
    [6.2, "9.9999999999999999818e-1", "1.8166756172381270200e-18"],
    [6.4, "9.9999999999999999986e-1", "1.4170803476684050121e-19"],
    [12.3, "1.0000000000000000000e+0", "9.0299251494820678338e-68"],
    [25.1, "1.0000000000000000000e+0", "5.5149401896856388208e-276"],
  ];
  for (const [x, small, tail] of table) {
    expect(Math.abs(erf(x) / Number(small) - 1)).toBeLessThan(1e-15);
    expect(Math.abs(erfc(x) / Number(tail) - 1)).toBeLessThan(1e-15);
  }
  expect([erf(Infinity), erfc(Infinity), erfc(-Infinity), erf(0), erf(Number.NaN)]).toEqual([1, 0, 2, 0, Number.NaN]);
});

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 500);

/** Smooth expressions of moderate size, each with the same function in JavaScript. */
const { smooth } = fc.letrec((tie) => ({
  smooth: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.constantFrom(["x", (x) => x], ["y", (_, y) => y], ["0.7", () => 0.7]),
    fc.tuple(tie("smooth"), tie("smooth")).chain(([[a, f], [b, g]]) =>
      fc.constantFrom(
        ...[
          [`(${a} + ${b})`, (u, v) => u + v],
          [`(${a} - ${b})`, (u, v) => u - v],
          [`(-${a} * ${b})`, (u, v) => -u * v],
          [`(${a} / (2 + ${b}^2))`, (u, v) => u / (2 + v * v)],
          [`((2 + sin(${a}))^cos(${b}))`, (u, v) => (2 + Math.sin(u)) ** Math.cos(v)],
          [`(tanh(${a})^3 + tan(erf(${b})))`, (u, v) => Math.tanh(u) ** 3 + Math.tan(erf(v))],
          [`log(sqrt(1 + exp(erfc(${a}))))`, (u) => Math.log(Math.sqrt(1 + Math.exp(erfc(u))))],
          [`(x < 9 ? abs(sin(${a}) - 2) : ${b})`, (u) => Math.abs(Math.sin(u) - 2)],
          [`(min(sin(${a}), 3 + x) * max(-3 - y, cos(${b})))`, (u, v) => Math.sin(u) * Math.cos(v)],
        ].map(([text, h]) => [text, (x, y) => h(f(x, y), g(x, y))]),
      ),
    ),
  ),
}));

it("agrees with JavaScript on random expressions, and its derivatives with difference quotients", () => {
  const coordinate = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
  const property = fc.property(smooth, coordinate, coordinate, ([source, f], x, y) => {
    const expression = compile(source);
    expect(pointFunction(expression)(x, y, 0)).toBeCloseTo(f(x, y), 11);
    const h = 1e-6;
    expect(pointFunction(derivative(expression, "x"))(x, y, 0)).toBeCloseTo((f(x + h, y) - f(x - h, y)) / (2 * h), 5);
    expect(pointFunction(derivative(expression, "y"))(x, y, 0)).toBeCloseTo((f(x, y + h) - f(x, y - h)) / (2 * h), 5);
  });
  fc.assert(property, { seed, numRuns: Math.ceil(numRuns / 2) });
});

it("gives a value or an ExpressionError for any mutation of an expression", { timeout: 0 }, () => {
  const pieces = [
    ..."()[],.?:!<>=&|^*/+-~'\"\\ e1xté\0",
    "",
    "**",
    "?.",
    "sin",
    "random()",
    "constructor",
    "__proto__",
    "this",
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...pieces));
  const property = fc.property(smooth, fc.array(edit, { minLength: 1, maxLength: 4 }), ([source], edits) => {
    let text = source;
    for (const [place, cut, piece] of edits) {
      const start = place % (text.length + 1);
      text = text.slice(0, start) + piece + text.slice(start + cut);
    }
    try {
      return typeof pointFunction(derivative(compile(text), "x"))(0.1, 0.2, 0.3) === "number";
    } catch (error) {
      return error instanceof ExpressionError;
    }
  });
  fc.assert(property, { seed, numRuns: 4 * numRuns });
});

it("gives on long runs of points, where whole blocks are decided at once, what it gives on each", () => {
  const source = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("x", "y", "0", "0.3", "1"),
      fc
        .tuple(tie("term"), fc.constantFrom("<", "<=", ">", "==", "&&", "+", "/"), tie("term"))
        .map((p) => `(${p.join(" ")})`),
      fc.tuple(tie("term"), tie("term"), tie("term")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
  })).term;
  const xs = Array.from({ length: 2100 }, (_, i) => Math.floor(i / 70) / 20 - 0.2);
  const ys = xs.map((_, i) => (i === 700 ? Number.NaN : i < 1024 ? 0.3 : i / 1500));
  const property = fc.property(source, (text) => {
    const expression = compile(`${text} + (x < y)`);
    const each = pointFunction(expression);
    expect(sample(bindExpression(expression), planePoints(xs, ys))).toEqual(xs.map((x, i) => each(x, ys[i], 0)));
  });
  fc.assert(property, { seed: 4, numRuns: 150 });
});

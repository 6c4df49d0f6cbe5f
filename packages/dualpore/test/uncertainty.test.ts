import { describe, expect, it } from "vitest";
import { logDerivative } from "../src/features/history.ts";
import { Curvature, combine, dot, MODE_WEIGHT } from "../src/fit/curvature.ts";
import { checkCase, fit, outputFiles, parseCase, solve } from "../src/index.ts";

/** The head is a + b x exactly, and the flow out of the left end is K T b. */
const LINE = `parameters:
  a: 0   # on the left
  b: -1
  K: 2
  T: 3
  lift: 0
mesh: { box: [5], divisions: [5], cell: interval }
method: { family: primal }
thickness: T
macro: { conductivity: K, boundary: { left: { head: a }, right: { head: a + 5 * b * (1 + lift) } } }
observations:
  A: { of: h1, at: [0], value: 1.1, sigma: 0.2 }
  B: { of: h1, at: [1], value: 2.8, sigma: 0.2 }
  C: { of: h1, at: [2], value: 5.2, sigma: 0.2 }
  D: { of: h1, at: [3], value: 6.9, sigma: 0.2 }
fit: { parameters: [a, b] }
scenarios: { steeper: { parameters.lift: 0.5 } }
predictions:
  far: { of: h1, at: [5] }
  gain: { of: h1, at: [4], changeIn: steeper }
  flow: { of: outflow, boundary: left }
`;
const fitted = (...set: string[]) => fit(parseCase(LINE, { set }));

describe("a fit's predictions", () => {
  it("have the errors of a linear regression, and say where those come from", async () => {
    const { summary, fittedCase } = await fitted();
    const { far, gain } = summary.predictions;
    // By hand: s² = 0.049, the mean of x is 1.5, and Sxx = 5.
    const error = Math.sqrt(0.049 * (1 / 4 + 3.5 ** 2 / 5));
    expect(far.standardError / error).toBeCloseTo(1, 2);
    expect(far.interval[1] - far.value).toBeCloseTo(4.3027 * far.standardError, 3);
    expect(gain.standardError / (2 * Math.sqrt(0.049 / 5))).toBeCloseTo(1, 2);
    expect(gain.shares).toEqual({ a: expect.closeTo(2.25 / 3.5, 3), b: expect.closeTo(1, 3) });
    expect(fittedCase).toMatch(/a: 1\.03 {3}# on the left {2}# a ± 0\.19\n {2}b: 1\.98\d? {2}# b ± 0\.099\n/);
    expect((await fit(parseCase(fittedCase))).fittedCase.match(/±/g)).toHaveLength(2);
  });

  it("have an error only where the data determine them", async () => {
    const gauge = "observations.Q={ of: outflow, boundary: left, value: 9 }";
    const thicker = ["scenarios.steeper={ thickness: 1 }", "predictions.gain={ of: inflow, term: left, in: steeper }"];
    const tied = (await fitted(gauge, ...thicker, "fit.parameters=[a, b, K, T]")).summary;
    expect(tied.predictions.flow.standardError).toBeCloseTo(Math.sqrt(0.098 / 0.04), 1);
    expect(tied.predictions.gain.standardError).toBeUndefined();
    const { predictions, warnings } = (await fitted("fit.parameters=[a, b, K]")).summary;
    expect([predictions.far.standardError > 0, predictions.flow.standardError]).toEqual([true, undefined]);
    expect(warnings).toContainEqual(expect.stringContaining('"flow" has no error bar, as it depends on K'));
  });

  it("have none, and not one of zero, if all that they depend on ends on a bound", async () => {
    const { predictions, warnings } = (await fitted("fit.bounds.b=[-2, 1]")).summary;
    expect([predictions.far.standardError > 0, predictions.gain.standardError]).toEqual([true, undefined]);
    expect(warnings.join()).toContain('"gain" has no error bar, as it depends only on what ends on a bound: b');
  });
});

describe("priors", () => {
  it("warn of a parameter that they leave in doubt by many powers of ten", async () => {
    const { warnings } = (await fitted("fit.priors.K={ factor: 1e3 }", "fit.parameters=[a, b, K]")).summary;
    expect(warnings.join()).toContain("hardly determine K");
  });

  it("give the normal distribution that Bayes's rule does, and stay where they are in fitted.yaml", async () => {
    const priors = "fit.priors={ b: { deviation: 0.1, about: 1.8 }, K: { factor: 2 } }";
    const { summary, fittedCase } = await fitted(priors, "fit.parameters=[a, b, K]");
    const { b, K } = summary.fit.parameters;
    // The data alone give b = 1.98, with a precision of 5 / 0.2².
    expect(b.value).toBeCloseTo((125 * 1.98 + 100 * 1.8) / 225, 2);
    expect(b.standardError).toBeCloseTo(1 / 15, 3);
    expect(K.interval).toEqual([-1.96, 1.96].map((reach) => expect.closeTo(2 * 2 ** reach, 2)));
    expect(summary.predictions.flow.shares.K).toBeGreaterThan(0.99);
    expect(summary.warnings).toEqual([]);
    expect(parseCase(fittedCase).data).toMatchObject({ fit: { priors: { b: { about: 1.8 }, K: { about: 2 } } } });
  });

  it("warn of sigmas that are missing, or too small for the misfit", async () => {
    const { warnings } = (await fitted("fit.priors.b={ deviation: 0.1 }", "observations.A.sigma=")).summary;
    expect(warnings).toEqual([expect.stringContaining("sigmas and the priors allow"), expect.stringContaining('"A"')]);
  });

  it.each([
    ["fit.priors.b={ factor: 2 }", "stays positive, and b does not"],
    ["fit.priors.k={ factor: 2 }", 'no parameter "k"'],
    ["fit.priors.K={ factor: 1 }", "must be more than 1"],
  ])("refuse %s", (set, message) => expect(checkCase(parseCase(LINE, { set: [set] }))).rejects.toThrow(message));
});

it("a curvature with modes inverts JᵀJ and the prior, with fewer values than modes or with more", () => {
  for (const rows of [3, 12]) {
    const columns = Array.from({ length: 8 }, (_, j) =>
      Array.from({ length: rows }, (_, i) => Math.sin((i + 1) ** 2 * (j + 2))),
    );
    const wanted = columns.map((_, j) => Math.cos(j));
    const found = new Curvature(columns, 6).resolve(wanted)((value) => 1 / value);
    const image = combine(columns, found);
    const back = columns.map((column, j) => dot(column, image) + (j < 2 ? 0 : MODE_WEIGHT ** 2 * found[j]));
    expect(back).toEqual(wanted.map((value) => expect.closeTo(value, 9)));
  }
});

describe("the calibration page", () => {
  it("shows many boreholes in four figures", async () => {
    const boreholes = Array.from({ length: 9 }, (_, i) => [
      `<B${i}>`,
      { of: "h1", at: [10 + 9 * i, 50 + 40 * Math.sin(i)], values: [1, 2].map((t) => [t, t + Math.cos(i)]) },
    ]);
    const result = await solve({
      mesh: { box: [100, 100], divisions: [2, 2], cell: "quadrilateral" },
      method: { family: "primal" },
      macro: { conductivity: 1, boundary: { left: { head: "t" } } },
      time: { end: 2, step: 1 },
      observations: Object.fromEntries(boreholes),
    });
    const page = `${Buffer.concat([...[...outputFiles(result)].find(({ name }) => name === "report.html").chunks])}`;
    const section = page.split("<section").find((each) => each.includes("Measured and modelled"));
    expect(section.match(/<figure[^>]*><svg/g)).toHaveLength(4);
    expect(section).toContain("Model − measured head, on average");
    expect(page).not.toMatch(/<B\d>|A figure is left out/);
  });

  it("leads with no error of the mesh beside the fit's intervals", async () => {
    const site = parseCase(`parameters: { K: 1 }
mesh: { box: [100, 100], divisions: [4, 4], cell: quadrilateral }
method: { family: primal }
macro: { conductivity: K, boundary: { left: { head: 0 } } }
wells: { W: { at: [60, 40], radius: 0.2, head: -1, refine: 0 } }
accuracy: { each: true }
observations: { A: { of: h1, at: [90, 90], value: -0.4, sigma: 0.1 } }
fit: { parameters: [K], priors: { K: { factor: 2 } } }`);
    const tops = [await solve(site), await fit(site)].map((result) => {
      const page = `${Buffer.concat([...[...outputFiles(result)].find(({ name }) => name === "report.html").chunks])}`;
      return page.slice(page.indexOf("<h1"), page.indexOf("<h2")).includes("±");
    });
    expect(tops).toEqual([true, false]);
  });

  it("takes the derivative of a drawdown exactly where that is a parabola in ln t", () => {
    const times = Array.from({ length: 30 }, (_, i) => 1 + i * i);
    const slopes = logDerivative(
      times,
      times.map((time) => Math.log(time) ** 2),
      0.25,
    );
    for (let i = 1; i < 24; i++) expect(slopes[i]).toBeCloseTo(2 * Math.log(times[i]), 9);
    expect([slopes[0], slopes[29]]).toEqual([null, null]);
  });
});

import { fieldAt } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { percentilesOf } from "../src/fit/sampled.ts";
import { fit, outputFiles, parseCase } from "../src/index.ts";

/** The gauge tells a to within 0.1, and nothing tells K. The flow is K a, and the head on the left is a. */
const COLUMN = `parameters: { a: 1, K: 2 }
mesh: { box: [1], divisions: [1], cell: interval }
method: { family: primal }
macro: { conductivity: K, boundary: { left: { head: a }, right: { head: 0 } } }
observations: { gauge: { of: h1, at: [0], value: 5, sigma: 0.1 } }
fit: { parameters: [a, K], bounds: { a: [-99, 99] }, priors: { K: { factor: 3 } } }
predictions: { head: { of: h1, at: [0] }, flow: { of: outflow, boundary: right } }
`;

/** Within the time, the well takes the water of a circle whose area is 400 / n. */
const FIELD = `parameters: { n: 0.1 }
mesh: { box: [200, 200], divisions: [4, 4], cell: quadrilateral }
method: { family: primal }
thickness: 1
macro: { conductivity: 1, porosity: n, boundary: { rest: { head: 0 } } }
wells: { W: { at: [100, 100], radius: 0.5, rate: -1, captureZone: 400 } }
observations: { gauge: { of: h1, at: [0, 0], value: 0, sigma: 1 } }
fit: { parameters: [n], priors: { n: { factor: 1.5 } } }
`;

describe("a fit's samples", () => {
  it("have the percentiles of a normal and of a lognormal prediction", async () => {
    const { predictions, fit: found } = (await fit(parseCase(COLUMN), { samples: 80 })).summary;
    expect(found.samples).toMatchObject({ count: 80, failed: 0, seed: 1 });
    // Three standard errors of a tenth percentile of 80 are 0.57 standard deviations.
    for (const [key, score] of Object.entries({ "10%": -1.28, "50%": 0, "90%": 1.28 })) {
      expect(Math.abs((predictions.head.percentiles[key] - 5) / 0.1 - score)).toBeLessThan(0.57);
      expect(Math.abs(Math.log(predictions.flow.percentiles[key] / 10) / Math.log(3) - score)).toBeLessThan(0.57);
    }
  }, 60_000);

  it("follow their seed, and say when they are too few", async () => {
    const drawn = (seed: number) => fit(parseCase(COLUMN), { samples: 2, seed });
    const [first, again, other] = [await drawn(7), await drawn(7), await drawn(8)];
    expect(again.sampled.table).toEqual(first.sampled.table);
    expect(other.sampled.table).not.toEqual(first.sampled.table);
    expect(first.summary.warnings.join()).toContain("need 39 samples");
    expect(percentilesOf([9, 1, 2, 3, 4, 5, 6, 7, 8])).toMatchObject({ "2.5%": 1, "50%": 5, "90%": 9 });
  });

  it("keep all that are done when they are interrupted", async () => {
    const controller = new AbortController();
    const onSamples = (done: number) => done === 3 && controller.abort();
    const { sampled, summary } = await fit(parseCase(COLUMN), { samples: 40, onSamples, signal: controller.signal });
    expect(summary.warnings).toContain("The samples were interrupted after 3 of 40.");
    expect(sampled.table).toEqual((await fit(parseCase(COLUMN), { samples: 3, abreast: 2 })).sampled.table);
  });

  it("follow a normal prior as far down as zero", async () => {
    const set = ["fit.priors.K={ deviation: 4 }", "predictions="];
    const { sampled, summary } = await fit(parseCase(COLUMN, { set }), { samples: 30 });
    const drawn = sampled.table.rows.map((row) => Number(row[3]));
    // Cut off at zero, this normal distribution has a mean of 4.04 and a deviation of 2.79.
    expect(Math.abs(drawn.reduce((a, b) => a + b) / 30 - 4.04)).toBeLessThan((3 * 2.79) / Math.sqrt(30));
    expect([Math.min(...drawn) > 0, Math.max(...drawn) < 2 + 4 * 4]).toEqual([true, true]);
    expect(summary.fit.parameters.K.interval).toEqual([0, expect.closeTo(2 + 1.96 * 4, 1)]);
    expect(summary.warnings.join()).toContain("The interval of K is cut off at zero");
  });

  it("map the share of their capture zones that hold each place", async () => {
    const result = await fit(parseCase(FIELD), { samples: 4 });
    const [{ file, area }] = result.summary.fit.samples.captureZones;
    const areas = result.sampled.table.rows.map(([, , n]) => 400 / Number(n)).sort((a, b) => a - b);
    expect(area["97.5%"] / areas[3]).toBeCloseTo(1, 1);
    const chance = result.sampled.chances.get(file);
    const widest = [1, 2, 3].reduce((a, b) => (areas[b] / areas[b - 1] > areas[a] / areas[a - 1] ? b : a));
    const radius = Math.sqrt((areas[widest] + areas[widest - 1]) / 2 / Math.PI);
    expect([fieldAt(chance, [102, 100])[0], fieldAt(chance, [100, 100 + radius])[0]]).toEqual([1, (4 - widest) / 4]);
    const files = new Map(Array.from(outputFiles(result), ({ name, chunks }) => [name, Buffer.concat([...chunks])]));
    expect([...files.keys()]).toEqual(expect.arrayContaining([file, "samples.csv"]));
    expect(`${files.get("report.html")}`).toContain("Capture by W");
  }, 60_000);
});

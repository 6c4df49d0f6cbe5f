import { expect, it } from "vitest";
import { historyPlots, outputFiles, parseCase, solve } from "../src/index.ts";

const plotsOf = async (rate) =>
  historyPlots(
    await solve(
      parseCase(`mesh: { axisymmetric: true, origin: [0.1], box: [1e4], divisions: [30], growth: [1.45], cell: interval }
macro: { conductivity: 1, specificStorage: 1e-4, boundary: { right: { head: 7 } } }
wells: { W: { boundary: left, rate: "${rate}" } }
time: { end: 3 }`),
    ),
  );

it("a test that starts late and then recovers is drawn from each change of rate", async () => {
  const [drawdown, diagnostic, recovery, whole] = await plotsOf("t > 1 && t < 2 ? -4 * pi : 0");
  expect(drawdown).toMatchObject({ yLabel: "drawdown", xLabel: "t − 1" });
  expect(drawdown.series[0].x.at(-1)).toBeCloseTo(1, 9);
  // Cooper and Jacob's slope is Q / (4π T), with no spike where the pump stops.
  expect(diagnostic.series[1].y.at(-2)).toBeCloseTo(1, 1);
  expect(recovery).toMatchObject({ yLabel: "rise", xLabel: "t − 2" });
  expect(drawdown.series[0].y.at(-1) - recovery.series[0].y.at(-1)).toBeCloseTo(Math.LN2, 1);
  expect(whole.series[0].y[0]).toBeCloseTo(7, 6);
});

it("a rate that varies smoothly is one test, and an injection is a rise", async () => {
  const titles = (await plotsOf("1 + t")).map(({ title }) => title);
  expect(titles).toEqual(["The rise", "The rise and its derivative by ln t", "The budget"]);
});

it("gives a run with weather its hydrographs, and leaves out no curve", async () => {
  const probes = Array.from({ length: 10 }, (_, k) => [5 + 9 * k, 20]);
  const result = await solve({
    mesh: { box: [100, 40], divisions: [10, 4], cell: "triangle" },
    bottom: 0,
    macro: { conductivity: 5, specificYield: 0.1, recharge: "t < 5 ? 0.01 : 0", boundary: { left: { head: 10 } } },
    wells: { W: { at: [50, 20], radius: 0.1, rate: -1, refine: 0 } },
    time: { end: 10, step: 2.5 },
    probes,
  });
  expect(historyPlots(result).map(({ title }) => title)).toEqual([
    "At the probes (1 to 8 of 10)",
    "At the probes (9 to 10 of 10)",
    "In the wells",
    "The budget",
  ]);
});

it("writes what a well pumps to breakthrough.csv", async () => {
  const result = await solve({
    mesh: { axisymmetric: true, origin: [0.1], box: [10], divisions: [5], cell: "interval" },
    macro: { conductivity: 1, boundary: { right: { head: 0 } } },
    wells: { W: { boundary: "left", rate: -1e-6 } },
    transport: { macro: { porosity: 0.2, initial: 3 } },
    time: { end: 1, step: 0.5 },
  });
  const file = [...outputFiles(result)].find(({ name }) => name === "breakthrough.csv");
  const rows = Buffer.concat([...file.chunks])
    .toString()
    .trim()
    .split(/\r?\n/);
  const [heading, , , last] = rows.map((row) => row.split(",").at(-1));
  expect([heading, Number(last)]).toEqual(["concentration:W", expect.closeTo(3, 6)]);
});

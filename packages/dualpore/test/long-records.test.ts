// Runs with many switches, whose steps are long between the times at which they are read. Metres and days.
import { describe, expect, it } from "vitest";
import { type Case, solve } from "../src/index.ts";
import { seeded } from "./known-answers.ts";

/** Theis's well function, by the trapezoidal rule on ∫ exp(−u eˢ) ds. */
function theis(u: number): number {
  let sum = Math.exp(-u) / 2;
  for (let s = 0.01; u * Math.exp(s) < 40; s += 0.01) sum += Math.exp(-u * Math.exp(s));
  return sum / 100;
}

describe("monthly rain on a strip that drains to a river", () => {
  const [length, transmissivity, months] = [1000, 200, 36];
  const draw = seeded(3);
  const rain = Array.from({ length: months }, (_, month) => [30 * month, draw(0, 2e-3)]);
  /** The sum over the strip's modes of what each change of the rain has done by a time. */
  const exact = (storage: number, time: number, weight: (wave: number) => number): number => {
    let sum = 0;
    for (let mode = 0; mode < 400; mode++) {
      const wave = ((mode + 0.5) * Math.PI) / length;
      for (const [k, [from, rate]] of rain.entries()) {
        const risen = 1 - Math.exp((-transmissivity * wave * wave * Math.max(0, time - from)) / storage);
        sum += ((rate - (rain[k - 1]?.[1] ?? 0)) * risen * 2 * weight(wave)) / (length * transmissivity * wave ** 3);
      }
    }
    return sum;
  };
  const strip = (storage: number, time: object): Case => ({
    parameters: { rain: { series: rain } },
    mesh: { box: [length], divisions: [200], cell: "interval" },
    method: { family: "primal" },
    macro: {
      conductivity: transmissivity,
      specificStorage: storage,
      initial: 0,
      recharge: "rain",
      boundary: { left: { head: 0 } },
    },
    time: { end: 30 * months, ...time },
    probes: [[50], [length]],
  });
  const worstError = async (storage: number, time: object): Promise<[number, number]> => {
    const { history, time: taken } = (await solve(strip(storage, time))).summary;
    const errors = [50, length].flatMap((x, k) =>
      (history?.times ?? []).map(
        (t, i) => Number(history?.probes[k].h1?.[i]) - exact(storage, t, (wave) => Math.sin(wave * x)),
      ),
    );
    const greatest = Math.max(
      ...(history?.times ?? []).map((t) => exact(storage, t, (wave) => Math.sin(wave * length))),
    );
    return [Math.max(...errors.map(Math.abs)) / greatest, Number(taken?.steps)];
  };

  it.each([0.002, 0.02, 0.2])("takes little more than a step a month, with a storage of %d", async (storage) => {
    const [error, steps] = await worstError(storage, { report: [390, 735, 1080] });
    expect(error).toBeLessThan(2e-3);
    expect(steps).toBeLessThan(2 * months);
  });

  it("follows a tighter tolerance", async () => {
    const [error] = await worstError(0.02, { report: [390, 735, 1080], tolerance: 1e-5 });
    expect(error).toBeLessThan(1e-4);
  });
});

describe("daily storms", () => {
  const draw = seeded(5);
  const rain = Array.from({ length: 150 }, (_, day) => [day, draw(0, 1) < 0.4 ? draw(0, 0.02) : 0]);
  const common = { parameters: { rain: { series: rain } }, method: { family: "primal" } } as const;
  const time = { end: 150, report: [75, 150] };

  it("that spill into a drain give the volume and the heads of a direct integration", async () => {
    const { volumes, history } = (
      await solve({
        ...common,
        mesh: { box: [1], divisions: [2], cell: "interval" },
        macro: {
          conductivity: 1,
          specificStorage: 0.02,
          recharge: "rain",
          initial: 2,
          leakage: { base: { head: 0, conductance: 1e-3 }, tiles: { drain: 2.3, conductance: 0.02 } },
        },
        probes: [[0.5]],
        time,
      })
    ).summary;
    let [head, spilt] = [2, 0];
    const heads = rain.map(([, rate]) => {
      for (let k = 0; k < 2000; k++) {
        const spill = 0.02 * Math.max(0, head - 2.3);
        head += (rate - 1e-3 * head - spill) / 0.02 / 2000;
        spilt += spill / 2000;
      }
      return head;
    });
    expect(Math.abs(Number(volumes?.tiles) / spilt + 1)).toBeLessThan(5e-3);
    for (const [k, day] of time.report.entries())
      expect(Math.abs(Number(history?.probes[0].h1?.[k]) - heads[day - 1])).toBeLessThan(5e-3);
  });

  it("that lift the heads across the aquifer's top give what short steps do, and lose no water", async () => {
    const run = async (step?: number) => {
      const input: Case = {
        ...common,
        mesh: { box: [2000], divisions: [10], cell: "interval" },
        bottom: -10,
        top: 18,
        macro: {
          conductivity: 20,
          specificStorage: 1e-5,
          specificYield: 0.05,
          recharge: "rain",
          initial: "average",
          boundary: { left: { head: 10, conductance: 1 } },
        },
        probes: [[1000], [2000]],
        time: { end: 60, report: [30, 60], step },
      };
      return (await solve(input)).summary;
    };
    const [chosen, short] = [await run(), await run(1 / 32)];
    const heads = ({ history }: typeof chosen) => history?.probes.flatMap(({ h1 }) => h1 ?? []).map(Number) ?? [];
    expect(heads(chosen)).toEqual(heads(short).map((head) => expect.closeTo(head, 1)));
    expect(chosen.time?.discrepancy).toBeLessThan(1e-6);
  });
});

describe("a confined well field with a record", () => {
  const places = [0, 1, 2, 3].map((k) => [9000 + 700 * k, 10_000 + 300 * (k % 2)]);
  const [transmissivity, storage, radius] = [100, 1e-3, 0.2];
  const field = (report: number[]): Case => ({
    parameters: {
      pumped: {
        series: [
          [0, -500],
          [40, -900],
        ],
      },
    },
    mesh: {
      outline: [
        [0, 0],
        [20_000, 0],
        [20_000, 20_000],
        [0, 20_000],
      ],
      size: 1500,
    },
    method: { family: "primal" },
    macro: { conductivity: transmissivity, specificStorage: storage, initial: 0 },
    wells: Object.fromEntries(places.map((at, k) => [`W${k}`, { at, radius, rate: "pumped" }])),
    time: { end: 80, report },
  });
  const exact = (time: number): number => {
    const distances = places.map(([x, y]) => Math.hypot(x - places[0][0], y - places[0][1]) || radius);
    const since = (age: number) =>
      age > 0 ? distances.reduce((sum, r) => sum + theis((r * r * storage) / (4 * transmissivity * age)), 0) : 0;
    return (-500 * since(time) - 400 * since(time - 40)) / (4 * Math.PI * transmissivity);
  };

  it("has smaller cells only if a well is read soon after a switch, and follows Theis", async () => {
    const cells = [];
    for (const report of [[80], [40.05, 80]]) {
      const { history, warnings, cells: count } = (await solve(field(report))).summary;
      for (const [k, time] of report.entries())
        expect(Math.abs(Number(history?.wells?.W0.head?.[k]) / exact(time) - 1)).toBeLessThan(0.01);
      expect(warnings).toEqual([]);
      cells.push(count);
    }
    expect(cells[0]).toBeLessThan(0.7 * cells[1]);
  });
});

it("a long dg run tells of primal before its first step", async () => {
  const told: string[] = [];
  const input: Case = {
    mesh: { box: [1, 1], divisions: [30, 30], cell: "quadrilateral" },
    macro: { conductivity: 1, specificStorage: 1, initial: 0, boundary: { left: { head: 1 } } },
    time: { end: 1, step: 1e-3 },
  };
  const stop = () => {
    throw new Error("stopped");
  };
  await expect(
    solve(input, { onProgress: ({ warning }) => warning && told.push(warning), onStep: stop }),
  ).rejects.toThrow("stopped");
  expect(told).toEqual([
    expect.stringMatching(/10,800 unknowns in each of 1,000 steps.*primal would need about 900 unknowns and 8% of/),
  ]);
});

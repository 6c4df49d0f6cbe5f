// npx tsx tools/bench/src/fields.ts [cost] [twins] prints the figures of docs/methods/estimates.md.
import { type Case, fit, type Result, solve } from "dualpore";
import { normal, reseed, uniform } from "./random.ts";

const [LENGTH, WIDTH] = [3000, 2000];
const PRIOR = { about: 5, factor: 2, range: 1000 };
const NOISE = 0.1;
/** The true fields have values this far apart, which is less than half as far as a fit's pilot points are. */
const SPACING = 50;
const WAVES = 400;

type Field = NonNullable<Case["parameters"]>[string];

/** A field from the prior, as a sum of waves from the spectrum of its correlation. It owes nothing to the fit's own algebra. */
function trueField(): Field {
  const waves = Array.from({ length: WAVES }, () => {
    const scale = PRIOR.range * Math.abs(normal());
    return [normal() / scale, normal() / scale, 2 * Math.PI * uniform()];
  });
  const scoreAt = (x: number, y: number): number =>
    Math.sqrt(2 / WAVES) * waves.reduce((sum, [a, b, phase]) => sum + Math.cos(a * x + b * y + phase), 0);
  const places = (length: number): number[] => Array.from({ length: length / SPACING }, (_, k) => (k + 0.5) * SPACING);
  const lattice = places(WIDTH).map((y) => places(LENGTH).map((x) => PRIOR.about * PRIOR.factor ** scoreAt(x, y)));
  return { origin: [SPACING / 2, SPACING / 2], spacing: [SPACING, SPACING], lattice };
}

interface Site {
  /** Cells along x. */
  readonly cells: number;
  readonly boreholes: number;
  /** When each is read, in a run in time. */
  readonly times?: readonly number[];
}

/** Recharge flows to a river and to a ditch that falls dry in part. A well pumps, and in time it is turned up after half a year. */
function aquifer({ cells, times }: Site, K: Field): Case {
  return {
    parameters: { K, Q: 0 },
    mesh: { box: [LENGTH, WIDTH], divisions: [cells, (2 * cells) / 3], cell: "quadrilateral" },
    method: { family: "primal" },
    thickness: 20,
    macro: {
      conductivity: "K",
      recharge: 4e-4,
      boundary: { left: { head: 0 }, top: { drain: 11, conductance: 0.02 } },
      ...(times && { specificStorage: 1e-3 }),
    },
    wells: {
      old: { at: [1250, 650], radius: 0.2, rate: times ? "t < 180 ? -300 : -900" : -600, refine: 1 },
      planned: { at: [2150, 1150], radius: 0.2, rate: "-Q", refine: 1 },
    },
    ...(times && { time: { end: 360 } }),
  };
}

const PREDICTED: Pick<Case, "scenarios" | "predictions"> = {
  scenarios: { licensed: { "parameters.Q": 400 } },
  predictions: {
    head: { of: "h1", at: [2800, 400] },
    fall: { of: "h1", at: [2500, 1500], changeIn: "licensed" },
    depletion: { of: "inflow", term: "left", changeIn: "licensed" },
  },
};

/** A true aquifer, and the case that fits a field to its noisy heads. The boreholes lie in the western two thirds. */
async function twin(site: Site, asked: typeof PREDICTED = {}): Promise<{ truth: Result; input: Case }> {
  const places = Array.from({ length: site.boreholes }, () => [100 + 1900 * uniform(), 100 + 1800 * uniform()]);
  const observed = (valuesOf: (borehole: number) => readonly number[]): Case["observations"] =>
    Object.fromEntries(
      places.map((at, k) => {
        const values = site.times?.map((time, i) => [time, valuesOf(k)[i] ?? 0]);
        return [`B${k + 1}`, { of: "h1", at, sigma: NOISE, ...(values ? { values } : { value: valuesOf(k)[0] ?? 0 }) }];
      }),
    );
  const truth = await solve({ ...aquifer(site, trueField()), ...asked, observations: observed(() => []) });
  const noisy = (truth.comparisons ?? []).map(({ modelled }) => modelled.map((value) => value + NOISE * normal()));
  const request = { parameters: ["K"], priors: { K: PRIOR } };
  const input = { ...aquifer(site, PRIOR.about), ...asked, observations: observed((k) => noisy[k]), fit: request };
  return { truth, input };
}

async function timed<Value>(work: () => Promise<Value>): Promise<[Value, number]> {
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return [value, (user + system) / 1e6];
}

/** A fit's processor time beside that of a run of its case, on one thread, once the code is warm. */
async function cost(): Promise<void> {
  const sites: Site[] = [
    { cells: 60, boreholes: 50 },
    { cells: 240, boreholes: 50 },
    { cells: 60, boreholes: 10, times: [60, 170, 200, 270, 360] },
    { cells: 150, boreholes: 10, times: [60, 170, 200, 270, 360] },
    { cells: 60, boreholes: 50, times: [60, 170, 200, 270, 360] },
  ];
  for (const site of sites) {
    const { input } = await twin(site);
    const runs: number[] = [];
    for (let run = 0; run < 5; run++) runs.push((await timed(() => solve(input)))[1]);
    const plain = runs.sort((a, b) => a - b)[2];
    const [{ summary }, seconds] = await timed(() => fit(input));
    const { converged, iterations, fields } = summary.fit;
    console.log(
      `${site.times ? "In time" : "Steady"}, ${summary.cells} cells, ${summary.misfit.count} heads, ${fields?.K.points} points:`,
      `${converged ? "" : "NOT converged after "}${iterations} iterations, ${seconds.toFixed(1)} s,`,
      `as much as ${(seconds / plain).toFixed(0)} runs of ${plain.toFixed(2)} s`,
    );
  }
}

/** Counts the intervals that hold the truth. */
async function twins(): Promise<void> {
  const held = new Map<string, number>();
  const add = (key: string, holds: boolean): unknown => held.set(key, (held.get(key) ?? 0) + Number(holds));
  for (let copy = 1; copy <= 100; copy++) {
    const { truth, input } = await twin({ cells: 18, boreholes: 20 }, PREDICTED);
    const { predictions = {}, fit: found } = (await fit(input)).summary;
    add("converged", found.converged);
    for (const [name, { interval = [1, 0] }] of Object.entries(predictions)) {
      const value = truth.summary.predictions?.[name].value as number;
      add(name, interval[0] <= value && value <= interval[1]);
    }
    if (copy % 10 === 0) console.log(`Of ${copy}: ${Array.from(held, (each) => each.join(" ")).join(", ")}`);
  }
}

for (const study of [cost, twins]) {
  reseed();
  if (process.argv.length === 2 || process.argv.includes(study.name)) await study();
}

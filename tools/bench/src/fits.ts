// npx tsx tools/bench/src/fits.ts [starts] [coverage] prints the figures of docs/methods/estimates.md.
import { fileURLToPath } from "node:url";
import { type Case, fit } from "dualpore";
import { readCaseFile } from "dualpore/node";
import { normal, reseed, uniform } from "./random.ts";

/** Fits the Nevada test from starts that are up to ten times off in every parameter. */
async function starts(): Promise<void> {
  const path = fileURLToPath(new URL("../../../examples/nevada/two.yaml", import.meta.url));
  const optimum = Object.entries({ K: 0.91, S: 3.334e-6, Sm: 1.425e-4, alpha: 1.586e-4, rc: 0.109 });
  for (let start = 1; start <= 20; start++) {
    const set = optimum.map(([name, value]) => `parameters.${name}=${value * 10 ** (2 * uniform() - 1)}`);
    const { parsed, options } = readCaseFile(path, set);
    const { fit: found, misfit, warnings } = (await fit(parsed, options)).summary;
    const reached = optimum.every(([name, value]) => Math.abs(found.parameters[name].value / value - 1) < 0.05);
    const verdict = reached && found.converged ? "the optimum" : `ELSEWHERE. ${warnings.join(" ")}`;
    console.log(`${start}: ${found.runs} runs, RMSE ${misfit.rmse.toFixed(4)}, ${verdict}`);
  }
}

/** Fits noisy copies of the exact heads in a leaky aquifer, and counts the intervals that hold the truth. */
async function coverage(): Promise<void> {
  const [truth, fits, noise] = [{ leakance: 1e-3, recharge: 2e-3, river: 10 }, 1000, 0.05];
  const [length, transmissivity] = [1000, 100];
  const [decay, far] = [Math.sqrt(truth.leakance / transmissivity), truth.recharge / truth.leakance];
  const head = (x: number): number =>
    far + ((truth.river - far) * Math.cosh(decay * (length - x))) / Math.cosh(decay * length);
  const held = new Map(Object.keys(truth).map((name) => [name, 0]));
  for (let copy = 0; copy < fits; copy++) {
    const places = [50, 100, 200, 300, 450, 600, 800, 1000];
    const input: Case = {
      parameters: { leakance: 2e-3, recharge: 1e-3, river: 8 },
      mesh: { box: [length], divisions: [10], cell: "interval" },
      method: { order: 2 },
      macro: {
        conductivity: transmissivity,
        recharge: "recharge",
        leakage: { below: { head: 0, conductance: "leakance" } },
        boundary: { left: { head: "river" } },
      },
      observations: Object.fromEntries(
        places.map((x) => [x, { of: "h1", at: [x], value: head(x) + noise * normal() }]),
      ),
      fit: { parameters: Object.keys(truth) },
    };
    const { parameters } = (await fit(input)).summary.fit;
    for (const [name, value] of Object.entries(truth)) {
      const [low, high] = parameters[name].interval ?? [value + 1, value];
      held.set(name, Number(held.get(name)) + Number(low <= value && value <= high));
    }
  }
  for (const [name, count] of held) console.log(`${name}: ${count} of ${fits} intervals hold the truth`);
}

for (const study of [starts, coverage]) {
  reseed();
  if (process.argv.length === 2 || process.argv.includes(study.name)) await study();
}

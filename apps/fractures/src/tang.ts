import { inverseLaplace } from "app-kit";
import { type History, solve } from "dualpore";
import type { Family } from "./network.ts";

/** Metres and days. */
const FRACTURE = { aperture: 5e-4, conductivity: 500, dispersivity: 0.1 };
const ROCK = { porosity: 0.05, diffusion: 1e-5, decay: 1e-3 };
const [LENGTH, SPEED, DISTANCE] = [12, 1, 6];
/** Of the rock on each side, which is closed beyond. */
const DEPTH = 0.3;

export const TIMES = [10, 15, 20, 30, 50, 100, 200, 400, 1000];

/** The Laplace transform of c in the fracture, by Tang, Frind and Sudicky, with the factor tanh for rock of finite depth. */
function transform(p: number): number {
  const dispersion = FRACTURE.dispersivity * SPEED + ROCK.diffusion;
  const steepness = Math.sqrt((p + ROCK.decay) / ROCK.diffusion);
  const toRock = (2 * ROCK.porosity * ROCK.diffusion * steepness * Math.tanh(steepness * DEPTH)) / FRACTURE.aperture;
  const root = Math.sqrt(SPEED ** 2 + 4 * dispersion * (p + ROCK.decay + toRock));
  return Math.exp((DISTANCE * (SPEED - root)) / (2 * dispersion)) / p;
}

export function exact(time: number): number {
  return inverseLaplace(transform, time);
}

/** c in the fracture at the `TIMES`. Each `level` halves the cells both ways. The run chooses the steps. */
export async function breakthrough(level: number, family: Family): Promise<readonly number[]> {
  const parts = 2 ** level;
  const refine = [0.12, 0.06, 0.03].map((depth) => ({ where: `abs(y) < ${depth}`, factor: 2 }));
  const { summary } = await solve({
    mesh: {
      box: [LENGTH, 2 * DEPTH],
      origin: [0, -DEPTH],
      divisions: [3 * parts, 10 * parts],
      cell: "quadrilateral",
      refine,
      interfaces: { joint: "abs(y) < 1e-9" },
    },
    macro: {
      conductivity: 1e-9,
      boundary: { left: { head: (LENGTH * SPEED) / FRACTURE.conductivity }, right: { head: 0 } },
      fractures: { joint: FRACTURE },
    },
    transport: { macro: { ...ROCK, boundary: { left: { concentration: 1 } } } },
    method: { family },
    time: { end: TIMES[TIMES.length - 1], report: TIMES },
    probes: [{ at: [DISTANCE, 0], fracture: "joint" }],
  });
  return (summary.history as Required<History>).probes[0].c1;
}

export function worstError(computed: readonly number[]): number {
  return Math.max(...TIMES.map((time, i) => Math.abs(computed[i] - exact(time))));
}

import { readFileSync } from "node:fs";
import { type Case, type History, parseCase, type Result, solve } from "dualpore";
import { type Column, exactBreakthrough, type Network } from "./exact.ts";

/** In metres and days. */
export const COLUMNS = {
  peaks: {
    networks: [
      { velocity: 0.2, porosity: 0.05, dispersivity: 0.5, slug: 1 },
      { velocity: 0.15, porosity: 0.12, dispersivity: 0.25, slug: 1 },
    ],
    exchange: 1e-3,
    width: 4,
  },
  tail: {
    networks: [
      { velocity: 0.2, porosity: 0.05, dispersivity: 0.5, slug: 1 },
      { velocity: 0, porosity: 0.12, dispersivity: 0, slug: 0 },
    ],
    exchange: 8e-3,
    width: 4,
  },
} satisfies Record<string, Column>;

/** How far from the slug the water is sampled. The mesh reaches `MARGIN` beyond both. */
const DISTANCE = 60;
const MARGIN = 20;

/** The concentration of the passing water at each time: exactly, and with two concentrations or one. */
export type Curves = Record<"times" | "exact" | "two" | "one", readonly number[]>;

export async function breakthrough(column: Column, cells: number, end: number): Promise<Curves> {
  const { networks, exchange, width } = column;
  const total = (of: (network: Network) => number): number => of(networks[0]) + of(networks[1]);
  const slug = (height: number): string => `${height} * exp(-(x / ${width})^2)`;
  const length = DISTANCE + 2 * MARGIN;
  const [macro, micro] = networks.map(({ velocity }) => ({
    conductivity: velocity,
    boundary: velocity > 0 ? { left: { head: length }, right: { head: 0 } } : undefined,
  }));
  const history = async (transport: Case["transport"]): Promise<History> => {
    const mesh = { origin: [-MARGIN], box: [length], divisions: [cells], cell: "interval" as const };
    const time = { end, step: end / 200 };
    const { summary } = await solve({ mesh, exchange: 1, macro, micro, transport, time, probes: [[DISTANCE]] });
    return summary.history as History;
  };
  const [first, second] = networks.map(({ porosity, dispersivity, slug: height }) => ({
    porosity,
    dispersivity,
    initial: slug(height),
  }));
  const { times, probes } = await history({ exchange, macro: first, micro: second });
  const porosity = total((network) => network.porosity);
  const single = await history({
    porosity,
    diffusivity: total((network) => network.dispersivity * network.velocity),
    initial: slug(total((network) => network.porosity * network.slug) / porosity),
  });
  const share = networks[0].velocity / total((network) => network.velocity);
  return {
    times,
    exact: times.map((time) => exactBreakthrough(column, DISTANCE, time)),
    two: times.map((_, i) => share * probes[0].c1[i] + (1 - share) * probes[0].c2[i]),
    one: single.probes[0].c,
  };
}

/** The concentration of Fahs et al. (2016) at each probe of Henry's problem. */
export const ISOCHLORS = [0.1, 0.5, 0.9, 0.1, 0.5, 0.9, 0.1, 0.5, 0.9];

export function henry(set: readonly string[] = []): Promise<Result> {
  return solve(parseCase(readFileSync(new URL("../henry.yaml", import.meta.url)), { fileName: "henry.yaml", set }));
}

// What a solved case shows of its fractures that its author may not have meant.

import { fromAllRanks, type Mesh } from "@dualpore/mesh";
import { type FractureFlow, type NetworkName, sealedCells } from "@dualpore/porous";
import type { Run } from "../../core/feature.ts";
import { listed, quote } from "../../words.ts";
import { observedIn } from "../observations/index.ts";
import { beside, coarseForDiffusion } from "./diffusion.ts";
import type { Spec } from "./problem.ts";

const MOST_NAMES = 3;
/** A solute gets twice as deep in this many times as long. */
const APART = 4;

/** The fractures for more than half of whose size something holds, in words; or "" if there are none. Collective. */
function mostly(mesh: Mesh, flows: readonly FractureFlow[], holds: (flow: FractureFlow) => boolean): string {
  const own = flows.map((flow): [string, number] => [flow.name, holds(flow) ? flow.size : -flow.size]);
  const sums = new Map<string, number>();
  for (const [name, size] of fromAllRanks(mesh, own).flat()) sums.set(name, (sums.get(name) ?? 0) + size);
  const names = [...sums].flatMap(([name, sum]) => (sum > 0 ? quote(name) : []));
  const rest = names.length > MOST_NAMES ? [`${names.length - MOST_NAMES} more`] : [];
  return names.length > 0 ? listed([...names.slice(0, MOST_NAMES), ...rest]) : "";
}

function* ofFlow({ model: { mesh, problem } }: Run<Spec>, flows: readonly FractureFlow[]): Iterable<string> {
  const wide = mostly(mesh, flows, ({ cell, aperture }) => beside(mesh, cell).every(({ height }) => aperture > height));
  if (wide)
    yield `The aperture of ${wide} is wider than the cells beside it. It is added to the rock, and not taken out of it; check its unit, or draw so wide a band as a zone.`;
  if (problem.micro.permeability === 0) return;
  for (const [own, other] of [
    ["macro", "micro"],
    ["micro", "macro"],
  ] satisfies NetworkName[][]) {
    const sealed = sealedCells(problem, own);
    const named = new Set([...Object.keys(problem.fractures?.[other] ?? {}), ...(problem[other].walls ?? [])]);
    const passed = mostly(
      mesh,
      flows.filter(({ network }) => network === own),
      ({ name, cell }) => sealed.has(cell) && !named.has(name),
    );
    if (passed)
      yield `Only the ${own} network is sealed at ${passed}, so water passes there through the ${other} network as through rock. Name it in ${other}.fractures too, with the conductivity that is meant.`;
  }
}

/** The times at which the case asks for an answer, from the first on, without those that follow closely. */
function readings(run: Run<Spec>): number[] {
  const { timeline, spec } = run.model;
  const predicted = Object.values<{ time?: number }>(spec.predictions ?? {}).flatMap(({ time }) => time ?? []);
  const times = [...(timeline?.report ?? []), ...predicted, ...observedIn(run).flatMap(({ times = [] }) => times)];
  const kept = [0];
  for (const time of times.sort((a, b) => a - b)) if (time > APART * kept[kept.length - 1]) kept.push(time);
  return [...kept.slice(1), run.time];
}

function* ofSolute(run: Run<Spec>, flows: readonly FractureFlow[]): Iterable<string> {
  const { mesh, problem, transport } = run.model;
  if (!transport) return;
  const coarse = readings(run)
    .map((time) => coarseForDiffusion(transport, flows, time))
    .find(Boolean);
  if (coarse) yield coarse;
  if (!transport.micro?.blocks || transport.macro?.diffusion) return;
  const sealed = sealedCells(problem, "macro");
  const bare = mostly(
    mesh,
    flows.filter(({ network }) => network === "macro"),
    ({ cell }) => !sealed.has(cell),
  );
  if (bare)
    yield `No solute diffuses into the walls of ${bare}, as the diffusion of transport.micro.blocks acts only between the smeared fissures and their blocks. For a drawn fracture, give transport.macro the rock's porosity and diffusion, and thin cells beside it.`;
}

/** Collective. */
export function cautions(run: Run<Spec>, flows: readonly FractureFlow[]): string[] {
  return [...ofFlow(run, flows), ...ofSolute(run, flows)];
}

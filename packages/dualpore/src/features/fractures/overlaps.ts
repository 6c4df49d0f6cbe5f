// A facet holds one fracture of each network. Two that are drawn closer than the mesh can tell come to share their facets.

import { fromAllRanks, type ThinCells } from "@dualpore/mesh";
import type { Fracture, NetworkName } from "@dualpore/porous";
import type { Model } from "../../model/model.ts";
import { pointText, quote } from "../../words.ts";

const MOST_LISTED = 3;
const CURE = "If they run side by side, give a mesh.snap well below their distance; or draw the two as one";

/** From the lowest to the uppermost. */
export function byLevel(fractures: Readonly<Record<string, Fracture>>): [string, Fracture][] {
  return Object.entries(fractures).sort(([, a], [, b]) => (a.level ?? 0) - (b.level ?? 0));
}

/** Refuses a fracture of the case that others hide wholly, and warns of those that they hide in part. Collective. */
export function checkOverlaps(
  { mesh, checker }: Model,
  network: NetworkName,
  fractures: Readonly<Record<string, Fracture>>,
): void {
  const [{ dim, cellCentres }, { cells }, all] = [mesh, mesh.thin as ThinCells, byLevel(fractures)];
  const tops = new Map<number, string>();
  for (const [name] of all) for (const cell of cells.get(name) ?? []) tops.set(cell, name);
  const own = all.map(([name, fracture]) => {
    // The faults of a deck are one fracture, in which all their multipliers count.
    const hidden = cells.get(name)?.filter((cell) => fractures[tops.get(cell) as string] !== fracture) ?? [];
    const cell = hidden[hidden.length >> 1];
    const at = cell === undefined ? undefined : Array.from(cellCentres.subarray(cell * dim, (cell + 1) * dim));
    return {
      shows: hidden.length < Number(cells.get(name)?.length),
      place: at ? `under ${quote(tops.get(cell) as string)}, as at ${pointText(at)}` : "",
    };
  });
  const ranks = fromAllRanks(mesh, own);
  const parts = all.flatMap(([name, { level }], k) => {
    const place = ranks.map((each) => each[k].place).find(Boolean);
    if (!place) return [];
    if (level === undefined || ranks.some((each) => each[k].shows)) return `${quote(name)} ${place}`;
    const message = `in the mesh it lies wholly ${place}, and would have no effect. ${CURE}`;
    return checker.fail([network, "fractures", name], message, true) ?? [];
  });
  const rest = parts.length > MOST_LISTED ? [`and ${parts.length - MOST_LISTED} more`] : [];
  if (parts.length > 0)
    checker.warn([
      `Some fractures share a stretch of the mesh, where only the later counts: ${[...parts.slice(0, MOST_LISTED), ...rest].join("; ")}. ${CURE}.`,
    ]);
}

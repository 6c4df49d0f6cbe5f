import { DisjointSets } from "../disjoint-sets.ts";
import type { MeshPart } from "../types.ts";
import { Halo } from "./halo.ts";

/** Renumbers a part's connected pieces, in place, as those of the whole mesh, and returns how many that has. Collective. */
export function joinPieces(part: MeshPart, count: number, pieceOfCell: Int32Array): number {
  const { ranks, origins } = part;
  // A piece is known to all ranks by the origin of its lowest cell, since the cells of one origin hang together.
  const lowest = new Float64Array(count);
  for (let cell = pieceOfCell.length - 1; cell >= 0; cell--) lowest[pieceOfCell[cell]] = origins[cell];
  const theirs = new Float64Array(pieceOfCell.length).map((_, cell) => lowest[pieceOfCell[cell]]);
  new Halo(part).update(theirs);
  const links = new Map(Array.from(lowest, (label) => [label, new Set([label])]));
  for (let cell = 0; cell < theirs.length; cell++) links.get(lowest[pieceOfCell[cell]])?.add(theirs[cell]);

  const groups = ranks.gather([...links.values()]).flat();
  const labels = Float64Array.from(new Set(groups.flatMap((group) => [...group]))).sort();
  const indexOf = new Map(Array.from(labels, (label, index) => [label, index]));
  const index = (label: number): number => indexOf.get(label) as number;
  const sets = new DisjointSets(labels.length);
  for (const [first, ...others] of groups) for (const other of others) sets.join(index(first), index(other));
  const joined = sets.numbered();
  const renumbered = Array.from(lowest, (label) => joined.setOf[index(label)]);
  for (let cell = 0; cell < pieceOfCell.length; cell++) pieceOfCell[cell] = renumbered[pieceOfCell[cell]];
  return joined.count;
}

import { fromAllRanks, type Mesh, ownsCell, sumOverRanks } from "@dualpore/mesh";

/** The sum over the whole mesh of one value for each cell, or of those of some cells. Collective on a part. */
export function sumOverCells(mesh: Mesh, values: Float64Array, cells?: Int32Array): number {
  let sum = 0;
  for (let i = 0, count = (cells ?? values).length; i < count; i++) {
    const cell = cells ? cells[i] : i;
    if (ownsCell(mesh, cell)) sum += values[cell];
  }
  return sumOverRanks(mesh, [sum])[0];
}

/** The sums of one value for each cell, or of those of some cells, with their signs and without. Collective on a part. */
export function netAndGross(mesh: Mesh, values: Float64Array, cells?: Int32Array): [net: number, gross: number] {
  let [net, gross] = [0, 0];
  for (let i = 0, count = (cells ?? values).length; i < count; i++) {
    const cell = cells ? cells[i] : i;
    if (values[cell] === 0 || !ownsCell(mesh, cell)) continue;
    net += values[cell];
    gross += Math.abs(values[cell]);
  }
  return sumOverRanks(mesh, [net, gross]) as [number, number];
}

/** The sum of one value on each boundary facet, or on some. Collective on a part. */
export function sumOverBoundary(mesh: Mesh, values: Float64Array, facets?: Int32Array): number {
  let sum = 0;
  for (let i = 0, count = (facets ?? values).length; i < count; i++) {
    const facet = facets ? facets[i] : i;
    if (ownsCell(mesh, mesh.boundary.cells[facet])) sum += values[facet];
  }
  return sumOverRanks(mesh, [sum])[0];
}

/**
 * Of the cells that the ranks put forward, the one with the highest score, or the first in the whole mesh among equals.
 * `cell` is −1 where a rank has none to offer, and in the result where it does not hold the winner. Collective.
 */
export function bestOfRanks<Offer extends { cell: number; score: number }>(mesh: Mesh, offer: Offer): Offer {
  if (!mesh.part) return offer;
  const { origins, places } = mesh.part;
  type Placed = Offer & { origin: number; place: number };
  const mine = offer.cell < 0 ? [] : [{ ...offer, origin: origins[offer.cell], place: places[offer.cell] }];
  const [best] = fromAllRanks<Placed[]>(mesh, mine)
    .flat()
    .sort((a, b) => b.score - a.score || a.origin - b.origin);
  if (!best) return offer;
  const isBest = (origin: number, cell: number): boolean => origin === best.origin && places[cell] === best.place;
  return { ...best, cell: origins.findIndex(isBest) };
}

/** Replaces each rank's partial sums by the totals. Collective on a part. */
export function totalOverRanks(mesh: Mesh, sums: Float64Array): void {
  if (mesh.part) sums.set(sumOverRanks(mesh, Array.from(sums)));
}

/** The range that holds those of all ranks. Collective on a part. */
export function rangeOverRanks(mesh: Mesh, low: number, high: number): [low: number, high: number] {
  type Range = [number, number];
  return fromAllRanks<Range>(mesh, [low, high]).reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
}

/** The centre of the cell with the largest of some values. Collective on a part. */
export function largestCell(mesh: Mesh, values: Float64Array): number[] {
  let cell = -1;
  for (let next = 0; next < values.length; next++)
    if (ownsCell(mesh, next) && !(values[next] <= values[cell])) cell = next;
  const at = [...mesh.cellCentres.subarray(cell * mesh.dim, (cell + 1) * mesh.dim)];
  return bestOfRanks(mesh, { cell, score: values[cell] ?? 0, at }).at;
}

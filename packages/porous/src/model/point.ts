// A leak at a point acts on the vertices of the cell that holds it, each by its share in the value at that point.

import { lagrangeBasis } from "@dualpore/basis";
import {
  AT_VERTICES,
  type Coefficient,
  cellSize,
  coefficient,
  type Domain,
  type Expression,
  integral,
  ProblemError,
  total,
} from "@dualpore/fem";
import { cellShape, fromAllRanks, locatePoint, type Mesh } from "@dualpore/mesh";
import { meanMobility } from "../problem/medium.ts";

/** Ranks may each find another cell for a point on an edge. Moved this share of the way to a centre, it lies in only one. */
const NUDGE = 1e-6;

/** A flow that may change by more than this share when the cells are halved is worth a warning. */
const NOTABLE = 0.02;

/** The cell that holds a point, and a weight on it whose integral is one. */
interface PointInCell {
  readonly domain: Domain;
  readonly weight: Expression;
}

/** Collective on a part. */
export function pointIn(mesh: Mesh, at: readonly number[], path: readonly string[]): PointInCell {
  const { dim, cellCentres } = mesh;
  const own = at.length === dim ? locatePoint(mesh, at) : undefined;
  const inside = own ? [at.map((x, axis) => x + NUDGE * (cellCentres[own.cell * dim + axis] - x))] : [];
  const [agreed] = fromAllRanks(mesh, inside).flat();
  if (!agreed) throw new ProblemError(path, `(${at.join(", ")}) is no point of the mesh`);
  const place = mesh.part ? locatePoint(mesh, agreed) : own;
  const domain: Domain = { kind: "cells", subset: Int32Array.from(place ? [place.cell] : []), degree: AT_VERTICES };
  const shares = coefficient({
    revision: () => 0,
    sample({ cells, perCell, reference }, out) {
      out.fill(0);
      const entry = cells.indexOf(place?.cell ?? -1);
      if (!place || entry < 0) return;
      const basis = lagrangeBasis(cellShape(mesh, place.cell), 1);
      const [ofPoint, { values }] = [
        basis.tabulate(Float64Array.from(place.reference)).values,
        basis.tabulate(reference),
      ];
      for (let q = 0; q < perCell; q++)
        out[entry * perCell + q] = ofPoint.reduce((sum, share, i) => sum + share * values[q * ofPoint.length + i], 0);
    },
  });
  return { domain, weight: shares.over(total(mesh, [integral(domain, shares)])) };
}

/**
 * Whether the flow of a leak at a point depends much on the mesh. Each halving of the cells there adds a resistance in series
 * with its own: Thiem's ln 2 / (2π K) in a map, and about 1 / (4 K size) in a solid. Collective on a part.
 */
export function feelsMesh(
  mesh: Mesh,
  { domain, weight }: PointInCell,
  conductance: Coefficient,
  K: Expression,
): boolean {
  if (mesh.dim === 1) return false;
  const ratio = weight.times(coefficient(conductance)).over(meanMobility(K, mesh.dim));
  const share = mesh.dim === 2 ? ratio.times(Math.LN2 / (2 * Math.PI)) : ratio.over(cellSize.times(4));
  return total(mesh, [integral(domain, share)]) > NOTABLE;
}

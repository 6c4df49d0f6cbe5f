// The rock that a vertical well passes through, from the bottom of the mesh to its top.

import {
  BOUNDARY_FACETS,
  CELLS,
  type Expression,
  formatPoint,
  integral,
  ProblemError,
  sqrt,
  type Term,
  vector,
} from "@dualpore/fem";
import { integrateTerms, memo, sharesOfCells } from "@dualpore/fem/internal";
import { boundingBox, fromAllRanks, type Mesh, ownsCell } from "@dualpore/mesh";
import { storageOf, yieldOf } from "../problem/medium.ts";
import type { FlowProblem, Well } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import { cellNearWell, cellsWithin, cornersOfFacet, isSteep, meanOf, spanInCell } from "./geometry.ts";

/** What wells need to know of a problem. */
export interface WellSetting {
  readonly problem: FlowProblem;
  readonly symbols: FlowSymbols;
  /** For each network, terms whose integrals are the conductances of its leaks. */
  readonly leaks: readonly (readonly Term[])[];
}

/** One network's means over a cell. All include the thickness of a map. */
export interface NetworkRock {
  /** Of the mobility: its entries in plan, the root of their determinant, and its vertical entry. */
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
  readonly plan: number;
  readonly vertical: number;
  readonly storage: number;
  readonly specificYield: number;
  /** The conductance of leaks, per volume. */
  readonly leak: number;
}

export interface Rock {
  readonly macro: NetworkRock;
  readonly micro: NetworkRock;
  readonly exchange: number;
  readonly thickness: number;
  /** The body force's part along z. */
  readonly lift: number;
}

/** The part of the column in one cell. A map has one, from 0 to 1. */
export interface Stratum extends Rock {
  readonly bottom: number;
  readonly top: number;
  /** The cell's width in plan, and the share of its height that is beside the screen. */
  readonly width: number;
  readonly screened: number;
}

export interface Column {
  /** From the bottom up. */
  readonly strata: readonly Stratum[];
  /** For each network, the conductance per area of the column's bottom and of its top. A held one has Infinity. */
  readonly ends: readonly (readonly number[])[];
}

function entryOf(K: Expression, dim: number, row: number, column: number): Expression {
  const [a, b] = [row, column].map((axis) => vector([0, 1, 2].slice(0, dim).map((other) => Number(other === axis))));
  return a.dot(K.times(b));
}

/** The mobility with which a vertical well draws water: the root of the determinant of its part in plan. */
export function planMobility(K: Expression, dim: number): Expression {
  const xy = entryOf(K, dim, 0, 1);
  return sqrt(
    entryOf(K, dim, 0, 0)
      .times(entryOf(K, dim, 1, 1))
      .minus(xy.times(xy)),
  );
}

const leakTotals = new WeakMap<WellSetting, Record<"cells" | "boundary", Float64Array[]>>();

/** Each network's conductance in each cell, and on each boundary facet. */
function leaksOf(setting: WellSetting): Record<"cells" | "boundary", Float64Array[]> {
  const { problem, symbols, leaks } = setting;
  const { mesh } = problem;
  return memo(leakTotals, setting, () => {
    const boundary = integrateTerms(mesh, "boundary", leaks);
    for (const [k, { pressureParts }] of symbols.networks.entries())
      for (const { facets } of pressureParts) for (const facet of facets.subset ?? []) boundary[k][facet] = Infinity;
    return { cells: integrateTerms(mesh, "cells", leaks), boundary };
  });
}

/** What a `Rock` is made of, after a one for the volume. */
function measuresOf({ problem, symbols }: WellSetting): (Expression | number)[] {
  const { mesh, exchange, extent, b } = symbols;
  const { dim } = mesh;
  const ofNetwork = (name: "macro" | "micro"): (Expression | number)[] => {
    const { K } = symbols[name];
    const stored = [storageOf, yieldOf].map((read) => read(problem, name).times(extent));
    if (!symbols.networks.includes(symbols[name])) return [0, 0, 0, 0, 0, ...stored];
    const entries = [entryOf(K, dim, 0, 0), entryOf(K, dim, 0, 1), entryOf(K, dim, 1, 1)];
    return [...entries, planMobility(K, dim), entryOf(K, dim, dim - 1, dim - 1), ...stored];
  };
  const lift = dim === 3 ? b.dot(vector([0, 0, 1])) : 0;
  return [1, exchange, extent, lift, ...ofNetwork("macro"), ...ofNetwork("micro")];
}

/** All wells share these arrays, as each needs only a few of their cells. */
const tallies = new WeakMap<WellSetting, { measure: Expression | number; sums: Float64Array }[]>();

/** The rock in some cells. */
export function rocksIn(setting: WellSetting, cells: Int32Array): Rock[] {
  const { mesh } = setting.problem;
  const all = memo(tallies, setting, () =>
    measuresOf(setting).map((measure) => ({ measure, sums: new Float64Array(mesh.cellCount) })),
  );
  const [volumes, ...sums] = all.map(({ sums }) => sums);
  for (const each of [volumes, ...sums]) for (const cell of cells) each[cell] = 0;
  const domain = { ...CELLS, subset: cells, degree: 3 };
  sharesOfCells(
    mesh,
    all.map(({ measure }) => [integral(domain, measure)]),
    [volumes, ...sums],
  );
  const leaks = leaksOf(setting).cells;
  return Array.from(cells, (cell) => {
    const [exchange, thickness, lift, ...means] = sums.map((sum) => sum[cell] / volumes[cell]);
    const [macro, micro] = [0, 1].map((k) => {
      const [xx, xy, yy, plan, vertical, storage, specificYield] = means.slice(7 * k);
      return { xx, xy, yy, plan, vertical, storage, specificYield, leak: leaks[k][cell] / volumes[cell] };
    });
    return { macro, micro, exchange, thickness, lift };
  });
}

/** The flat boundary facets of some cells, with their heights and each network's conductance per area. */
function facesOf(setting: WellSetting, cells: ReadonlySet<number>): { z: number; conductances: number[] }[] {
  const { mesh } = setting.problem;
  const { boundary } = mesh;
  if (mesh.dim < 3) return [];
  const subset = boundary.cells
    .map((cell, facet) => (cells.has(cell) && !isSteep(cornersOfFacet(mesh, boundary, facet)) ? facet : -1))
    .filter((facet) => facet >= 0);
  const [areas] = integrateTerms(mesh, "boundary", [[integral({ ...BOUNDARY_FACETS, subset }, 1)]]);
  return Array.from(subset, (facet) => ({
    z: meanOf(cornersOfFacet(mesh, boundary, facet))[2],
    conductances: leaksOf(setting).boundary.map((totals) => totals[facet] / areas[facet]),
  }));
}

function outside(mesh: Mesh, at: readonly number[]): string {
  const { min, max } = boundingBox(mesh);
  return `${formatPoint(at)} is outside the mesh, which lies between ${formatPoint(min)} and ${formatPoint(max)}`;
}

/** The column at a well, or a ProblemError if its screen misses the mesh. Collective on a part. */
export function columnAt(setting: WellSetting, well: Well, path: readonly string[]): Column {
  const { mesh } = setting.problem;
  const { at = [], screen = [-Infinity, Infinity] } = well;
  const pierced = Array.from(cellsWithin(mesh, well, 0)).flatMap((cell) => {
    const { distance, width, screened } = cellNearWell(mesh, cell, well);
    const span = distance <= 1e-9 * width && ownsCell(mesh, cell) && spanInCell(mesh, cell, at);
    return span ? [{ cell, width, screened: Math.max(0, screened), bottom: span[0], top: span[1] }] : [];
  });
  const cells = Int32Array.from(pierced, ({ cell }) => cell);
  const own = rocksIn(setting, cells).map((rock, k): Stratum => ({ ...rock, ...pierced[k] }));
  const all = fromAllRanks(mesh, { own, faces: facesOf(setting, new Set(cells)) });
  // A well on an edge is in several cells at once, and the widest of them stands for the others.
  const found = all.flatMap(({ own }) => own).sort((a, b) => a.bottom - b.bottom || b.width - a.width);
  const strata: Stratum[] = [];
  for (const each of found) {
    const bottom = Math.max(each.bottom, strata.at(-1)?.top ?? -Infinity);
    if (each.top - bottom > 1e-6 * (each.top - each.bottom)) strata.push({ ...each, bottom });
  }
  if (strata.length === 0) throw new ProblemError([...path, "at"], outside(mesh, at));
  const [bottom, top] = [strata[0].bottom, strata[strata.length - 1].top];
  if (!strata.some((each) => each.screened > 1e-9 && each.top > screen[0] && each.bottom < screen[1]))
    throw new ProblemError(
      [...path, "screen"],
      `is above or below the mesh at the well, where the mesh's z runs from ${Number(bottom.toPrecision(9))} to ${Number(top.toPrecision(9))}`,
    );
  const faces = all.flatMap(({ faces }) => faces);
  const nearest = (z: number): number[] =>
    faces.reduce((best, face) => (Math.abs(face.z - z) < Math.abs(best.z - z) ? face : best), {
      z: Infinity,
      conductances: [0, 0],
    }).conductances;
  return { strata, ends: [0, 1].map((k) => [bottom, top].map((z) => nearest(z)[k])) };
}

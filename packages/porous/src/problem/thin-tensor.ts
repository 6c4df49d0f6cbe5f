// The conductivity of thin cells, for water or for a solute, as a matrix.

import {
  add,
  cellHeight,
  type Expression,
  INTERIOR_FACETS,
  indicator,
  integral,
  integrateEach,
  matrix,
  minusSide,
  plusSide,
} from "@dualpore/fem";
import { integrateTerms, multiples } from "@dualpore/fem/internal";
import type { Mesh, ThinCells } from "@dualpore/mesh";

/**
 * A thin cell that conducts across this many times better than the cells beside it, and as well as it does along, adds no
 * resistance that the mesh could show. More would slow multigrid, and drown the rest in round-off.
 */
const AMPLE = 1e4;
/** The least ratio of the matrix's eigenvalues. Below it, round-off would decide the smaller. */
const LEAST_RATIO = 1e-11;

/** Both faces of each thin cell: first those towards the plus sides of their facets, and then the others. */
export function facesOf({ bulk, facets }: ThinCells): [Int32Array, Int32Array] {
  return [facets, multiples(facets.length).map((k) => bulk.interior.count + k)];
}

/** On interior facets, one on the faces of thin cells, and otherwise zero. */
export function onFractureFaces(mesh: Mesh): Expression {
  const subset = Int32Array.from(mesh.thin ? facesOf(mesh.thin).flatMap((faces) => [...faces]) : []);
  return mesh.thin ? indicator(mesh, { ...INTERIOR_FACETS, subset }) : add(0);
}

/** For each thin cell, the greater mean of a value over its height in the two cells beside it. */
export function conductancesBeside(mesh: Mesh, value: Expression): Float64Array {
  const [first, second] = facesOf(mesh.thin as ThinCells);
  const [near, far] = [first, second].map((subset) => ({ ...INTERIOR_FACETS, subset, degree: 0 }));
  const own = value.over(cellHeight);
  const [areas] = integrateEach(mesh, near, [1]);
  const [sums] = integrateTerms(mesh, "interior", [[integral(near, plusSide(own)), integral(far, minusSide(own))]]);
  return Float64Array.from(first, (facet, k) => Math.max(sums[facet], sums[second[k]]) / areas[facet]);
}

/**
 * The leakance of a thin cell, which is its conductivity across over its aperture, as far as it matters. `beside` is that of
 * its neighbours.
 */
export function cappedLeakance(
  mesh: Mesh,
  cell: number,
  transmissivity: number,
  leakance: number,
  beside: number,
): number {
  return Math.min(leakance, Math.max(AMPLE * beside, transmissivity / mesh.cellSizes[cell] ** 2));
}

/** By rows, the matrix that gives a thin cell a transmissivity along itself and a leakance across. */
export function thinMatrix({ dim, thin }: Mesh, cell: number, transmissivity: number, leakance: number): number[] {
  const { bulk, normals, width } = thin as ThinCells;
  const k = cell - bulk.cellCount;
  const wanted = [transmissivity / width, leakance * width];
  const [along, across] = wanted.map((value) => Math.max(value, LEAST_RATIO * Math.max(...wanted)));
  return Array.from({ length: dim * dim }, (_, entry) => {
    const [i, j] = [Math.floor(entry / dim), entry % dim];
    const product = normals[k * dim + i] * normals[k * dim + j];
    return along * (Number(i === j) - product) + across * product;
  });
}

/** A symmetric matrix from its entries. */
export function symmetricMatrix(dim: number, entry: (i: number, j: number) => Expression | number): Expression {
  const axes = [0, 1, 2].slice(0, dim);
  const lower = axes.map((i) => axes.slice(0, i + 1).map((j) => entry(i, j)));
  return matrix(axes.map((i) => axes.map((j) => lower[Math.max(i, j)][Math.min(i, j)])));
}

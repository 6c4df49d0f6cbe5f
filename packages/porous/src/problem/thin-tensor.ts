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
 * A conductance across that is this many times that of the cells beside, or that along, is as good as infinite. More would
 * only drown the rest in round-off.
 */
const AMPLE = { beside: 1e4, along: 10 };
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
 * By rows, the matrix that gives thin cell number `k` a `transmissivity` along itself and a `leakance` across, which is a
 * conductivity over the aperture. `beside` is the leakance of its neighbours.
 */
export function thinMatrix(mesh: Mesh, k: number, transmissivity: number, leakance: number, beside: number): number[] {
  const { dim, cellSizes } = mesh;
  const { bulk, normals, width } = mesh.thin as ThinCells;
  const ample = Math.max(AMPLE.beside * beside, (AMPLE.along * transmissivity) / cellSizes[bulk.cellCount + k] ** 2);
  const wanted = [transmissivity / width, Math.min(leakance, ample) * width];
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

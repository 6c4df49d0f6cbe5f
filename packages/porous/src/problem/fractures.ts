// A fracture lives in the mesh's thin cells, which all have one nominal width. Their extent is scaled to the true aperture, and
// their permeability across to the true resistance, so that every other process holds in them as it stands.
// See docs/methods/flow.md.

import { referenceCell } from "@dualpore/basis";
import {
  type Coefficient,
  coefficient,
  type Expression,
  formatPoint,
  NOT_NEGATIVE,
  POSITIVE,
  ProblemError,
  type Requirement,
  vector,
} from "@dualpore/fem";
import { memo, onEntities, sample, uniform } from "@dualpore/fem/internal";
import { type CellPoint, cellShape, locatePoint, type Mesh, mapPoints, type ThinCells } from "@dualpore/mesh";
import type { FlowProblem, Fracture, NetworkName } from "./problem.ts";

export type Fractured = Pick<FlowProblem, "mesh" | "fractures">;

/** One network's fractures, with a value for each of the mesh's cells. All are zero where it has none. */
export interface Filling {
  readonly names: readonly string[];
  /** One more than the place of the cell's fracture among the `names`. */
  readonly ranks: Int32Array;
  readonly aperture: Float64Array;
  /** The permeabilities. */
  readonly along: Float64Array;
  readonly across: Float64Array;
  readonly storage: Float64Array;
  readonly porosity: Float64Array;
  readonly dispersivity: Float64Array;
  /** It is zero too where it is the rock's. */
  readonly retardation: Float64Array;
}

interface Fillings extends Readonly<Record<NetworkName, Filling>> {
  /** That of each thin cell. Where both networks have a fracture, it is the macro network's. */
  readonly aperture: Float64Array;
}

function valueIn(mesh: Mesh, cell: number, source: Coefficient, range: Requirement, path: readonly string[]): number {
  const { dim, cellCentres } = mesh;
  const [shape, centre] = [cellShape(mesh, cell), cellCentres.subarray(cell * dim, (cell + 1) * dim)];
  const value = Float64Array.of(Number(typeof source === "number" && source));
  if (typeof source !== "number") {
    const reference = Float64Array.from(referenceCell(shape).centre);
    const coordinate = (axis: number): Float64Array => Float64Array.of(centre[axis] ?? 0);
    sample(source, { cells: Int32Array.of(cell), shape, perCell: 1, reference, coordinate }, value);
  }
  if (value[0] >= range.least && value[0] <= range.most) return value[0];
  throw new ProblemError(path, `${range.complaint(value[0])} at ${formatPoint(centre)}`);
}

function fill({ mesh, fractures }: Fractured, network: NetworkName): Filling {
  const given = Object.entries(fractures?.[network] ?? {}).sort(([, a], [, b]) => (a.level ?? 0) - (b.level ?? 0));
  const count = given.length > 0 ? mesh.cellCount : 0;
  const ranks = new Int32Array(mesh.cellCount);
  const [aperture, along, across, storage, porosity, dispersivity, retardation] = Array.from(
    { length: 7 },
    () => new Float64Array(count),
  );
  for (const [k, [name, fracture]] of given.entries()) {
    const path = [network, "fractures", name];
    const cells = mesh.thin?.cells.get(name);
    if (!cells) throw new ProblemError(path, `the mesh has no thin cells in "${name}"; withThinCells makes them`);
    const { permeability } = fracture;
    const [first, second] = Array.isArray(permeability) ? permeability : [permeability, permeability];
    const entries: [Float64Array, keyof Fracture, Coefficient, Requirement][] = [
      [aperture, "aperture", fracture.aperture, POSITIVE],
      [along, "permeability", first, POSITIVE],
      [across, "permeability", second, POSITIVE],
      [storage, "storage", fracture.storage ?? 0, NOT_NEGATIVE],
      [porosity, "porosity", fracture.porosity ?? 1, POSITIVE],
      [dispersivity, "dispersivity", fracture.dispersivity ?? 0, NOT_NEGATIVE],
    ];
    if (fracture.retardation !== undefined) entries.push([retardation, "retardation", fracture.retardation, POSITIVE]);
    for (const cell of cells) ranks[cell] = k + 1;
    for (const [values, key, source, range] of entries)
      for (const cell of cells) values[cell] = valueIn(mesh, cell, source, range, [...path, key]);
  }
  return {
    names: given.map(([name]) => name),
    ranks,
    aperture,
    along,
    across,
    storage,
    porosity,
    dispersivity,
    retardation,
  };
}

const known = new WeakMap<Mesh, WeakMap<object, Fillings>>();

/** A problem's fractures cell by cell, or undefined if it has none. Throws a ProblemError for bad data. */
export function fillingsOf(problem: Fractured): Fillings | undefined {
  const { mesh, fractures = {} } = problem;
  if (!mesh.thin && Object.values(fractures).every((own) => Object.keys(own ?? {}).length === 0)) return undefined;
  return memo(
    memo(known, mesh, () => new WeakMap()),
    fractures,
    () => {
      const [macro, micro] = [fill(problem, "macro"), fill(problem, "micro")];
      for (const name of mesh.thin?.cells.keys() ?? []) {
        if (!Object.values(fractures).some((own) => Object.hasOwn(own ?? {}, name)))
          throw new ProblemError(["macro", "fractures", name], "missing; the mesh has thin cells there");
      }
      const aperture = Float64Array.from(macro.ranks, (_, cell) => macro.aperture[cell] || micro.aperture[cell] || 0);
      return { macro, micro, aperture };
    },
  );
}

/** A point that misses a fracture by this share of a cell does so by the rounding of its digits. */
const ROUNDING = 1e-6;

/** The place of a point in the uppermost of a network's fractures whose aperture holds it, if one does. */
export function locateInFracture(
  problem: Fractured,
  network: NetworkName,
  at: readonly number[],
): CellPoint | undefined {
  const [{ mesh }, filling] = [problem, fillingsOf(problem)?.[network]];
  if (!filling || !mesh.thin) return undefined;
  const { dim, cellCentres, cellSizes } = mesh;
  const near = new Set<number>();
  for (let cell = mesh.thin.bulk.cellCount; cell < mesh.cellCount; cell++)
    if (
      filling.ranks[cell] > 0 &&
      at.every((x, axis) => Math.abs(x - cellCentres[cell * dim + axis]) <= cellSizes[cell])
    )
      near.add(filling.ranks[cell]);
  return [...near]
    .sort((a, b) => b - a)
    .flatMap((rank) => locatePoint(mesh, Object.assign([...at], { within: filling.names[rank - 1] })) ?? [])
    .find(({ cell, reference }) => {
      const place = mapPoints(mesh, cell, reference);
      const gap = Math.hypot(...at.map((x, axis) => x - place[axis]));
      return gap <= Math.max(filling.aperture[cell] / 2, ROUNDING * cellSizes[cell]);
    });
}

/** A value for each thin cell, and another for the rest. */
export function inThinCells(mesh: Mesh, of: (cell: number) => number, elsewhere = 0): Expression {
  const values = new Float64Array(mesh.cellCount).fill(elsewhere);
  for (let cell = mesh.thin?.bulk.cellCount ?? mesh.cellCount; cell < mesh.cellCount; cell++) values[cell] = of(cell);
  return coefficient(values);
}

/** A value for each interior facet. */
export function byFacet(values: Float64Array): Expression {
  return onEntities(() => values);
}

/** In thin cells, the aperture over their nominal width; and elsewhere one. */
export function apertureShare(problem: Fractured): Expression {
  const [fillings, { width = 1 } = {}] = [fillingsOf(problem), problem.mesh.thin];
  return fillings ? inThinCells(problem.mesh, (cell) => fillings.aperture[cell] / width, 1) : uniform(1);
}

/** The unit normal of the thin cells, which is zero elsewhere. */
export function fractureNormal(mesh: Mesh): Expression[] {
  const { bulk, normals } = mesh.thin as ThinCells;
  const ofAxis = (axis: number): Expression =>
    inThinCells(mesh, (cell) => normals[(cell - bulk.cellCount) * mesh.dim + axis]);
  return [0, 1, 2].slice(0, mesh.dim).map(ofAxis);
}

/** A vector without its part across the thin cells. */
export function alongFractures(mesh: Mesh, value: Expression): Expression {
  if (!mesh.thin) return value;
  const across = vector(fractureNormal(mesh));
  return value.minus(across.times(across.dot(value)));
}

/** A property of the filling in a network's own fractures, and elsewhere that of the `rock`. */
export function filled(
  problem: Fractured,
  network: NetworkName,
  key: "storage" | "porosity" | "retardation",
  rock: Expression,
): Expression {
  const fillings = fillingsOf(problem);
  if (!fillings?.[network].names.length) return rock;
  const { ranks, aperture, [key]: values } = fillings[network];
  const isFactor = key === "retardation";
  // What is per volume counts over this network's own aperture.
  const own = (cell: number): number => values[cell] * (isFactor ? 1 : aperture[cell] / fillings.aperture[cell]);
  const isRock = (cell: number): number => Number(isFactor ? values[cell] === 0 : ranks[cell] === 0);
  return rock.times(inThinCells(problem.mesh, isRock, 1)).plus(inThinCells(problem.mesh, own));
}

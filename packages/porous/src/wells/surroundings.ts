// A well's near field is that of rock which is the same all round it. This finds where that ceases to hold within its disc.

import { type FacetSides, fromAllRanks, ownsCell } from "@dualpore/mesh";
import { leakyFacets, wallsOf } from "../problem/boundary.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { NetworkName, Well } from "../problem/problem.ts";
import { type Column, type Rock, rocksIn, type WellSetting } from "./column.ts";
import {
  cellNearWell,
  cornersOfCell,
  cornersOfFacet,
  distanceToHull,
  isBehind,
  isSteep,
  meanOf,
  type Point,
} from "./geometry.ts";
import { bell } from "./near-field.ts";

export interface Obstacle {
  /** What it is, in words for the user. */
  readonly name: string;
  /** The radius of a disc that would be clear of it. */
  readonly clearance: number;
  readonly isWell?: boolean;
}

interface Disc {
  readonly well: Well;
  readonly column: Column;
  readonly open: readonly NetworkName[];
  readonly radius: number;
  readonly wellRadius: number;
  stretched(point: Point): Point;
}

interface Surroundings {
  /** The cells that reach into the disc, and that no wall hides from the well. */
  readonly cells: Int32Array;
  readonly obstacle: Obstacle | undefined;
  readonly isOnSide: boolean;
}

/** Other rock may change the well's pressure by this much, in units of Q / (2π K L). That is about 0.5% of a drawdown. */
const TOLERANCE = 0.04;
/** The disc has next to no weight near its rim, so what lies beyond this share of its radius does no harm. */
const CORE = 0.85;
/** Two wells disturb each other's discs until they are this many radii of a disc apart. */
const APART = 1.3;

/** How far, as logarithms, the conductivity of some rock differs from another's, and what feeds it within the disc. */
function contrasts(rock: Rock, other: Rock, { open, radius }: Disc, exchanges: boolean): [number, number] {
  const [[K, fed], [otherK, otherFed]] = [rock, other].map((each) => {
    const sum = (key: "plan" | "leak"): number => open.reduce((all, network) => all + each[network][key], 0);
    return [sum("plan"), sum("leak") + (exchanges ? each.exchange : 0)];
  });
  const damping = (conductance: number): number => Math.log1p((conductance * radius ** 2) / (8 * otherK));
  return [Math.max(-2, Math.min(2, Math.log(K / otherK))), Math.abs(damping(fed) - damping(otherFed))];
}

/** The disc draws by the mean of the rock in it, and the true well by the rock at its face. Collective on a part. */
function otherRock(setting: WellSetting, disc: Disc, cells: Int32Array): Obstacle[] {
  const { mesh, networks } = setting.symbols;
  const own = cells.filter((cell) => ownsCell(mesh, cell));
  const rocks = rocksIn(setting, own);
  const sums = { weight: 0, bias: 0, scatter: 0, nearest: Infinity, permeable: 0 };
  for (const [k, cell] of own.entries()) {
    const { bottom, top, width, screened } = cellNearWell(mesh, cell, disc.well);
    const slack = 1e-6 * (top - bottom);
    const beside = disc.column.strata.filter((rock) => rock.top > bottom + slack && rock.bottom < top - slack);
    const [contrast, fed] = beside
      .map((rock) => contrasts(rocks[k], rock, disc, disc.open.length < networks.length))
      .reduce((a, b) => (Math.abs(a[0]) + a[1] <= Math.abs(b[0]) + b[1] ? a : b), [2, Number(beside.length > 0) * 1e3]);
    const corners = cornersOfCell(mesh, cell).map((corner) => disc.stretched(corner));
    const [x, y] = meanOf(corners);
    const weight = bell((x * x + y * y) / disc.radius ** 2) * width ** 2 * (top - bottom) * screened;
    sums.weight += weight;
    // The disc draws by conductivity, so even its rim must not touch far more permeable rock.
    sums.permeable += Number(contrast > 1);
    sums.bias += weight * contrast;
    sums.scatter += weight * (contrast ** 2 / 2 + fed);
    if (Math.abs(contrast) + fed > TOLERANCE / 2) sums.nearest = Math.min(sums.nearest, distanceToHull(corners));
  }
  const all = fromAllRanks(mesh, sums);
  const sum = (key: keyof typeof sums): number => all.reduce((total, each) => total + each[key], 0);
  const error = (Math.log(disc.radius / disc.wellRadius) * (Math.abs(sum("bias")) + sum("scatter"))) / sum("weight");
  if (!(error > TOLERANCE || sum("permeable") > 0)) return [];
  // Where the rock changes smoothly, the error shrinks with the disc.
  const clearance = Math.max(
    Math.min(...all.map(({ nearest }) => nearest)),
    error > TOLERANCE ? (disc.radius * TOLERANCE) / error : 0,
  );
  return [{ name: "other rock", clearance: Math.min(clearance, disc.radius / 1.5) }];
}

function otherWells({ problem }: WellSetting, disc: Disc): Obstacle[] {
  const [bottom, top] = disc.well.screen ?? [-Infinity, Infinity];
  return Object.entries(problem.wells ?? {}).flatMap(([name, other]) => {
    if (other === disc.well || other.at?.length !== 2) return [];
    const [x, y] = disc.stretched(other.at);
    const gap = other.screen ? Math.max(0, other.screen[0] - top, bottom - other.screen[1]) : 0;
    const distance = Math.hypot(x, y, gap);
    return distance < APART * CORE * disc.radius
      ? [{ name: `the well "${name}"`, clearance: distance / APART, isWell: true }]
      : [];
  });
}

/** `within` are the cells that may reach into the disc. Collective on a part. */
export function surroundingsOf(setting: WellSetting, disc: Disc, within: Int32Array): Surroundings {
  const { problem } = setting;
  const { mesh } = problem;
  const { boundary, interior } = mesh;
  const isScreened = (cell: number): boolean => cellNearWell(mesh, cell, disc.well).screened > 1e-9;
  const screened = new Set(within.filter(isScreened));
  // Each rank needs all the facets, as a wall in one part may hide cells in another.
  const near = (sides: FacetSides, facets: Iterable<number>, mustBeSteep: boolean): Point[][] => {
    const own = [...facets]
      .filter((facet) => screened.has(sides.cells[facet]))
      .map((facet) => cornersOfFacet(mesh, sides, facet))
      .filter((corners) => !mustBeSteep || isSteep(corners));
    return fromAllRanks(mesh, own).flatMap((facets) =>
      facets.map((corners) => corners.map((corner) => disc.stretched(corner))),
    );
  };
  // A level wall or leak changes nothing for a screen that runs all the way.
  const inside = (of: typeof wallsOf): Point[][] =>
    near(
      interior.plus,
      NETWORKS.flatMap((network) => [...of(problem, network)]),
      !disc.well.screen,
    );
  const [sides, walls] = [near(boundary, boundary.cells.keys(), true), inside(wallsOf)];
  const touches = (corners: readonly Point[]): boolean => distanceToHull(corners) < disc.wellRadius / 2;
  const isOnSide = [...sides, ...walls].some((corners) => isSteep(corners) && touches(corners));
  // A side that runs straight out from a well on it is a plane of symmetry.
  const isRadial = ([a, ...others]: readonly Point[]): boolean =>
    others.every(
      (b) => Math.abs(a[0] * b[1] - a[1] * b[0]) <= (disc.wellRadius / 2) * Math.hypot(a[0] - b[0], a[1] - b[1]),
    );
  const facing = (facets: Point[][]): Point[][] => facets.filter((corners) => !(isOnSide && isRadial(corners)));

  const blinds = facing(
    near(
      interior.plus,
      disc.open.flatMap((network) => [...wallsOf(problem, network)]),
      true,
    ),
  );
  const cells = within.filter((cell) => {
    const corners = cornersOfCell(mesh, cell).map((corner) => disc.stretched(corner));
    const centre = meanOf(corners);
    const isBeside = (wall: readonly Point[]): boolean =>
      wall.some(([, , z]) => z <= centre[2]) && wall.some(([, , z]) => z >= centre[2]);
    const reaches = distanceToHull(corners) < disc.radius;
    return reaches && !blinds.some((wall) => isBeside(wall) && isBehind(wall, centre));
  });
  // A well that has struck a fracture is joined to it, and more cells would never take its disc clear of that.
  const fractures = inside(() => mesh.thin?.facets ?? new Int32Array());
  const isStruck = fractures.some((corners) => distanceToHull(corners) <= disc.wellRadius);
  const kinds = {
    "the mesh's side": facing(sides),
    "a wall": facing(walls),
    "a line that leaks": inside(leakyFacets),
    "a fracture": isStruck ? [] : fractures.filter(isSteep),
  };
  const obstacles = [
    ...Object.entries(kinds).flatMap(([name, facets]) =>
      facets
        .map((corners) => ({ name, clearance: distanceToHull(corners) }))
        .filter(({ clearance }) => clearance < CORE * disc.radius),
    ),
    ...otherWells(setting, disc),
    ...otherRock(setting, disc, cells.filter(isScreened)),
  ];
  return { cells, obstacle: obstacles.sort((a, b) => a.clearance - b.clearance)[0], isOnSide };
}

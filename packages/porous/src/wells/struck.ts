// A well draws from the thin cells of each fracture that it cuts, beside what its disc draws from the rock.

import { CELLS, type Domain, type Expression, integrateEach } from "@dualpore/fem";
import { indicesWhere, totalOverRanks } from "@dualpore/fem/internal";
import { type Mesh, ownsCell, type ThinCells } from "@dualpore/mesh";
import { fillingsOf, inThinCells } from "../problem/fractures.ts";
import { extentOf, sealedCells, viscosityOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName, Well } from "../problem/problem.ts";
import { cellNearWell, cornersOfFacet, distanceToHull, type Point } from "./geometry.ts";

/** The thin cells that a well cuts, with the conductance per volume that joins them to its face. */
export interface Struck {
  readonly domain: Domain;
  readonly conductance: Expression;
  /** Whether they are one strip in a map. The well then sees only their mean, and leads no water past them. */
  readonly isStrip: boolean;
  /** A sealed fracture that it runs along, and that is wider than its bore. */
  readonly seal: string | undefined;
  /** A fracture of which the cells that the well joins bypass a share that counts, with that share. */
  readonly bypassed: { readonly name: string; readonly share: number } | undefined;
}

/** Over the root of its area, the geometric mean of the distances between the points of a square. */
const MEAN_DISTANCE = 0.447;
/** Times its transmissivity over its width, the conductance by which a strip of one or two cells acts as a line in its middle. */
const STRIP = 5;
/** Joined point by point, a strip lets water pass as if this share of its width had no resistance. */
const SHORTED = STRIP / 12;
/** The share of a fracture that may be bypassed so without a word. */
const SLIGHT = 0.01;
/** Where the cells are no wider than the well, this is left of the logarithm of their ratio. */
const LEAST_LOG = 0.1;

/** The height at which the plane of a facet meets the axis, if that is within the facet. Its corners are taken from the axis. */
function piercedAt(corners: readonly Point[]): number | undefined {
  for (let k = 0; k + 2 < corners.length; k++) {
    const triangle = corners.slice(k, k + 3);
    const shares = triangle.map((_, i) => {
      const [a, b] = [triangle[(i + 1) % 3], triangle[(i + 2) % 3]];
      return a[0] * b[1] - a[1] * b[0];
    });
    const sum = shares[0] + shares[1] + shares[2];
    if (shares.every((share) => share / sum >= -1e-9))
      return shares.reduce((z, share, i) => z + (share / sum) * triangle[i][2], 0);
  }
  return undefined;
}

/** Whether the well runs within thin cell number `k` for some length, pierces it, or misses it. */
function meeting(mesh: Mesh, k: number, well: Well): "along" | "through" | undefined {
  const { bulk, facets, normals } = mesh.thin as ThinCells;
  const { at = [], radius = 0, screen = [-Infinity, Infinity] } = well;
  const { distance, bottom, top, screened } = cellNearWell(mesh, bulk.cellCount + k, well);
  if (distance > radius) return undefined;
  const corners = cornersOfFacet(mesh, mesh.interior.plus, facets[k]).map(([x, y, z]) => [x - at[0], y - at[1], z]);
  const isUpright = mesh.dim === 2 || Math.abs(normals[3 * k + 2]) * mesh.cellSizes[bulk.cellCount + k] < radius;
  if (isUpright) return screened > 1e-9 && top > bottom && distanceToHull(corners) <= radius ? "along" : undefined;
  const z = piercedAt(corners);
  return z !== undefined && z >= screen[0] && z <= screen[1] ? "through" : undefined;
}

/**
 * Where a well at a point meets a network's fractures, if it does. The conductance is that between the true well and the mean
 * of the cells over which it is spread: by linear flow in a strip, or by Thiem's round a point. Collective on a part.
 */
export function struckFractures(problem: FlowProblem, network: NetworkName, well: Well): Struck | undefined {
  const [{ mesh }, fillings] = [problem, fillingsOf(problem)];
  if (!fillings || !mesh.thin) return undefined;
  const { bulk, facets, width } = mesh.thin;
  const { names, ranks, along, aperture } = fillings[network];
  const ways = new Map<number, string>();
  for (let k = 0; k < facets.length; k++) {
    const way = ranks[bulk.cellCount + k] > 0 && meeting(mesh, k, well);
    if (way) ways.set(bulk.cellCount + k, way);
  }
  const domain = { ...CELLS, subset: Int32Array.from(ways.keys()) };
  const areasOf = (cells: Int32Array): Float64Array => {
    const [volumes] = cells.length > 0 ? integrateEach(mesh, { ...CELLS, subset: cells }, [1]) : [];
    const sums = new Float64Array(names.length + 1);
    for (const cell of cells) if (ownsCell(mesh, cell)) sums[ranks[cell]] += volumes[cell] / width;
    totalOverRanks(mesh, sums);
    return sums;
  };
  const areas = areasOf(domain.subset);
  if (!areas.some(Boolean)) return undefined;
  const conductanceIn = (cell: number): number => {
    const [way, area] = [ways.get(cell), areas[ranks[cell]]];
    if (!way) return 0;
    const transmissivity = (along[cell] * aperture[cell]) / fillings.aperture[cell];
    const { screened, width: breadth } = cellNearWell(mesh, cell, well);
    if (way === "along") return (STRIP * transmissivity * screened) / (mesh.dim === 2 ? area : breadth) ** 2;
    const logarithm = Math.max(LEAST_LOG, Math.log((MEAN_DISTANCE * Math.sqrt(area)) / (well.radius ?? 0)));
    return (2 * Math.PI * transmissivity) / (logarithm * area);
  };
  const [sealed, seals] = [sealedCells(problem, network), new Float64Array(names.length)];
  for (const [cell, way] of ways)
    if (way === "along" && sealed.has(cell) && aperture[cell] > 2 * (well.radius ?? 0)) seals[ranks[cell] - 1] = 1;
  totalOverRanks(mesh, seals);
  const isStrip = mesh.dim === 2 && areas.filter(Boolean).length === 1;
  const strips = areasOf(domain.subset.filter((cell) => !isStrip && ways.get(cell) === "along" && !sealed.has(cell)));
  const wholes = areasOf(indicesWhere(ranks.length, (cell) => strips[ranks[cell]] > 0));
  return {
    domain,
    conductance: inThinCells(mesh, conductanceIn).times(extentOf(problem)).over(viscosityOf(problem)),
    isStrip,
    bypassed: names
      .map((name, k) => ({ name, share: (SHORTED * strips[k + 1]) / wholes[k + 1] }))
      .find(({ share }) => share > SLIGHT),
    seal: names.find((_, k) => seals[k] > 0),
  };
}

/** What a well's contacts with fractures do that the true well would not. */
export function struckWarnings(well: string, contacts: readonly (Struck | undefined)[]): string[] {
  return contacts.flatMap((contact) => {
    const { seal, bypassed } = contact ?? {};
    if (seal !== undefined)
      return `The well "${well}" stands in the sealed fault "${seal}", which is wider than its bore. It is joined to the rock on both sides, so water passes the fault through it. Move it to the side that it draws from, or draw the fault as a zone.`;
    if (!bypassed) return [];
    return `The cells of the fracture "${bypassed.name}" are wide at the well "${well}", through which water bypasses about ${Math.round(100 * bypassed.share)}% of it. If the flow along it matters, raise wells.${well}.refine.`;
  });
}

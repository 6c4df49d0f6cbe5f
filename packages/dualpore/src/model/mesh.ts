import { referenceCell } from "@dualpore/basis";
import { readGmsh } from "@dualpore/io";
import {
  boxMesh,
  boxPart,
  cellShape,
  fromAllRanks,
  type Mesh,
  memberCount,
  nameBoundary,
  nameInterface,
  nameRegion,
  type Ranks,
  refineMesh,
  trimPart,
} from "@dualpore/mesh";
import * as z from "zod/mini";
import { pointFunction } from "../expression/evaluate.ts";
import { AXES, type Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { pointText, quote } from "../words.ts";
import { atCentres, centreText, countCells } from "./cells.ts";
import type { Checker } from "./checker.ts";
import { missesRegion } from "./sampling.ts";
import { meshSite, type SiteDetail, siteKeys } from "./site.ts";

const condition = v.expression(AXES);

const refinement = z.strictObject({
  where: v.optional("A condition on a cell's centre. Default: every cell.", condition),
  factor: v.about(
    "The number of parts into which each edge is cut.",
    v.constant(v.wholeNumbers(2, LIMITS.refineFactor)),
  ),
});

export const meshSchema = z
  .strictObject({
    file: v.optional("A Gmsh mesh. Its physical groups are the regions, boundaries and interfaces.", v.filePath),
    grdecl: v.optional("An Eclipse deck or GRDECL file, whose grid is the mesh.", v.filePath),
    ...siteKeys,
    box: v.optional("The lengths of a box.", z.array(v.constant(v.POSITIVE))),
    origin: v.optional("The box's lowest corner. Default: 0.", v.point),
    growth: v.optional(
      "Along each axis, a division's length over that of the one before. Default: 1.",
      z.array(v.constant(v.POSITIVE)),
    ),
    divisions: v.optional(
      "The box's number of divisions along each axis.",
      z.array(v.constant(v.wholeNumbers(1, LIMITS.cells))),
    ),
    cell: v.optional(
      "The shape of the box's cells.",
      z.enum(["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"]),
    ),
    axisymmetric: v.optional(
      "Whether x is the radius of a 1D or 2D mesh. Rates are then totals round the circle. Default: false.",
      z.boolean(),
    ),
    refine: v.optional("Steps of local refinement, in order.", z.array(refinement)),
    regions: v.optional("More regions, each by a condition on a cell's centre.", v.named(condition)),
    boundaries: v.optional("More boundaries, each by a condition on a boundary facet's centre.", v.named(condition)),
    interfaces: v.optional(
      "More groups of facets inside the mesh, each by a condition on a facet's centre.",
      v.named(condition),
    ),
  })
  .check(
    z.refine(
      ({ grdecl, file, box, outline, shapes, geojson }) =>
        [grdecl, file, box, outline ?? shapes ?? geojson].filter(Boolean).length === 1,
      'give one of "outline" (or "shapes"), "grdecl", "file" and "box"',
    ),
  );

export type MeshSpec = z.output<typeof meshSchema>;
type Refinement = z.output<typeof refinement>;

function makeBox(spec: MeshSpec, checker: Checker, ranks?: Ranks): Mesh | undefined {
  const { box = [], divisions, cell, origin, growth } = spec;
  if (!divisions) checker.fail(["mesh", "divisions"], "missing; a box needs its cells along each axis");
  if (!cell) checker.fail(["mesh", "cell"], "missing; a box needs the shape of its cells, such as triangle");
  if (!divisions || !cell) return undefined;
  const { dim, volume } = referenceCell(cell);
  const fitting = Object.entries({ box, divisions, origin, growth }).map(
    ([key, list]) => !list || checker.fits(list, dim, ["mesh", key]),
  );
  if (fitting.includes(false)) return undefined;
  const cells = divisions.reduce((product, count) => product * count, Math.round(1 / volume));
  const refusal = checker.tooLarge(cells, cell);
  if (refusal) return checker.fail(["mesh", "divisions"], refusal);
  const whole = { lengths: box, divisions, cell, origin, growth };
  return checker.attempt(["mesh", growth ? "growth" : "box"], () => (ranks ? boxPart(whole, ranks) : boxMesh(whole)));
}

/** Cuts the marked cells, unless that would make too many. */
export function refineMarked(
  mesh: Mesh,
  marked: Uint8Array,
  factor: number,
  path: CasePath,
  checker: Checker,
): Mesh | undefined {
  const count = countCells(mesh, marked);
  // A rank may have no cells.
  const [shape] = fromAllRanks(mesh, mesh.cellCount > 0 ? [cellShape(mesh, 0)] : []).flat();
  const refusal = checker.tooLarge(countCells(mesh) + count * (factor ** mesh.dim - 1), shape);
  if (refusal) return checker.fail(path, refusal);
  return checker.attempt(path, () => refineMesh(mesh, marked, factor));
}

function refine(mesh: Mesh, { where, factor }: Refinement, step: number, checker: Checker): Mesh | undefined {
  const path = ["mesh", "refine", step];
  if (where && !checker.inSpace(where, mesh.dim, [...path, "where"])) return undefined;
  const values = where ? atCentres(where, mesh) : new Float64Array(mesh.cellCount).fill(1);
  const faulty = values.findIndex(Number.isNaN);
  if (faulty >= 0) return checker.fail([...path, "where"], `is not a number at ${centreText(mesh, faulty, 9)}`);
  const marked = Uint8Array.from(values, (value) => (value === 0 ? 0 : 1));
  if (countCells(mesh, marked) > 0) return refineMarked(mesh, marked, factor, path, checker);
  checker.warnings.push(`mesh.refine[${step}] refines nothing: no cell's centre meets its condition`);
  return mesh;
}

const NAMED = {
  regions: { add: nameRegion, member: "cell" },
  boundaries: { add: nameBoundary, member: "boundary facet" },
  interfaces: { add: nameInterface, member: "inner facet" },
};

function addName(mesh: Mesh, kind: keyof typeof NAMED, name: string, where: Expression, checker: Checker): Mesh {
  const path = ["mesh", kind, name];
  if (mesh[kind]?.has(name) || name === "rest") {
    checker.fail(path, `the name ${quote(name)} is taken; choose another`, true);
    return mesh;
  }
  const valueAt = pointFunction(where);
  let faulty: number[] | undefined;
  const test = (x: number, y: number, z: number): boolean => {
    const value = valueAt(x, y, z);
    if (Number.isNaN(value)) faulty ??= [x, y, z].slice(0, mesh.dim);
    return value !== 0;
  };
  const named = NAMED[kind].add(mesh, name, test);
  if (!checker.inSpace(where, mesh.dim, path)) return named;
  if (faulty) checker.fail(path, `is not a number at ${pointText(faulty)}`);
  else if (memberCount(named, kind, name) === 0) {
    checker.fail(path, `no ${NAMED[kind].member} has its centre where this condition holds`);
  }
  if (kind === "regions" && missesRegion(mesh, named.regions.get(name) ?? new Int32Array(), test))
    checker.warn([
      `mesh.regions.${name} is made of whole cells, and so is over a tenth larger or smaller than its condition says; refine the mesh there`,
    ]);
  return named;
}

async function readMesh(spec: MeshSpec, file: string, checker: Checker, ranks?: Ranks): Promise<Mesh | undefined> {
  if (spec.grdecl !== undefined) {
    const deck = await checker.deck(file, ["mesh", "grdecl"]);
    const refuse = (cells: number): string | undefined => checker.tooLarge(cells, "hexahedron");
    return deck && checker.attempt(["mesh", "grdecl"], () => deck.mesh({ ranks, refuse }));
  }
  const bytes = await checker.read(file, ["mesh", "file"]);
  return bytes && checker.attempt(["mesh", "file"], () => readGmsh(bytes, file, ranks));
}

function checkKind(spec: MeshSpec, isSite: boolean, checker: Checker): void {
  const refuse = (keys: readonly string[], message: string): void => {
    for (const key of keys) if (spec[key as keyof MeshSpec]) checker.fail(["mesh", key], message, true);
  };
  const kind = isSite ? "an outline" : spec.box ? "a box" : "a mesh from a file";
  if (!spec.box) refuse(["divisions", "cell", "origin", "growth"], `belongs to a box, not to ${kind}`);
  if (!isSite) refuse(Object.keys(siteKeys), `belongs to an outline, not to ${kind}`);
}

/**
 * The case's mesh: read or made, then refined as it says, then named. An outline's is made fine for its `detail`, and any
 * other is cut where that is `wanted`.
 */
export async function buildMesh(
  spec: MeshSpec,
  checker: Checker,
  ranks?: Ranks,
  wanted?: (mesh: Mesh, level: number) => Uint8Array | undefined,
  detail: SiteDetail = {},
): Promise<Mesh | undefined> {
  const file = spec.grdecl ?? spec.file;
  const isSite = file === undefined && !spec.box;
  checkKind(spec, isSite, checker);
  let mesh = await (isSite
    ? meshSite(spec, detail, checker, ranks)
    : file === undefined
      ? makeBox(spec, checker, ranks)
      : readMesh(spec, file, checker, ranks));
  for (const [step, refinement] of (spec.refine ?? []).entries()) mesh &&= refine(mesh, refinement, step, checker);
  for (let level = 0; mesh && !isSite; level++) {
    const marked = wanted?.(mesh, level);
    if (!marked || countCells(mesh, marked) === 0) break;
    mesh = refineMarked(mesh, marked, 2, ["mesh"], checker);
  }
  for (const kind of ["interfaces", "regions", "boundaries"] as const) {
    // A part keeps the cells across its named facets.
    if (kind === "regions") mesh &&= trimPart(mesh);
    for (const [name, where] of Object.entries(spec[kind] ?? {})) mesh &&= addName(mesh, kind, name, where, checker);
  }
  return mesh;
}

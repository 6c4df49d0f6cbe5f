// The named parts of a mesh, each in a colour of its own.

import { referenceCell } from "@dualpore/basis";
import { embedPoints, type FacetSides, geometryOrder, type Mesh, mapPoints } from "@dualpore/mesh";
import { rgb } from "d3-color";
import { PlotError } from "../errors.ts";
import { imageElement, packImage } from "../image/png.ts";
import type { CurveSet, FacetSet, PartMapOptions } from "../options.ts";
import { mayMeet } from "../scene/cut.ts";
import { offFacets, type Scene } from "../scene/scene.ts";
import type { LegendEntry } from "../svg/legend.ts";
import { COLOURS, checkPen } from "../svg/symbols.ts";

const BARE = "#edf2f7";
/** Pale, so that lines and names show on them. */
const FILLS = [
  "#f3e3b5",
  "#c9dfb9",
  "#d9c7e3",
  "#f2c4b3",
  "#bfe0e3",
  "#d6cdc0",
  "#f5d3e4",
  "#c3cde8",
  "#e3e8a6",
  "#c8c8c8",
];
const MOST_PARTS = 250;

function colourOf({ colour }: FacetSet, index: number): string {
  return colour ?? COLOURS[index % COLOURS.length];
}

function sidesOf({ interior, boundary }: Mesh, { inner }: FacetSet): FacetSides {
  return inner ? interior.plus : boundary;
}

/** A facet of a 2D mesh as a line; or in 3D, its corners. */
function facetPoints(mesh: Mesh, { cells, embeddings }: FacetSides, facet: number): number[][] {
  const piece = mesh.embeddings[embeddings[facet]];
  const isArc = mesh.dim === 2 && geometryOrder(mesh, cells[facet]) > 1;
  const reference = isArc
    ? embedPoints(
        piece,
        new Float64Array(9).map((_, i) => i / 8),
      )
    : piece.corners;
  const points = mapPoints(mesh, cells[facet], reference);
  return Array.from({ length: points.length / mesh.dim }, (_, i) => [
    ...points.subarray(i * mesh.dim, (i + 1) * mesh.dim),
  ]);
}

/** The lines in which the scene shows some facets. A solid's boundary has none, for it is painted. */
function facetLines({ mesh, plane, view, solid }: Scene, set: FacetSet): number[][][] {
  if (solid && !set.inner) return [];
  const sides = sidesOf(mesh, set);
  const level = plane ? offFacets(view.box, plane) : 0;
  return Array.from(set.facets).flatMap((facet) => {
    if (plane && !mayMeet(mesh, sides.cells[facet], plane.axis, level)) return [];
    const points = facetPoints(mesh, sides, facet);
    if (mesh.dim === 2) return [points];
    const edges = referenceCell(mesh.embeddings[sides.embeddings[facet]].shape).edges.map(([a, b]) => [
      points[a],
      points[b],
    ]);
    if (!plane) return edges;
    const crossings = edges.flatMap(([a, b]) => {
      const share = (level - a[plane.axis]) / (b[plane.axis] - a[plane.axis]);
      return share >= 0 && share <= 1 ? [a.map((x, axis) => x + share * (b[axis] - x))] : [];
    });
    return crossings.length > 1 ? [crossings] : [];
  });
}

/** The sets of facets that the scene shows, as lines. */
export function facetCurves(scene: Scene, sets: readonly FacetSet[]): CurveSet[] {
  return sets
    .map((set, i) => ({ label: set.label, lines: facetLines(scene, set), colour: colourOf(set, i), width: 3 }))
    .filter(({ lines }) => scene.solid || lines.length > 0);
}

/** The colours of the regions, and on a solid of the boundaries; and the regions' legend. */
export function partsOf(
  scene: Scene,
  { regions = [], facets = [] }: PartMapOptions,
): { fill: string; entries: LegendEntry[] } {
  const { mesh, raster, patches, solid } = scene;
  if (regions.length + facets.length > MOST_PARTS) throw new PlotError(`a map shows at most ${MOST_PARTS} parts`);
  const entries = regions.map(({ label, colour }, i) => ({
    label,
    pen: checkPen({ colour: colour ?? FILLS[i % FILLS.length], dash: "solid", width: 11 }),
  }));
  const ofCell = new Uint8Array(mesh.cellCount).fill(1);
  for (const [i, { cells }] of regions.entries()) for (let k = 0; k < cells.length; k++) ofCell[cells[k]] = 2 + i;
  // The patches of a solid are its boundary facets.
  const ofPatch = new Uint8Array(patches.cells.length);
  for (let patch = 0; patch < ofPatch.length; patch++) ofPatch[patch] = ofCell[patches.cells[patch]];
  for (const [i, { inner, facets: members }] of solid ? facets.entries() : [])
    if (!inner) for (let k = 0; k < members.length; k++) ofPatch[members[k]] = 2 + regions.length + i;
  const indices = new Uint8Array(raster.owners.length);
  for (let i = 0; i < indices.length; i++)
    if (raster.owners[i] >= 0) indices[i] = ofPatch[raster.triangles[raster.owners[i] + 3]];
  const names = ["#fff", BARE, ...entries.map(({ pen }) => pen.colour), ...facets.map(colourOf)];
  const colours = Uint8Array.from(names.map((name) => rgb(name)).flatMap(({ r, g, b }) => [r, g, b]));
  const fill = imageElement(packImage(indices, raster), { colours, opacities: new Uint8Array(1) }, scene.view);
  return { fill, entries };
}

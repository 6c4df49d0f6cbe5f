// The mesh of a site that is drawn in the case or in the layers of a GIS. See docs/how-to/geometry.md.

import {
  createMesh,
  type DrawnInput,
  extrude,
  type Layer,
  type Mesh,
  meshPart,
  type Polygon,
  type Polyline,
  type Ranks,
  type Site,
  type Surface,
  triangulate,
} from "@dualpore/mesh";
import * as z from "zod/mini";
import { pointFunction } from "../expression/evaluate.ts";
import { Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { quote, suggest } from "../words.ts";
import type { Checker } from "./checker.ts";
import { rasterSampler } from "./grids.ts";
import { isLayer, readShapes } from "./layers.ts";

/** A point at which the cells are to be small. */
export type Focus = NonNullable<Site["foci"]>[number];
/** What the rest of the case says of where the cells must be small. */
export type SiteDetail = Pick<Site, "foci" | "walls" | "fractures" | "narrows">;

const points = z.array(v.point.check(z.length(2, "must be [x, y]. Decimals take a point, not a comma")));
const polygon = z.union([points, z.string(), z.number()], "a list of points [x, y], or a polygon's name");
const files = z.union([v.filePath, z.array(v.filePath)], "a file or a list of files");
const length = v.constant(v.POSITIVE);
const surface = z.union([v.expression(["x", "y"]), v.rasterProperty], "a number, an expression or { raster: … }");

const layer = z.strictObject({
  name: v.optional("The name of the layer's region.", z.string()),
  bottom: v.about("The height of its base.", surface),
  divisions: v.optional("The number of cells over its height. Default: 1.", v.constant(v.wholeNumbers(1, 1000))),
});

export const siteKeys = {
  shapes: v.optional(
    "A shapefile, a GeoPackage (FILE or FILE#LAYER) or GeoJSON, or several. Its polygons are the outline, holes and zones, and its lines are lines.",
    files,
  ),
  geojson: v.optional("The same as shapes.", files),
  nameProperty: v.optional("The property that names a feature of the shapes. Default: name.", z.string()),
  outline: v.optional("The site's corners, or a polygon's name. Default: outline, or the only polygon.", polygon),
  holes: v.optional("What is cut out: each one's corners, or a polygon's name.", z.array(polygon)),
  zones: v.optional("Regions by name, each by its corners.", v.named(points)),
  lines: v.optional("Rivers, walls and stretches of the outline by name, each by its points.", v.named(points)),
  size: v.optional("The longest side of a triangle. Default: a twelfth of the root of the area.", length),
  sizes: v.optional(
    "The size in a zone, or along a hole or a line, by name. Default: size, or half of it along lines.",
    v.named(length),
  ),
  snap: v.optional(
    "Points that are closer than this are one. Default: a hundredth of the least size, or less.",
    length,
  ),
  top: v.optional("With layers, the height of the ground.", surface),
  layers: v.optional(
    "Layers from the top down, which make the mesh 3D.",
    z.array(layer).check(z.minLength(1, "has no layer")),
  ),
};

type SiteSpec = v.SpecOf<typeof siteKeys>;

interface Shapes {
  readonly zones: Map<string, readonly Polygon[]>;
  readonly lines: Map<string, readonly Polyline[]>;
}

/** All named polygons and lines, from the files and the case. */
async function shapesOf(spec: SiteSpec, checker: Checker): Promise<Shapes> {
  const { zones, lines }: Shapes = { zones: new Map(), lines: new Map() };
  for (const drawing of (await readShapes(spec, checker)).drawings) {
    for (const [name, parts] of drawing.polygons) zones.set(name, [...(zones.get(name) ?? []), ...parts]);
    for (const [name, parts] of drawing.lines) lines.set(name, [...(lines.get(name) ?? []), ...parts]);
  }
  const add = <Part>(kind: "zones" | "lines", shapes: Map<string, readonly Part[]>, name: string, part: Part): void => {
    if (shapes.has(name))
      checker.fail(["mesh", kind, name], `a file has a ${quote(name)} too; choose another name`, true);
    shapes.set(name, [part]);
  };
  for (const [name, ring] of Object.entries(spec.zones ?? {})) add("zones", zones, name, [ring]);
  for (const [name, path] of Object.entries(spec.lines ?? {})) add("lines", lines, name, path);
  return { zones, lines };
}

function siteOf(spec: SiteSpec, { zones, lines }: Shapes, checker: Checker): Site {
  const names = [...zones.keys()];
  const take = (given: z.output<typeof polygon>, path: CasePath): readonly Polygon[] => {
    if (Array.isArray(given)) return [[given]];
    const parts = zones.get(`${given}`);
    if (zones.delete(`${given}`) && parts) return parts;
    const fault = names.includes(`${given}`)
      ? `the polygon ${quote(`${given}`)} is the outline or a hole already`
      : spec.outline === undefined && path[1] === "outline"
        ? `missing; it must name the polygon that bounds the site. ${suggest("", names)}`
        : isLayer(`${given}`)
          ? `must be a polygon's name; a file goes under "shapes"`
          : `there is no polygon ${quote(`${given}`)}. ${suggest(`${given}`, names)}`;
    return checker.fail(path, fault) ?? [];
  };
  const drawn = names.filter((name) => !Object.hasOwn(spec.zones ?? {}, name));
  const outline = take(spec.outline ?? (drawn.length === 1 ? drawn[0] : "outline"), ["mesh", "outline"]);
  const holes = new Map(
    spec.holes?.map((hole, at) => [
      Array.isArray(hole) ? `hole ${at + 1}` : `${hole}`,
      take(hole, ["mesh", "holes", at]),
    ]),
  );
  for (const name of holes.keys())
    if (lines.has(name)) checker.fail(["mesh", "holes"], `${quote(name)} names both a hole and a line`);
  const sized = [...holes.keys(), ...zones.keys(), ...lines.keys()];
  for (const name of Object.keys(spec.sizes ?? {})) {
    if (sized.includes(name)) continue;
    checker.fail(
      ["mesh", "sizes", name],
      `there is no zone, hole or line ${quote(name)}. ${suggest(name, sized)}`,
      true,
    );
  }
  return {
    outline,
    holes,
    zones,
    lines,
    size: spec.size,
    sizes: new Map(Object.entries(spec.sizes ?? {})),
    snap: spec.snap,
  };
}

async function surfaceOf(given: z.output<typeof surface>, path: CasePath, checker: Checker): Promise<Surface> {
  if (given instanceof Expression) {
    const valueAt = pointFunction(given);
    return (x, y) => valueAt(x, y, 0);
  }
  const raster = await checker.raster(given.raster, [...path, "raster"]);
  const sample = rasterSampler(given, raster, given.between === "step" ? "cellValue" : "interpolate", path, checker);
  return (x, y) => sample(x, y) ?? Number.NaN;
}

async function layered(map: DrawnInput, { top, layers }: SiteSpec, checker: Checker): Promise<DrawnInput | undefined> {
  if (!top && !layers) return map;
  if (!top) return checker.fail(["mesh", "top"], "missing; layers need the height of the ground");
  if (!layers) return checker.fail(["mesh", "layers"], 'missing; a "top" needs layers, each with its bottom');
  const known = checker.faults.length;
  const ground = await surfaceOf(top, ["mesh", "top"], checker);
  const stack: Layer[] = [];
  for (const [at, each] of layers.entries())
    stack.push({ ...each, bottom: await surfaceOf(each.bottom, ["mesh", "layers", at, "bottom"], checker) });
  const solid = checker.attempt(["mesh", "layers"], () => extrude(map, ground, stack));
  // A grid's own fault says more than the gap that it leaves in a surface.
  checker.faults.splice(known + 1);
  return solid;
}

/** Reads a site's shapes and fills it with triangles, or with prisms if it has layers. */
export async function meshSite(
  spec: SiteSpec,
  detail: SiteDetail,
  checker: Checker,
  ranks?: Ranks,
): Promise<Mesh | undefined> {
  const known = checker.faults.length;
  const shapes = await shapesOf(spec, checker);
  const site = checker.faults.length === known && siteOf(spec, shapes, checker);
  if (!site || checker.faults.length > known) return undefined;
  const slabs = spec.layers?.reduce((count, { divisions = 1 }) => count + divisions, 0);
  const refuse = (cells: number): string | undefined =>
    slabs ? checker.tooLarge(cells * slabs, "prism") : checker.tooLarge(cells, "triangle");
  const map = checker.attempt(["mesh"], () => triangulate({ ...site, ...detail, refuse }));
  const input = map && (await layered(map, spec, checker));
  if (!input) return undefined;
  checker.warn(input.warnings);
  return checker.attempt(["mesh"], () => (ranks ? meshPart(input, ranks) : createMesh(input)));
}

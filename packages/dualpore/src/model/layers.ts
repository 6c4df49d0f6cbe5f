// The layers of a GIS that a case names, in the case's coordinates. See docs/how-to/gis.md.

import { type Drawing, drawingOf, type GisFeature, type GisLayer, readLayers } from "@dualpore/io";
import type { CasePath } from "../input/issues.ts";
import { quote } from "../words.ts";
import { numberIn } from "./attributes.ts";
import type { Checker } from "./checker.ts";

export { attributeAt } from "./attributes.ts";

/** The keys of `mesh` that name layers, and those that say how far their points may move. */
interface ShapeSpec {
  readonly shapes?: string | readonly string[];
  readonly geojson?: string | readonly string[];
  readonly nameProperty?: string;
  readonly size?: number;
  readonly snap?: number;
}

/** What the layers of a mesh hold. */
export interface SiteLayers {
  readonly drawings: readonly Drawing[];
  readonly features: readonly GisFeature[];
  /** How far the mesh may lie from them, if the case says. */
  readonly snap?: number;
}

/** A layer of points as a table. */
export interface PointTable {
  readonly headings: string[];
  /** `line` is the feature's number, from 1. */
  readonly rows: { line: number; at: number[]; cells: (number | undefined)[]; texts: string[] }[];
}

export function isLayer(file: string): boolean {
  return /\.((geo)?json|shp|gpkg(#.*)?)$/i.test(file);
}

/** A file's layers, each with its name for messages. Of a GeoPackage's several, only those that `suit` are taken. */
async function layersIn(
  source: string,
  path: CasePath,
  checker: Checker,
  suits: (feature: GisFeature) => boolean,
  nameProperty?: string,
): Promise<[string, GisLayer][] | undefined> {
  const [, file = source, layer] = /^(.*?\.gpkg)#(.*)$/i.exec(source) ?? [];
  const bytes = await checker.read(file, path);
  if (!bytes) return undefined;
  try {
    const all = await readLayers(bytes, file, { nameProperty, layer, readBeside: (name) => checker.readBeside(name) });
    const suited = all.filter(({ features }) => features.some(suits));
    const placed: [string, GisLayer][] = [];
    for (const each of suited.length > 0 ? suited : all.slice(0, 1)) {
      const name = all.length > 1 ? `${file}#${each.name}` : source;
      placed.push([name, await checker.frame.layer(each, name)]);
    }
    return placed;
  } catch (error) {
    return checker.blame(path, error);
  }
}

/** Reads the layers of a mesh, once. Unless the case has a `crs`, the first to name a system gives the case its own. */
export async function readShapes(spec: ShapeSpec | undefined, checker: Checker): Promise<SiteLayers> {
  if (checker.layers) return checker.layers;
  const [drawings, layers]: [Drawing[], GisLayer[]] = [[], []];
  const isDrawn = ({ polygons, lines }: GisFeature): boolean => polygons.length + lines.length > 0;
  for (const key of ["geojson", "shapes"] as const) {
    for (const [at, file] of [spec?.[key] ?? []].flat().entries()) {
      const path = typeof spec?.[key] === "string" ? ["mesh", key] : ["mesh", key, at];
      for (const [name, layer] of (await layersIn(file, path, checker, isDrawn, spec?.nameProperty)) ?? []) {
        const drawing = checker.attempt(path, () => drawingOf(layer, name));
        if (!drawing) continue;
        checker.warn(drawing.warnings);
        drawings.push(drawing);
        layers.push(layer);
      }
    }
  }
  const snap = spec?.snap ?? (spec?.size && spec.size / 100);
  checker.layers = { drawings, features: layers.flatMap(({ features }) => features), snap };
  return checker.layers;
}

/** A layer of points, with its properties as columns. Heights are dropped. */
export async function readPoints(file: string, path: CasePath, checker: Checker): Promise<PointTable | undefined> {
  const layers = await layersIn(file, path, checker, ({ points }) => points.length > 0);
  if (!layers) return undefined;
  if (layers.length > 1)
    return checker.fail(
      path,
      `${file} has several layers of points; name one: ${layers.map(([name]) => quote(name)).join(", ")}`,
    );
  const [[name, { features }]] = layers;
  const stray = features.findIndex(({ points }) => points.length !== 1);
  if (features.length === 0) return checker.fail(path, `${name} has no features`);
  if (stray >= 0)
    return checker.fail(path, `${name}: feature ${stray + 1}, ${quote(features[stray].name)}, is not one point`);
  const headings = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const rows = features.map(({ properties, points: [[x, y]] }, index) => ({
    line: index + 1,
    at: [x, y],
    cells: headings.map((heading) => numberIn(properties[heading])),
    texts: headings.map((heading) => `${properties[heading] ?? ""}`.trim()),
  }));
  return { headings, rows };
}

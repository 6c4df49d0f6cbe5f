import type { Polygon, Polyline } from "@dualpore/mesh";
import { FormatError, quote } from "../errors.ts";

/** One feature of a layer. A point is [x, y], or [x, y, z] if it has a height. */
export interface GisFeature {
  /** Its property that names it, or else its layer's name. */
  readonly name: string;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly polygons: readonly Polygon[];
  readonly lines: readonly Polyline[];
  readonly points: Polyline;
}

/** The features of a GeoJSON file, of a shapefile, or of one table of a GeoPackage. */
export interface GisLayer {
  readonly name: string;
  readonly features: readonly GisFeature[];
  /** Its coordinate system, by a code or in WKT. Null says that its coordinates are lengths in no system. */
  readonly crs?: string | null;
  /** Whether its coordinates look like longitude and latitude, whatever system it names. */
  readonly looksLikeDegrees: boolean;
}

/** A layer as a reader finds it, with its features in the form of GeoJSON. */
export interface RawLayer {
  readonly name: string;
  readonly features: readonly unknown[];
  readonly crs?: string | null;
}

type Json = Readonly<Record<string, unknown>>;

export function objectOf(value: unknown): Json {
  return typeof value === "object" && value !== null ? (value as Json) : {};
}

export function stemOf(fileName: string): string {
  return fileName.replace(/^.*\//, "").replace(/\.[^.]*$/, "");
}

/** A feature's value of a property, whose case does not matter: shapefiles have NAME. */
function nameOf(properties: Json, property: string): string | undefined {
  const key = Object.keys(properties).find((each) => each.toLowerCase() === property.toLowerCase());
  const value = properties[property] ?? properties[key ?? property];
  return (["string", "number"].includes(typeof value) && String(value).trim()) || undefined;
}

function shapesOf(whole: unknown, refuse: (reason: string) => never): Omit<GisFeature, "name" | "properties"> {
  const list = (value: unknown): unknown[] =>
    Array.isArray(value) ? value : refuse("its coordinates are not nested as its type of geometry needs");
  const point = (value: unknown): number[] => {
    const [x, y, z] = list(value) as number[];
    if (!Number.isFinite(x) || !Number.isFinite(y)) refuse(`${quote(JSON.stringify(value))} is not a point [x, y]`);
    return Number.isFinite(z) ? [x, y, z] : [x, y];
  };
  const path = (value: unknown): Polyline => list(value).map(point);
  const [polygons, lines, points]: [Polygon[], Polyline[], number[][]] = [[], [], []];
  const geometries = [whole];
  for (const geometry of geometries) {
    if (geometry === null) continue;
    const { type, coordinates, geometries: members } = objectOf(geometry);
    const parts = (): unknown[] =>
      (`${type}`.startsWith("Multi") ? list(coordinates) : [coordinates]).filter((part) => list(part).length > 0);
    if (type === "GeometryCollection") for (const member of list(members)) geometries.push(member);
    else if (type === "Polygon" || type === "MultiPolygon")
      for (const part of parts()) polygons.push(list(part).map(path));
    else if (type === "LineString" || type === "MultiLineString") for (const part of parts()) lines.push(path(part));
    else if (type === "Point" || type === "MultiPoint") for (const part of parts()) points.push(point(part));
    else
      refuse(type === undefined ? 'it has no "geometry" with a "type"' : `${quote(`${type}`)} is no GeoJSON geometry`);
  }
  return { polygons, lines, points };
}

/** A file that names no system may be in degrees, as the standard for GeoJSON says, or in a map's coordinates. */
function inRangeOfDegrees(points: Polyline, crs: RawLayer["crs"]): boolean {
  if (crs === null || points.length === 0) return false;
  if (points.some(([x, y]) => Math.abs(x) > 360 || Math.abs(y) > 90)) return false;
  const [[x0, y0]] = points;
  return crs === undefined || points.every(([x, y]) => Math.abs(x - x0) < 2 && Math.abs(y - y0) < 2);
}

/** Checks a layer's geometries, and names each feature by its `property`. */
export function layerOf({ name: layer, features: raw, crs }: RawLayer, fileName: string, property: string): GisLayer {
  const features = raw.map(objectOf).map((feature, index) => {
    const properties = objectOf(feature.properties);
    const name = nameOf(properties, property) ?? layer;
    const refuse = (reason: string): never => {
      throw new FormatError(fileName, `feature ${index + 1}, ${quote(name)}: ${reason}`);
    };
    return { name, properties, ...shapesOf(feature.geometry, refuse) };
  });
  const points = features.flatMap(({ polygons, lines, points }) => [polygons.flat(2), lines.flat(), points].flat());
  return { name: layer, features, crs, looksLikeDegrees: inRangeOfDegrees(points, crs) };
}

/** The polygons and lines of a layer, by name. Features of one name are parts of one shape. */
export interface Drawing {
  readonly polygons: ReadonlyMap<string, readonly Polygon[]>;
  readonly lines: ReadonlyMap<string, readonly Polyline[]>;
  /** The name of its coordinate system, such as `urn:ogc:def:crs:EPSG::25832`. */
  readonly crs?: string;
  readonly warnings: readonly string[];
}

/**
 * Gathers a layer's polygons and lines by name, without their heights.
 * @throws {FormatError} if it has neither.
 */
export function drawingOf({ features, crs }: GisLayer, fileName: string): Drawing {
  const [polygons, lines] = [new Map<string, Polygon[]>(), new Map<string, Polyline[]>()];
  const flat = (path: Polyline): Polyline => path.map(([x, y]) => [x, y]);
  const add = <Part>(shapes: Map<string, Part[]>, name: string, part: Part): void => {
    if (!shapes.has(name)) shapes.set(name, []);
    shapes.get(name)?.push(part);
  };
  const leftOut = new Set<string>();
  for (const feature of features) {
    for (const rings of feature.polygons) add(polygons, feature.name, rings.map(flat));
    for (const path of feature.lines) add(lines, feature.name, flat(path));
    if (feature.points.length > 0) leftOut.add("points");
    else if (feature.polygons.length + feature.lines.length === 0) leftOut.add("features with no geometry");
  }
  if (polygons.size + lines.size === 0) throw new FormatError(fileName, "it has no polygons and no lines");
  const warnings = [...leftOut].map((what) => `${fileName}: its ${what} are not used`);
  return { polygons, lines, crs: crs ?? undefined, warnings };
}

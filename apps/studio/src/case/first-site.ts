// A first case for a site's layers and tables.

import { type GisFeature, type GisLayer, readLayers, readTable } from "@dualpore/io";
import type { Dropped } from "./incoming.ts";

export const LAYER_NAME = /\.((geo)?json|shp|gpkg)$/i;
export const TABLE_NAME = /\.(csv|tsv|txt|dat)$/i;
export const FIRST_LINE = "# A first case for this site: put your own values in.";
const LEVEL = /^(level|head)$/i;

interface Layer extends GisLayer {
  /** As a case names it. */
  readonly source: string;
}

/** A table or a layer that `each` can read. */
interface List {
  readonly source: string;
  readonly headings: readonly string[];
  /** Whether some point lacks a rate. */
  readonly lacksRates?: boolean;
  readonly rates: readonly unknown[];
  /** The heading of the rates, if it names a unit. */
  readonly ratesIn?: string;
}

type Ring = readonly ArrayLike<number>[];

const quote = JSON.stringify;

async function layersOf(files: readonly Dropped[]): Promise<Layer[]> {
  const readBeside = async (name: string): Promise<Uint8Array | undefined> =>
    files.find((file) => file.name === name)?.bytes;
  const layers: Layer[] = [];
  for (const { name, bytes } of files.filter(({ name }) => LAYER_NAME.test(name))) {
    const all = await readLayers(bytes, name, { readBeside });
    layers.push(...all.map((layer) => ({ ...layer, source: all.length > 1 ? `${name}#${layer.name}` : name })));
  }
  return layers;
}

function hasHeadings({ headings }: List, ...patterns: RegExp[]): boolean {
  return patterns.every((pattern) => headings.some((heading) => pattern.test(heading)));
}

/** The tables of places. Any other table waits for the case to name it. */
function tablesOf(files: readonly Dropped[]): List[] {
  return files.flatMap(({ name, bytes }) => {
    try {
      if (!TABLE_NAME.test(name)) return [];
      const { headings, fullHeadings, rows } = readTable(bytes, name, { expected: ["x"] });
      const k = headings.findIndex((heading) => /^rate$/i.test(heading));
      const ratesIn = fullHeadings[k] === headings[k] ? undefined : fullHeadings[k];
      const list = { source: name, headings, rates: rows.map(({ cells }) => cells[k]), ratesIn };
      return hasHeadings(list, /^(x|easting)$/i, /^(y|northing)$/i) ? [list] : [];
    } catch {
      return [];
    }
  });
}

function rateOf({ properties }: GisFeature): unknown {
  const [, rate] = Object.entries(properties).find(([key]) => /^rate$/i.test(key)) ?? [];
  return rate === "" || rate === null ? undefined : rate;
}

/** Lists of abstractions seldom have a sign. Only where some rate is negative does a positive one inject. */
function pumpingSign(rates: readonly unknown[]): string {
  return rates.some((rate) => Number(rate) < 0) ? "" : "-";
}

function listOf({ source, features }: Layer): List | undefined {
  const headings = Object.keys(features[0]?.properties ?? {});
  const rates = features.map(rateOf);
  const list = { source, headings, rates, lacksRates: rates.includes(undefined) };
  const isNamed = hasHeadings(list, /^(name|id|well|borehole)$/i);
  return isNamed && features.every(({ points }) => points.length === 1) ? list : undefined;
}

function encloses(ring: Ring, { 0: x, 1: y }: ArrayLike<number>): boolean {
  const crossings = ring.filter(({ 0: x1, 1: y1 }, i) => {
    const { 0: x0, 1: y0 } = ring.at(i - 1) as ArrayLike<number>;
    return y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
  });
  return crossings.length % 2 === 1;
}

function pointsOf({ polygons, lines, points }: GisFeature): Ring {
  return [polygons.flat(2), lines.flat(), points].flat();
}

function spanOf(points: Ring, axis: number): [low: number, high: number] {
  const sorted = Float64Array.from(points, (point) => point[axis]).sort();
  return [sorted[0], sorted[sorted.length - 1]];
}

/** The polygon whose name or file says that it bounds the site, or else the widest. */
function outlineOf(layers: readonly Layer[]): { layer: Layer; feature: GisFeature } | undefined {
  const candidates = layers.flatMap((layer) =>
    layer.features
      .filter(({ polygons }) => polygons.length > 0)
      .map((feature) => {
        const [low, high] = spanOf(pointsOf(feature), 0);
        const isCalled = /outline|boundary|domain|extent|aquifer|catchment/i.test(`${feature.name} ${layer.name}`);
        return { layer, feature, isCalled, width: high - low };
      }),
  );
  return candidates.sort((a, b) => Number(b.isCalled) - Number(a.isCalled) || b.width - a.width)[0];
}

/** A `.prj` file seldom gives its code, but it does name its zone of UTM. */
function codeOf({ crs }: Layer): string | undefined {
  const [, datum, zone, half] = /^PROJCS\["(ETRS|WGS)[^"]*UTM.Zone.(\d+)([NS])"/i.exec(crs ?? "") ?? [];
  if (datum) return `${(datum === "ETRS" ? 25800 : half === "S" ? 32700 : 32600) + Number(zone)}`;
  return /EPSG\W+(\d+)"?\]{0,2}\s*$/.exec(crs ?? "")?.[1];
}

/** Layers in other systems are moved into the outline's. A case needs lengths, so a site in degrees gets its zone of UTM. */
function crsLine({ layer, feature }: { layer: Layer; feature: GisFeature }, isMixed: boolean): string {
  if (!layer.looksLikeDegrees) return isMixed && codeOf(layer) ? `crs: EPSG:${codeOf(layer)}\n` : "";
  const { 0: east, 1: north } = pointsOf(feature)[0];
  return `crs: EPSG:${(north < 0 ? 32701 : 32601) + (Math.floor((east + 180) / 6) % 60)} # the site's zone of UTM\n`;
}

function section(key: string, rows: readonly string[]): string {
  return rows.length > 0 ? `\n${key}\n${rows.map((row) => `  ${row}\n`).join("")}` : "";
}

/** Each line is taken for a river, and each point for a well, or for a borehole if it has a level. Undefined without a polygon. */
export async function starterSite(files: readonly Dropped[]): Promise<string | undefined> {
  const layers = await layersOf(files);
  const outline = outlineOf(layers);
  if (!outline) return undefined;
  const rings = outline.feature.polygons.flat();
  const sharesSystem = (layer: Layer): boolean =>
    layer.looksLikeDegrees === outline.layer.looksLikeDegrees && (layer.crs ?? outline.layer.crs) === outline.layer.crs;
  const mayMeet = (layer: Layer, feature: GisFeature): boolean =>
    !sharesSystem(layer) ||
    [0, 1].every((axis) => {
      const [[low, high], [least, most]] = [spanOf(pointsOf(feature), axis), spanOf(rings.flat(), axis)];
      return low <= most && high >= least;
    });
  const named = (kind: "polygons" | "lines"): string[] => {
    const features = layers.flatMap((layer) => layer.features.filter((one) => one[kind].length && mayMeet(layer, one)));
    return [...new Set(features.map(({ name }) => quote(name)))];
  };
  const drawn = layers.filter(({ features }) => features.some((one) => one.polygons.length + one.lines.length > 0));
  const zone = named("polygons").find((name) => name !== quote(outline.feature.name));
  const rivers = named("lines").map((name) => `\n    ${name}: { line: ${name}, head: 0, conductance: 5 }`);

  const isInside = (at: ArrayLike<number>): boolean => rings.filter((ring) => encloses(ring, at)).length % 2 === 1;
  // `each` takes all of a layer, by name. Other points go into the case, which takes its own coordinates only.
  const typedIn = layers.filter((layer: Layer): boolean => {
    const list = listOf(layer);
    if (!sharesSystem(layer) || layer.looksLikeDegrees || (list && hasHeadings(list, LEVEL))) return false;
    return !list || !layer.features.every(({ points }) => points.every(isInside));
  });
  const lists = [
    ...layers.flatMap((layer) => (typedIn.includes(layer) ? [] : (listOf(layer) ?? []))),
    ...tablesOf(files),
  ];
  const column = ({ headings }: List, pattern: RegExp): string | undefined =>
    headings.find((heading) => pattern.test(heading))?.toLowerCase();
  const entry = ({ source }: List, keys: string): string => `${quote(source)}: { each: ${quote(source)}, ${keys} }`;
  const boreholes = lists
    .filter((list) => hasHeadings(list, LEVEL) && !hasHeadings(list, /^rate$/i))
    .map((list) => entry(list, `of: h1, value: ${column(list, LEVEL)}, sigma: 0.1`));
  const listed = lists
    .filter((list) => !hasHeadings(list, LEVEL) || hasHeadings(list, /^rate$/i))
    .map((list) =>
      hasHeadings(list, /^rate$/i) && !list.lacksRates
        ? entry(list, `radius: 0.2, rate: ${pumpingSign(list.rates)}rate`) +
          (list.ratesIn ? ` # ${quote(list.ratesIn)} is read as m³/d: multiply it if it is not` : "")
        : `${entry(list, "radius: 0.2, rate: 0")} # not all of them have a rate`,
    );
  const points = typedIn.flatMap(({ features }) => features.flatMap((one) => one.points.map((at) => ({ ...one, at }))));
  const sign = pumpingSign(points.map(rateOf));
  const loose = points.map(({ at, ...feature }, i) => {
    const { name } = feature;
    const label = points.some((other, j) => j !== i && other.name === name) ? `${name} ${i + 1}` : name;
    const rate = rateOf(feature) ?? 0;
    const signed = Number(rate) > 0 ? sign + Number(rate) : quote(rate);
    const row = `${quote(label)}: { at: [${at[0]}, ${at[1]}], radius: 0.2, rate: ${signed} }`;
    return isInside(at) ? row : `# ${row} lies outside`;
  });
  const wells = [...listed, ...loose];
  const hasWells = wells.some((row) => !row.startsWith("#"));

  return `${FIRST_LINE}
units: { length: m, time: d }
${crsLine(outline, !layers.every(sharesSystem))}parameters:
  K: 10

mesh:
  shapes: [${drawn.map(({ source }) => quote(source)).join(", ")}]
  outline: ${quote(outline.feature.name)}

thickness: 20

macro:
  conductivity: K${zone ? `\n  # conductivity: { regions: { ${zone}: 1, rest: K } }` : ""}
  recharge: 0.0005
  ${rivers.length > 0 ? `leakage: # each line is taken for a river${rivers.join("")}` : "boundary:\n    rest: { head: 0 }"}
${section(hasWells ? "wells: # a negative rate pumps" : "# wells:", wells)}${section("observations:", boreholes)}${
  boreholes.length > 0 ? "fit: { parameters: [K] }\n" : ""
}`;
}

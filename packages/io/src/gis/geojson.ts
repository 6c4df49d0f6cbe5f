import { FormatError } from "../errors.ts";
import { decodeText } from "../text.ts";
import { type Drawing, drawingOf, layerOf, objectOf, type RawLayer, stemOf } from "./layer.ts";

const IN_DEGREES = /CRS:?(84|83|27)|EPSG\W+([\d.]+\W+)?4\d{3}$/i;
const WEB_MERCATOR = /EPSG\W+([\d.]+\W+)?(3857|900913)$/i;
const PROJECT = "Save the layer in a projected system, such as its UTM zone (in QGIS: Export, Save Features As, CRS)";

function parse(bytes: Uint8Array, fileName: string): Readonly<Record<string, unknown>> {
  const text = decodeText(bytes, fileName);
  try {
    return objectOf(JSON.parse(text));
  } catch (cause) {
    const { message } = cause as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    const reason = /^\s*\{/.test(text)
      ? `this is not sound JSON: ${message.replace(/\s+/g, " ")}`
      : "this is not GeoJSON, which starts with {; a GIS can export a layer as that";
    throw new FormatError(fileName, reason, { line, cause });
  }
}

export function geoJsonLayer(bytes: Uint8Array, fileName: string): RawLayer {
  const root = parse(bytes, fileName);
  const features =
    root.type === "FeatureCollection" ? root.features : [root.type === "Feature" ? root : { geometry: root }];
  if (!Array.isArray(features)) throw new FormatError(fileName, 'a FeatureCollection needs a list of "features"');
  const { name, code } = objectOf(objectOf(root.crs).properties);
  const crs = typeof name === "string" ? name : code ? `EPSG:${code}` : undefined;
  return { name: stemOf(fileName), features, crs: root.crs === null ? null : crs };
}

/**
 * Reads the polygons and lines of a GeoJSON file, without their heights. A feature goes by its `property`; one that lacks
 * it goes by the file's name, as a layer does. It knows only the commonest codes of systems in degrees.
 * @throws {FormatError} for a fault in the file, or for coordinates in degrees.
 */
export function readGeoJson(bytes: Uint8Array, fileName: string = "GeoJSON", property: string = "name"): Drawing {
  const layer = layerOf(geoJsonLayer(bytes, fileName), fileName, property);
  const drawing = drawingOf(layer, fileName);
  const points = [...[...drawing.polygons.values()].flat(3), ...[...drawing.lines.values()].flat(2)];
  const inRange = points.every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90);
  if (layer.looksLikeDegrees || (inRange && IN_DEGREES.test(layer.crs ?? "")))
    throw new FormatError(
      fileName,
      `its coordinates, such as (${points[0]?.join(", ")}), are longitude and latitude, and a mesh needs lengths. ` +
        `${PROJECT}. If they are lengths already, give the file "crs": null`,
    );
  if (!WEB_MERCATOR.test(layer.crs ?? "")) return drawing;
  const warning = `${fileName} is in Web Mercator, whose lengths are too long away from the equator. ${PROJECT}`;
  return { ...drawing, warnings: [...drawing.warnings, warning] };
}

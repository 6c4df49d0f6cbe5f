import { FormatError } from "../errors.ts";
import { geoJsonLayer } from "./geojson.ts";
import { geoPackageLayers } from "./geopackage.ts";
import { type GisLayer, layerOf, type RawLayer } from "./layer.ts";
import { shapefileLayer } from "./shapefile.ts";

/** Options of `readLayers`. */
export interface LayerOptions {
  /** The property that names a feature. Default: `name`. */
  readonly nameProperty?: string;
  /** The one layer of a GeoPackage to read. Default: all. */
  readonly layer?: string;
  /** Gives a file that goes with this one, such as a shapefile's `.dbf`, or undefined if there is none. */
  readonly readBeside?: (fileName: string) => Promise<Uint8Array | undefined>;
}

async function rawLayers(bytes: Uint8Array, fileName: string, options: LayerOptions): Promise<RawLayer[]> {
  const { layer, readBeside = async () => undefined } = options;
  if (/\.shp$/i.test(fileName)) return [await shapefileLayer(bytes, fileName, readBeside)];
  if (/\.(dbf|shx|prj|cpg)$/i.test(fileName)) throw new FormatError(fileName, "a shapefile goes by its .shp file");
  if (/\.zip$/i.test(fileName)) throw new FormatError(fileName, "unpack it, and name the .shp file that it holds");
  if (!/\.gpkg$/i.test(fileName)) return [geoJsonLayer(bytes, fileName)];
  if ((await readBeside(`${fileName}-wal`))?.length)
    throw new FormatError(fileName, "its latest changes are still in its -wal file; close it in your GIS");
  return geoPackageLayers(bytes, fileName, layer);
}

/**
 * Reads a shapefile (`.shp`), a GeoPackage (`.gpkg`) or else GeoJSON, in its own coordinates.
 * @throws {FormatError} for any fault in the file.
 */
export async function readLayers(bytes: Uint8Array, fileName: string, options: LayerOptions = {}): Promise<GisLayer[]> {
  const layers = await rawLayers(bytes, fileName, options);
  return layers.map((layer) => layerOf(layer, fileName, options.nameProperty ?? "name"));
}

import type { GeoTIFF, GeoTIFFImage } from "geotiff";
import { FormatError, parsing } from "../errors.ts";
import { isMissing, type Raster, rasterOf } from "./raster.ts";

/** A GeoTIFF's grid, in its own coordinates. */
export interface GeoTiff extends Raster {
  /** Its coordinate system: an EPSG code, WKT, or a definition in PROJ's words. */
  readonly crs?: string;
}

const MOST_CELLS: number = 100_000_000;
const USER_DEFINED: number = 32767;
const GEOGRAPHIC: number = 2;
const METRE: number = 9001;
const PIXEL_IS_POINT: number = 2;
const MASK: number = 4;

async function systemOf(image: GeoTIFFImage): Promise<string | undefined> {
  const keys = image.getGeoKeys() ?? {};
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: projected, ProjLinearUnitsGeoKey: unit = METRE } = keys;
  const code = projected ?? (model === GEOGRAPHIC ? keys.GeographicTypeGeoKey : undefined);
  const wkt = /ESRI PE String = (.*\])/.exec(`${keys.PCSCitationGeoKey} ${keys.GTCitationGeoKey}`)?.[1];
  if (!code || (code === USER_DEFINED && wkt)) return wkt;
  const { toProj4 } = await import("geotiff-geokeys-to-proj4");
  // A unit that is given beside a code overrules the code's own.
  const isInMetres = !toProj4({ ProjectedCSTypeGeoKey: code }).proj4.includes("to_meter");
  if (code !== USER_DEFINED && (!projected || unit === METRE || !isInMetres)) return `EPSG:${code}`;
  const { proj4, isGCS, conversionParameters } = toProj4(keys as Parameters<typeof toProj4>[0]);
  return isGCS || proj4.includes("to_meter") ? proj4 : `${proj4} +to_meter=${conversionParameters.x}`;
}

/** The library would make what it could of the rest. */
async function isCutShort(image: GeoTIFFImage, length: number): Promise<boolean> {
  const [tags, block] = [image.getFileDirectory(), image.isTiled ? "Tile" : "Strip"] as const;
  const [starts = [], sizes = []] = [
    await tags.loadValue(`${block}Offsets`),
    await tags.loadValue(`${block}ByteCounts`),
  ];
  return Array.from(starts).some((start, k) => Number(start) + Number(sizes[k]) > length);
}

/** The outer corner of the first cell, and the steps to the next column and the next row. */
function placeOf(image: GeoTIFFImage, refuse: (reason: string) => never): { corner: number[]; steps: number[] } {
  const tags = image.getFileDirectory();
  const [matrix, tie, scale] = [
    tags.getValue("ModelTransformation"),
    tags.getValue("ModelTiepoint"),
    tags.getValue("ModelPixelScale"),
  ];
  const advice = "in QGIS, Raster, Projections, Warp writes a GeoTIFF that serves";
  if (matrix?.[1] || matrix?.[4]) refuse(`its rows do not run from west to east; ${advice}`);
  const [x, dx, y, dy] = matrix
    ? [matrix[3], matrix[0], matrix[7], matrix[5]]
    : tie && scale
      ? [tie[3] - tie[0] * scale[0], scale[0], tie[4] + tie[1] * scale[1], -scale[1]]
      : refuse(`it does not say where it lies, and a world file is not read; ${advice}`);
  if (!(Number.isFinite(x + y + dx + dy) && dx > 0 && dy !== 0)) refuse(`its cells measure ${dx} by ${-dy}; ${advice}`);
  const back = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  return { corner: [x - back * dx, y - back * dy], steps: [dx, dy] };
}

async function bandOf(image: GeoTIFFImage): Promise<ArrayLike<number>> {
  return (await image.readRasters({ samples: [0] }))[0];
}

/** A further image may mark the cells that have data. */
async function maskOf(file: GeoTIFF): Promise<ArrayLike<number> | undefined> {
  const second = await file.getImage(1).catch(() => undefined);
  return second?.getFileDirectory().getValue("NewSubfileType") === MASK ? bandOf(second) : undefined;
}

/**
 * Reads a GeoTIFF of one band, with its own scale and offset applied.
 * @throws {FormatError} for any fault in the file, or if it has over 100 million cells.
 */
export async function readGeoTiff(bytes: Uint8Array, fileName: string = "GeoTIFF"): Promise<GeoTiff> {
  const { fromArrayBuffer } = await import("geotiff");
  const refuse = (reason: string): never => {
    throw new FormatError(fileName, reason);
  };
  return parsing(fileName, "GeoTIFF of a kind that can be read", async () => {
    const file = await fromArrayBuffer(new Uint8Array(bytes).buffer);
    const image = await file.getImage();
    const [columns, rows, bands] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
    if (bands !== 1) refuse(`it has ${bands} bands; save the one that is meant in a file of its own`);
    if (columns * rows > MOST_CELLS)
      refuse(`its ${columns} × ${rows} cells are above the limit of 100 million; clip it to the site`);
    if (await isCutShort(image, bytes.length)) refuse("it is cut short");
    const { corner, steps } = placeOf(image, refuse);
    const [values, mask] = [await bandOf(image), await maskOf(file)];
    const { SCALE = 1, OFFSET = 0 } = (await image.getGDALMetadata(0)) ?? {};
    const [scale, offset, noData] = [Number(SCALE), Number(OFFSET), image.getGDALNoData() ?? -9999];
    const runsSouth = steps[1] < 0;
    const read = (column: number, row: number): number => {
      const at = (runsSouth ? row : rows - 1 - row) * columns + column;
      return isMissing(values[at], noData) || mask?.[at] === 0 ? Number.NaN : values[at] * scale + offset;
    };
    const min = [corner[0], corner[1] + (runsSouth ? rows * steps[1] : 0)];
    return { ...rasterOf(read, [columns, rows], min, steps.map(Math.abs)), crs: await systemOf(image) };
  });
}

/** Square cells, in rows from the north. A cell without a value holds NaN. */
export interface MapGrid {
  readonly values: Float32Array;
  readonly columns: number;
  /** Its north-west corner. */
  readonly corner: readonly number[];
  readonly cellSize: number;
  /** The EPSG code of its projected system. */
  readonly epsg?: number;
}

/** Loads the library that writes GeoTIFFs, and gives a function that makes the bytes of one. */
export async function geoTiffWriter(): Promise<(grid: MapGrid) => Uint8Array> {
  const { writeArrayBuffer } = await import("geotiff");
  return ({ values, columns, corner, cellSize, epsg }) =>
    new Uint8Array(
      writeArrayBuffer(values, {
        width: columns,
        height: values.length / columns,
        ModelPixelScale: [cellSize, cellSize, 0],
        ModelTiepoint: [0, 0, 0, corner[0], corner[1], 0],
        GDAL_NODATA: "nan",
        GTModelTypeGeoKey: epsg && 1,
        GTRasterTypeGeoKey: 1,
        // Without this key, even if it is undefined, the library would spread the grid over the globe.
        ProjectedCSTypeGeoKey: epsg,
      }),
    );
}

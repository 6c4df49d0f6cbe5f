import { FormatError, quote } from "../errors.ts";
import { decodeText } from "../text.ts";

/** Values on a regular grid over a map. Up to a cell beyond its data, the nearest values stand in; further off there is NaN. */
export interface Raster {
  /** Its south-west and north-east corners. */
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] };
  /** The value of the grid's cell that holds a point. */
  cellValue(x: number, y: number): number;
  /** Bilinear between the cells' centres. */
  interpolate(x: number, y: number): number;
}

const KEYS = /^(ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|d[xy]|nodata(_value)?)$/i;
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?$/i;
const NO_DATA = /^([+-]?(nan|inf(inity)?|1\.#(inf|ind|qnan)0*)|null|\*)$/i;

/** Programs write the mark for no data with fewer digits in a header than below it. */
export function isMissing(value: number, mark: number): boolean {
  return Math.fround(value) === Math.fround(mark) || !(Math.abs(value) < 1e38);
}

/** `read` gives a cell's value or NaN, by its column from the west and its row from the north. */
export function rasterOf(
  read: (column: number, row: number) => number,
  [columns, rows]: readonly number[],
  min: readonly number[],
  [dx, dy]: readonly number[],
): Raster {
  const max = [min[0] + columns * dx, min[1] + rows * dy];
  const at = (i: number, j: number): number => (i >= 0 && i < columns && j >= 0 && j < rows ? read(i, j) : Number.NaN);
  /** In columns and rows, from the first cell's centre. */
  const place = (x: number, y: number): number[] => [(x - min[0]) / dx - 0.5, (max[1] - y) / dy - 0.5];
  const cellValue = (x: number, y: number): number => {
    const [u, v] = place(x, y);
    let [value, least] = [Number.NaN, Infinity];
    for (let k = 0; k < 9; k++) {
      const [i, j] = [Math.round(u) + (k % 3) - 1, Math.round(v) + Math.floor(k / 3) - 1];
      const square = (i - u) ** 2 + (j - v) ** 2;
      if (square < least && !Number.isNaN(at(i, j))) [value, least] = [at(i, j), square];
    }
    return value;
  };
  const interpolate = (x: number, y: number): number => {
    const [u, v] = place(x, y);
    let [sum, total] = [0, 0];
    for (let k = 0; k < 4; k++) {
      const [i, j] = [Math.floor(u) + (k % 2), Math.floor(v) + (k >> 1)];
      const weight = (1 - Math.abs(i - u)) * (1 - Math.abs(j - v));
      if (!Number.isNaN(at(i, j))) [sum, total] = [sum + weight * at(i, j), total + weight];
    }
    return total > 0 ? sum / total : cellValue(x, y);
  };
  return { bounds: { min, max }, cellValue, interpolate };
}

/**
 * Reads an ESRI ASCII grid (`.asc`).
 * @throws {FormatError} for any fault in the file.
 */
export function readRaster(bytes: Uint8Array, fileName: string = "grid"): Raster {
  // DOS ends a file with Ctrl-Z.
  const text = decodeText(bytes, fileName).split("\x1a")[0];
  const words = text.matchAll(/\S+/g);
  let word: RegExpExecArray | undefined = words.next().value;
  const refuse = (reason: string): never => {
    throw new FormatError(fileName, reason, { line: word && text.slice(0, word.index).split(/\r\n?|\n/).length });
  };
  const number = (): number => {
    const [spelt = ""] = word ?? [];
    const value = NUMBER.test(spelt) ? Number(spelt.replace(",", ".").replace(/d/i, "e")) : Number.NaN;
    if (!Number.isFinite(value) && !NO_DATA.test(spelt)) refuse(`${quote(spelt)} is not a number`);
    word = words.next().value;
    return value;
  };
  const header = new Map<string, number>();
  while (word && KEYS.test(word[0])) {
    const key = word[0].toLowerCase().replace("centre", "center").replace("_value", "");
    if (header.has(key)) refuse(`${word[0]} is given twice`);
    word = words.next().value;
    header.set(key, number());
  }
  if (header.size === 0)
    refuse('this is not an ESRI ASCII grid, which starts with "ncols"; a GIS can export a raster as that');
  const given = (...keys: string[]): number =>
    keys.map((key) => header.get(key)).find(Number.isFinite) ?? refuse(`the header lacks ${keys.join(" or ")}`);
  const [columns, rows] = [given("ncols"), given("nrows")];
  const steps = [given("cellsize", "dx"), given("cellsize", "dy")];
  const min = ["xll", "yll"].map(
    (key, axis) => given(`${key}corner`, `${key}center`) - (header.has(`${key}corner`) ? 0 : steps[axis] / 2),
  );
  if (![columns, rows].every((count) => Number.isInteger(count) && count > 0) || Math.min(...steps) <= 0)
    throw new FormatError(fileName, "ncols and nrows must be whole and positive, and cellsize positive");
  const noData = header.get("nodata") ?? -9999;
  const values = new Float64Array(Math.min(columns * rows, text.length));
  const promised = `ncols and nrows promise ${columns} × ${rows} values`;
  for (let count = 0; count < columns * rows; count++) {
    if (!word) refuse(`${promised}, but the file ends after ${count}`);
    const value = number();
    values[count] = isMissing(value, noData) ? Number.NaN : value;
  }
  if (word) refuse(`${promised}, but there are more`);
  return rasterOf((i, j) => values[j * columns + i], [columns, rows], min, steps);
}

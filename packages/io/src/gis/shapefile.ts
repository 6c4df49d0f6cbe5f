import { FormatError, parsing } from "../errors.ts";
import { decodeText } from "../text.ts";
import { type RawLayer, stemOf } from "./layer.ts";

type Row = Record<string, unknown>;

interface Parsers {
  parseShp(shp: Uint8Array): unknown[];
  parseDbf(dbf: Uint8Array, encoding: string): Row[];
}

const FILE_CODE: number = 9994;
/** A row of a .dbf file starts with this byte once it is deleted. */
const DELETED: number = 0x2a;
/** An empty date is written as 00000000, and parsed as this. */
const NO_DATE: string = "1899-11-30";

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** An empty number is parsed as NaN, and a date as its midnight by the local clock. */
function plain(value: unknown): unknown {
  if (value === "" || Number.isNaN(value instanceof Date ? value.getTime() : value)) return null;
  if (!(value instanceof Date)) return value;
  const date = new Date(Date.UTC(value.getFullYear(), value.getMonth(), value.getDate())).toISOString().slice(0, 10);
  return date === NO_DATE ? null : date;
}

/** Each row, or undefined for one that is deleted. Without a .cpg file, text that is not UTF-8 is Windows-1252. */
function rowsOf({ parseDbf }: Parsers, dbf: Uint8Array, codePage: string): (Row | undefined)[] {
  const [count, start, length] = [
    viewOf(dbf).getUint32(4, true),
    ...[8, 10].map((at) => viewOf(dbf).getUint16(at, true)),
  ];
  if (length === 0 || start + count * length > dbf.length) throw new Error("its .dbf file is cut short");
  const first = parseDbf(dbf, codePage.replace(/^8859-?/, "ISO-8859-") || "utf-8");
  const rows = JSON.stringify(first).includes("\ufffd") ? parseDbf(dbf, "windows-1252") : first;
  return rows.map((row, at) =>
    dbf[start + at * length] === DELETED
      ? undefined
      : Object.fromEntries(Object.entries(row).map(([key, value]) => [key, plain(value)])),
  );
}

export async function shapefileLayer(
  shp: Uint8Array,
  fileName: string,
  readBeside: (fileName: string) => Promise<Uint8Array | undefined>,
): Promise<RawLayer> {
  const stem = fileName.slice(0, -3);
  const beside = async (ending: string): Promise<Uint8Array | undefined> =>
    (await readBeside(stem + ending)) ?? readBeside(stem + ending.toUpperCase());
  const [dbf, prj, cpg] = [await beside("dbf"), await beside("prj"), await beside("cpg")];
  const textOf = (bytes: Uint8Array | undefined): string => (bytes ? decodeText(bytes, fileName).trim() : "");
  if (!dbf) throw new FormatError(fileName, `its names and properties are in ${stem}dbf, which is missing`);
  // @ts-expect-error The library has no types.
  const parsers: Parsers = await import("shpjs");
  return parsing(fileName, "shapefile", async () => {
    if (viewOf(shp).getInt32(0) !== FILE_CODE) throw new Error("it does not start as one");
    if (2 * viewOf(shp).getInt32(24) > shp.length) throw new Error("it is cut short");
    const [shapes, rows] = [parsers.parseShp(shp), rowsOf(parsers, dbf, textOf(cpg))];
    if (shapes.length !== rows.length)
      throw new FormatError(fileName, `it has ${shapes.length} shapes, but its .dbf file has ${rows.length} rows`);
    const features = rows.flatMap((properties, at) => (properties ? [{ properties, geometry: shapes[at] }] : []));
    return { name: stemOf(fileName), features, crs: textOf(prj) || undefined };
  });
}

import { FormatError, parsing, quote } from "../errors.ts";
import type { RawLayer } from "./layer.ts";
import { geometryOf } from "./wkb.ts";

interface Database {
  exec(query: string): { columns: string[]; values: unknown[][] }[];
  close(): void;
}

type Sqlite = { default(): Promise<{ Database: new (bytes: Uint8Array) => Database }> };
type Listed = [name: string, column: string, id: number, authority: string, code: number, definition: string];

const LAYERS: string = `SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
  FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name`;

/** The number −1 stands for lengths in no system, and 0 or a name that starts with "Undefined" for none that is known. */
function systemOf([, , id, authority, code, definition]: Listed): RawLayer["crs"] {
  if (id === -1) return null;
  if (/^epsg$/i.test(authority)) return `EPSG:${code}`;
  return id === 0 || !definition || /^(\w+\[")?undefined/i.test(definition) ? undefined : definition;
}

function layerIn(database: Database, listed: Listed, fileName: string): RawLayer {
  const [name, column] = listed;
  const [{ columns = [], values = [] } = {}] = database.exec(`SELECT * FROM "${name.replaceAll('"', '""')}"`);
  const shape = columns.findIndex((each) => each.toLowerCase() === column.toLowerCase());
  const features = values.map((row, index) => {
    const refuse = (): never => {
      const advice = "in QGIS, save the layer again with a geometry type of LineString or Polygon";
      throw new FormatError(fileName, `feature ${index + 1} of ${quote(name)} is of a type with curves; ${advice}`);
    };
    return {
      properties: Object.fromEntries(columns.flatMap((key, at) => (at === shape ? [] : [[key, row[at]]]))),
      geometry: row[shape] === null ? null : geometryOf(row[shape] as Uint8Array, refuse),
    };
  });
  return { name, features, crs: systemOf(listed) };
}

export async function geoPackageLayers(bytes: Uint8Array, fileName: string, wanted?: string): Promise<RawLayer[]> {
  // @ts-expect-error This build, which holds its own WebAssembly, has no types.
  const sqlite: Sqlite = await import("sql.js/dist/sql-wasm-inline.js");
  const { Database } = await sqlite.default();
  return parsing(fileName, "GeoPackage of features", async () => {
    // SQLite may write to the bytes that it is given.
    const database = new Database(new Uint8Array(bytes));
    try {
      const all = (database.exec(LAYERS)[0]?.values ?? []) as Listed[];
      const chosen = all.filter(([name]) => name.toLowerCase() === (wanted ?? name).toLowerCase());
      if (all.length === 0) throw new FormatError(fileName, "it has no layer of features");
      if (chosen.length > 0) return chosen.map((listed) => layerIn(database, listed, fileName));
      const names = all.map(([name]) => quote(name)).join(", ");
      throw new FormatError(fileName, `it has no layer ${quote(`${wanted}`)}, only ${names}`);
    } finally {
      database.close();
    }
  });
}

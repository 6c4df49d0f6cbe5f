// What dropped files are, and what can be done with those that the case does not name.

import { decodeText, readGeoJson, readGmsh } from "@dualpore/io";
import { MOST_CASE_BYTES } from "./link.ts";
import { starterCase, starterSite } from "./starter.ts";

const CASE_NAME = /\.(ya?ml|json)$/i;
const MESH_NAME = /\.msh$/i;
const DRAWING_NAME = /\.(geo)?json$/i;
const SIDECAR = /\.(dbf|shx|prj|cpg)$/i;
export const TABLE_NAME = /\.(csv|tsv|txt|dat)$/i;

/** A copy, as a browser refuses to read a file that has changed on disk since it was chosen. */
export interface Dropped {
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface Opened {
  readonly name: string;
  readonly text: string;
  /** Whether it should be looked at before it is solved. */
  readonly waits?: boolean;
}

/** GeoJSON is often saved as `.json`. */
function isCase({ name, bytes }: Dropped): boolean {
  if (!CASE_NAME.test(name)) return false;
  const start = decodeText(bytes.subarray(0, 4096), name);
  return !DRAWING_NAME.test(name) || !/"type"\s*:\s*"(Feature|(Multi)?Polygon)/.test(start);
}

/** The case among some files, if there is one, and the others. */
export async function sorted(files: readonly File[]): Promise<{ chosen?: Opened; others: Dropped[] }> {
  const all = await Promise.all(
    files.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
  const [chosen, second] = all.filter(isCase);
  if (second) throw new Error("Open one case at a time, with the files that it names.");
  if (chosen?.bytes.length > MOST_CASE_BYTES) throw new Error(`${chosen.name} is too large to be a case.`);
  return {
    chosen: chosen && { name: chosen.name, text: decodeText(chosen.bytes, chosen.name) },
    others: all.filter((file) => file !== chosen),
  };
}

function isNamed(name: string, text: string): boolean {
  return text.split(name).some((after, at, parts) => at > 0 && !/^[\w.]/.test(after) && !/[\w.-]$/.test(parts[at - 1]));
}

/** Whether a case may read a file. A deck names others by itself, and a shapefile has others beside it. */
export function isUsed(name: string, text: string): boolean {
  if (SIDECAR.test(name) && text.includes(name.replace(SIDECAR, "."))) return true;
  return isNamed(name, text) || (/\bgrdecl"? *:/.test(text) && !ADVICE.some(([pattern]) => pattern.test(name)));
}

/** A case for a mesh or for a site's drawings, unless the present one names them. */
export function firstCase(files: readonly Dropped[], present: string): Opened | undefined {
  const mesh = files.find(({ name }) => MESH_NAME.test(name) && !isNamed(name, present));
  if (mesh)
    return {
      name: mesh.name.replace(MESH_NAME, ".yaml"),
      text: starterCase(mesh.name, readGmsh(mesh.bytes, mesh.name)),
    };
  // A site of the user's is none of an example's, whatever its file is called.
  const drawings = files.filter(({ name }) => DRAWING_NAME.test(name));
  if (drawings.length === 0) return undefined;
  const text = starterSite(new Map(drawings.map(({ name, bytes }) => [name, readGeoJson(bytes, name)])));
  return { name: drawings[0].name.replace(DRAWING_NAME, ".yaml"), text, waits: true };
}

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /\.geo$/i,
    "FILE is a script for Gmsh, which the studio cannot run. Mesh it with Gmsh and drop the .msh file, or draw the site in the case as mesh: { outline: … }.",
  ],
  [/\.(kml|kmz|dxf)$/i, "The studio cannot read FILE. Export its layers from your GIS as a GeoPackage."],
  [SIDECAR, "FILE goes with a shapefile or a grid. Drop them together, and name that one, as in mesh: { shapes: … }."],
  [/\.(shp|gpkg|(geo)?json)$/i, "The case does not use FILE yet. Name it as mesh: { shapes: FILE }."],
  [MESH_NAME, "The case does not use FILE yet. Name it as mesh: { file: FILE }."],
  [
    /\.(asc|tiff?)$/i,
    "The case does not use FILE yet. Give { raster: FILE } as a coefficient, or as a surface of its layers.",
  ],
];

/** What to tell the user of a file that the case does not use. */
export function adviceOn(name: string): string {
  const [, advice = "The case does not use FILE yet. It may now name it."] =
    ADVICE.find(([pattern]) => pattern.test(name)) ?? [];
  return advice.split("FILE").join(name);
}

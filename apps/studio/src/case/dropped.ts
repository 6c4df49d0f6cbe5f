// What dropped files are, and what can be done with those that the case does not name.

import { decodeText, readGmsh } from "@dualpore/io";
import { baseName, stemOf } from "../paths.ts";
import { FIRST_LINE, LAYER_NAME, starterSite, TABLE_NAME } from "./first-site.ts";
import type { Dropped } from "./incoming.ts";
import { MOST_CASE_BYTES } from "./link.ts";
import type { Files } from "./projects.ts";
import { starterCase } from "./starter.ts";

const CASE_NAME = /\.(ya?ml|json)$/i;
const MESH_NAME = /\.msh$/i;
const DRAWING_NAME = /\.(geo)?json$/i;
const SIDECAR = /\.(dbf|shx|prj|cpg)$/i;
const MOST_NAMED = 6;

export interface Opened {
  readonly name: string;
  readonly text: string;
  /** Whether it should be looked at before it is solved. */
  readonly waits?: boolean;
}

/** GeoJSON is often saved as `.json`, and a folder may hold YAML and JSON of any kind. */
function isCase({ name, bytes }: Dropped): boolean {
  if (!CASE_NAME.test(name)) return false;
  const text = decodeText(bytes.subarray(0, MOST_CASE_BYTES), name);
  if (DRAWING_NAME.test(name) && /"type"\s*:\s*"(Feature|(Multi)?Polygon)/.test(text)) return false;
  return !name.includes("/") || /(^|[{,"])mesh"?\s*:/m.test(text);
}

/** The cases among some files, and the others. Where there is no case to give them paths, those go by their names. */
export function sorted(all: readonly Dropped[]): { cases: Opened[]; others: Dropped[] } {
  const found = all.filter(isCase).sort((a, b) => a.name.localeCompare(b.name));
  const cases = found.map(({ name, bytes }: Dropped): Opened => {
    if (bytes.length > MOST_CASE_BYTES) throw new Error(`${name} is too large to be a case.`);
    return { name, text: decodeText(bytes, name).replace(/\r\n?/g, "\n") };
  });
  const others = all.filter((file) => !found.includes(file));
  return {
    cases,
    others: cases.length > 0 ? others : others.map(({ name, bytes }) => ({ name: baseName(name), bytes })),
  };
}

export function filesOf(dropped: readonly Dropped[]): Files {
  const files = new Map<string, Blob>();
  for (const { name, bytes } of dropped) {
    if (files.has(name))
      throw new Error(`Two of these files are called ${name}. Open them with their case, in a folder.`);
    files.set(name, new Blob([bytes]));
  }
  return files;
}

/** A project's files with some more, each of which takes the place of the one that has its name. */
export function withFiles(files: Files, added: Files): Files {
  const all = new Map(files);
  for (const [name, file] of added) {
    const [path = name, other] = [...files.keys()].filter((each) => baseName(each) === name);
    if (other) throw new Error(`This may be ${path} or ${other}. Put it in its folder, and open that again.`);
    all.set(path, file);
  }
  return all;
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
export async function firstCase(files: readonly Dropped[], present: string): Promise<Opened | undefined> {
  const mesh = files.find(({ name }) => MESH_NAME.test(name) && !isNamed(name, present));
  if (mesh)
    return {
      name: mesh.name.replace(MESH_NAME, ".yaml"),
      text: starterCase(mesh.name, readGmsh(mesh.bytes, mesh.name)),
    };
  // A site of the user's is none of an example's, whatever its file is called.
  const text = await starterSite(files);
  const layer = files.find(({ name }) => LAYER_NAME.test(name));
  return text && layer ? { name: `${stemOf(layer.name)}.yaml`, text, waits: true } : undefined;
}

/** A site's first case that has not been edited is written again when more files come, as layers often do one by one. */
export async function grownCase(text: string, before: Files, after: Files): Promise<string | undefined> {
  const caseFor = async (files: Files): Promise<string | undefined> =>
    starterSite(
      await Promise.all(
        Array.from(files, async ([name, blob]) => ({ name, bytes: new Uint8Array(await blob.arrayBuffer()) })),
      ),
    );
  if (!text.startsWith(FIRST_LINE) || text !== (await caseFor(before))) return undefined;
  return caseFor(after);
}

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /\.geo$/i,
    "FILE is a script for Gmsh, which the studio cannot run. Mesh it with Gmsh and drop the .msh file, or draw the site in the case as mesh: { outline: … }.",
  ],
  [/\.(kml|kmz|dxf)$/i, "The studio cannot read FILE. Export its layers from your GIS as a GeoPackage."],
  [SIDECAR, "FILE goes with a shapefile or a grid. Drop them together, and name that one, as in mesh: { shapes: … }."],
  [
    /\.(shp|gpkg|(geo)?json)$/i,
    "The case does not use FILE yet. Name it as mesh: { shapes: FILE }, or as a well's each: FILE. For a first case, press New and drop it with the outline.",
  ],
  [
    TABLE_NAME,
    "The case does not use FILE yet. Give a list of wells or boreholes as each: FILE, rain or rates as series: FILE under parameters, or measurements as an observation's file: FILE.",
  ],
  [MESH_NAME, "The case does not use FILE yet. Name it as mesh: { file: FILE }."],
  [
    /\.(asc|tiff?)$/i,
    "The case does not use FILE yet. Give { raster: FILE } as a coefficient, or as a surface of its layers.",
  ],
];

/** What to tell the user of the files that the case does not use. */
export function adviceOn([name, ...others]: readonly string[]): string {
  const [, advice = "The case does not use FILE yet. It may now name it."] =
    ADVICE.find(([pattern]) => pattern.test(name)) ?? [];
  const more = others.length > MOST_NAMED ? `${others.length} other files` : others.join(", ");
  return advice.split("FILE").join(name) + (more && ` Nor does the case use ${more}.`);
}

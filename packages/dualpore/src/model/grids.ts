import { decodeText, type GridSize, readGrdecl } from "@dualpore/io";
import { Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import type { GridProperty } from "../input/values.ts";
import type { Checker } from "./checker.ts";

/** The values of each grid property of a case, scaled. One that could not be read is missing. */
export type Grids = ReadonlyMap<GridProperty, Float64Array>;

export function isGridProperty(value: object): value is GridProperty {
  return "grdecl" in value && typeof value.grdecl === "string";
}

function* gridProperties(value: unknown, path: CasePath): Iterable<[GridProperty, CasePath]> {
  if (typeof value !== "object" || value === null || value instanceof Expression || path[0] === "parameters") return;
  if (isGridProperty(value)) yield [value, path];
  else {
    for (const [key, child] of Object.entries(value)) {
      yield* gridProperties(child, [...path, Array.isArray(value) ? Number(key) : key]);
    }
  }
}

/** Reads every grid property in a case, wherever it stands, and each file once. */
export async function readGrids(spec: object, checker: Checker): Promise<Grids> {
  const texts = new Map<string, string | undefined>();
  const grids = new Map<GridProperty, Float64Array>();
  for (const [property, path] of gridProperties(spec, [])) {
    const { grdecl: fileName, keyword, scale = 1 } = property;
    const at = [...path, "grdecl"];
    if (!texts.has(fileName)) {
      const bytes = await checker.read(fileName, at);
      texts.set(fileName, bytes && checker.attempt(at, () => decodeText(bytes, fileName)));
    }
    const text = texts.get(fileName);
    if (text === undefined) continue;
    const options = { grid: gridSize(property), fileName };
    const values = checker.attempt(at, () => readGrdecl(text, keyword, options));
    const scaled = values?.map((value) => value * scale);
    if (scaled) grids.set(property, scaled);
  }
  return grids;
}

export function gridSize({ grid: [nx, ny, nz] }: GridProperty): GridSize {
  return [nx, ny, nz];
}

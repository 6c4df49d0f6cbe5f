import { decodeText, type GridSize, readGrdecl } from "@dualpore/io";
import type { CasePath } from "../case/issues.ts";
import type { GridProperty } from "../case/values.ts";
import { Expression } from "../expression/graph.ts";
import { messageOf, quote } from "../words.ts";
import type { Checker } from "./checker.ts";

/** Gives the contents of a file that a case names. The path is as the case has it, with `/` between folders. */
export type ReadFile = (path: string) => Uint8Array | Promise<Uint8Array>;

/** The values of each grid property of a case, scaled. One that could not be read is missing. */
export type Grids = ReadonlyMap<GridProperty, Float64Array>;

export async function readInput(
  file: string,
  path: CasePath,
  readFile: ReadFile | undefined,
  checker: Checker,
): Promise<Uint8Array | undefined> {
  if (!readFile) return checker.fail(path, `cannot read ${quote(file)} without the option readFile`);
  try {
    return await readFile(file);
  } catch (error) {
    return checker.fail(path, `cannot read ${quote(file)}: ${messageOf(error)}`);
  }
}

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
export async function readGrids(spec: object, readFile: ReadFile | undefined, checker: Checker): Promise<Grids> {
  const texts = new Map<string, string | undefined>();
  const grids = new Map<GridProperty, Float64Array>();
  for (const [property, path] of gridProperties(spec, [])) {
    const { grdecl: fileName, keyword, scale = 1 } = property;
    const at = [...path, "grdecl"];
    if (!texts.has(fileName)) {
      const bytes = await readInput(fileName, at, readFile, checker);
      texts.set(fileName, bytes && checker.attempt(at, () => decodeText(bytes, fileName)));
    }
    const text = texts.get(fileName);
    if (text === undefined) continue;
    const options = { grid: gridSize(property), fileName };
    const values = checker.attempt(at, () => readGrdecl(text, keyword, options));
    if (values)
      grids.set(
        property,
        values.map((value) => value * scale),
      );
  }
  return grids;
}

export function gridSize({ grid: [nx, ny, nz] }: GridProperty): GridSize {
  return [nx, ny, nz];
}

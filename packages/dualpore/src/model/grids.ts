import type { Deck, GridSize, MeshProperty, PropertyRequest, Raster } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import type { GridProperty, RasterProperty } from "../input/values.ts";
import { pointText } from "../words.ts";
import type { Checker } from "./checker.ts";

/** What puts each grid property of a case on a mesh. One that could not be read is missing. */
export type Grids = ReadonlyMap<GridProperty, (mesh: Mesh) => MeshProperty>;

const HALVES: Record<string, PropertyRequest["half"]> = { macro: "fractures", micro: "matrix" };

export function isGridProperty(value: object): value is GridProperty {
  return "grdecl" in value && typeof value.grdecl === "string";
}

export function isRasterProperty(value: object): value is RasterProperty {
  return "raster" in value && typeof value.raster === "string";
}

export function noValueAt(file: string, { bounds: { min, max } }: Raster, point: readonly number[]): string {
  const isCovered = point.every((at, axis) => at >= min[axis] && at <= max[axis]);
  const why = isCovered ? "it has NODATA there" : `it reaches from ${pointText(min)} to ${pointText(max)}`;
  return `${file} has no value at ${pointText(point)}: ${why}`;
}

/** Reads a raster at points, and fails the first at which it has no value. */
export function rasterSampler(
  { raster: file, scale = 1 }: RasterProperty,
  given: Raster | undefined,
  how: "cellValue" | "interpolate",
  path: CasePath,
  checker: Checker,
): (x: number, y: number) => number | undefined {
  let raster = given;
  return (x, y) => {
    if (!raster) return undefined;
    const value = raster[how](x, y);
    if (!Number.isNaN(value)) return value * scale;
    checker.fail([...path, "raster"], noValueAt(file, raster, [x, y]));
    raster = undefined;
    return undefined;
  };
}

/** The rasters and the properties of decks in a part of a case, other than those that make its mesh. */
export function* gridProperties(value: unknown, path: CasePath): Iterable<[GridProperty | RasterProperty, CasePath]> {
  if (typeof value !== "object" || value === null || value instanceof Expression) return;
  if (path[0] === "mesh") return;
  // The keys of `parameters` are the user's own names, which may be "raster" or "grdecl".
  const holdsNames = path.join() === "parameters";
  if (!holdsNames && (isGridProperty(value) || isRasterProperty(value))) yield [value, path];
  else {
    for (const [key, child] of Object.entries(value)) {
      yield* gridProperties(child, [...path, Array.isArray(value) ? Number(key) : key]);
    }
  }
}

/** What a property's place in the case says that it is. */
function requestFor(property: GridProperty, path: CasePath, checker: Checker): PropertyRequest | undefined {
  const { keyword, grid, scale, axes } = property;
  const [network, key] = path.slice(path[0] === "transport" ? 1 : 0);
  const half = HALVES[network];
  const [row, column = row] = path.filter((part) => typeof part === "number");
  const conducts = half && (key === "permeability" || key === "conductivity") && row === column;
  const role = conducts ? "permeability" : path[0] === "transfer" ? "transfer" : undefined;
  if (keyword === undefined && (!role || row !== undefined)) {
    return checker.fail([...path, "keyword"], "missing; it must be the property to read, such as PORO");
  }
  if (keyword === undefined && key === "conductivity" && scale === undefined) {
    return checker.fail(
      [...path, "scale"],
      "missing; a deck's permeability is in m², and ρg/μ makes it a conductivity",
    );
  }
  return { keyword, role, half, grid: grid as GridSize | undefined, alongGrid: axes === "grid" };
}

/** The grids' values on one mesh, without the decks that they come from. */
export function placedOn(mesh: Mesh, grids: Grids, spec: object, checker: Checker): Grids {
  const placed = new Map<GridProperty, () => MeshProperty>();
  for (const [property, path] of gridProperties(spec, [])) {
    if (isRasterProperty(property)) continue;
    const found = checker.attempt([...path, property.grid ? "grid" : "grdecl"], () =>
      grids.get(property)?.(mesh.thin?.bulk ?? mesh),
    );
    if (found) placed.set(property, constant(found));
  }
  return placed;
}

/** Made apart, as a closure keeps all that its neighbours use. */
function constant<Value>(value: Value): () => Value {
  return () => value;
}

/** Reads every grid property in a case, wherever it stands; and if the run `takesFaults`, those of the mesh's deck. */
export async function readGrids(
  spec: { mesh?: { grdecl?: string } },
  checker: Checker,
  takesFaults = false,
): Promise<Grids> {
  const meshFile = spec.mesh?.grdecl;
  const grids = new Map<GridProperty, (mesh: Mesh) => MeshProperty>();
  // A deck that makes no mesh has been reported, and its properties would only say so again.
  if (meshFile !== undefined && checker.faults.some(({ path }) => path.join() === "mesh,grdecl")) return grids;
  const meshDeck = meshFile === undefined ? undefined : await checker.deck(meshFile, ["mesh", "grdecl"]);
  if (meshDeck && takesFaults) checker.deckFaults = checker.attempt(["mesh", "grdecl"], () => meshDeck.faults()) ?? [];
  const flowDecks = new Set<Deck>(meshDeck && [meshDeck]);
  let coupled = false;
  for (const [property, path] of gridProperties(spec, [])) {
    if (isRasterProperty(property)) {
      // Those of parameters were read when the expressions were compiled.
      if (path[0] !== "parameters") await checker.raster(property.raster, [...path, "raster"]);
      continue;
    }
    const at = [...path, "grdecl"];
    const deck = await checker.deck(property.grdecl, at);
    const request = requestFor(property, path, checker);
    const place = deck && request && checker.attempt(at, () => deck.property(request, meshDeck));
    if (!place) continue;
    grids.set(property, place);
    if (request.role) flowDecks.add(deck);
    if (request.role === "permeability" && request.half === "matrix" && deck.has("DUALPORO") && !deck.has("DUALPERM"))
      checker.warn([
        `${property.grdecl}: without DUALPERM, Eclipse's matrix does not conduct, but here it does; give micro a permeability of 0 for Eclipse's flow`,
      ]);
    coupled ||= request.role === "transfer";
  }
  for (const deck of flowDecks) checker.warn(deck.warnings());
  const sigma = ["SIGMAV", "SIGMA"].find((keyword) => meshDeck?.has(keyword));
  if (sigma && !coupled) checker.warn([`${meshFile}: ${sigma} is not applied; transfer: { grdecl: … } applies it`]);
  return grids;
}

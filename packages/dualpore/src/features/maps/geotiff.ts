// The scalar fields as grids for a GIS. See docs/how-to/gis.md.

import { geoTiffWriter, type MapGrid } from "@dualpore/io";
import { boundingBox, evaluateField, locatePoint, type Mesh, type NodalField } from "@dualpore/mesh";
import type { Feature } from "../../core/feature.ts";
import type { Result } from "../../core/types.ts";
import { slicesOf } from "../../core/views.ts";
import { mapFile } from "../../file-names.ts";
import { LIMITS } from "../../limits.ts";
import { codeOf } from "../../model/systems.ts";
import { grouped } from "../../words.ts";
import type { PresentationSpec } from "../presentation.ts";

/** By default, the longer side of a map has at least so many cells. */
const LEAST_CELLS: number = 200;

/** It is loaded while the case is checked, since results are written without waiting. */
let write: (grid: MapGrid) => Uint8Array;

export async function loadMapWriter(): Promise<void> {
  write = await geoTiffWriter();
}

/** The corners are multiples of the cells' size, so that the maps of different meshes can be subtracted. */
function layoutOf(
  mesh: Mesh,
  size: number | "auto",
): Pick<MapGrid, "columns" | "corner" | "cellSize"> & { rows: number } {
  const { min, max } = boundingBox(mesh);
  const most = Math.max(max[0] - min[0], max[1] - min[1]) / LEAST_CELLS;
  const power = 10 ** Math.floor(Math.log10(most));
  const cellSize = size === "auto" ? power * ([5, 2].find((step) => step * power <= most) ?? 1) : size;
  const [west, south] = min.map((at) => Math.floor(at / cellSize));
  const [east, north] = max.map((at) => Math.ceil(at / cellSize));
  return { columns: east - west, rows: north - south, corner: [west * cellSize, north * cellSize], cellSize };
}

/** A case in heads has each of them as a pressure too. */
function scalarsOf(fields: Readonly<Record<string, NodalField>>): [string, NodalField][] {
  return Object.entries(fields).filter(
    ([name, { components }]) => components === 1 && !(fields.h1 && /^p\d$/.test(name)),
  );
}

/** In 3D, it is that of the report's first plan. */
export function mapOf(result: Result, field: NodalField, size = result.presentation?.geotiff ?? "auto"): Uint8Array {
  const { mesh } = field;
  const { rows, ...layout } = layoutOf(mesh, size);
  const { columns, corner, cellSize } = layout;
  const { min, max } = boundingBox(mesh);
  const level = mesh.dim < 3 ? [] : [slicesOf(result).find(({ axis }) => axis === "z")?.at ?? (min[2] + max[2]) / 2];
  const values = new Float32Array(columns * rows).map((_, k) => {
    const [x, y] = [
      corner[0] + ((k % columns) + 0.5) * cellSize,
      corner[1] - (Math.floor(k / columns) + 0.5) * cellSize,
    ];
    const place = locatePoint(mesh, [x, y, ...level]);
    return place ? evaluateField(field, place.cell, place.reference)[0] : Number.NaN;
  });
  return write({ ...layout, values, epsg: codeOf(result.presentation?.crs ?? "") });
}

/** Maps of the last fields, as GeoTIFFs. */
export const geotiff = {
  async check({ geotiff: size }, mesh, checker) {
    if (size === undefined) return;
    if (mesh.dim === 1) return checker.fail(["geotiff"], "a 1D mesh has no map");
    if (Number(mesh.part?.ranks.size) > 1) return checker.fail(["geotiff"], "needs the whole mesh in one process");
    const { columns, rows } = layoutOf(mesh, size);
    if (!(columns * rows <= LIMITS.mapCells))
      return checker.fail(
        ["geotiff"],
        `makes ${columns} × ${rows} cells, and a map may have ${grouped(LIMITS.mapCells)}`,
      );
    const { crs } = checker.frame;
    if (crs && !codeOf(crs))
      checker.warn(['the GeoTIFFs name no coordinate system; give the case a "crs" with its EPSG code']);
    await loadMapWriter();
  },
  measure: ({ model, fields }) =>
    model.spec.geotiff ? { geotiff: scalarsOf(fields).map(([name]) => mapFile(name)) } : undefined,
  report(result) {
    const size = result.presentation?.geotiff;
    if (size === undefined) return [];
    const maps = scalarsOf(result.fields).map(
      ([name, field]) => [mapFile(name), () => mapOf(result, field, size)] as const,
    );
    return [{ place: 0, heading: "Maps", blocks: [], maps: new Map(maps) }];
  },
} satisfies Feature<PresentationSpec>;

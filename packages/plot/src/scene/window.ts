import type { Mesh } from "@dualpore/mesh";
import { PlotError } from "../errors.ts";
import type { MeshMapOptions } from "../options.ts";
import { fixedScale } from "../scale.ts";
import { cellReach } from "./patches.ts";
import { AXIS_NAMES, type Box } from "./view.ts";

/** The box with the window's ranges in place of its own. `axes` are those that the map shows. */
export function windowed(box: Box, axes: readonly number[], window: NonNullable<MeshMapOptions["window"]>): Box {
  if (axes.length === 3) throw new PlotError("window needs a 2D mesh or a cut");
  const [min, max] = [[...box.min], [...box.max]];
  for (const [name, range] of Object.entries(window)) {
    const axis = AXIS_NAMES.indexOf(name);
    if (!axes.includes(axis)) throw new PlotError(`window.${name} is not an axis of this map`);
    [min[axis], max[axis]] = fixedScale(`window.${name}`, range, false).range;
    if (min[axis] >= box.max[axis] || max[axis] <= box.min[axis]) {
      throw new PlotError(`window.${name} misses the mesh, which spans ${box.min[axis]} to ${box.max[axis]}`);
    }
  }
  return { min, max };
}

/** Whether a cell of a 2D mesh may show in the box. A curved one bulges past its nodes, by less than its size. */
export function mayShow(mesh: Mesh, cell: number, { min, max }: Box): boolean {
  const bulge = mesh.affine[cell] ? 0 : mesh.cellSizes[cell];
  for (let axis = 0; axis < 2; axis++) {
    if (cellReach(mesh, cell, axis, 1) + bulge < min[axis]) return false;
    if (cellReach(mesh, cell, axis, -1) - bulge > max[axis]) return false;
  }
  return true;
}

import type { NodalField } from "@dualpore/mesh";
import { quantile } from "d3-array";
import { PlotError } from "../errors.ts";
import { NOISE } from "../scale.ts";
import { valuesAt } from "../scene/raster.ts";
import type { Scene } from "../scene/scene.ts";
import { INK, type Point, pathThrough, stroke } from "../svg/canvas.ts";
import { extentOf } from "./values.ts";

interface Arrow {
  readonly at: Point;
  /** The direction on the page. */
  readonly angle: number;
  /** The size of the vector's part along the axes that are shown. */
  readonly size: number;
}

const SPACING = 27;
const LONGEST = 20;
const SHORTEST = 2.5;

function arrowsOnGrid({ view, raster, patches }: Scene, field: NodalField): Arrow[] {
  const [columns, rows] = [Math.ceil(view.width / SPACING), Math.ceil(view.height / SPACING)];
  const arrows: Arrow[] = [];
  for (let i = 0; i < columns * rows; i++) {
    const [across, down] = [((i % columns) + 0.5) / columns, (Math.floor(i / columns) + 0.5) / rows];
    const sample = Math.floor(down * raster.height) * raster.width + Math.floor(across * raster.width);
    if (raster.owners[sample] < 0) continue;
    const values = valuesAt(raster, patches, field, sample);
    const vector = view.axes.map((axis) => values[axis]);
    const [x, y] = [0, 1].map((k: number): number =>
      vector.reduce((sum: number, part: number, j: number): number => sum + part * view.steps[j][k], 0),
    );
    arrows.push({
      at: [across * view.width, down * view.height],
      angle: Math.atan2(y, x),
      size: Math.hypot(...vector),
    });
  }
  return arrows;
}

function arrowPath({ at: [x, y], angle }: Arrow, length: number): string {
  const step = ([a, b]: Point, distance: number, turn: number): Point => [
    a + distance * Math.cos(angle + turn),
    b + distance * Math.sin(angle + turn),
  ];
  const tip = step([x, y], length / 2, 0);
  const head = Math.min(5, 0.6 * length);
  return (
    pathThrough([step(tip, -length, 0), tip]) + pathThrough([step(tip, -head, 0.45), tip, step(tip, -head, -0.45)])
  );
}

/** Arrows on a regular grid. The strongest tenth share the full length, so that a well does not dwarf the rest. */
export function arrowElements(scene: Scene, field: NodalField): string {
  const { mesh } = scene;
  if (field.mesh !== mesh || field.components !== mesh.dim) {
    throw new PlotError(`arrows need a field of ${mesh.dim} components on the mesh that is drawn`);
  }
  const floor = NOISE * extentOf(field.values).size;
  const arrows = arrowsOnGrid(scene, field).filter(({ size }: Arrow): boolean => size > floor);
  const full = quantile(arrows, 0.9, ({ size }: Arrow): number => size) ?? 1;
  let path = "";
  for (const arrow of arrows) {
    const length = LONGEST * Math.min(1, arrow.size / full);
    if (length >= SHORTEST) path += arrowPath(arrow, length);
  }
  const round = 'stroke-linecap="round" stroke-linejoin="round"';
  return (
    stroke(path, INK, 2.4, `${round} stroke-opacity="0.55"`) + stroke(path, "#fff", 1.1, `class="arrows" ${round}`)
  );
}

import { fitTicks, type Tick } from "../scale.ts";
import { project, type View } from "../scene/view.ts";
import { type Canvas, INK, LABEL_SIZE, type Point, pathThrough, stroke, TICK_SIZE } from "../svg/canvas.ts";
import { widest, wrapText } from "../text.ts";

/** For x, y and z: the corners that the axis joins, where its ticks point, and where their labels go. */
const EDGES = [
  { from: 0, to: 1, tick: [-4, 3], label: [-4, 13], align: 1 },
  { from: 1, to: 3, tick: [5, 1.4], label: [9, 6], align: 0 },
  { from: 0, to: 4, tick: [-5, 0], label: [-8, -1], align: 1 },
] as const;

/** The bits of `index` choose the low or the high end of x, y and z. */
function corner(view: View, index: number): Point {
  const { min, max } = view.box;
  const [x, y] = project(
    view,
    min.map((low: number, axis: number): number => ((index >> axis) & 1 ? max[axis] : low)),
  );
  return [x, y];
}

/** The floor and the far walls of the bounding box, to be drawn before the surface. */
export function backdropElement(view: View): string {
  const walks = [
    [0, 2, 3, 7, 6, 4],
    [2, 6],
  ];
  const path = walks.map((walk: number[]): string => pathThrough(walk.map((i: number): Point => corner(view, i))));
  return stroke(path.join(""), "#ccc", 0.8);
}

/** Returns the axis' middle and the width of its labels. */
function drawEdge(canvas: Canvas, view: View, axis: number): [number, number, number] {
  const { from, to, tick, label, align } = EDGES[axis];
  const [[x0, y0], [x1, y1]] = [corner(view, from), corner(view, to)];
  const length = Math.hypot(x1 - x0, y1 - y0);
  const room = (labels: string[]): number =>
    length * Math.min((widest(labels, TICK_SIZE) + 10) / Math.abs(x1 - x0), (TICK_SIZE + 3) / Math.abs(y1 - y0));
  const ticks = fitTicks({ range: [view.box.min[axis], view.box.max[axis]], log: false }, length, room);
  let path = pathThrough([
    [x0, y0],
    [x1, y1],
  ]);
  for (const { at, label: text } of ticks) {
    const [x, y] = [x0 + at * (x1 - x0), y0 + at * (y1 - y0)];
    path += pathThrough([
      [x, y],
      [x + tick[0], y + tick[1]],
    ]);
    canvas.text(text, x + label[0], y + label[1], { align });
  }
  canvas.add(stroke(path, INK, 0.9));
  return [
    (x0 + x1) / 2,
    (y0 + y1) / 2,
    widest(
      ticks.map(({ label }: Tick): string => label),
      TICK_SIZE,
    ),
  ];
}

/** Draws three axes along the near edges of an oblique view's bounding box. */
export function drawBoxAxes(canvas: Canvas, view: View, labels: readonly string[]): void {
  canvas.sideLabel("left", labels[2], drawEdge(canvas, view, 2)[1]);
  for (const axis of [0, 1]) {
    const [x, y, width] = drawEdge(canvas, view, axis);
    const start = axis === 0 ? [x - 10, y + 32 + 0.3 * width] : [x + width + 12, y + 22];
    for (const [i, line] of wrapText(labels[axis], LABEL_SIZE, 170).entries()) {
      canvas.text(line, start[0], start[1] + 16 * i, { size: LABEL_SIZE, align: EDGES[axis].align });
    }
  }
}

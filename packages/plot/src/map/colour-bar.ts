import { colourMapOf, LEVELS, paletteOf } from "../image/colours.ts";
import { imageElement, packImage } from "../image/png.ts";
import type { FieldMapOptions } from "../options.ts";
import { tickLength, verticalTicks } from "../svg/axes.ts";
import { type Canvas, INK, px, stroke } from "../svg/canvas.ts";
import type { ColourScale } from "./values.ts";

const BREADTH = 14;
const TIP = 9;
const SHORTEST = 96;

/** Draws the bar with its left side at `x`, standing on the plot's base line. */
export function drawColourBar(canvas: Canvas, x: number, scale: ColourScale, options: FieldMapOptions): void {
  const colourAt = colourMapOf(options.colourMap);
  const [under, over] = scale.exceeded.map((exceeded: boolean): number => (exceeded ? TIP : 0));
  const bottom = canvas.plot.height - under;
  const top = Math.min(0, canvas.plot.height - SHORTEST) + over;
  const height = bottom - top;
  const ramp = new Uint8Array(LEVELS).map((_: number, row: number): number => LEVELS - row);
  const image = packImage(ramp, { width: 1, height: LEVELS });
  canvas.add(imageElement(image, paletteOf(colourAt), { width: BREADTH, height }, x, top));
  const lowEnd = `M${x} ${bottom}l${BREADTH / 2} ${under}l${BREADTH / 2} ${-under}`;
  const highEnd = `${x + BREADTH} ${top}l${-BREADTH / 2} ${-over}l${-BREADTH / 2} ${over}z`;
  if (under) canvas.add(`<path class="under" d="${lowEnd}z" fill="${colourAt(0)}"/>`);
  if (over) canvas.add(`<path class="over" d="M${highEnd}" fill="${colourAt(1)}"/>`);
  canvas.cover(x, top - over, x + BREADTH, bottom + under);
  let marks = `${lowEnd}L${highEnd}`;
  for (const tick of verticalTicks(scale, height)) {
    const y = px(bottom - tick.at * height);
    marks += `M${x + BREADTH} ${y}h${tickLength(tick)}`;
    if (tick.label !== "") canvas.text(tick.label, x + BREADTH + 8, y);
  }
  canvas.add(stroke(marks, INK, 0.9));
  canvas.sideLabel("right", options.label ?? "", (top + bottom) / 2);
}

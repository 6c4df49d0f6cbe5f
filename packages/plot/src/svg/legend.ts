import { sum } from "d3-array";
import { widest, wrapText } from "../text.ts";
import { type Canvas, type Point, px, type Size, TICK_SIZE } from "./canvas.ts";
import { lineElement, markerElement, type Pen } from "./symbols.ts";

export interface LegendEntry {
  readonly label: string;
  readonly pen: Pen;
}

interface Item extends Size {
  readonly pen: Pen;
  readonly lines: string[];
  readonly sample: number;
}

const ROW = 17;
const PADDING = 6;
const INSET = 8;
/** Places to try, as shares of the free width and height: corners first. */
const PLACES: readonly Point[] = [
  [1, 0],
  [0, 0],
  [1, 1],
  [0, 1],
  [1, 0.5],
  [0, 0.5],
  [0.5, 0],
  [0.5, 1],
];

function measure(entries: readonly LegendEntry[], plot: Size): Item[] {
  const sample = entries.every(({ pen }: LegendEntry): boolean => pen.dash === "none") ? 10 : 26;
  return entries.map(({ label, pen }: LegendEntry): Item => {
    const lines = wrapText(label, TICK_SIZE, Math.max(plot.width, 260) - sample - 6);
    return { pen, lines, sample, width: sample + 6 + widest(lines, TICK_SIZE), height: lines.length * ROW };
  });
}

function drawItem(canvas: Canvas, { pen, lines, sample }: Item, x: number, y: number): void {
  const middle = y + ROW / 2;
  canvas.cover(x, y, x + sample, y + ROW);
  canvas.add(lineElement(`M${px(x)} ${px(middle)}h${sample}`, pen) + markerElement([[x + sample / 2, middle]], pen));
  lines.forEach((line: string, i: number): void => {
    canvas.text(line, x + sample + 6, middle + i * ROW);
  });
}

/** Lays the entries out in columns below all that is drawn so far. */
export function drawLegendBelow(canvas: Canvas, entries: readonly LegendEntry[]): void {
  if (entries.length === 0) return;
  const items = measure(entries, canvas.plot);
  const pitch = Math.max(...items.map((item: Item): number => item.width)) + 18;
  const columns = Math.max(1, Math.min(items.length, Math.floor((canvas.plot.width + 18) / pitch)));
  const left = (canvas.plot.width - columns * pitch + 18) / 2;
  let y = canvas.bottom + 6;
  for (let first = 0; first < items.length; first += columns) {
    const row = items.slice(first, first + columns);
    for (const [i, item] of row.entries()) drawItem(canvas, item, left + i * pitch, y);
    y += Math.max(...row.map((item: Item): number => item.height));
  }
}

/** Whether a segment passes through the box from `low` to `high`. */
function crosses(from: Point, to: Point, low: Point, high: Point): boolean {
  let enter = 0;
  let leave = 1;
  for (const axis of [0, 1]) {
    const run = to[axis] - from[axis] || 1e-12;
    const a = (low[axis] - from[axis]) / run;
    const b = (high[axis] - from[axis]) / run;
    enter = Math.max(enter, Math.min(a, b));
    leave = Math.min(leave, Math.max(a, b));
  }
  return enter <= leave;
}

/** Draws the legend inside the plot where it covers none of `curves`, or else below the plot. */
export function drawLegend(canvas: Canvas, entries: readonly LegendEntry[], curves: readonly Point[][]): void {
  if (entries.length === 0) return;
  const items = measure(entries, canvas.plot);
  const width = Math.max(...items.map((item: Item): number => item.width)) + 2 * PADDING;
  const height = sum(items, (item: Item): number => item.height) + PADDING;
  const free = [canvas.plot.width - width - 2 * INSET, canvas.plot.height - height - 2 * INSET];
  for (const place of Math.min(...free) < 0 ? [] : PLACES) {
    const x = INSET + place[0] * free[0];
    const y = INSET + place[1] * free[1];
    const low: Point = [x - PADDING, y - PADDING];
    const high: Point = [x + width + PADDING, y + height + PADDING];
    const covered = (curve: Point[]): boolean =>
      curve.some((point: Point, i: number): boolean => crosses(curve[Math.max(0, i - 1)], point, low, high));
    if (curves.some(covered)) continue;
    const box = `x="${px(x)}" y="${px(y)}" width="${px(width)}" height="${height}"`;
    canvas.add(`<rect class="legend" ${box} fill="#fff" stroke="#ccc" stroke-width="0.8"/>`);
    let top = y + PADDING / 2;
    for (const item of items) {
      drawItem(canvas, item, x + PADDING, top);
      top += item.height;
    }
    return;
  }
  drawLegendBelow(canvas, entries);
}

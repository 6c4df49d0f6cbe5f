import { PlotError } from "../errors.ts";
import { Canvas, TITLE_SIZE } from "./canvas.ts";

/** How `panelGrid` arranges its figures. */
export interface PanelGridOptions {
  /** Default: 2. */
  readonly columns?: number;
  readonly title?: string;
  /** Whether to mark the panels (a), (b), … Default: true. */
  readonly labels?: boolean;
}

const LABEL_ROOM = 24;

/** A figure's reach to the left, top, right and bottom of its plot's corner. */
function reachOf(figure: string, index: number): number[] {
  const viewBox = /^<svg [^>]*viewBox="([-\d. ]+)"/.exec(figure);
  if (!viewBox) throw new PlotError(`panel ${index + 1} is not an SVG figure with a viewBox`);
  const [x, y, width, height] = viewBox[1].split(" ").map(Number);
  return [-x, -y, x + width, y + height];
}

function letters(index: number): string {
  return (index >= 26 ? letters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(97 + (index % 26));
}

/** Sets figures of this package in a grid, row by row, with their axes lined up. Returns one SVG. */
export function panelGrid(figures: readonly string[], options: PanelGridOptions = {}): string {
  const { columns = 2, title, labels = true } = options;
  if (!(Number.isInteger(columns) && columns > 0)) {
    throw new PlotError(`columns must be a positive whole number, not ${columns}`);
  }
  const reaches = figures.map(reachOf);
  const across = figures.slice(0, columns).map((): number[] => [0, 0]);
  const down = Array.from({ length: Math.ceil(figures.length / columns) }, (): number[] => [0, 0]);
  for (const [i, reach] of reaches.entries()) {
    for (const [axis, track] of [across[i % columns], down[Math.floor(i / columns)]].entries()) {
      track[0] = Math.max(track[0], reach[axis] + (labels && axis === 0 ? LABEL_ROOM : 0));
      track[1] = Math.max(track[1], reach[axis + 2]);
    }
  }
  const before = (tracks: number[][], count: number): number =>
    tracks.slice(0, count).reduce((total: number, [a, b]: number[]): number => total + a + b, 0);
  const canvas = new Canvas({ width: before(across, across.length), height: before(down, down.length) });
  for (const [i, figure] of figures.entries()) {
    const [column, row] = [i % columns, Math.floor(i / columns)];
    const [left, top] = [before(across, column), before(down, row)];
    const x = left + across[column][0] - reaches[i][0];
    const y = top + down[row][0] - reaches[i][1];
    canvas.add(`<g transform="translate(${x} ${y})">${figure}</g>`);
    if (labels) canvas.text(`(${letters(i)})`, left + 4, top + 17, { size: TITLE_SIZE, bold: true });
  }
  return canvas.finish(title);
}

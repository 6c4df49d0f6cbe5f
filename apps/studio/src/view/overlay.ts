import { fitTicks, type Tick } from "@dualpore/plot";
import type { Landmarks } from "../worker/protocol.ts";
import { dot, type Projection, project, unproject } from "./camera.ts";
import { AXES, type Domain } from "./domain.ts";
import { type Hit, hitsOn, type Layer } from "./hits.ts";

// What is drawn over a picture, as SVG. It holds numbers and fixed words alone, never a user's text.

const ARROW_SPACING = 27;
const TICK_LENGTH = 4;
const LETTER_WIDTH = 7;
const TRIAD_LENGTH = 26;
/** With more wells in view, their names would hide the map. */
const MOST_NAMED = 30;

function at(x: number, y: number): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

function text(words: string, x: number, y: number, anchor: "middle" | "end"): string {
  return `<text transform="translate(${at(x, y + 4)})" text-anchor="${anchor}">${words}</text>`;
}

/** The part of the domain in view along an axis: its pixels, and round values between them. */
function span(domain: Domain, view: Projection, axis: number): { from: number; to: number; ticks: Tick[] } {
  const corners = [unproject(view, 0, view.height), unproject(view, view.width, 0)];
  const low = Math.max(domain.min[axis], domain.world(corners[0])[axis]);
  const high = Math.min(domain.max[axis], domain.world(corners[1])[axis]);
  const [from, to] = [low, high].map(
    (value: number): number => project(view, domain.local(domain.min.with(axis, value)))[axis],
  );
  const room = (labels: string[]): number =>
    axis === 0 ? LETTER_WIDTH * Math.max(...labels.map((label: string): number => label.length)) + 16 : 24;
  return { from, to, ticks: low < high ? fitTicks({ range: [low, high], log: false }, Math.abs(to - from), room) : [] };
}

/** The frame of a 2D domain, with its own coordinates. It keeps to the pane's edge once the domain passes that. */
export function planeAxes(domain: Domain, view: Projection): string {
  const [x, y] = [span(domain, view, 0), span(domain, view, 1)];
  if (x.from >= x.to || y.from <= y.to) return "";
  let path = `M${at(x.from, y.to)}V${y.from}H${x.to}`;
  let labels = "";
  for (const tick of x.ticks) {
    const place = x.from + tick.at * (x.to - x.from);
    path += `M${at(place, y.from)}v${TICK_LENGTH}`;
    labels += text(tick.label, place, y.from + 14, "middle");
  }
  for (const tick of y.ticks) {
    const place = y.from + tick.at * (y.to - y.from);
    path += `M${at(x.from, place)}h${-TICK_LENGTH}`;
    labels += text(tick.label, x.from - 7, place, "end");
  }
  return `<path class="axis" d="${path}"/>${labels}`;
}

/** Which way x, y and z point. */
export function triad({ right, up, height }: Projection): string {
  const [x, y] = [-20, height - 24];
  const arm = (name: string, axis: number): string =>
    `<path class="axis" d="M${at(x, y)}l${at(TRIAD_LENGTH * right[axis], -TRIAD_LENGTH * up[axis])}"/>` +
    text(name, x + 1.35 * TRIAD_LENGTH * right[axis], y - 1.35 * TRIAD_LENGTH * up[axis], "middle");
  return AXES.map(arm).join("");
}

/**
 * Arrows at evenly spaced pixels, so that zooming in shows more of them. Lengths go as the root of the speed, up to
 * that of the fastest tenth: in proportion to it, a well would leave one arrow to see.
 */
export function arrows(
  layers: readonly Layer[],
  domain: Domain,
  view: Projection,
  velocityAt: (hit: Hit) => Float64Array,
): string {
  const spacing = ARROW_SPACING;
  // Tied to the domain's middle, so that the arrows move with it.
  const [x, y] = project(view, [0, 0, 0]).map((pixel: number): number => ((pixel % spacing) + spacing) % spacing);
  const grid = {
    x,
    y,
    spacing,
    columns: Math.ceil((view.width - x) / spacing),
    rows: Math.ceil((view.height - y) / spacing),
  };
  const found = hitsOn(layers, view, grid).flatMap((hit: Hit | undefined, index: number): number[][] => {
    if (!hit) return [];
    const velocity = velocityAt(hit);
    const local = AXES.map((_: string, axis: number): number => (velocity[axis] ?? 0) * (domain.scales[axis] ?? 0));
    const size = Math.hypot(...local);
    return size > 0
      ? [[Math.hypot(...velocity), index, dot(local, view.right) / size, -dot(local, view.up) / size]]
      : [];
  });
  const fast = found.toSorted((a: number[], b: number[]): number => b[0] - a[0])[Math.floor(found.length / 10)]?.[0];
  const paths = found.map(([speed, index, right, down]: number[]): string => {
    const length = 0.8 * spacing * Math.min(1, Math.sqrt(speed / fast));
    const [dx, dy] = [length * right, length * down];
    if (Math.hypot(dx, dy) < 3) return "";
    const [tipX, tipY] = [
      x + (index % grid.columns) * spacing + dx / 2,
      y + Math.floor(index / grid.columns) * spacing + dy / 2,
    ];
    const barb = (side: number): string => at(tipX - 0.3 * dx + 0.17 * side * dy, tipY - 0.3 * dy - 0.17 * side * dx);
    return `M${at(tipX - dx, tipY - dy)}L${at(tipX, tipY)}M${barb(1)}L${at(tipX, tipY)}L${barb(-1)}`;
  });
  return `<path class="halo" d="${paths.join("")}"/><path class="arrows" d="${paths.join("")}"/>`;
}

/** The plotted line, with a handle at each end. It starts at the filled one. */
export function lineMark(ends: readonly (readonly number[])[], domain: Domain, view: Projection): string {
  const [from, to] = ends.map((end: readonly number[]): Float64Array => project(view, domain.local(end)));
  const path = `M${at(from[0], from[1])}L${at(to[0], to[1])}`;
  const handle = ([x, y]: Float64Array, end: number): string =>
    `<circle class="handle" data-end="${end}" r="${domain.dim === 2 ? 6 : 3.5}" transform="translate(${at(x, y)})"/>`;
  return `<path class="line-halo" d="${path}"/><path class="line" d="${path}"/>${handle(from, 0)}${handle(to, 1)}`;
}

/** The rivers, walls, fractures and wells of a map. Each well has an empty label, for the caller to fill. */
export function landmarkMarks(landmarks: Landmarks, domain: Domain, view: Projection): string {
  const pixels = (points: readonly number[]): Float64Array => project(view, domain.local(points));
  const lines = (["river", "wall", "fracture"] as const).map((kind): string => {
    const ends = landmarks[kind];
    let path = "";
    for (let i = 0; i < ends.length; i += 2) {
      const [x, y] = pixels(ends.slice(i, i + 2));
      path += `${i % 4 === 0 ? "M" : "L"}${at(x, y)}`;
    }
    return `<path class="rim" d="${path}"/><path class="${kind}" d="${path}"/>`;
  });
  const wells = landmarks.wells.map(({ at: point }) => pixels(point));
  const seen = wells.filter(([x, y]) => x > 0 && y > 0 && x < view.width && y < view.height).length;
  const label = seen > MOST_NAMED ? "" : '<text class="well-name" x="7" y="-6"/>';
  const marks = wells.map(
    ([x, y]) => `<g transform="translate(${at(x, y)})"><circle class="well" r="3.5"/>${label}</g>`,
  );
  return [...lines, ...marks].join("");
}

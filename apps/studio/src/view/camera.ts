import type { Size } from "./domain.ts";

export type Vector = readonly [number, number, number];

/** Where the viewer looks, in a domain's local coordinates. The panes of a comparison share one. */
export interface Camera {
  readonly centre: Vector;
  /** 1 fits the domain in the pane. */
  readonly zoom: number;
  /** Radians about z, and above the x–y plane. */
  readonly azimuth: number;
  readonly elevation: number;
}

/** A camera's parallel projection onto one pane. */
export interface Projection extends Size {
  readonly centre: Vector;
  /** Pixels for each local unit. */
  readonly scale: number;
  readonly right: Vector;
  readonly up: Vector;
  readonly toward: Vector;
}

/** Single-precision vertices start to shake beyond this. */
const MOST_ZOOM = 20_000;
const LEAST_ZOOM = 0.2;

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function along(start: Vector, direction: Vector, length: number): Vector {
  return [start[0] + length * direction[0], start[1] + length * direction[1], start[2] + length * direction[2]];
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function homeCamera(dim: number): Camera {
  return { centre: [0, 0, 0], zoom: 1, azimuth: dim === 3 ? 0.55 : 0, elevation: dim === 3 ? 0.45 : Math.PI / 2 };
}

function directions({ azimuth, elevation }: Camera): Pick<Projection, "right" | "up" | "toward"> {
  const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
  return { right: [cosA, sinA, 0], up: [-sinA * sinE, cosA * sinE, cosE], toward: [sinA * cosE, -cosA * cosE, sinE] };
}

/** `half` is half of the domain's local box, with one entry for each dimension. */
export function projectionOf(camera: Camera, half: readonly number[], { width, height }: Size): Projection {
  // Fitted as first seen, so that turning does not change the scale.
  const { right, up } = directions(homeCamera(half.length));
  const reach = (direction: Vector): number =>
    half.reduce((sum: number, length: number, axis: number): number => sum + length * Math.abs(direction[axis]), 0);
  const fit = 0.48 * Math.min(width / reach(right), height / reach(up));
  return { width, height, centre: camera.centre, scale: fit * camera.zoom, ...directions(camera) };
}

/** Each point's pixel, from the top left, and its nearness to the viewer. */
export function project(view: Projection, points: ArrayLike<number>): Float64Array {
  const { centre, scale, right, up, toward, width, height } = view;
  const screen = new Float64Array(points.length);
  const offset = new Float64Array(3);
  for (let i = 0; i < points.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) offset[axis] = points[i + axis] - centre[axis];
    screen[i] = width / 2 + scale * dot(offset, right);
    screen[i + 1] = height / 2 - scale * dot(offset, up);
    screen[i + 2] = dot(offset, toward);
  }
  return screen;
}

/** The point at a pixel, in the plane through the camera's centre. */
export function unproject({ centre, scale, right, up, width, height }: Projection, x: number, y: number): Vector {
  return along(along(centre, right, (x - width / 2) / scale), up, (height / 2 - y) / scale);
}

/** Moves the picture by so many pixels. */
export function panned(camera: Camera, view: Projection, x: number, y: number): Camera {
  return { ...camera, centre: unproject(view, view.width / 2 - x, view.height / 2 - y) };
}

/** Zooms about a pixel, which keeps its point. */
export function zoomed(camera: Camera, view: Projection, factor: number, x: number, y: number): Camera {
  const zoom = clamp(camera.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
  const share = 1 - camera.zoom / zoom;
  return { ...panned(camera, view, share * (view.width / 2 - x), share * (view.height / 2 - y)), zoom };
}

/** Turns the picture as a drag of so many pixels does, with z kept upright. */
export function turned(camera: Camera, x: number, y: number): Camera {
  const elevation = clamp(camera.elevation + y / 150, -Math.PI / 2, Math.PI / 2);
  return { ...camera, azimuth: camera.azimuth - x / 150, elevation };
}

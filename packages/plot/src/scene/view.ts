import { exponentOf } from "../numbers.ts";
import type { Size } from "../svg/canvas.ts";

export const AXIS_NAMES = ["x", "y", "z"];

export interface Box {
  readonly min: number[];
  readonly max: number[];
}

/** A parallel projection of a box onto a plot. */
export interface View extends Size {
  readonly box: Box;
  /** The axes that are shown: two for a flat map, three for an oblique one. The last points up. */
  readonly axes: readonly number[];
  /** How much each of `axes` is exaggerated. */
  readonly stretch: readonly number[];
  /** The pixels to the right, down and towards the eye, for a unit step along each of `axes`. */
  readonly steps: readonly number[][];
  /** Where the box's lowest corner lands. */
  readonly origin: readonly number[];
}

const AZIMUTH = (32 * Math.PI) / 180;
const ELEVATION = (26 * Math.PI) / 180;
const FLATTEST = 8;

function unitSteps(count: number): number[][] {
  if (count === 2)
    return [
      [1, 0, 0],
      [0, -1, 0],
    ];
  const [sinA, cosA, sinE, cosE] = [Math.sin(AZIMUTH), Math.cos(AZIMUTH), Math.sin(ELEVATION), Math.cos(ELEVATION)];
  return [
    [cosA, sinA * sinE, sinA * cosE],
    [sinA, -cosA * sinE, -cosA * cosE],
    [0, -cosE, sinE],
  ];
}

/** The round factor that makes a very thin side about a third as long as the longest. */
function stretchFor(ratio: number): number {
  if (ratio <= FLATTEST) return 1;
  const decade = 10 ** exponentOf(ratio / 3);
  return decade * ([5, 2].find((digit: number): boolean => digit * decade <= ratio / 3) ?? 1);
}

export function fitView(box: Box, axes: readonly number[], room: Size, exaggeration?: number): View {
  const lengths = axes.map((axis: number): number => box.max[axis] - box.min[axis]);
  const stretch = lengths.map((length: number, i: number): number => {
    if (exaggeration === undefined) return stretchFor(Math.max(...lengths) / length);
    return i === axes.length - 1 ? exaggeration : 1;
  });
  const units = unitSteps(axes.length);
  const span = [0, 0];
  let above = 0;
  for (const [i, [right, down]] of units.entries()) {
    span[0] += right * lengths[i] * stretch[i];
    span[1] += Math.abs(down) * lengths[i] * stretch[i];
    above += Math.max(0, -down) * lengths[i] * stretch[i];
  }
  const scale = Math.min(room.width / span[0], room.height / span[1]);
  const [width, height] = span.map((length: number): number => Math.max(1, Math.round(length * scale)));
  const scales = [width / span[0], height / span[1], scale];
  const steps = units.map((unit: number[], i: number): number[] =>
    unit.map((part: number, k: number): number => part * stretch[i] * scales[k]),
  );
  return { box, axes, stretch, steps, origin: [0, above * scales[1], 0], width, height };
}

/** Three numbers for each point: pixels to the right, down and towards the eye. */
export function project({ box, axes, steps, origin }: View, points: ArrayLike<number>): Float64Array {
  const dim = box.min.length;
  const count = points.length / dim;
  const projected = new Float64Array(3 * count);
  for (let point = 0; point < count; point++) for (let k = 0; k < 3; k++) projected[3 * point + k] = origin[k];
  for (const [i, axis] of axes.entries()) {
    const [right, down, forward] = steps[i];
    const least = box.min[axis];
    for (let point = 0; point < count; point++) {
      const distance = points[point * dim + axis] - least;
      projected[3 * point] += right * distance;
      projected[3 * point + 1] += down * distance;
      projected[3 * point + 2] += forward * distance;
    }
  }
  return projected;
}

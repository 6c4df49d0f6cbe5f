import { evaluateField, locatePoint, type Mesh, type NodalField } from "@dualpore/mesh";
import type { Table } from "./csv.ts";

const AXES = ["x", "y", "z"];
const MOST_POINTS = 1_000_000;

/** Evenly spaced points on a segment, both ends included. */
export interface Line {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly points: number;
}

/**
 * Samples fields along a segment. The columns are `distance`, the coordinates, and one for each component of each field
 * (`p1`, `u1_x`, `u1_y`). A point outside the mesh has `null` for the fields.
 * @throws {RangeError} if the ends do not suit the mesh, or there are fewer than 2 points or more than a million.
 */
export function sampleLine(fields: Record<string, NodalField>, line: Line): Table {
  const { from, to, points } = line;
  const sampled = Object.values(fields);
  checkLine(line, sampled);
  const length = Math.hypot(...from.map((start, axis) => to[axis] - start));
  const rows = Array.from({ length: points }, (_, i) => {
    const last = i === points - 1;
    const point = from.map((start, axis) => (last ? to[axis] : start + ((to[axis] - start) * i) / (points - 1)));
    return [last ? length : (length * i) / (points - 1), ...point, ...valuesAt(sampled, point)];
  });
  const names = Object.entries(fields).flatMap(([name, field]) => columnNames(name, field.components));
  return { columns: ["distance", ...AXES.slice(0, from.length), ...names], rows };
}

function checkLine({ from, to, points }: Line, fields: readonly NodalField[]): void {
  if (!Number.isInteger(points) || points < 2 || points > MOST_POINTS) {
    throw new RangeError(`a line needs a whole number of points from 2 to ${MOST_POINTS}, not ${points}`);
  }
  const dim = fields[0]?.mesh.dim ?? from.length;
  if ([from, to].some((end) => end.length !== dim || !end.every(Number.isFinite))) {
    throw new RangeError(`each end of a line needs ${dim} finite coordinates, not [${from}] and [${to}]`);
  }
}

function columnNames(name: string, components: number): string[] {
  if (components === 1) return [name];
  return Array.from({ length: components }, (_, i) => `${name}_${components <= 3 ? AXES[i] : i}`);
}

function valuesAt(fields: readonly NodalField[], point: number[]): (number | null)[] {
  let searched: Mesh | undefined;
  let place: ReturnType<typeof locatePoint>;
  return fields.flatMap((field): (number | null)[] => {
    if (field.mesh !== searched) place = locatePoint(field.mesh, point);
    searched = field.mesh;
    return place ? Array.from(evaluateField(field, place.cell, place.reference)) : Array(field.components).fill(null);
  });
}

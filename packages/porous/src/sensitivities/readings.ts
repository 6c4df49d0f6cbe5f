// The numbers whose sensitivities can be asked for, and their derivatives by the unknowns.

import { assembleVector, type Field, lhs, replace, type Term, test, trial } from "@dualpore/fem";
import { indicesWhere, largestSize } from "@dualpore/fem/internal";
import { locatePoint } from "@dualpore/mesh";
import { lineOf } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { outflowsOf } from "../model/outflows.ts";
import { pressureAt } from "../postprocess/near-wells.ts";
import type { FlowSolution, NetworkName } from "../problem/problem.ts";
import type { WellModel } from "../processes/well.ts";
import { saturatedAt } from "../water-table/readings.ts";

/** A pressure at a point, a well's pressure or rate, or the net inflow of a `line` of the budget other than storage. */
export type FlowReading =
  | { readonly at: readonly number[]; readonly network: NetworkName }
  | { readonly well: string; readonly of: "pressure" | "rate" }
  | { readonly line: string };

/** The entries of a vector that are not zero. */
export interface SparseVector {
  readonly rows: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export function sparseOf(vector: Float64Array, factor = 1): SparseVector {
  const rows = indicesWhere(vector.length, (row) => vector[row] !== 0);
  return { rows, values: Float64Array.from(rows, (row) => factor * vector[row]) };
}

/** What a line of the budget takes from the water, among some of a model's terms. */
export function lineIn(model: FlowModel, terms: FlowModel["terms"], line: string): Term[] {
  return outflowsOf(
    model,
    terms.filter((term) => lineOf(term) === line),
  );
}

/** The vector whose product with the unknowns is the integral of some terms that are linear in them. */
export function functionalOf(model: FlowModel, terms: readonly Term[]): Float64Array {
  const fields = model.fields();
  const transposed = fields.all.fields.map((field) => [trial(field), test(field)] as const);
  return assembleVector(fields.all, replace(fields.bind(terms), transposed));
}

function scalarRows(model: FlowModel, { process }: WellModel): number[] {
  const { all, ofProcesses } = model.fields();
  return (process.unknowns ?? []).map((each) => all.offsetOf(ofProcesses.get(each) as Field));
}

/** The unknowns that a pressure at a point is made of: those of its cell, and those of each well whose near field it lies in. */
function rowsAround(model: FlowModel, at: readonly number[]): number[] {
  const { all, pressures } = model.fields();
  const near = model.wells.filter(({ disc }) => disc && disc.squaredDistance(at[0], at[1]) < disc.nearField.reach ** 2);
  const cells = [locatePoint(model.mesh, at)?.cell ?? 0, ...near.flatMap(({ disc }) => [...(disc?.cells ?? [])])];
  const rows = pressures.flatMap(({ field, component }) => {
    const { cellOffsets, cellNodes } = field.space;
    const nodes = cells.flatMap((cell) => [...cellNodes.subarray(cellOffsets[cell], cellOffsets[cell + 1])]);
    return nodes.map((node) => all.offsetOf(field) + node * field.components + component);
  });
  return [...new Set(rows), ...near.flatMap((well) => scalarRows(model, well))];
}

/** The slopes of a function of a few unknowns. It is linear in them or nearly so, which makes a difference exact enough. */
function slopesOf(read: (x: Float64Array) => number, point: Float64Array, rows: readonly number[]): SparseVector {
  const [x, base] = [point.slice(), read(point)];
  const size = largestSize(Float64Array.from(rows, (row) => x[row]));
  const step = 1e-6 * (Math.max(size, Math.abs(base)) || 1);
  const values = rows.map((row) => {
    x[row] += step;
    const moved = read(x);
    x[row] = point[row];
    return (moved - base) / step;
  });
  return { rows, values };
}

/** A reading's derivative by the unknowns at `x`, about which the model is linearized. */
export function derivativeOf(model: FlowModel, reading: FlowReading, x: Float64Array): SparseVector {
  if ("line" in reading) return sparseOf(functionalOf(model, lineIn(model, lhs(model.linearized), reading.line)), -1);
  const { problem, method } = model;
  const solutionOf = (values: Float64Array): FlowSolution =>
    ({ ...model.fields().extract(values), problem, method, wells: {} }) as FlowSolution;
  if ("at" in reading) {
    const read = (values: Float64Array): number => {
      const pressure = pressureAt(solutionOf(values), reading.network, reading.at) ?? 0;
      // The dry ground of a map reads as its bottom.
      return typeof problem.waterTable === "object" ? saturatedAt(problem, reading.at, pressure).head : pressure;
    };
    return slopesOf(read, x, rowsAround(model, reading.at));
  }
  const well = model.wells.find(({ process }) => process.name === reading.well);
  if (!well) throw new RangeError(`The problem has no well "${reading.well}"`);
  const read = (values: Float64Array): number => well.stateIn(solutionOf(values).scalars ?? {}, 0)[reading.of];
  return slopesOf(read, x, scalarRows(model, well));
}

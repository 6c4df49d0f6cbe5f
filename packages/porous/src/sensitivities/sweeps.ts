// The two ways through a chain of linearized equations. Forwards, one sweep gives all outputs' slopes by one unknown. Backwards,
// by the adjoint equations, one sweep gives one output's slopes by all unknowns. The sweeps of a call share each factorization.

import { blend } from "@dualpore/solvers/internal";
import type { LinearizedEquations } from "./equations.ts";
import type { FlowReading } from "./readings.ts";
import type { LinkedStage, Start } from "./stages.ts";

/** An `output` gains a `weight` times a reading. */
export interface Read {
  readonly output: number;
  readonly reading: FlowReading;
  readonly weight: number;
}

/** A steady state, a stage, or the state at t = 0, which is not solved for but taken from the link before by its `start`. */
export interface Link {
  readonly equations: LinearizedEquations;
  readonly x: Float64Array;
  readonly stage?: LinkedStage;
  readonly start?: Start;
  /** The links whose stored water it counts from, each with its weight over this stage's length. */
  readonly earlier: readonly (readonly [link: number, factor: number])[];
  readonly reads: Read[];
}

/** A unit of an unknown makes some `cells` go some `shares` of the way to one of the `moved` problems. */
export interface Direction {
  readonly moved: number;
  readonly cells: readonly number[];
  readonly shares: readonly number[];
}

export function along({ cells, shares }: Direction, byCell: Float64Array): number {
  return cells.reduce((sum, cell, k) => sum + shares[k] * byCell[cell], 0);
}

/** For each of some outputs and each moved problem, what the output gains by each cell's move. */
export function backwards(
  links: readonly Link[],
  outputs: readonly number[],
  room: () => Float64Array[],
): Map<number, Float64Array[]> {
  const gains = new Map(outputs.map((output) => [output, room()]));
  // By link and by output, what the later links have passed back to it.
  const passed = links.map(() => new Map<number, Float64Array>());
  const vectorOf = (link: number, output: number): Float64Array => {
    if (!passed[link].has(output)) passed[link].set(output, new Float64Array(links[link].equations.size));
    return passed[link].get(output) as Float64Array;
  };
  for (const [index, { equations, x, stage, start, earlier, reads }] of [...links.entries()].reverse()) {
    const own = reads.filter(({ output }) => gains.has(output));
    if (own.length + passed[index].size === 0) continue;
    equations.moveTo(x, stage);
    for (const vector of stage ? passed[index].values() : []) {
      equations.applyStorage(vector);
      blend(vector, stage?.length ?? 1, vector, 0, vector);
    }
    for (const { output, reading, weight } of own) {
      const [load, { rows, values }] = [vectorOf(index, output), equations.derivativeOf(reading)];
      for (let k = 0; k < rows.length; k++) load[rows[k]] += weight * values[k];
      const gain = gains.get(output) as Float64Array[];
      for (const [k, change] of equations.directChanges(reading).entries()) blend(gain[k], 1, gain[k], weight, change);
    }
    const loads = start ? equations.startLoads(start.idle) : equations.movedLoads();
    for (const [output, adjoint] of passed[index]) {
      for (const [row, from, factor] of start?.entries ?? [])
        vectorOf(index - 1, output)[from] += factor * adjoint[row];
      if (!start) equations.solve(adjoint);
      const gain = gains.get(output) as Float64Array[];
      for (const [k, load] of loads.entries()) load.addProducts(adjoint, gain[k]);
      for (const [link, factor] of earlier) {
        const sum = vectorOf(link, output);
        blend(sum, 1, sum, factor, adjoint);
      }
    }
    passed[index].clear();
  }
  return gains;
}

/** No stage looks back on a link that is further behind than this. */
const MEMORY = 4;

/** Calls `add` with each part of an output's slope along each of some directions. */
export function forwards(
  links: readonly Link[],
  directions: readonly Direction[],
  add: (output: number, direction: number, slope: number) => void,
): void {
  // By link and by direction, the change of what is stored, or of a steady state.
  const kept = new Map<number, Float64Array[]>();
  const last = links.findLastIndex(({ reads }) => reads.length > 0);
  for (const [index, { equations, x, stage, start, earlier, reads }] of links.slice(0, last + 1).entries()) {
    equations.moveTo(x, stage);
    const loads = start ? equations.startLoads(start.idle) : equations.movedLoads();
    const changes = directions.map(({ moved, cells, shares }, d) => {
      const change = new Float64Array(equations.size);
      for (const [k, cell] of cells.entries()) loads[moved].addColumn(cell, shares[k], change);
      if (start) {
        const steady = kept.get(index - 1)?.[d] as Float64Array;
        for (const [row, from, factor] of start.entries) change[row] += factor * steady[from];
        return change;
      }
      for (const [link, factor] of earlier) blend(change, 1, change, factor, kept.get(link)?.[d] as Float64Array);
      equations.solve(change);
      return change;
    });
    for (const { output, reading, weight } of reads) {
      const [{ rows, values }, direct] = [equations.derivativeOf(reading), equations.directChanges(reading)];
      for (const [d, direction] of directions.entries()) {
        let slope = direct.length > 0 ? along(direction, direct[direction.moved]) : 0;
        for (let k = 0; k < rows.length; k++) slope += values[k] * changes[d][rows[k]];
        add(output, d, weight * slope);
      }
    }
    for (const change of stage ? changes : []) {
      equations.applyStorage(change);
      blend(change, stage?.length ?? 1, change, 0, change);
    }
    kept.set(index, changes).delete(index - MEMORY);
  }
}

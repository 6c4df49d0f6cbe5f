import { BlockMatrix, type ScalarMatrix } from "@dualpore/solvers";
import type { LinearCells } from "./cells.ts";
import type { Inflows } from "./imbalance.ts";

/** What a flow does to the moments of c. */
export interface Balanced {
  readonly upwind: ScalarMatrix;
  /** Fluid that leaves each node with the node's c. */
  readonly extraExits: Float64Array;
  /** Fluid that leaves each node with its cell's mean c. */
  readonly surplus: Float64Array;
  readonly inflows: Inflows;
  /** For each cell, fluid that is stirred within it, and so evens out its slopes. */
  readonly stirred?: Float64Array;
}

/** The columns in which each cell's rows are not zero: its own nodes first, then those upstream. */
function columnsOfCells({ offsets, size }: LinearCells, { upwind, inflows }: Balanced): Int32Array[] {
  const { pattern, values } = upwind;
  const { starts: firstGiver, members: givers } = inflows;
  const cellCount = offsets.length - 1;
  const starts = new Int32Array(cellCount + 1);
  let most = size + values.length;
  for (let k = 0; k < givers.length; k++) most += offsets[givers[k] + 1] - offsets[givers[k]];
  const found = new Int32Array(most);
  const lastUser = new Int32Array(size).fill(-1);
  let count = 0;
  const use = (column: number, cell: number): void => {
    if (lastUser[column] !== cell) found[count++] = column;
    lastUser[column] = cell;
  };
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) use(i, cell);
    for (let k = pattern.starts[offsets[cell]]; k < pattern.starts[offsets[cell + 1]]; k++) {
      if (values[k] !== 0) use(pattern.indices[k], cell);
    }
    for (let k = firstGiver[cell]; k < firstGiver[cell + 1]; k++) {
      for (let i = offsets[givers[k]]; i < offsets[givers[k] + 1]; i++) use(i, cell);
    }
    starts[cell + 1] = count;
  }
  return [starts, found];
}

/** Adds a cell's rows to `dense`, in which column j starts at `places[j]`. */
function addRows(cells: LinearCells, flow: Balanced, cell: number, places: Int32Array, dense: Float64Array): void {
  const { offsets, capacities, poreVolumes } = cells;
  const { pattern, values } = flow.upwind;
  const { starts, members: givers, amounts } = flow.inflows;
  const first = offsets[cell];
  const end = offsets[cell + 1];
  for (let i = first; i < end; i++) {
    const row = i - first;
    for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++) {
      if (values[k] !== 0) dense[places[pattern.indices[k]] + row] += values[k];
    }
    dense[places[i] + row] -= flow.extraExits[i];
    // Routed fluid brings its giver's mean in place of the cell's own, evenly over the cell.
    const stirred = ((flow.stirred?.[cell] ?? 0) * capacities[i]) / poreVolumes[cell];
    dense[places[i] + row] -= stirred;
    let replaced = flow.surplus[i] - stirred;
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      const giver = givers[k];
      const share = (amounts[k] * capacities[i]) / poreVolumes[cell];
      const weight = share / poreVolumes[giver];
      for (let j = offsets[giver]; j < offsets[giver + 1]; j++) dense[places[j] + row] += weight * capacities[j];
      replaced += share;
    }
    const weight = replaced / poreVolumes[cell];
    for (let j = first; j < end; j++) dense[places[j] + row] -= weight * capacities[j];
  }
}

/** The moments of the rate at which advection takes c away, between this rank's own nodes. */
export function lossMatrix(cells: LinearCells, flow: Balanced): ScalarMatrix {
  const { offsets, size, isOwn, cellOfNode } = cells;
  const [firstColumn, columns] = columnsOfCells(cells, flow);
  const [starts, places] = [new Int32Array(size + 1), new Int32Array(size)];
  const [indices, values]: number[][] = [[], []];
  for (let cell = 0; cell < cells.count; cell++) {
    const [n, own] = [offsets[cell + 1] - offsets[cell], columns.subarray(firstColumn[cell], firstColumn[cell + 1])];
    const dense = new Float64Array(own.length * n);
    for (let k = 0; k < own.length; k++) places[own[k]] = k * n;
    addRows(cells, flow, cell, places, dense);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < own.length; k++) {
        if (!isOwn[cell] || !isOwn[cellOfNode[own[k]]]) continue;
        indices.push(own[k]);
        values.push(-dense[k * n + i]);
      }
      starts[offsets[cell] + i + 1] = indices.length;
    }
  }
  return {
    pattern: { rows: size, columns: size, starts, indices: Int32Array.from(indices) },
    values: Float64Array.from(values),
  };
}

/** The one matrix that takes c to its rate of change, with the inverse of the mass matrix folded in. */
export function rateMatrix(cells: LinearCells, flow: Balanced): BlockMatrix {
  const { offsets, size } = cells;
  const { side: height, values: inverseMass } = cells.inverseMass;
  const [firstColumn, columns] = columnsOfCells(cells, flow);
  const rows = size / height;
  const starts = new Int32Array(rows + 1);
  let widest = 0;
  for (let row = 0; row < rows; row++) {
    const cell = cells.cellOfNode[row * height];
    starts[row + 1] = starts[row] + firstColumn[cell + 1] - firstColumn[cell];
    widest = Math.max(widest, starts[row + 1] - starts[row]);
  }
  const pattern = { rows, columns: size, starts, indices: new Int32Array(starts[rows]) };
  const matrix = new BlockMatrix(cells.workspace, pattern, height, 1);
  const { values } = matrix;
  const { indices } = matrix.pattern;
  const places = new Int32Array(size);
  const dense = new Float64Array(widest * cells.shapes.length);
  for (let cell = 0, block = 0, entry = 0; cell < offsets.length - 1; cell++) {
    const n = offsets[cell + 1] - offsets[cell];
    const from = firstColumn[cell];
    const count = firstColumn[cell + 1] - from;
    for (let k = 0; k < count; k++) places[columns[from + k]] = k * n;
    for (let k = 0; k < count * n; k++) dense[k] = 0;
    addRows(cells, flow, cell, places, dense);
    for (let top = 0; top < n; top += height) {
      for (let k = 0; k < count; k++, entry++) {
        indices[entry] = columns[from + k];
        for (let i = 0; i < height; i++) {
          let sum = 0;
          for (let j = 0; j < n; j++) sum += inverseMass[block + (top + i) * n + j] * dense[k * n + j];
          values[entry * height + i] = sum;
        }
      }
    }
    block += n * n;
  }
  return matrix;
}

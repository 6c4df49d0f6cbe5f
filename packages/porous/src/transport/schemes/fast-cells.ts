import { indicesWhere, totalOverRanks } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { type BlockMatrix, SolverError } from "@dualpore/solvers";
import type { Backflow } from "./backflow.ts";
import type { LinearCells } from "./cells.ts";

/** The Gauss–Seidel sweeps end when c changes this little beside its largest value. */
const TOLERANCE = 1e-14;
const MOST_SWEEPS = 10_000;

/** The rate of change of one cell's mean, as weights on the nodes of other cells, less `flushing` × its own flat c. */
interface Row {
  readonly cell: number;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
  readonly flushing: number;
}

function rowOf({ offsets, capacities, poreVolumes }: LinearCells, matrix: BlockMatrix, cell: number): Row {
  const { height, values } = matrix;
  const { starts, indices } = matrix.pattern;
  const [first, end] = [offsets[cell], offsets[cell + 1]];
  // All of a cell's rows have the same columns, of which its own nodes come first.
  const columns = indices.slice(starts[first / height], starts[first / height + 1]);
  const weights = new Float64Array(columns.length);
  for (let i = first; i < end; i++) {
    const at = starts[Math.floor(i / height)] * height + (i % height);
    for (let k = 0; k < columns.length; k++)
      weights[k] += (capacities[i] * values[at + k * height]) / poreVolumes[cell];
  }
  const flushing = -weights.subarray(0, end - first).reduce((sum, weight) => sum + weight);
  return { cell, columns: columns.subarray(end - first), weights: weights.subarray(end - first), flushing };
}

/**
 * The cells whose water is replaced too fast for an explicit step. Each holds one value, and what leaves it is implicit
 * by just as much as keeps its new value a weighted mean of the old one and of those that enter.
 */
export class FastCells {
  /** The fast cells in this part of the mesh, ghosts included. */
  readonly cells: Int32Array;
  /** The mean time that water stays in the fast cells. */
  readonly residence: number;
  /** The rows of this rank's own fast cells, each after those upstream of it. */
  private readonly rows: readonly Row[];
  /** For each row, the mean at the start of a step, what the step's supply adds, and the mean at the end. */
  private readonly means: readonly Float64Array[];

  /** `matrix` takes c to its rate of change. */
  constructor(
    private readonly linear: LinearCells,
    matrix: BlockMatrix,
    isFast: (cell: number) => boolean,
  ) {
    const { cellOfNode, poreVolumes, isOwn, mesh } = linear;
    this.cells = indicesWhere(linear.count, isFast);
    const rows = Array.from(this.cells.filter((cell) => isOwn[cell])).map((cell) => rowOf(linear, matrix, cell));
    const sums = new Float64Array(2);
    for (const { cell, columns, weights, flushing } of rows) {
      const within = weights.reduce((sum, weight, k) => (isFast(cellOfNode[columns[k]]) ? sum + weight : sum), 0);
      sums[0] += poreVolumes[cell];
      sums[1] += poreVolumes[cell] * Math.max(0, flushing - within);
    }
    totalOverRanks(mesh, sums);
    this.residence = sums[0] / sums[1];
    this.rows = this.downstream(rows);
    this.means = [0, 1, 2].map(() => new Float64Array(rows.length));
  }

  /** Writes to `leaving` the c that the water has as it leaves each cell during a step, given the supply's `rates`. */
  solve(c: Float64Array, rates: Float64Array, step: number, leaving: Float64Array, backflow?: Backflow): void {
    const { linear, rows } = this;
    const { offsets, mesh } = linear;
    const [before, supplied, after] = this.means;
    leaving.set(c);
    for (const [r, { cell }] of rows.entries()) {
      before[r] = linear.meanIn(c, cell);
      leaving.fill(before[r], offsets[cell], offsets[cell + 1]);
    }
    linear.ghostNodes.update(leaving);
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let [change, largest] = [0, 0];
      const all = backflow?.ratesWith(leaving, rates) ?? rates;
      if (backflow || sweep === 0)
        for (const [r, { cell }] of rows.entries()) supplied[r] = step * linear.meanIn(all, cell);
      for (let r = 0; r < rows.length; r++) {
        const { cell, columns, weights, flushing } = rows[r];
        let entering = supplied[r];
        for (let k = 0; k < columns.length; k++) entering += step * weights[k] * leaving[columns[k]];
        const courant = step * flushing;
        after[r] = courant > 1 ? entering / courant : (1 - courant) * before[r] + entering;
        const value = courant > 1 ? after[r] + (before[r] - after[r]) / courant : before[r];
        change = Math.max(change, Math.abs(value - leaving[offsets[cell]]));
        largest = Math.max(largest, Math.abs(value));
        for (let i = offsets[cell]; i < offsets[cell + 1]; i++) leaving[i] = value;
      }
      linear.ghostNodes.update(leaving);
      if (!(maxOverRanks(mesh, change) > TOLERANCE * maxOverRanks(mesh, largest))) return;
    }
    throw new SolverError("diverged", "the solute's step did not converge in the fastest cells; take shorter steps");
  }

  /** Writes the fast cells' part of the last `solve`'s change of c. */
  change(c: Float64Array, out: Float64Array): void {
    const { offsets } = this.linear;
    for (const [r, { cell }] of this.rows.entries())
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) out[i] = this.means[2][r] - c[i];
    this.linear.ghostNodes.update(out);
  }

  /** Sorts the rows in the order of the net flows between their cells, in which one sweep nearly solves them. */
  private downstream(rows: readonly Row[]): Row[] {
    const { cellOfNode, poreVolumes } = this.linear;
    const inflows = new Map(
      rows.map((row) => {
        const from = new Map<number, number>();
        for (const [k, node] of row.columns.entries())
          from.set(cellOfNode[node], (from.get(cellOfNode[node]) ?? 0) + row.weights[k] * poreVolumes[row.cell]);
        return [row.cell, { row, from, isSeen: false }];
      }),
    );
    const order: Row[] = [];
    // In this depth-first search, −1 − cell stands for the return to a cell.
    const stack = [...inflows.keys()];
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      const entry = inflows.get(cell < 0 ? -1 - cell : cell);
      if (entry && cell < 0) order.push(entry.row);
      if (!entry || entry.isSeen) continue;
      entry.isSeen = true;
      stack.push(-1 - cell);
      for (const [giver, amount] of entry.from)
        if (amount > (inflows.get(giver)?.from.get(cell) ?? 0)) stack.push(giver);
    }
    return order;
  }
}

import type { Inputs } from "../language/inputs.ts";
import type { Batch } from "../language/side.ts";
import { lhs, rhs } from "../language/substitution.ts";
import type { Monomial } from "../language/tensors.ts";
import type { Term } from "../language/terms.ts";
import type { Unknowns } from "../spaces/field.ts";
import { fewCellsOf, sumShares } from "./integrate.ts";
import { placed } from "./matrix.ts";
import { PrecomputedVector, rowsOfCells } from "./precomputed.ts";
import { forEachMonomial, weightedTable } from "./vector.ts";

/** One monomial on a batch: entity e gives factors[e] × Σ weights[e × step + i] × the unknown at its node i. */
interface Block {
  /** The cells that share each entity's value. */
  readonly sides: readonly Int32Array[];
  readonly nodes: Int32Array;
  readonly stride: number;
  readonly offset: number;
  readonly factors: Float64Array;
  readonly weights: Float64Array;
  readonly step: number;
  /** The weights of a derivative add up to zero, which is kept exact by taking the unknowns relative to the first. */
  readonly isDerivative: boolean;
}

function blockOf(unknowns: Unknowns, batch: Batch, { test, trial, coefficient }: Monomial): Block {
  if (test || !trial) throw new TypeError("Each term of a functional needs a trial function and no test function");
  const { math, sides } = batch;
  const [table, width] = weightedTable(batch, trial, coefficient);
  const data = math.dataOf(coefficient);
  const varies = math.varies(coefficient);
  return {
    sides: sides.map(({ cells }) => cells),
    nodes: placed(trial).nodes,
    stride: trial.field.components,
    offset: unknowns.offsetOf(trial.field) + trial.component,
    factors: varies ? new Float64Array(math.count).fill(1) : data.slice(),
    weights: varies ? math.scratch.applyTable(table, width, data).slice() : table,
    step: varies ? table.length / width : 0,
    isDerivative: trial.derivative >= 0,
  };
}

function addBlock(block: Block, cells: Int32Array, scale: number, x: Float64Array, shares: Float64Array): void {
  const { nodes, stride, offset, factors, weights, step, isDerivative } = block;
  const size = nodes.length / cells.length;
  for (let e = 0; e < cells.length; e++) {
    const base = isDerivative ? x[nodes[e * size] * stride + offset] : 0;
    let sum = 0;
    for (let i = 0; i < size; i++) sum += weights[e * step + i] * (x[nodes[e * size + i] * stride + offset] - base);
    shares[cells[e]] += scale * factors[e] * sum;
  }
}

/** Terms without test functions that are affine in the unknowns, assembled once as a sparse map to each cell's share. */
export class Functional {
  private readonly linear: readonly Term[];
  private readonly hasChanged: () => boolean;
  private readonly load: PrecomputedVector;
  private readonly cells: Int32Array | undefined;
  private blocks: Block[] = [];

  constructor(
    private readonly unknowns: Unknowns,
    terms: readonly Term[],
    inputs: Inputs,
  ) {
    this.linear = lhs(terms);
    this.hasChanged = inputs.watch(this.linear);
    this.load = new PrecomputedVector(rowsOfCells(unknowns.mesh), rhs(terms), inputs);
    this.cells = fewCellsOf(unknowns.mesh, terms);
  }

  /** Its value for a vector of the unknowns, and that with each cell's share taken as positive. Collective on a part. */
  netAndGross(x: Float64Array): [net: number, gross: number] {
    const { unknowns, load } = this;
    if (this.hasChanged()) {
      this.blocks = [];
      forEachMonomial(unknowns, this.linear, (batch, monomial) => this.blocks.push(blockOf(unknowns, batch, monomial)));
    }
    load.refresh();
    return sumShares(unknowns.mesh, this.cells, (shares) => {
      for (const block of this.blocks)
        for (const cells of block.sides) addBlock(block, cells, 1 / block.sides.length, x, shares);
      load.addTo(shares, -1);
    });
  }
}

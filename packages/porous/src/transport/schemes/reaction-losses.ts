import { assembleVector } from "@dualpore/fem";
import type { Ranges } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import type { Ledger } from "../ledger.ts";
import type { LinearCells } from "./cells.ts";
import type { Reactions } from "./reactions.ts";

/** What the reactions take in a stage of the conservative scheme. What they make counts as negative. */
export class ReactionLosses {
  /** What all of them take from each node. */
  readonly ofNodes: Float64Array;
  /** The least and greatest c to which they can lead in this sub-step. */
  limits: [floor: number, ceiling: number] = [Infinity, -Infinity];
  /** What each of them takes from each cell. */
  private readonly ofCells: readonly Float64Array[];
  /** Whether each one's rate in a layer depends on the other layer. */
  private readonly isCoupled: readonly boolean[];

  constructor(
    private readonly cells: LinearCells,
    private readonly reactions: Reactions,
  ) {
    this.ofNodes = new Float64Array(cells.size);
    this.ofCells = reactions.processes.map(() => new Float64Array(cells.count));
    this.isCoupled = reactions.processes.map(({ slopes }) => cells.equation.crossingOf(slopes).length > 0);
  }

  /** Scales the losses. The factor zero starts a sub-step. */
  scale(factor: number): void {
    if (factor === 0) this.limits = [Infinity, -Infinity];
    for (const losses of [this.ofNodes, ...this.ofCells]) blend(losses, factor, losses, 0, losses);
  }

  /** Adds what they take in a step, at the rates of their latest solve. `overall` is the range of c. */
  add(step: number, overall: Ranges): void {
    const [floor, ceiling] = this.reactions.limitsFrom(overall.low(0), overall.high(0));
    this.limits = [Math.min(floor, this.limits[0]), Math.max(ceiling, this.limits[1])];
    for (const [p, { terms }] of this.reactions.processes.entries()) {
      const moments = assembleVector(this.cells.unknowns, terms);
      blend(this.ofNodes, 1, this.ofNodes, step, moments);
      blend(this.ofCells[p], 1, this.ofCells[p], step, this.cells.cellSums(moments));
    }
  }

  /** A stiff step may take more than a cell has. This undoes that share of it, in all the layers that it joins. */
  restoreOverdrawn(means: Float64Array): void {
    const { count, mesh, poreVolumes } = this.cells;
    for (let cell = 0; cell < count && this.limits[0] >= 0; cell++) {
      if (means[cell] >= 0) continue;
      const taken = this.ofCells.reduce((sum, losses) => sum + Math.max(0, losses[cell]), 0);
      const share = Math.min(1, (-means[cell] * poreVolumes[cell]) / taken);
      const twin = (cell + mesh.cellCount) % count;
      for (const [p, losses] of this.ofCells.entries()) {
        if (losses[cell] <= 0) continue;
        for (const at of this.isCoupled[p] ? [cell, twin] : [cell]) {
          means[at] += (share * losses[at]) / poreVolumes[at];
          losses[at] *= 1 - share;
        }
      }
    }
  }

  /** Each cell's net loss from all its layers. The limiter sees only this, so what one layer passes the other gets. */
  net(): Float64Array {
    const net = new Float64Array(this.cells.mesh.cellCount);
    for (const losses of this.ofCells)
      for (let cell = 0; cell < losses.length; cell++) net[cell % net.length] += losses[cell];
    return net;
  }

  /** Shrinks the losses to the net ones that the limiter has left, and books a share of them. */
  book(limited: Float64Array, weight: number, ledger: Ledger): void {
    const { cells } = this;
    const shares = this.net().map((net, cell) => (net === 0 ? 1 : limited[cell] / net));
    for (const [p, { name }] of this.reactions.processes.entries()) {
      for (let layer = 0; layer < cells.layers; layer++) {
        const losses = cells.layerOf(this.ofCells[p], layer);
        for (let cell = 0; cell < losses.length; cell++) losses[cell] *= shares[cell];
        ledger.add({ account: "decayed", name, layer }, weight * cells.ownSum(losses));
      }
    }
  }
}

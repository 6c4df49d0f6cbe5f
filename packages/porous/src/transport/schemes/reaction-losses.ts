import { assembleVector } from "@dualpore/fem";
import { blend } from "@dualpore/solvers/internal";
import type { Ledger } from "../ledger.ts";
import type { LinearCells } from "./cells.ts";
import type { Reactions } from "./reactions.ts";

/** What the reactions take in a stage of the conservative scheme. What they make counts as negative. */
export class ReactionLosses {
  /** What all of them take from each node. */
  readonly ofNodes: Float64Array;
  /** What each of them takes from each cell. */
  private readonly ofCells: readonly Float64Array[];

  constructor(
    private readonly cells: LinearCells,
    private readonly reactions: Reactions,
  ) {
    this.ofNodes = new Float64Array(cells.size);
    this.ofCells = reactions.processes.map(() => new Float64Array(cells.count));
  }

  scale(factor: number): void {
    for (const losses of [this.ofNodes, ...this.ofCells]) blend(losses, factor, losses, 0, losses);
  }

  /** Adds what they take in a step, at the rates of their latest solve. */
  add(step: number): void {
    for (const [p, { terms }] of this.reactions.processes.entries()) {
      const moments = assembleVector(this.cells.unknowns, terms);
      blend(this.ofNodes, 1, this.ofNodes, step, moments);
      blend(this.ofCells[p], 1, this.ofCells[p], step, this.cells.cellSums(moments));
    }
  }

  /** A stiff step may take more than a cell has. This gives that back, from the other layer if it went there. */
  restoreOverdrawn(means: Float64Array): void {
    const { count, mesh, poreVolumes } = this.cells;
    for (let cell = 0; cell < count; cell++) {
      if (means[cell] >= 0) continue;
      const taken = this.ofCells.reduce((sum, losses) => sum + Math.max(0, losses[cell]), 0);
      const share = Math.min(1, (-means[cell] * poreVolumes[cell]) / taken);
      const twin = (cell + mesh.cellCount) % count;
      for (const losses of this.ofCells.filter((own) => own[cell] > 0)) {
        const back = share * losses[cell];
        const passed = Math.min(back, Math.max(0, -losses[twin]));
        losses[cell] -= back;
        losses[twin] += passed;
        means[cell] += back / poreVolumes[cell];
        means[twin] -= passed / poreVolumes[twin];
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

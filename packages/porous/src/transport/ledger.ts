import { memo } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh } from "@dualpore/mesh";

/** A line of the solute's budget, for one layer. */
export interface Line {
  readonly account: "supplied" | "withdrawn" | "decayed";
  readonly name: string;
  readonly layer: number;
}

/** Amounts of solute since t = 0, which a scheme adds to as it moves them. */
export class Ledger {
  /** Through each boundary facet, layer after layer. */
  readonly outflow: Float64Array;
  totals: Record<Line["account"], number> = { supplied: 0, withdrawn: 0, decayed: 0 };
  /** What each layer has gained, by name. */
  gains = new Map<string, number[]>();
  private readonly pending = new Map<Line, number>();

  constructor(
    private readonly mesh: Mesh,
    private readonly layers: number,
  ) {
    this.outflow = new Float64Array(layers * mesh.boundary.count);
  }

  /** Books an amount in this rank's own cells. It counts after `settle`. */
  add(line: Line, amount: number): void {
    this.pending.set(line, (this.pending.get(line) ?? 0) + amount);
  }

  /** Forgets what has not been settled. */
  discard(): void {
    this.pending.clear();
  }

  /** Adds up what all ranks have booked. Collective on a part. */
  settle(): void {
    const own = Array.from(this.pending, ([{ account, name, layer }, amount]) => ({ account, name, layer, amount }));
    for (const { account, name, layer, amount } of fromAllRanks(this.mesh, own).flat()) {
      this.totals[account] += amount;
      if (name === "") continue;
      memo(this.gains, name, () => Array(this.layers).fill(0))[layer] += account === "supplied" ? amount : -amount;
    }
    this.discard();
  }
}

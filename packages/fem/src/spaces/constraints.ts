/** Σ weights[k] x[indices[k]] = value. */
export interface LinearConstraint {
  readonly indices: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  /** Default: 0. */
  readonly value?: number;
}

/** x[index] = Σ weight × x[master] + value, where no master is itself tied. */
export interface Tie {
  readonly index: number;
  readonly masters: ReadonlyMap<number, number>;
  readonly value: number;
}

interface Combination {
  weights: Map<number, number>;
  value: number;
}

/** Relative to a constraint's largest weight, what is left of one that cancels. */
const CANCELLED = 1e-10;
/** The least share of the largest weight with which an index may be solved for. */
const PIVOT = 0.25;
/** The share of a constraint that must be left for it to be solved, in each pass over many. */
const FAINT = [0.1, 0.01, 1e-3, 1e-5, 0];

/**
 * Linear constraints on the entries of a vector. Each is solved for one entry as it is added, so chains are resolved
 * and repeats are dropped: what remains is independent, as Lagrange multipliers need.
 */
export class Constraints {
  private readonly solved = new Map<number, Combination>();

  /**
   * Adds a constraint, solving it for the earliest listed index that is safe. Returns that index, or undefined
   * if the earlier constraints imply this one, and throws a RangeError if they contradict it.
   */
  add(constraint: LinearConstraint): number | undefined {
    return this.addUnlessFaint(constraint, 0) ?? undefined;
  }

  /**
   * Adds constraints that may be almost dependent. Solving one of which little is left would magnify round-off until
   * repeats no longer cancelled, so it waits, and by its turn the others have usually implied it.
   * @internal
   */
  addAll(constraints: Iterable<LinearConstraint>): void {
    let waiting = constraints;
    for (const least of FAINT) {
      const faint: LinearConstraint[] = [];
      for (const constraint of waiting) if (this.addUnlessFaint(constraint, least) === null) faint.push(constraint);
      waiting = faint;
    }
  }

  /** As `add`, but does nothing and returns null if what is left of the constraint is below the share `least` of it. */
  private addUnlessFaint({ indices, weights, value = 0 }: LinearConstraint, least: number): number | undefined | null {
    if (indices.length !== weights.length) throw new RangeError("A constraint needs one weight for each index");
    const row: Combination = { weights: new Map(), value: -value };
    let [scale, valueScale] = [0, Math.abs(value)];
    for (let k = 0; k < indices.length; k++) {
      this.accumulate(row, indices[k], weights[k]);
      scale = Math.max(scale, Math.abs(weights[k]));
      valueScale = Math.max(valueScale, Math.abs(row.value));
    }
    if (!Number.isFinite(scale + valueScale)) throw new RangeError("A constraint's weights and value must be finite");
    const left = [...row.weights].filter(([, weight]) => Math.abs(weight) > CANCELLED * scale);
    const largest = left.reduce((most, [, weight]) => Math.max(most, Math.abs(weight)), 0);
    const pivot = left.find(([, weight]) => Math.abs(weight) >= PIVOT * largest);
    if (!pivot) {
      if (Math.abs(row.value) > CANCELLED * valueScale) throw new RangeError("A constraint contradicts earlier ones");
      return undefined;
    }
    if (largest < least * scale) return null;
    const masters = new Map<number, number>();
    for (const [index, weight] of left) if (index !== pivot[0]) masters.set(index, -weight / pivot[1]);
    this.solved.set(pivot[0], { weights: masters, value: -row.value / pivot[1] });
    return pivot[0];
  }

  /** The constraints in the order in which they were added. */
  ties(): Tie[] {
    const indices = [...this.solved.keys()];
    // Later ties never name earlier ones, so backwards each needs only one substitution.
    const ties = indices.reverse().map((index) => {
      const { weights, value } = this.resolve(index) as Combination;
      return { index, masters: weights, value };
    });
    return ties.reverse();
  }

  private accumulate(row: Combination, index: number, weight: number): void {
    const tie = this.resolve(index);
    row.value += weight * (tie?.value ?? 0);
    for (const [master, share] of tie?.weights ?? [[index, 1]]) {
      row.weights.set(master, (row.weights.get(master) ?? 0) + weight * share);
    }
  }

  /** An index in terms of those that are free now. The stack is explicit, as chains can be long. */
  private resolve(index: number): Combination | undefined {
    const pending = this.solved.has(index) ? [index] : [];
    const isTied = (master: number): boolean => this.solved.has(master);
    const isStale = (master: number): boolean => [...(this.solved.get(master)?.weights.keys() ?? [])].some(isTied);
    for (let top = pending.at(-1); top !== undefined; top = pending.at(-1)) {
      const { weights, value } = this.solved.get(top) as Combination;
      const stale = [...weights.keys()].filter(isStale);
      pending.push(...stale);
      if (stale.length > 0) continue;
      pending.pop();
      if (!isStale(top)) continue;
      const fresh: Combination = { weights: new Map(), value };
      for (const [master, weight] of weights) this.accumulate(fresh, master, weight);
      this.solved.set(top, fresh);
    }
    return this.solved.get(index);
  }
}

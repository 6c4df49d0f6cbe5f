import type { Workspace } from "../runtime/workspace.ts";

/** An interval for each of some things. All start empty. */
export class Ranges {
  /** −low and then high, for each. */
  readonly values: Float64Array;

  /** Those in a workspace are used there without a copy. */
  constructor(count: number, workspace?: Workspace) {
    this.values = workspace?.vector(2 * count) ?? new Float64Array(2 * count);
    this.clear();
  }

  low(index: number): number {
    return 0 - this.values[2 * index];
  }

  high(index: number): number {
    return this.values[2 * index + 1];
  }

  include(index: number, low: number, high: number = low): void {
    const { values } = this;
    if (-low > values[2 * index]) values[2 * index] = -low;
    if (high > values[2 * index + 1]) values[2 * index + 1] = high;
  }

  clear(): void {
    this.values.fill(Number.NEGATIVE_INFINITY);
  }
}

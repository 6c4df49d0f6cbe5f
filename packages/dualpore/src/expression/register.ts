/** Points taken at a time: enough to hide the cost of a step, few enough for the registers to stay in cache. */
export const BLOCK = 512;

/** A value at each point of a block. While it is the same at all, only the first need be there. */
export class Register {
  readonly values = new Float64Array(BLOCK);
  uniform = true;
  /** The range of the values, or NaN if that is not known. */
  low = Number.NaN;
  high = Number.NaN;
  private complete = false;

  constructor(value: number) {
    this.hold(value);
  }

  hold(value: number): void {
    this.values[0] = value;
    this.low = value;
    this.high = value;
    this.uniform = true;
    this.complete = false;
  }

  /** Notes that `values` has been written for each point. */
  vary(): void {
    this.low = Number.NaN;
    this.high = Number.NaN;
    this.uniform = false;
    this.complete = true;
  }

  load(values: Float64Array, withRange: boolean): void {
    this.values.set(values);
    this.vary();
    if (withRange) this.findRange(values);
  }

  copy(other: Register, n: number): void {
    if (other.uniform) this.hold(other.low);
    else this.load(other.values.subarray(0, n), false);
  }

  /** The values at all points. */
  spread(): Float64Array {
    if (!this.complete) this.values.fill(this.low);
    this.complete = true;
    return this.values;
  }

  private findRange(values: Float64Array): void {
    let low = values[0];
    let high = low;
    for (let i = 1; i < values.length; i++) {
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
    this.low = low;
    this.high = high;
  }
}

import { type ArrayFunction, Scratch } from "@dualpore/solvers";
import { memo } from "../memo.ts";

/**
 * A number at every point of a batch: `factor` × `data`. The data has one entry for each entity where the value is
 * uniform over it, else one for each point; without data the value is the constant `factor`.
 */
export interface Scalar {
  readonly factor: number;
  readonly data: Float64Array | null;
}

export function constant(factor: number): Scalar {
  return { factor, data: null };
}

/** A function of one number. Those that `Scratch` knows by name are much the quicker. */
export type Pointwise = ArrayFunction | ((value: number) => number);

/** Takes each argument at some points. Writes the function's values there, and then its derivatives by the first arguments. */
export type WithSlopes = (inputs: readonly Float64Array[], outputs: readonly Float64Array[]) => void;

const NAMED: Record<ArrayFunction, (value: number) => number> = {
  reciprocal: (value) => 1 / value,
  abs: Math.abs,
  sqrt: Math.sqrt,
  positivePart: (value) => Math.max(value, 0),
};

export function applyTo(apply: Pointwise, value: number): number {
  return typeof apply === "string" ? NAMED[apply](value) : apply(value);
}

let shared: Scratch | undefined;

/** Where all batches keep their scalars, each within a scope. */
export function sharedScratch(): Scratch {
  shared ??= new Scratch();
  return shared;
}

/** Arithmetic on the scalars of one batch. A sum or a product that a form asks for twice is computed once. */
export class Arithmetic {
  readonly count: number;
  readonly points: number;
  readonly scratch: Scratch = sharedScratch();
  private readonly products = new Map<Float64Array, Map<Float64Array, Float64Array | null>>();
  private readonly sums = new Map<Float64Array, { factor: number; other: Scalar; sum: Scalar }[]>();
  private readonly reciprocals = new Map<Float64Array, Float64Array>();
  private ones: Float64Array | undefined;

  constructor(count: number, points: number) {
    this.count = count;
    this.points = points;
  }

  /** An array for one value for each entity, or for each point. Its contents are arbitrary. */
  array(varying: boolean): Float64Array {
    return this.scratch.take(varying ? this.count * this.points : this.count);
  }

  varies({ data }: Scalar): boolean {
    return data !== null && data.length > this.count;
  }

  /** The data, which for a constant is ones. */
  dataOf({ data }: Scalar): Float64Array {
    if (data) return data;
    this.ones ??= this.array(false).fill(1);
    return this.ones;
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    const factor = a.factor * b.factor;
    if (a.factor === 0 || b.factor === 0) return constant(factor);
    if (!a.data || !b.data) return { factor, data: a.data ?? b.data };
    const known = this.productsWith(a.data, b.data);
    const other = a.data.byteOffset < b.data.byteOffset ? b.data : a.data;
    let data = known.get(other);
    if (data === undefined) {
      data = this.scratch.multiply(a.data, b.data);
      known.set(other, data);
    }
    return { factor, data };
  }

  add(a: Scalar, b: Scalar): Scalar {
    if (a.data === b.data) return { factor: a.factor + b.factor, data: a.data };
    if (a.factor === 0 || b.factor === 0) return a.factor === 0 ? b : a;
    const known = memo(this.sums, this.dataOf(a), () => []);
    const same = known.find(
      ({ factor, other }) => factor === a.factor && other.factor === b.factor && other.data === b.data,
    );
    if (same) return same.sum;
    const sum = { factor: 1, data: this.scratch.add(a.factor, this.dataOf(a), b.factor, this.dataOf(b)) };
    known.push({ factor: a.factor, other: b, sum });
    return sum;
  }

  reciprocal({ factor, data: source }: Scalar): Scalar {
    if (!source) return constant(1 / factor);
    let data = this.reciprocals.get(source);
    if (!data) {
      data = this.scratch.map("reciprocal", 1, source);
      this.reciprocals.set(source, data);
      this.productsWith(source, data).set(source.byteOffset < data.byteOffset ? data : source, null);
    }
    return { factor: 1 / factor, data };
  }

  map({ factor, data: source }: Scalar, apply: Pointwise): Scalar {
    if (!source) return constant(applyTo(apply, factor));
    if (typeof apply === "string") return { factor: 1, data: this.scratch.map(apply, factor, source) };
    const data = this.scratch.take(source.length);
    for (let i = 0; i < data.length; i++) data[i] = apply(factor * source[i]);
    return { factor: 1, data };
  }

  /** A function of two scalars. */
  combine(a: Scalar, b: Scalar, apply: (a: number, b: number) => number): Scalar {
    if (!a.data && !b.data) return constant(apply(a.factor, b.factor));
    const [first, second] = [this.dataOf(a), this.dataOf(b)];
    const run = this.varies(a) || this.varies(b) ? this.points : 1;
    const data = this.scratch.take(this.count * run);
    const [aVaries, bVaries] = [this.varies(a), this.varies(b)];
    for (let e = 0, i = 0; e < this.count; e++) {
      for (const end = i + run; i < end; i++)
        data[i] = apply(a.factor * first[aVaries ? i : e], b.factor * second[bVaries ? i : e]);
    }
    return { factor: 1, data };
  }

  /** The results of a loop over the points. */
  apply(loop: WithSlopes, scalars: readonly Scalar[], count: number): Scalar[] {
    const inputs = scalars.map(({ factor, data }) => {
      if (!data) return this.array(true).fill(factor);
      if (factor === 1 && data.length === this.count * this.points) return data;
      return this.scratch.add(factor, data, 0, this.array(true).fill(0));
    });
    const outputs = Array.from({ length: count }, () => this.array(true));
    loop(inputs, outputs);
    return outputs.map((data) => ({ factor: 1, data }));
  }

  /** The same scalar with one value for each entity, if it has no more. That is what allows reference matrices. */
  simplify(scalar: Scalar): Scalar {
    const data = scalar.data && this.varies(scalar) && this.scratch.collapse(scalar.data, this.points);
    return data ? { factor: scalar.factor, data } : scalar;
  }

  /** A product is filed under the array that lies first. */
  private productsWith(a: Float64Array, b: Float64Array): Map<Float64Array, Float64Array | null> {
    return memo(this.products, a.byteOffset < b.byteOffset ? a : b, () => new Map());
  }
}

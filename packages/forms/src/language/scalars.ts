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

const BLOCK = 1 << 18;

/** Scratch arrays that all become free at once, so that a loop over batches makes no garbage. */
export class Arena {
  private readonly blocks: Float64Array[] = [];
  private block = 0;
  private used = 0;

  take(length: number): Float64Array {
    while (this.block < this.blocks.length && this.used + length > this.blocks[this.block].length) {
      this.block++;
      this.used = 0;
    }
    this.blocks[this.block] ??= new Float64Array(Math.max(BLOCK, length));
    this.used += length;
    return this.blocks[this.block].subarray(this.used - length, this.used);
  }

  reset(): void {
    this.block = 0;
    this.used = 0;
  }
}

function multiplyInto(out: Float64Array, a: Float64Array, b: Float64Array, repeat: number): void {
  if (repeat === 1) for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
  else for (let e = 0, i = 0; e < b.length; e++) for (let q = 0; q < repeat; q++, i++) out[i] = a[i] * b[e];
}

function addInto(out: Float64Array, fa: number, a: Float64Array, fb: number, b: Float64Array, repeat: number): void {
  if (repeat === 1) for (let i = 0; i < out.length; i++) out[i] = fa * a[i] + fb * b[i];
  else for (let e = 0, i = 0; e < b.length; e++) for (let q = 0; q < repeat; q++, i++) out[i] = fa * a[i] + fb * b[e];
}

function isUniform(data: Float64Array, points: number): boolean {
  for (let first = 0; first < data.length; first += points) {
    const slack = 4 * Number.EPSILON * Math.abs(data[first]);
    for (let i = first + 1; i < first + points; i++) if (!(Math.abs(data[i] - data[first]) <= slack)) return false;
  }
  return true;
}

/** Arithmetic on the scalars of one batch. A product that a form asks for twice is computed once. */
export class Arithmetic {
  readonly count: number;
  readonly points: number;
  private readonly arena: Arena;
  private readonly products = new Map<Float64Array, Map<Float64Array, Float64Array | null>>();
  private readonly reciprocals = new Map<Float64Array, Float64Array>();
  private ones: Float64Array | undefined;

  constructor(count: number, points: number, arena: Arena) {
    this.count = count;
    this.points = points;
    this.arena = arena;
  }

  /** An array for one value for each entity, or for each point. Its contents are arbitrary. */
  array(varying: boolean): Float64Array {
    return this.arena.take(varying ? this.count * this.points : this.count);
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
    if (!a.data || !b.data) return { factor, data: a.data ?? b.data };
    let data = this.products.get(a.data)?.get(b.data);
    if (data === undefined) {
      const [long, short] = a.data.length >= b.data.length ? [a.data, b.data] : [b.data, a.data];
      data = this.arena.take(long.length);
      multiplyInto(data, long, short, long.length === short.length ? 1 : this.points);
      this.remember(a.data, b.data, data);
    }
    return { factor, data };
  }

  add(a: Scalar, b: Scalar): Scalar {
    if (a.data === b.data) return { factor: a.factor + b.factor, data: a.data };
    const [long, short] = this.varies(b) ? [b, a] : [a, b];
    const data = this.array(this.varies(long));
    const repeat = this.varies(long) === this.varies(short) ? 1 : this.points;
    addInto(data, long.factor, this.dataOf(long), short.factor, this.dataOf(short), repeat);
    return { factor: 1, data };
  }

  reciprocal({ factor, data: source }: Scalar): Scalar {
    if (!source) return constant(1 / factor);
    let data = this.reciprocals.get(source);
    if (!data) {
      data = this.arena.take(source.length);
      for (let i = 0; i < data.length; i++) data[i] = 1 / source[i];
      this.reciprocals.set(source, data);
      this.remember(source, data, null);
    }
    return { factor: 1 / factor, data };
  }

  map({ factor, data: source }: Scalar, apply: (value: number) => number): Scalar {
    if (!source) return constant(apply(factor));
    const data = this.arena.take(source.length);
    for (let i = 0; i < data.length; i++) data[i] = apply(factor * source[i]);
    return { factor: 1, data };
  }

  /** The same scalar with one value for each entity, if it has no more. That is what allows reference matrices. */
  simplify(scalar: Scalar): Scalar {
    const { factor, data: source } = scalar;
    if (!source || !this.varies(scalar) || !isUniform(source, this.points)) return scalar;
    const data = this.array(false);
    for (let e = 0; e < data.length; e++) data[e] = source[e * this.points];
    return { factor, data };
  }

  private remember(a: Float64Array, b: Float64Array, product: Float64Array | null): void {
    this.products.set(a, (this.products.get(a) ?? new Map()).set(b, product));
    this.products.set(b, (this.products.get(b) ?? new Map()).set(a, product));
  }
}

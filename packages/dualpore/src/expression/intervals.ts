// Interval arithmetic. The ends are not rounded outwards, so a bound may be off by a rounding error.

export type Interval = readonly [low: number, high: number];

export const WHOLE_LINE: Interval = [-Infinity, Infinity];

/** The least interval that holds two values. If one is NaN, as ∞ − ∞ is, nothing is known. */
export function hull(a: number, b: number): Interval {
  return a <= b ? [a, b] : b < a ? [b, a] : WHOLE_LINE;
}

export function union(a: Interval, b: Interval): Interval {
  return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

export function width([low, high]: Interval): number {
  return low === high ? 0 : high - low;
}

export function halves([low, high]: Interval): Interval[] {
  const middle = (low + high) / 2;
  return [
    [low, middle],
    [middle, high],
  ];
}

export function negated(a: Interval): Interval {
  return [-a[1], -a[0]];
}

export function sum(a: Interval, b: Interval): Interval {
  return hull(a[0] + b[0], a[1] + b[1]);
}

export function difference(a: Interval, b: Interval): Interval {
  return sum(a, negated(b));
}

/** Zero times infinity is zero, so that what is constant has no slope even under a square root. */
export function product(a: Interval, b: Interval): Interval {
  return union(hull(a[0] * b[0] || 0, a[0] * b[1] || 0), hull(a[1] * b[0] || 0, a[1] * b[1] || 0));
}

export function scaled(factor: number, a: Interval): Interval {
  return product([factor, factor], a);
}

export function quotient(a: Interval, [low, high]: Interval): Interval {
  if (low >= 0) return product(a, hull(1 / Math.abs(low), 1 / Math.abs(high)));
  return high <= 0 ? quotient(negated(a), [-high, -low]) : product(a, WHOLE_LINE);
}

/** The image under a monotonic function. */
export function image(of: (x: number) => number, a: Interval): Interval {
  return hull(of(a[0]), of(a[1]));
}

export function magnitude([low, high]: Interval): Interval {
  return [Math.max(0, low, -high), Math.max(high, -low)];
}

export function square(a: Interval): Interval {
  return image((x) => x * x, magnitude(a));
}

/** The part on which roots and logarithms have a value. */
export function notNegative(a: Interval): Interval {
  return image((x) => Math.max(0, x), a);
}

export function power(a: Interval, b: Interval): Interval {
  const [n] = b;
  if (n !== b[1] || !Number.isInteger(n)) return image(Math.exp, product(b, image(Math.log, notNegative(a))));
  if (n < 0) return quotient([1, 1], power(a, negated(b)));
  return image((x) => x ** n, n % 2 === 0 ? magnitude(a) : a);
}

/** Whether an interval holds `phase` plus some whole number of periods. */
export function passes([low, high]: Interval, phase: number, period: number): boolean {
  return Math.ceil((low - phase) / period) <= (high - phase) / period;
}

/** The image under the sine or the cosine, which has a crest at `crest`. */
export function wave(of: (x: number) => number, crest: number, a: Interval): Interval {
  const [low, high] = image(of, a);
  return [passes(a, crest + Math.PI, 2 * Math.PI) ? -1 : low, passes(a, crest, 2 * Math.PI) ? 1 : high];
}

export function largest(values: ArrayLike<number>): number {
  return Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function relativeGap(values: ArrayLike<number>, wanted: ArrayLike<number>): number {
  if (values.length !== wanted.length) return Number.POSITIVE_INFINITY;
  return largest(Array.from(values, (value, i) => value - wanted[i])) / largest(wanted);
}

/** A parameter as a fit moves it: by its logarithm if it starts positive, and else by an inverse sinh, which passes 0. */
export interface Variable {
  readonly name: string;
  readonly isLogarithm: boolean;
  /** Whether its doubt is normal in the value itself, and not in the logarithm. */
  readonly isNormal: boolean;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  valueAt(x: number): number;
  slopeAt(x: number): number;
  /** Where a value lies. There is no such place, and it is NaN, if that has a sign which it cannot take. */
  placeOf(value: number): number;
}

/** One that starts at 0 takes its size from its prior's `deviation`, or else from its bounds. */
export function variableOf(
  name: string,
  start: number,
  [least, most]: readonly (number | null)[] = [],
  deviation = 0,
): Variable {
  const isLogarithm = start > 0 && (least ?? 0) >= 0;
  const scale = Math.abs(start) || deviation || Math.max(Math.abs(least ?? 0), Math.abs(most ?? 0)) / 10 || 1;
  const [to, from, slope] = isLogarithm ? [Math.log, Math.exp, Math.exp] : [Math.asinh, Math.sinh, Math.cosh];
  const named = [start, least ?? (isLogarithm ? 0 : -Infinity), most ?? Infinity];
  const places = named.map((value) => to(value / scale));
  return {
    name,
    isLogarithm,
    isNormal: !isLogarithm || deviation > 0,
    start: places[0],
    lower: places[1],
    upper: places[2],
    // The start and the bounds come back to the last digit.
    valueAt: (x) => named[places.indexOf(x)] ?? Number((scale * from(x)).toPrecision(10)),
    slopeAt: (x) => scale * slope(x),
    placeOf: (value) => to(value / scale),
  };
}

import type { NodalField } from "@dualpore/mesh";
import { type ColourMap, type ColourScale, fitColourScale } from "@dualpore/plot";
import type { Units } from "dualpore";
import type { Frame } from "../worker/protocol.ts";

/** Something to look at: a sum of the solution's fields. */
export interface Quantity {
  readonly symbol: string;
  readonly title: string;
  /** Each field's weight. */
  readonly terms: Readonly<Record<string, number>>;
  readonly colours: ColourMap;
  /** The velocity that its arrows show. A velocity names itself. */
  readonly flow: string;
}

export const QUANTITIES: Readonly<Record<string, Quantity>> = {
  c: { symbol: "c", title: "concentration", terms: { c: 1 }, colours: "viridis", flow: "u" },
  c1: { symbol: "c1", title: "macro-pore concentration", terms: { c1: 1 }, colours: "viridis", flow: "u1" },
  c2: { symbol: "c2", title: "micro-pore concentration", terms: { c2: 1 }, colours: "viridis", flow: "u2" },
  p1: { symbol: "p1", title: "macro-pore pressure", terms: { p1: 1 }, colours: "viridis", flow: "u1" },
  p2: { symbol: "p2", title: "micro-pore pressure", terms: { p2: 1 }, colours: "viridis", flow: "u2" },
  gap: { symbol: "p1 − p2", title: "what drives transfer", terms: { p1: 1, p2: -1 }, colours: "diverging", flow: "u" },
  h1: { symbol: "h1", title: "macro-pore head", terms: { h1: 1 }, colours: "viridis", flow: "u1" },
  h2: { symbol: "h2", title: "micro-pore head", terms: { h2: 1 }, colours: "viridis", flow: "u2" },
  headGap: {
    symbol: "h1 − h2",
    title: "what drives exchange",
    terms: { h1: 1, h2: -1 },
    colours: "diverging",
    flow: "u",
  },
  saturated1: {
    symbol: "saturated1",
    title: "saturated thickness",
    terms: { saturated1: 1 },
    colours: "viridis",
    flow: "u1",
  },
  u1: { symbol: "u1", title: "macro-pore velocity", terms: { u1: 1 }, colours: "magma", flow: "u1" },
  u2: { symbol: "u2", title: "micro-pore velocity", terms: { u2: 1 }, colours: "magma", flow: "u2" },
  u: { symbol: "u1 + u2", title: "total velocity", terms: { u1: 1, u2: 1 }, colours: "magma", flow: "u" },
};

/** A log scale spans no more than this ratio, or the speed in a stagnant corner would use up its colours. */
const LOG_SPAN = 1e3;
/** A peak of this many times the mean, as at a well or a corner, leaves the rest of a linear map dark. */
const PEAKED = 8;

export function isVelocity(quantity: Quantity): boolean {
  return QUANTITIES[quantity.flow] === quantity;
}

export function isIn({ fields }: Frame, { terms }: Quantity): boolean {
  return Object.keys(terms).every((name: string): boolean => name in fields);
}

/** The velocity that a quantity's arrows show. Where the micro-pores do not conduct, u1 is the only one. */
export function flowOf({ flow }: Quantity, frame: Frame): Quantity {
  return isIn(frame, QUANTITIES[flow]) ? QUANTITIES[flow] : QUANTITIES.u1;
}

/** The quantity's components wherever `sample` takes a field's. */
export function combine(
  { terms }: Quantity,
  { fields }: Frame,
  sample: (field: NodalField) => Float64Array,
): Float64Array {
  let sum: Float64Array | undefined;
  for (const [name, weight] of Object.entries(terms)) {
    const values = sample(fields[name]);
    sum ??= new Float64Array(values.length);
    for (let i = 0; i < sum.length; i++) sum[i] += weight * values[i];
  }
  return sum as Float64Array;
}

export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > largest) largest = Math.abs(values[i]);
  return largest;
}

/** Stands in place of a component's index. */
export const MAGNITUDE = -1;

/** One number at each point: a component of a quantity, or its magnitude. */
export interface Scalar {
  readonly quantity: Quantity;
  readonly component: number;
  readonly label: string;
  /** Those of the case. */
  readonly units?: Units;
}

export function scalarValues(scalar: Scalar, frame: Frame, sample: (field: NodalField) => Float64Array): Float64Array {
  const values = combine(scalar.quantity, frame, sample);
  if (!isVelocity(scalar.quantity)) return values;
  const { dim } = frame.mesh;
  return new Float64Array(values.length / dim).map((_, i) => {
    if (scalar.component !== MAGNITUDE) return values[i * dim + scalar.component];
    let squares = 0;
    for (let k = 0; k < dim; k++) squares += values[i * dim + k] ** 2;
    return Math.sqrt(squares);
  });
}

/** Whether a speed is best seen on a log scale. */
export function isPeaked({ component }: Scalar, values: Float64Array): boolean {
  if (component !== MAGNITUDE) return false;
  const mean = values.reduce((sum: number, value: number): number => sum + value, 0) / values.length;
  return largestSize(values) > PEAKED * mean;
}

/** One scale for all the lists. `size` is what round-off is small against. A log scale needs a positive value. */
export function scaleFor(
  lists: readonly Float64Array[],
  size: number,
  colourMap: ColourMap,
  log: boolean,
): ColourScale {
  const anyPositive = lists.some((values) => values.some((value) => value > 0));
  return fitColourScale(lists, { colourMap, size, log: log && anyPositive, logSpan: LOG_SPAN });
}

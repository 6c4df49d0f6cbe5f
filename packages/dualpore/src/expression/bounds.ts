// Encloses an expression and its slope over a span of time, by forward differentiation in interval arithmetic.

import { erf, erfc, TWO_OVER_ROOT_PI } from "./erf.ts";
import { type Expression, fold, type Lookup, type Variable } from "./graph.ts";
import * as I from "./intervals.ts";
import { type Interval, WHOLE_LINE } from "./intervals.ts";
import type { Operation } from "./kernels.ts";
import { firstAfter, Series } from "./series.ts";

export const SMOOTH = 0;
export const BENDS = 1;
export const JUMPS = 2;

/** What an expression can do within a span of time. */
export interface Bounds {
  readonly value: Interval;
  readonly slope: Interval;
  /** Its values at the span's start and end. */
  readonly ends: readonly [number, number];
  /** The worst that it may do: `SMOOTH`, `BENDS` or `JUMPS`. */
  readonly roughness: number;
}

/** The ranges of the variables other than t. */
export type Box = Readonly<Partial<Record<Variable, Interval>>>;

/** Without a `roughness`, a result is as rough as its operands. */
type Enclosure = Pick<Bounds, "value" | "slope"> & Partial<Bounds>;
type Rule = (a: Bounds, b: Bounds, c: Bounds) => Enclosure;

const ZERO: Interval = [0, 0];
const ONE: Interval = [1, 1];

function constant(value: number): Bounds {
  return { value: [value, value], slope: ZERO, ends: [value, value], roughness: SMOOTH };
}

function isZero({ value }: Bounds): boolean {
  return value[0] === 0 && value[1] === 0;
}

/** What is monotonic lies between its ends. That undoes most of what is lost where t appears more than once. */
function tightened(value: Interval, slope: Interval, ends: Bounds["ends"]): Interval {
  return (slope[0] >= 0 || slope[1] <= 0) && !Number.isNaN(ends[0] + ends[1]) ? I.hull(ends[0], ends[1]) : value;
}

/** The range of a − b. */
function gap(a: Bounds, b: Bounds): Interval {
  if (a === b) return ZERO;
  const ends = [a.ends[0] - b.ends[0], a.ends[1] - b.ends[1]] as const;
  return tightened(I.difference(a.value, b.value), I.difference(a.slope, b.slope), ends);
}

function truth(always: boolean, never: boolean): Enclosure {
  return always || never ? constant(Number(always)) : { value: [0, 1], slope: WHOLE_LINE, roughness: JUMPS };
}

/**
 * The branch that is taken where some quantity is `below` zero or `above` it, or if it may reach zero, both. So a bend at the very
 * end of a span counts too.
 */
function branch([low, high]: Interval, below: Bounds, above: Bounds, pick: typeof Math.min): Enclosure {
  if (high < 0) return below;
  if (low > 0 || low === high) return above;
  return {
    value: [pick(below.value[0], above.value[0]), pick(below.value[1], above.value[1])],
    slope: I.union(below.slope, above.slope),
    roughness: Math.max(BENDS, below.roughness, above.roughness),
  };
}

function negated({ value, slope, ends, roughness }: Bounds): Bounds {
  return { value: I.negated(value), slope: I.negated(slope), ends: [-ends[0], -ends[1]], roughness };
}

/** The chain rule, for a function with a `value` and a `derivative` on the range of a. */
function chain(a: Bounds, value: Interval, derivative: Interval): Enclosure {
  return { value, slope: I.product(derivative, a.slope) };
}

function bell(a: Bounds): Interval {
  return I.scaled(TWO_OVER_ROOT_PI, I.image(Math.exp, I.negated(I.square(a.value))));
}

const sine = (a: Bounds): Interval => I.wave(Math.sin, Math.PI / 2, a.value);
const cosine = (a: Bounds): Interval => I.wave(Math.cos, 0, a.value);

const RULES: Record<Operation, Rule> = {
  negate: negated,
  "+": (a, b) => ({ value: I.sum(a.value, b.value), slope: I.sum(a.slope, b.slope) }),
  "-": (a, b) => ({ value: gap(a, b), slope: a === b ? ZERO : I.difference(a.slope, b.slope) }),
  "*": (a, b) => ({
    value: a === b ? I.square(a.value) : I.product(a.value, b.value),
    slope: I.sum(I.product(a.slope, b.value), I.product(a.value, b.slope)),
    // A factor that is switched off hides what the other does.
    roughness: isZero(a) || isZero(b) ? SMOOTH : undefined,
  }),
  "/"(a, b) {
    const value = I.quotient(a.value, b.value);
    return { value, slope: I.quotient(I.difference(a.slope, I.product(value, b.slope)), b.value) };
  },
  "^"(a, b) {
    const value = I.power(a.value, b.value);
    const byBase = I.product(b.value, I.power(a.value, I.difference(b.value, ONE)));
    const byExponent = I.product(value, I.image(Math.log, I.notNegative(a.value)));
    return { value, slope: I.sum(I.product(byBase, a.slope), I.product(byExponent, b.slope)) };
  },
  "<"(a, b) {
    const [low, high] = gap(a, b);
    return truth(high < 0, low >= 0);
  },
  "<="(a, b) {
    const [low, high] = gap(a, b);
    return truth(high <= 0, low > 0);
  },
  "=="(a, b) {
    const [low, high] = gap(a, b);
    return truth(low === 0 && high === 0, low > 0 || high < 0);
  },
  choose({ value: [low, high] }, b, c) {
    if (low > 0 || high < 0) return b;
    return low === high ? c : { value: I.union(b.value, c.value), slope: WHOLE_LINE, roughness: JUMPS };
  },
  sin: (a) => chain(a, sine(a), cosine(a)),
  cos: (a) => chain(a, cosine(a), I.negated(sine(a))),
  tan(a) {
    if (I.passes(a.value, Math.PI / 2, Math.PI)) return chain(a, WHOLE_LINE, WHOLE_LINE);
    const value = I.image(Math.tan, a.value);
    return chain(a, value, I.sum(ONE, I.square(value)));
  },
  tanh(a) {
    const value = I.image(Math.tanh, a.value);
    return chain(a, value, I.difference(ONE, I.square(value)));
  },
  exp(a) {
    const value = I.image(Math.exp, a.value);
    return chain(a, value, value);
  },
  log: (a) => chain(a, I.image(Math.log, I.notNegative(a.value)), I.quotient(ONE, I.notNegative(a.value))),
  sqrt(a) {
    const value = I.image(Math.sqrt, I.notNegative(a.value));
    return chain(a, value, I.quotient([0.5, 0.5], value));
  },
  abs(a) {
    const taken = branch(a.value, negated(a), a, Math.max);
    return taken === a ? a : { ...taken, value: I.magnitude(a.value) };
  },
  min: (a, b) => branch(gap(a, b), a, b, Math.min),
  max: (a, b) => branch(gap(a, b), b, a, Math.max),
  erf: (a) => chain(a, I.image(erf, a.value), bell(a)),
  erfc: (a) => chain(a, I.image(erfc, a.value), I.negated(bell(a))),
  draw: () => ({ value: [0, 1], slope: WHOLE_LINE }),
};

function lookedUp(lookup: Lookup, { value: [from, to] }: Bounds): Enclosure {
  if (!(lookup instanceof Series)) return { value: WHOLE_LINE, slope: WHOLE_LINE };
  const { times, values, isLinear } = lookup;
  const first = firstAfter(times, from);
  const rate = lookup.slopeAfter(first - 1);
  let [value, slope, roughness] = [I.hull(lookup.at(from), lookup.at(to)), I.hull(rate, rate), SMOOTH];
  for (let row = first; times[row] <= to; row++) {
    const next = lookup.slopeAfter(row);
    value = I.union(value, [values[row], values[row]]);
    [slope, roughness] = isLinear ? [I.union(slope, [next, next]), BENDS] : [WHOLE_LINE, JUMPS];
  }
  return { value, slope, roughness };
}

function applied(operation: Operation | Lookup, a: Bounds, b: Bounds, c: Bounds): Bounds {
  const first = fold(operation, a.ends[0], b.ends[0], c.ends[0]);
  const last = fold(operation, a.ends[1], b.ends[1], c.ends[1]);
  // The run refuses what has no value when it reads it, unless that is in a branch that is not taken.
  if (Number.isNaN(first) && Number.isNaN(last)) return constant(Number.NaN);
  const result = typeof operation === "string" ? RULES[operation](a, b, c) : lookedUp(operation, a);
  // A branch that is taken stays itself, so that a − min(a, b) is known to vanish.
  if (result === a || result === b || result === c) return result as Bounds;
  const { value, slope, roughness = Math.max(a.roughness, b.roughness, c.roughness) } = result;
  const ends = [first, last] as const;
  return { value: tightened(value, slope, ends), slope, ends, roughness };
}

/** Gives a function that bounds an expression from one time to another, and over a box in any other variables. */
export function boundsOf(expression: Expression): (from: number, to: number, box?: Box) => Bounds {
  const nodes = expression.nodes();
  const places = new Map(nodes.map((node, place) => [node, place]));
  const inputs = nodes.map(({ operands }) => operands.map((operand) => places.get(operand) as number));
  const found = nodes.map((node) => constant(node.constant ?? 0));
  return (from, to, box = {}) => {
    for (let place = 0; place < nodes.length; place++) {
      const { operation, variable } = nodes[place];
      if (operation) {
        const [a, b, c] = inputs[place];
        found[place] = applied(operation, found[a], found[b ?? a], found[c ?? a]);
      } else if (variable) {
        const value = box[variable] ?? [from, to];
        // Without a bound on its slope, nothing that depends on a place passes for monotonic.
        found[place] = { value, slope: variable === "t" ? ONE : WHOLE_LINE, ends: value, roughness: SMOOTH };
      }
    }
    return found[nodes.length - 1];
  };
}

// Diffusion into a block, as a sum of modes. See docs/methods/flow.md.
//
// Let u be the flow into a block over its conductance K/a², where a is half its size, and let τ = S a²/K. The face then lies
// Σ w above the block's mean, and each mode follows τ dw/dt + rate × w = weight × u.

import { ProblemError } from "@dualpore/fem";

/** Blocks between one, two or three sets of fissures. */
export type BlockShape = "slab" | "cylinder" | "sphere";

/** For each shape, the directions in which it is bounded, and the first zero of the Bessel function of half that order. */
const SHAPES: Readonly<Record<BlockShape, { readonly dim: number; readonly firstZero: number }>> = {
  slab: { dim: 1, firstZero: Math.PI },
  cylinder: { dim: 2, firstZero: 3.8317059702075125 },
  sphere: { dim: 3, firstZero: 4.493409457909064 },
};

/** A few modes that stand for all of a block's. */
export interface Modes {
  readonly rates: Float64Array;
  readonly weights: Float64Array;
  /** The resistance of those that are too fast to follow. */
  readonly rest: number;
}

/** So many of a block's modes are summed one by one. The others are integrated, in panels of this width in ln k. */
const EXACT_MODES = 400;
const PANEL = 0.02;
/** The rates then rise threefold, which keeps the resistance within 0.2% and the slope of a tail within 1%. */
const SPACING = 1.7;
/** The fastest mode relaxes this many times within the shortest time. */
const MARGIN = 10;
/** These span more than twenty decades of time. */
const MOST_MODES = 48;

/** The rate of a block's kth mode is the square of a Bessel function's kth zero, here by McMahon's expansion. */
function exactRate(shape: BlockShape, k: number): number {
  const { dim, firstZero } = SHAPES[shape];
  const [m, b] = [dim * dim, 8 * Math.PI * (k + (dim - 1) / 4)];
  const series = 1 + (4 * (7 * m - 31)) / (3 * b ** 2) + (32 * (83 * m * m - 982 * m + 3779)) / (15 * b ** 4);
  return (k === 1 ? firstZero : b / 8 - ((m - 1) / b) * series) ** 2;
}

/** The conductance of a block under a steady drain, over K/a². These are Warren and Root's factors. */
export function steadyFactor(shape: BlockShape): number {
  const { dim } = SHAPES[shape];
  return dim * (dim + 2);
}

/**
 * The modes that follow a block from the `shortest` time on, which is given as a share of τ. Their weights are those of rational
 * interpolation: the Laplace transform of the block's resistance is exact at each of their rates, and at one more point.
 */
export function modesOf(shape: BlockShape, shortest: number): Modes {
  const rates = [exactRate(shape, 1)];
  for (let k = 2; rates.length < MOST_MODES && rates[rates.length - 1] * shortest < MARGIN; k = Math.round(k * SPACING))
    rates.push(exactRate(shape, k));
  const weights = new Float64Array(rates.length);
  const extra = rates[rates.length - 1] / 8;
  let rest = 0;
  const spread = (k: number, count: number): void => {
    const exact = exactRate(shape, k);
    const resistance = (2 * count) / (SHAPES[shape].dim * (exact + extra));
    const factors = rates.map((rate) => (exact - rate) / (exact + rate));
    rest += factors.reduce((product, factor) => product * factor, resistance);
    for (const [j, own] of rates.entries()) {
      let weight = (resistance * 2 * own * (own + extra)) / (exact + own);
      for (let i = 0; i < rates.length; i++) if (i !== j) weight *= (factors[i] * (own + rates[i])) / (own - rates[i]);
      weights[j] += weight;
    }
  };
  for (let k = 1; k <= EXACT_MODES; k++) spread(k, 1);
  const last = 1e6 * Math.max(EXACT_MODES, Math.sqrt(rates[rates.length - 1]));
  for (let k = (EXACT_MODES + 0.5) * Math.exp(PANEL / 2); k < last; k *= Math.exp(PANEL)) spread(k, k * PANEL);
  // The slowest mode makes up the resistance to a steady drain, so that a steady state stays one.
  const steady = weights.reduce((sum, weight, j) => sum + weight / rates[j], rest);
  weights[0] += rates[0] * (1 / steadyFactor(shape) - steady);
  return { rates: Float64Array.from(rates), weights, rest };
}

/**
 * An implicit step of all the modes. It takes each from w̄ to `kept` × w̄ + `gained` × u, and the face then lies
 * Σ `kept` × w̄ + `resistance` × u above the mean.
 */
export class ModeStep {
  readonly kept: Float64Array;
  readonly gained: Float64Array;
  resistance = 0;
  private inertia = Number.NaN;
  private decay = 0;

  constructor(readonly modes: Modes) {
    [this.kept, this.gained] = [0, 1].map(() => new Float64Array(modes.rates.length));
  }

  /** `inertia` is τ over the step's length, and `decay` is τ times a rate of decay. Says whether those are new. */
  set(inertia: number, decay = 0): boolean {
    if (inertia === this.inertia && decay === this.decay) return false;
    const { rates, weights, rest } = this.modes;
    let resistance = rest;
    for (let k = 0; k < rates.length; k++) {
      const share = 1 / (inertia + decay + rates[k]);
      this.kept[k] = inertia * share;
      this.gained[k] = weights[k] * share;
      resistance += this.gained[k];
    }
    this.inertia = inertia;
    this.decay = decay;
    this.resistance = resistance;
    return true;
  }
}

/** The ratios of some sums. One that differs from the one before it only by round-off is made the same. */
export function ratios(above: Float64Array, below: Float64Array): Float64Array {
  const values = above.map((sum, i) => sum / below[i]);
  for (let i = 1; i < values.length; i++)
    if (Math.abs(values[i] / values[i - 1] - 1) < 1e-12) values[i] = values[i - 1];
  return values;
}

/** Throws a ProblemError unless it is a shape. */
export function requireShape(shape: BlockShape, path: readonly string[]): void {
  if (!Object.hasOwn(SHAPES, shape))
    throw new ProblemError([...path, "shape"], `must be slab, cylinder or sphere, not ${shape}`);
}

/** The shortest time that is to be resolved, as a share of the `longest` τ. */
export function shortestShare(resolution: number | undefined, longest: number): number {
  if (resolution === undefined) return 1e-6;
  if (!(resolution > 0)) throw new RangeError(`The resolution must be a positive time, not ${resolution}`);
  return resolution / longest;
}

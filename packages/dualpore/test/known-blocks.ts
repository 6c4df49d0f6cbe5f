// Exact answers for rock with blocks, by their Laplace transforms.

import { parseCase, type RunState, type Summary, solve } from "../src/index.ts";

export const SHAPES = ["slab", "cylinder", "sphere"] as const;
export type Shape = (typeof SHAPES)[number];

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** Stehfest's inverse of a Laplace transform, with 14 terms. */
export function invert(transform: (p: number) => number, time: number): number {
  let sum = 0;
  for (let i = 1; i <= 14; i++) {
    for (let k = Math.ceil(i / 2); k <= Math.min(i, 7); k++) {
      const below = [7 - k, k, k - 1, i - k, 2 * k - i].reduce((all, n) => all * factorial(n), 1);
      sum += (((-1) ** (i + 7) * k ** 7 * factorial(2 * k)) / below) * transform((i * Math.LN2) / time);
    }
  }
  return (sum * Math.LN2) / time;
}

/** A block's mean over the value at its face, where x is p τ. It is a ratio of Bessel functions, and so a continued fraction. */
function meanOverFace(shape: Shape, x: number): number {
  const dim = SHAPES.indexOf(shape) + 1;
  if (x > 1e8) return dim / Math.sqrt(x) - (dim * (dim - 1)) / (2 * x);
  let fraction = 0;
  for (let k = Math.ceil(20 + 8 * x ** 0.25); k > 0; k--) fraction = x / (dim + 2 * k + fraction);
  return dim / (dim + fraction);
}

export interface Block {
  readonly shape: Shape;
  readonly size: number;
  /** S or θR, and K or θd. */
  readonly capacity: number;
  readonly conductivity: number;
  readonly coating?: number;
}

/** The transform of the blocks' mean over that of the fissures' value. With decay, p includes its rate. */
export function response({ shape, size, capacity, conductivity, coating = Infinity }: Block, p: number): number {
  return 1 / (1 / meanOverFace(shape, (p * capacity * size ** 2) / (4 * conductivity)) + (p * capacity) / coating);
}

/** The largest difference between two lists, each relative to the wanted value or to `least`. */
export function gap(found: readonly number[] | undefined, wanted: readonly number[], least = 0): number {
  if (found?.length !== wanted.length) return Infinity;
  return Math.max(...wanted.map((value, i) => Math.abs(found[i] - value) / Math.max(Math.abs(value), least)));
}

/** The summaries of a run, and of one that goes on from its state after some steps. */
export async function wholeAndResumed(text: string, set: string[], steps: number): Promise<Summary[]> {
  let saved: RunState | undefined;
  const whole = await solve(parseCase(text, { set }), {
    onStep({ step, save }) {
      if (step === steps) saved = structuredClone(save());
    },
  });
  if (!saved) throw new RangeError("The run was too short");
  return [whole.summary, (await solve(parseCase(text, { set }), { resume: () => saved })).summary];
}

import { constant, type Scalar } from "../language/scalars.ts";
import type { Batch } from "../language/side.ts";
import type { Basis, Polynomial } from "../language/tensors.ts";

/** Two coefficients are equal if they differ by no more than this share of their size. */
const ROUND_OFF = 1e-10;

/** Whether the monomials of a bilinear form on one batch make a symmetric matrix. */
export function isSymmetric({ math }: Batch, monomials: Polynomial): boolean {
  const between = (test?: Basis, trial?: Basis): Scalar =>
    monomials.find((other) => other.test === test && other.trial === trial)?.coefficient ?? constant(0);
  return monomials.every(({ test, trial, coefficient }) => {
    const mirror = between(trial, test);
    if (mirror.data === coefficient.data)
      return Math.abs(mirror.factor - coefficient.factor) <= ROUND_OFF * Math.abs(mirror.factor);
    const gap = math.add(coefficient, math.multiply(constant(-1), mirror));
    const isWithin = (size: Scalar): boolean => {
      const excess = math.add(math.map(gap, "abs"), math.multiply(constant(-ROUND_OFF), size));
      return math.scratch.firstOutside(excess.factor, math.dataOf(excess), Number.NEGATIVE_INFINITY, 0) < 0;
    };
    // An entry that is all round-off is judged against the diagonal.
    const diagonal = (basis?: Basis): Scalar => math.map(math.map(between(basis, basis), "abs"), "sqrt");
    return isWithin(math.map(mirror, "abs")) || isWithin(math.multiply(diagonal(test), diagonal(trial)));
  });
}

/** More terms would lose more to round-off than they gain. */
const HALF_TERMS = 8;

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The function of time whose Laplace transform is given, by Stehfest's sum. */
export function inverseLaplace(transform: (p: number) => number, time: number): number {
  const unit = Math.LN2 / time;
  let sum = 0;
  for (let i = 1; i <= 2 * HALF_TERMS; i++) {
    let weight = 0;
    for (let k = Math.ceil(i / 2); k <= Math.min(i, HALF_TERMS); k++) {
      const below = [HALF_TERMS - k, k, k - 1, i - k, 2 * k - i].reduce((all, n) => all * factorial(n), 1);
      weight += (k ** HALF_TERMS * factorial(2 * k)) / below;
    }
    sum += (-1) ** (i + HALF_TERMS) * weight * transform(i * unit);
  }
  return unit * sum;
}

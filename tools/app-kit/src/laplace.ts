/** More terms would lose more to round-off than they gain. */
const MOST_TERMS = 16;

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The function of time whose Laplace transform is given, by Stehfest's sum of an even number of terms. */
export function inverseLaplace(transform: (p: number) => number, time: number, terms = MOST_TERMS): number {
  const [half, unit] = [terms / 2, Math.LN2 / time];
  let sum = 0;
  for (let i = 1; i <= terms; i++) {
    let weight = 0;
    for (let k = Math.ceil(i / 2); k <= Math.min(i, half); k++) {
      const below = [half - k, k, k - 1, i - k, 2 * k - i].reduce((all, n) => all * factorial(n), 1);
      weight += (k ** half * factorial(2 * k)) / below;
    }
    sum += (-1) ** (i + half) * weight * transform(i * unit);
  }
  return unit * sum;
}

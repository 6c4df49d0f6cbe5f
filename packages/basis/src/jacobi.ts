/** The coefficients in Pₙ₊₁ = (slope x + shift) Pₙ − previous Pₙ₋₁, for Jacobi polynomials P^(a,b) on [−1, 1]. */
export function jacobiRecurrence(n: number, a: number, b: number): { slope: number; shift: number; previous: number } {
  if (n === 0) return { slope: (a + b + 2) / 2, shift: (a - b) / 2, previous: 0 };
  const s = 2 * n + a + b;
  const divisor = 2 * (n + 1) * (n + a + b + 1) * s;
  return {
    slope: (s * (s + 1) * (s + 2)) / divisor,
    shift: ((s + 1) * (a * a - b * b)) / divisor,
    previous: (2 * (n + a) * (n + b) * (s + 2)) / divisor,
  };
}

export function jacobi(degree: number, a: number, b: number, x: number): number {
  let before = 0;
  let value = 1;
  for (let n = 0; n < degree; n++) {
    const { slope, shift, previous } = jacobiRecurrence(n, a, b);
    const next = (slope * x + shift) * value - previous * before;
    before = value;
    value = next;
  }
  return value;
}

export function jacobiDerivative(degree: number, a: number, b: number, x: number): number {
  return ((degree + a + b + 1) / 2) * jacobi(degree - 1, a + 1, b + 1, x);
}

/** Ascending roots, by Newton's method with the earlier roots divided out. */
function jacobiRoots(degree: number, a: number, b: number): number[] {
  const roots: number[] = [];
  for (let k = 0; k < degree; k++) {
    const chebyshev = -Math.cos(((2 * k + 1) * Math.PI) / (2 * degree));
    let x = k === 0 ? chebyshev : (chebyshev + roots[k - 1]) / 2;
    for (let step = 1, tries = 0; Math.abs(step) > 1e-15 && tries < 100; tries++) {
      const value = jacobi(degree, a, b, x);
      let poles = 0;
      for (const root of roots) poles += 1 / (x - root);
      step = value / (jacobiDerivative(degree, a, b, x) - poles * value);
      x -= step;
    }
    roots.push(x);
  }
  return a === b ? roots.map((root, k) => (root - roots[degree - 1 - k]) / 2) : roots;
}

/** The Gauss rule with `count` points for the weight (1 − x)^power on [0, 1]. */
export function gaussJacobi(count: number, power: number): { points: number[]; weights: number[] } {
  const roots = jacobiRoots(count, power, 0);
  return {
    points: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / ((1 - x) * (1 + x) * jacobiDerivative(count, power, 0, x) ** 2)),
  };
}

/** The `order + 1` Gauss–Lobatto points of [0, 1]; for order 0, the midpoint. */
export function lobattoPoints(order: number): number[] {
  return order === 0 ? [0.5] : [0, ...jacobiRoots(order - 1, 1, 1).map((x) => (1 + x) / 2), 1];
}

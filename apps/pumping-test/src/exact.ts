import { inverseLaplace } from "app-kit";

/** A network's conductivity and specific storage. */
export interface Network {
  readonly conductivity: number;
  readonly specificStorage: number;
}

/** An endless confined aquifer. Where both networks conduct, both are open to the well. */
export interface Aquifer {
  readonly macro: Network;
  readonly micro?: Network;
  readonly exchange?: number;
}

/** Metres and days. */
export const WELL = { radius: 0.1, length: 50, pumped: 500 };

/** Kₙ(x) = ∫ exp(−x cosh t) cosh nt dt over t > 0, for which the trapezoidal rule converges geometrically. */
function besselK(n: number, x: number): number {
  const step = 0.15 / Math.sqrt(1 + x);
  let sum = Math.exp(-x) / 2;
  for (let i = 1; x * (Math.cosh(i * step) - 1) < 45; i++)
    sum += Math.exp(-x * Math.cosh(i * step)) * Math.cosh(n * i * step);
  return sum * step;
}

/** A part of the transformed drawdown that goes as K₀(λr): its h₁ at the well, and the conductivity that carries it. */
interface Mode {
  readonly lambda: number;
  readonly share: number;
  readonly conductivity: number;
}

/** The modes of a unit drawdown in the well. */
function modesOf({ macro, micro, exchange = 0 }: Aquifer, p: number): Mode[] {
  const [k1, k2] = [macro.conductivity, micro?.conductivity ?? 0];
  const [s1, s2] = [p * macro.specificStorage, p * (micro?.specificStorage ?? 0)];
  if (k2 === 0) {
    const fed = micro ? (exchange * s2) / (exchange + s2) : 0;
    return [{ lambda: Math.sqrt((s1 + fed) / k1), share: 1, conductivity: k1 }];
  }
  // The λ² are the eigenvalues of a 2 × 2 matrix. The lesser comes from their product, free of cancellation.
  const [a, d] = [(s1 + exchange) / k1, (s2 + exchange) / k2];
  const greater = (a + d + Math.sqrt((a - d) ** 2 + (4 * exchange ** 2) / (k1 * k2))) / 2;
  const squares = [greater, (s1 * s2 + exchange * (s1 + s2)) / (k1 * k2 * greater)];
  const ratios = squares.map((square) => ((a - square) * k1) / exchange);
  return squares.map((square, i) => ({
    lambda: Math.sqrt(square),
    share: (1 - ratios[1 - i]) / (ratios[i] - ratios[1 - i]),
    conductivity: k1 + k2 * ratios[i],
  }));
}

/** The fall of h₁ at a distance from the axis of `WELL`. */
export function exactDrawdown(aquifer: Aquifer, distance: number, time: number): number {
  const { radius, length, pumped } = WELL;
  return inverseLaplace((p) => {
    let [there, inflow] = [0, 0];
    for (const { lambda, share, conductivity } of modesOf(aquifer, p)) {
      const amplitude = share / besselK(0, lambda * radius);
      there += amplitude * besselK(0, lambda * distance);
      inflow += 2 * Math.PI * radius * length * conductivity * amplitude * lambda * besselK(1, lambda * radius);
    }
    return (pumped * there) / (p * inflow);
  }, time);
}

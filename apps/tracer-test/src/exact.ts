/** One network of a column: its Darcy velocity, porosity and dispersivity, and the slug's height in it. */
export interface Network {
  readonly velocity: number;
  readonly porosity: number;
  readonly dispersivity: number;
  readonly slug: number;
}

/** A slug exp(−x² / width²) in an endless column of two networks. */
export interface Column {
  readonly networks: readonly [Network, Network];
  readonly exchange: number;
  readonly width: number;
}

type Complex = readonly [re: number, im: number];

const plus = (a: Complex, b: Complex, sign = 1): Complex => [a[0] + sign * b[0], a[1] + sign * b[1]];
const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const scaled = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
const polar = (size: number, angle: number): Complex => [size * Math.cos(angle), size * Math.sin(angle)];

/** The sum over waves repeats the slug at this distance, which must be far beyond its reach. */
const PERIOD = 2000;

/** The solute over the water that passes x. Each wave of the slug obeys two linear equations, which are solved exactly. */
export function exactBreakthrough({ networks, exchange, width }: Column, x: number, time: number): number {
  const spacing = (2 * Math.PI) / PERIOD;
  const water = networks[0].velocity + networks[1].velocity;
  let sum = 0;
  for (let k = spacing / 2; k < 12 / width; k += spacing) {
    const [first, second] = networks.map(({ velocity, porosity, dispersivity }) =>
      scaled([dispersivity * velocity * k * k + exchange, velocity * k], -1 / porosity),
    );
    const [mean, half] = [1, -1].map((sign) => scaled(plus(first, second, sign), 1 / 2));
    const [re, im] = plus(times(half, half), [exchange ** 2 / (networks[0].porosity * networks[1].porosity), 0]);
    const [size, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
    const [upper, lower] = [1, -1].map((sign) => {
      const rate = plus(mean, polar(size, angle), sign);
      return polar(Math.exp(rate[0] * time) / 2, rate[1] * time + k * x);
    });
    const [even, odd] = [plus(upper, lower), times(plus(upper, lower, -1), polar(1 / size, -angle))];
    for (const [i, { velocity, porosity, slug }] of networks.entries()) {
      const drift = plus(scaled(half, i === 0 ? slug : -slug), [(exchange / porosity) * networks[1 - i].slug, 0]);
      sum += (velocity / water) * (even[0] * slug + times(odd, drift)[0]) * Math.exp(-((k * width) ** 2) / 4);
    }
  }
  return (sum * spacing * width) / Math.sqrt(Math.PI);
}

// Four answers that share no code with the toolkit. Metres and days.

import { inverseLaplace } from "app-kit";

export const STRIP = { length: 2000, conductivity: 10, recharge: 0.001, left: 20, right: 5 };
export const MOUND = { height: 5, reach: 100, conductivity: 10, specificYield: 0.2 };
export const DAM = { width: 10, upstream: 10, downstream: 2, conductivity: 0.5 };
export const AQUIFER = {
  depth: 20,
  screen: 10,
  rate: 200,
  radial: 20,
  vertical: 4,
  storage: 5e-5,
  specificYield: 0.15,
};

/** Dupuit's depth of water under rain between two rivers. */
export function dupuit(x: number): number {
  const { length, conductivity, recharge, left, right } = STRIP;
  return Math.sqrt(left ** 2 + ((right ** 2 - left ** 2) * x) / length + (recharge * x * (length - x)) / conductivity);
}

/** Barenblatt's depth of a mound that spreads over a dry floor. */
export function barenblatt(x: number, time: number): number {
  const { height, reach, conductivity, specificYield } = MOUND;
  const spread = Math.cbrt(1 + (6 * conductivity * height * time) / (specificYield * reach ** 2));
  return Math.max(0, (height / spread) * (1 - (x / (reach * spread)) ** 2));
}

/** Charny's discharge through the rectangular dam. */
export const DISCHARGE = (DAM.conductivity * (DAM.upstream ** 2 - DAM.downstream ** 2)) / (2 * DAM.width);

/** The dam's water table, by Baiocchi's obstacle problem: w ≥ 0, and ∇²w = 1 where w > 0. */
export function baiocchi(cells = 200): (x: number) => number {
  const { width, upstream, downstream } = DAM;
  const [size, rows] = [width / cells, Math.round((cells * upstream) / width)];
  const side = (level: number, row: number): number => Math.max(0, level - row * size) ** 2 / 2;
  const w = Array.from({ length: cells + 1 }, (_, i) =>
    new Float64Array(rows + 1).map((_, j) => (1 - i / cells) * side(upstream, j) + (i / cells) * side(downstream, j)),
  );
  const relaxation = 2 / (1 + Math.PI / cells);
  for (let sweep = 0; sweep < 5 * cells; sweep++) {
    for (let i = 1; i < cells; i++) {
      for (let j = 1; j < rows; j++) {
        const mean = (w[i - 1][j] + w[i + 1][j] + w[i][j - 1] + w[i][j + 1] - size * size) / 4;
        w[i][j] = Math.max(0, w[i][j] + relaxation * (mean - w[i][j]));
      }
    }
  }
  // Just under the water table, the root of w falls in a straight line.
  return (x) => {
    const column = w[Math.round(x / size)];
    const row = column.indexOf(0) - 3;
    const [lower, upper] = [column[row - 1], column[row]].map(Math.sqrt);
    return size * (row + upper / (lower - upper));
  };
}

function besselK0(x: number): number {
  let sum = Math.exp(-x) / 2;
  for (let t = 0.1; x * Math.cosh(t) < x + 40; t += 0.1) sum += Math.exp(-x * Math.cosh(t));
  return 0.1 * sum;
}

/** Neuman's drawdown at a radius and a height, round a well whose screen starts at the base. */
export function neuman(radius: number, height: number, time: number): number {
  const { depth, screen, rate, radial, vertical, storage, specificYield } = AQUIFER;
  const transform = (p: number): number => {
    let sum = 0;
    for (let n = 0; n < 80; n++) {
      // The water table asks that root × tan(root) = Y p b / K_z.
      let [root, above] = [n * Math.PI, (n + 0.5) * Math.PI];
      for (let halving = 0; halving < 70; halving++) {
        const middle = (root + above) / 2;
        if (middle * Math.tan(middle) < (specificYield * p * depth) / vertical) root = middle;
        else above = middle;
      }
      const [wave, norm] = [root / depth, (depth / 2) * (1 + Math.sin(2 * root) / (2 * root))];
      const decay = Math.sqrt((storage * p + vertical * wave ** 2) / radial);
      sum += (Math.sin(wave * screen) * Math.cos(wave * height) * besselK0(decay * radius)) / (wave * norm);
    }
    return (rate * sum) / (2 * Math.PI * radial * screen * p);
  };
  return inverseLaplace(transform, time, 12);
}

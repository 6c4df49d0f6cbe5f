// Random sites that are hard on Newton's method: rough floors, contrasts of 10⁴, dry hills, wells that take too much, and
// drought and flood. Metres and days.

import type { Case } from "dualpore";

const [LENGTH, WIDTH] = [2000, 1200];

/** Numbers from a seed, by Lehmer's generator. */
class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = 1 + ((seed * seed * 7919 + seed * 104_729 + 12_345_678) % 2_147_483_646);
    for (let turn = 0; turn < 5; turn++) this.between(0, 1);
  }

  between(low: number, high: number): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return Number((low + ((high - low) * this.state) / 2_147_483_647).toPrecision(5));
  }

  /** Even in its logarithm. */
  spread(low: number, high: number): number {
    return Number((low * (high / low) ** this.between(0, 1)).toPrecision(4));
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  /** An expression of x and y that lies between −1 and 1, with waves from a few cells to the whole site long. */
  waves(length = LENGTH, width = WIDTH): string {
    const parts = [0.5, 0.3, 0.2].map((height, k) => {
      const [a, b] = [length, width].map((span) => (this.between(-8, 8) * 2.5 ** k) / span);
      return `${height} * sin(${a} * x + ${b} * y + ${this.between(0, 6)})`;
    });
    return `(${parts.join(" + ")})`;
  }

  /** Bodies of rock that conduct 10⁴ times less than the rest. */
  rock(length?: number, width?: number): string {
    return `${this.spread(3, 100)} * (${this.waves(length, width)} > ${this.between(0, 0.4)} ? 1e-4 : 1)`;
  }
}

/** Steady rain, or none; or in time, a drought and then a flood. */
function weather(dice: Dice, inTime: boolean): Pick<Case, "time"> & { recharge: number | string } {
  const rain = dice.spread(1e-5, 3e-3);
  if (!inTime) return { recharge: dice.chance(0.2) ? 0 : rain };
  return {
    recharge: `${rain} * (t < 10 ? 1 : t < 700 ? 0 : 30)`,
    time: { end: 730, report: [700, 730], tolerance: 0.02 },
  };
}

function wells(dice: Dice, most: number): Case["wells"] {
  const count = Math.floor(dice.between(0, most + 1));
  const entries = Array.from({ length: count }, (_, k) => {
    const at = [(LENGTH * (k + dice.between(0.3, 0.7))) / count, WIDTH * dice.between(0.2, 0.8)];
    return [`W${k + 1}`, { at, radius: 0.2, rate: -dice.spread(30, 30_000), refine: 2 }];
  });
  return count > 0 ? Object.fromEntries(entries) : undefined;
}

const PLAN = {
  outline: [
    [0, 0],
    [LENGTH, 0],
    [LENGTH, WIDTH],
    [0, WIDTH],
  ],
  lines: {
    left: [
      [0, 0],
      [0, WIDTH],
    ],
    brook: [
      [900, -10],
      [1200, 500],
      [1000, WIDTH + 10],
    ],
  },
};

function map(dice: Dice, inTime: boolean, isGrid: boolean, networks: number): Case {
  const relief = dice.spread(3, 60);
  const smooth = `${relief} * ${dice.waves()} + ${dice.between(0, 0.03)} * x`;
  const bottom = dice.chance(0.3) ? `${smooth} + (${dice.waves()} > 0 ? 8 : 0)` : smooth;
  const ground = `${bottom} + ${dice.between(5, 40)}`;
  const { recharge, time } = weather(dice, inTime);
  const brook = { line: "brook", head: `${bottom} + 3`, bottom: `${bottom} + 2`, conductance: dice.spread(0.01, 10) };
  return {
    mesh: isGrid
      ? { box: [LENGTH, WIDTH], divisions: [30, 18], cell: "quadrilateral" }
      : { ...PLAN, size: inTime ? 160 : 80 },
    bottom,
    top: dice.chance(0.3) ? `${bottom} + ${dice.between(2, 20)}` : undefined,
    macro: {
      conductivity: dice.rock(),
      specificYield: dice.spread(0.01, 0.3),
      specificStorage: 1e-5,
      recharge,
      evaporation: dice.chance(0.4) ? { rate: 0.004, surface: ground, depth: dice.between(0.5, 3) } : undefined,
      boundary: { left: { head: dice.between(0, 1) * relief + 2 } },
      leakage: {
        ...(dice.chance(0.5) && { springs: { drain: ground, conductance: dice.spread(0.01, 10) } }),
        ...(!isGrid && dice.chance(0.5) && { brook }),
      },
    },
    ...(networks > 1 && {
      micro: { conductivity: dice.chance(0.5) ? 0 : 0.01, specificYield: 0.05, recharge },
      exchange: dice.spread(1e-6, 1e-2),
    }),
    wells: wells(dice, 3),
    time,
  };
}

function section(dice: Dice, inTime: boolean): Case {
  const { recharge, time } = weather(dice, inTime);
  const length = dice.spread(50, 1000);
  return {
    mesh: { box: [length, 40], divisions: [40, 20], cell: dice.chance(0.5) ? "triangle" : "quadrilateral" },
    waterTable: true,
    macro: {
      conductivity: dice.rock(length, 40),
      specificYield: dice.spread(0.01, 0.3),
      specificStorage: 1e-5,
      recharge,
      boundary: {
        left: { head: inTime ? `t < 700 ? ${dice.between(5, 20)} : 38` : dice.between(10, 38) },
        right: dice.chance(0.5) ? { seepage: true } : { head: dice.between(0, 10) },
        top: { seepage: true },
      },
    },
    time,
  };
}

function solid(dice: Dice, inTime: boolean): Case {
  const relief = dice.spread(3, 40);
  const base = `${relief} * ${dice.waves()} + ${dice.between(0, 0.02)} * x`;
  const { recharge, time } = weather(dice, inTime);
  const [upper, lower] = [dice.spread(1, 100), dice.rock()];
  return {
    mesh: {
      ...PLAN,
      size: inTime ? 360 : 180,
      top: `${base} + 40 + 10 * ${dice.waves()}`,
      layers: [
        { name: "upper", bottom: `${base} + 20`, divisions: 2 },
        { name: "lower", bottom: base, divisions: 3 },
      ],
    },
    waterTable: true,
    macro: {
      conductivity: { regions: { upper: [upper, upper, upper / 10], lower } },
      specificYield: dice.spread(0.01, 0.3),
      specificStorage: 1e-5,
      recharge,
      boundary: { left: { head: dice.between(0, 1) * relief + 10 }, top: { seepage: true } },
    },
    wells: wells(dice, 1),
    time,
  };
}

export const KINDS = ["map of triangles", "map on a grid", "map of two networks", "section", "solid"] as const;

/** The site of a seed. Its kind is the seed's remainder in `KINDS`, and every fourth of each kind runs in time. */
export function randomSite(seed: number): Case {
  const [dice, kind, inTime] = [new Dice(seed), seed % KINDS.length, seed % 4 === 3];
  const site =
    kind < 3 ? map(dice, inTime, kind === 1, kind === 2 ? 2 : 1) : (kind === 3 ? section : solid)(dice, inTime);
  return JSON.parse(JSON.stringify({ ...site, accuracy: { each: false } }));
}

// Wells at random places, in maps whose exact heads the method of images gives. Metres and days.
import type { Case } from "../src/index.ts";

export interface KnownWell {
  readonly input: Case;
  /** In the well A, and at the probes. */
  readonly head: number;
  readonly atProbes: readonly number[];
}

const [RATE, THICKNESS, K, HALF] = [-500, 10, 10, 500];
const UNIT = -RATE / (2 * Math.PI * K * THICKNESS);

/** The modified Bessel function of the second kind, by the trapezoidal rule on its integral. */
export function besselK(order: number, x: number): number {
  let sum = Math.exp(-x) / 2;
  for (let t = 0.1; t < 25; t += 0.1) sum += Math.exp(-x * Math.cosh(t)) * Math.cosh(order * t);
  return sum / 10;
}

interface Setting {
  /** The exact head as an expression, in which `cone(x, y)` has been written out. */
  readonly exact: string;
  readonly macro?: object;
  readonly rest?: object;
  readonly drawn?: object;
  readonly named?: object;
  readonly others?: object;
  /** What the well's head and those near it have beyond `exact`, at a distance. */
  extra?(distance: number): number;
  /** The square of the distance that counts in the cone. */
  readonly square?: string;
  readonly swell?: number;
}

/** The well stands at (−d, y), and whatever is beside it lies along x = 0. */
function settings(d: number, y: number, radius: number, random: () => number): Record<string, () => Setting> {
  const cone = (x: number, square = `(x - (${x}))^2 + (y - (${y}))^2`) => `${UNIT} * log((${square}) / 1e6) / 2`;
  const [own, image] = [cone(-d), cone(d)];
  const east = [
    [0, -HALF],
    [HALF, -HALF],
    [HALF, HALF],
    [0, HALF],
  ];
  const line = { drawn: { lines: { line: [east[0], east[3]] } }, named: { interfaces: { line: "abs(x) < 1e-6" } } };
  return {
    plain: () => ({ exact: `${own} + 0.01 * x` }),
    contact() {
      const other = K * 100 ** (2 * random() - 1);
      const b = (K - other) / (K + other);
      return {
        exact: `x < 0 ? ${own} + ${b} * ${image} : ${1 + b} * ${own}`,
        macro: { conductivity: { regions: { east: other, rest: K } } },
        drawn: { zones: { east } },
        named: { regions: { east: "x > 0" } },
      };
    },
    wall: () => ({ exact: `x < 0 ? ${own} + ${image} : 0`, macro: { walls: ["line"] }, ...line }),
    river: () => ({
      exact: `x < 0 ? ${own} - ${image} : 0`,
      macro: { leakage: { river: { line: "line", head: 0, conductance: 1e7 } } },
      ...line,
    }),
    pair: () => ({ exact: `${own} + 2 * ${image}`, others: { B: { at: [d, y], radius, rate: 2 * RATE } } }),
    anisotropy() {
      const [ratio, angle] = [10 ** (0.5 + random() / 2), Math.PI * random()];
      const [c, s, east, north] = [Math.cos(angle), Math.sin(angle), `(x + ${d})`, `(y - (${y}))`];
      const [along, across] = [K * ratio, K / ratio];
      const xy = (along - across) * c * s;
      const square = `(${c} * ${east} + ${s} * ${north})^2 / ${ratio} + (${c} * ${north} - ${s} * ${east})^2 * ${ratio}`;
      return {
        exact: cone(0, square),
        square,
        swell: (Math.sqrt(ratio) + 1 / Math.sqrt(ratio)) / 2,
        macro: {
          conductivity: [
            [along * c * c + across * s * s, xy],
            [xy, along * s * s + across * c * c],
          ],
        },
      };
    },
    exchange() {
      const [share, length] = [0.05 + 0.9 * random(), 0.2 * 100 ** random()];
      const finite = (radius / length) * besselK(1, radius / length);
      return {
        exact: own,
        macro: { conductivity: K * share },
        rest: {
          micro: { conductivity: K * (1 - share), boundary: { rest: { head: own } } },
          exchange: (K * share * (1 - share)) / length ** 2,
        },
        extra: (distance) => (-UNIT * (1 / share - 1) * besselK(0, distance / length)) / finite,
      };
    },
  };
}

export const KINDS = Object.keys(settings(1, 0, 1, Math.random));

function evaluate(expression: string, x: number, y: number): number {
  return new Function("x", "y", "log", `return ${expression.replaceAll("^", "**")}`)(x, y, Math.log);
}

/** A well from 0.5 to 50 m from something, on the mesh of an outline or on a box. */
export function knownWell(
  kind: string,
  mesh: "outline" | "box",
  family: "dg" | "primal",
  random: () => number,
): KnownWell {
  const [d, y, radius] = [0.5 * 100 ** random(), 400 * (random() - 0.5), 0.05 + 0.1 * random()];
  const {
    exact,
    macro,
    rest,
    drawn,
    named,
    others,
    extra = () => 0,
    square,
    swell = 1,
  } = settings(d, y, radius, random)[kind]();
  const corners = [
    [-HALF, -HALF],
    [HALF, -HALF],
    [HALF, HALF],
    [-HALF, HALF],
  ];
  const box = { origin: corners[0], box: [2 * HALF, 2 * HALF], divisions: [20, 20], cell: "quadrilateral", ...named };
  const distances = [0.6, 3, 15];
  const probes = distances.map((distance) => [-d - 0.6 * distance, y + 0.8 * distance]);
  const input = {
    mesh: mesh === "box" ? box : { outline: corners, ...drawn },
    thickness: THICKNESS,
    macro: { conductivity: K, boundary: { rest: { head: exact } }, ...macro },
    wells: { A: { at: [-d, y], radius, rate: RATE }, ...others },
    probes,
    method: { family },
    ...rest,
  };
  // All but the well's own cone is smooth at the well, so its mean over the face is its value at the centre.
  const tiny = 1e-6;
  const coneThere = (UNIT * Math.log(square ? evaluate(square, -d, y + tiny) : tiny ** 2)) / 2;
  return {
    input: input as Case,
    head: evaluate(exact, -d, y + tiny) - coneThere + UNIT * Math.log(radius * swell) + extra(radius),
    atProbes: probes.map(([px, py], k) => evaluate(exact, px, py) + extra(distances[k])),
  };
}

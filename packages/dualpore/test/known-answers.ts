// Random problems whose heads and flows are known exactly.
import type { Case, Summary } from "../src/index.ts";

/** Draws a number between two others. */
export type Draw = (low: number, high: number) => number;

export interface KnownAnswers {
  readonly spec: Case;
  /** By its path in the summary: the exact value, and the size beside which its error counts. */
  readonly exact: Record<string, [value: number, scale: number]>;
}

export function seeded(seed: number): Draw {
  let state = seed * 7919 + 1;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

export function valueAt(summary: Summary, path: string): number {
  return path.split(".").reduce((part, key) => part?.[key], summary as never) ?? Number.NaN;
}

const oneOf = <Item>(draw: Draw, ...items: Item[]) => items[Math.floor(draw(0, items.length))];

function atProbes(probes: number[][], field: string, head: (...at: number[]) => number, scale: number) {
  return Object.fromEntries(probes.map((at, i) => [`probes.${i}.${field}`, [head(...at), scale] as [number, number]]));
}

/** A pumped well and one that is held at a head, in a regional flow. */
export function wells(draw: Draw): KnownAnswers {
  const [radius, slope, cells] = [0.2, draw(0, 0.05), Math.floor(draw(16, 24))];
  const [A, B] = [300, 700].map((x) => ({ at: [x + draw(-30, 30), draw(450, 550)], rate: draw(-800, -300) }));
  const head = (x: number, y: number) =>
    [A, B].reduce(
      (sum, { at, rate }) => sum - (rate / (200 * Math.PI)) * Math.log(Math.hypot(x - at[0], y - at[1], radius) / 1000),
      slope * x,
    );
  const cones = [A, B].map(
    ({ at, rate }) => `${-rate / (400 * Math.PI)} * log(((x - ${at[0]})^2 + (y - ${at[1]})^2) / 1e6)`,
  );
  const probes = [A, B].map(({ at }) => [at[0] + draw(-100, 100), draw(100, 200)]);
  const [ofA, ofB] = [A, B].map(({ at }) => head(at[0], at[1]));
  const refine = oneOf(draw, 0, 1);
  const spec: Case = {
    mesh: { box: [1000, 1000], divisions: [cells, cells], cell: oneOf(draw, "triangle", "quadrilateral") },
    thickness: 10,
    macro: { conductivity: 10, boundary: { rest: { head: `${slope} * x + ${cones.join(" + ")}` } } },
    wells: { A: { ...A, radius, refine }, B: { at: B.at, head: ofB, radius, refine } },
    probes,
  };
  const drawdown = slope * A.at[0] - ofA;
  const exact: KnownAnswers["exact"] = { "wells.A.head": [ofA, drawdown], "wells.B.rate": [B.rate, -B.rate] };
  return { spec, exact: { ...exact, ...atProbes(probes, "h1", head, drawdown) } };
}

/** A reach of river, round which the heads are confocal ellipses, across a regional flow that it does not feel. */
export function reach(draw: Draw): KnownAnswers {
  const [half, slope] = [draw(100, 300), draw(0, 0.03)];
  const head = (x: number, y: number) =>
    Math.acosh((Math.hypot(x - half, y) + Math.hypot(x + half, y)) / (2 * half)) + slope * y;
  const mean = `(sqrt((x - ${half})^2 + y^2) + sqrt((x + ${half})^2 + y^2)) / ${2 * half}`;
  const probes = [[draw(-400, 400), draw(20, 300)]];
  const outline = [-1, 1, 1, -1].map((x, i) => [1000 * x, i < 2 ? -800 : 800]);
  const spec: Case = {
    mesh: { outline, lines: { reach: [-half, half].map((x) => [x, 0]) }, size: draw(100, 300) },
    macro: {
      conductivity: 200,
      boundary: { rest: { head: `log(${mean} + sqrt((${mean})^2 - 1)) + ${slope} * y` } },
      leakage: { river: { line: "reach", head: 0, conductance: 1e5 } },
    },
    probes,
  };
  const flow = 400 * Math.PI;
  return { spec, exact: { "budget.terms.river": [-flow, flow], ...atProbes(probes, "h1", head, 2) } };
}

/** Tóth's basin in two networks and in pressures, as a section or a solid. */
export function toth(draw: Draw): KnownAnswers {
  const [length, across] = [draw(2, 6), 2 * Math.floor(draw(2, 5))];
  const cell = oneOf(draw, "triangle", "quadrilateral", "hexahedron", "tetrahedron");
  const depth = cell.endsWith("hedron") ? [1] : [];
  const k = Math.PI / length;
  const pressure = (x: number, y: number) => (Math.cos(k * x) * Math.cosh(k * y)) / Math.cosh(k);
  const [table, top] = [{ pressure: `cos(${k} * x)` }, `y > 0.99999 && x`];
  const boundary = { upland: table, valley: table };
  const boundaries = { upland: `${top} < ${length / 2}`, valley: `${top} > ${length / 2}` };
  const probes = [0, 1].map(() => [draw(0, length), draw(0, 1), ...depth.map(() => 0.4)]);
  const spec: Case = {
    mesh: { box: [length, 1, ...depth], divisions: [across, 2, ...depth], cell, boundaries },
    ...{ viscosity: 1, transfer: 1, probes },
    macro: { permeability: 1, boundary },
    micro: { permeability: 0.5, boundary },
  };
  const flow = 1.5 * Math.tanh(k);
  const pressures = { ...atProbes(probes, "p1", pressure, 1), ...atProbes(probes, "p2", pressure, 1) };
  return { spec, exact: { "budget.terms.upland": [flow, flow], ...pressures } };
}

/** A strip whose drains run from its left end to some point within a cell. */
export function drains(draw: Draw): KnownAnswers {
  const [edge, reach] = [draw(0.3, 0.7), draw(0.1, 0.3)];
  const height = Math.sinh(edge / reach);
  const head = (x: number) => (x < edge ? Math.sinh((edge - x) / reach) : (edge - x) / reach) / height;
  const probes = [[draw(0, edge)], [draw(edge, 1)]];
  const spec: Case = {
    mesh: { box: [1], divisions: [Math.floor(draw(4, 10))], cell: "interval" },
    macro: {
      conductivity: 1,
      boundary: { left: { head: 1 }, right: { head: head(1) } },
      leakage: { drains: { drain: 0, conductance: reach ** -2 } },
    },
    probes,
  };
  const flow = (Math.cosh(edge / reach) - 1) / (reach * height);
  return { spec, exact: { "budget.terms.drains": [-flow, flow], ...atProbes(probes, "h1", head, 1) } };
}

/** Flow under a sheet pile that reaches half way down a wide layer. A conformal map gives it a conductance of a half. */
export function pile(draw: Draw): KnownAnswers {
  const across = 2 * Math.floor(draw(1, 4));
  const mesh = {
    ...{
      origin: [-4, 0],
      box: [8, 1],
      divisions: [4 * across, across],
      cell: oneOf(draw, "triangle", "quadrilateral"),
    },
    boundaries: { pond: "y > 0.99999 && x < 0", pit: "y > 0.99999 && x > 0" },
    interfaces: { pile: "abs(x) < 1e-6 && y > 0.5" },
    refine: [{ where: `abs(x - ${draw(-1, 1)}) < 0.5`, factor: 2 }],
  };
  const macro = { conductivity: 1, walls: ["pile"], boundary: { pond: { head: 1 }, pit: { head: 0 } } };
  return { spec: { mesh, macro } as Case, exact: { "budget.terms.pond": [0.5, 0.5] } };
}

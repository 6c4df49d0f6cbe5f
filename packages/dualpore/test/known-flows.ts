// Problems whose inflow is known exactly. Both networks are alike, unless the exchange is the point.
import type { Case } from "../src/index.ts";

type Shape = NonNullable<Case["mesh"]["cell"]>;
type Network = Case["macro"];

export interface KnownFlow {
  readonly name: string;
  readonly spec: Case;
  readonly inflow: number;
}

const isSolid = (cell: Shape) => !["interval", "triangle", "quadrilateral"].includes(cell);

/** A rectangle, which solid cells give a depth of one. */
function slab(name: string, mesh: Case["mesh"] & { cell: Shape }, network: Network, inflow: number): KnownFlow {
  const { box = [], divisions = [] } = mesh;
  const deep = isSolid(mesh.cell) ? { ...mesh, box: [...box, 1], divisions: [...divisions, 1] } : mesh;
  return { name, inflow: 2 * inflow, spec: { mesh: deep, viscosity: 1, transfer: 1, macro: network, micro: network } };
}

const ACROSS = { left: { pressure: 1 }, right: { pressure: 0 } };

/** Tóth's basin under one cosine. */
export function basin(cell: Shape, across: number, length = 4): KnownFlow {
  const mesh = { box: [length, 1], divisions: [across, 4], cell, boundaries: { table: "y > 0.99999" } };
  const boundary = { table: { pressure: `cos(pi * x / ${length})` } };
  const name = `Basin ${length} : 1${across % 2 ? ", with the hinge inside a cell" : ""}`;
  return slab(name, mesh, { permeability: 1, boundary }, Math.tanh(Math.PI / length));
}

/** Keller's reciprocity gives the geometric mean. */
export function checkerboard(cell: Shape, across: number, contrast: number): KnownFlow {
  const mesh = { box: [2, 2], divisions: [across, across], cell };
  const permeability = `(x - 1) * (y - 1) > 0 ? 1 : ${1 / contrast}`;
  return slab(`Checkerboard of ${contrast} : 1`, mesh, { permeability, boundary: ACROSS }, contrast ** -0.5);
}

/** Two opposite corners of a square are open. A quarter turn swaps open and closed, so its conductance is one. */
export function corners(cell: Shape, across: number, flatness = 1): KnownFlow {
  const [low, high] = [`x < ${flatness} && y < 1`, `x > ${flatness} && y > 1`];
  const sides = " && z > 1e-6 && z < 1 - 1e-6";
  const boundaries = isSolid(cell) ? { low: low + sides, high: high + sides } : { low, high };
  const mesh = { box: [2 * flatness, 2], divisions: [across, across], cell, boundaries };
  const diagonal = [flatness, 1 / flatness, 1].slice(0, isSolid(cell) ? 3 : 2);
  const permeability = diagonal.map((k, i) => diagonal.map((_, j) => (i === j ? k : 0)));
  const boundary = { low: { pressure: 1 }, high: { pressure: 0 } };
  return slab(
    `Open corners${flatness > 1 ? `, ${flatness} : 1 and anisotropic` : ""}`,
    mesh,
    { permeability, boundary },
    1,
  );
}

/** The permeability grows 3,000-fold along the flow. */
export function graded(cell: Shape, across: number): KnownFlow {
  const mesh = { box: [8, 1], divisions: [across, 2], cell };
  return slab("Graded sand", mesh, { permeability: "exp(x)", boundary: ACROSS }, 1 / (1 - Math.exp(-8)));
}

/** Beds at 30° that conduct 1,000 times better along than across: the conformal modulus of a parallelogram. */
export function dipping(cell: Shape, across: number): KnownFlow {
  const permeability = [
    [0.75025, 0.4325796892],
    [0.4325796892, 0.25075],
  ];
  return slab(
    "Dipping beds",
    { box: [2, 1], divisions: [across, across / 2], cell },
    { permeability, boundary: ACROSS },
    0.0104111,
  );
}

/** Water enters the matrix alone, and leaves the fissures alone. It passes over within `layer` of the face. */
export function exchangeLayer(across: number, layer: number): KnownFlow {
  const [k1, k2] = [1, 1e-3];
  const transfer = (k1 * k2) / (k1 + k2) / layer ** 2;
  const ends = (k1 / k2 + k2 / k1) / Math.tanh(1 / layer) + 2 / Math.sinh(1 / layer);
  const spec: Case = {
    mesh: { box: [1], divisions: [across], cell: "interval" },
    viscosity: 1,
    transfer,
    macro: { permeability: k1, boundary: { right: { pressure: 0 } } },
    micro: { permeability: k2, boundary: { left: { pressure: 1 } } },
  };
  return {
    name: `Exchange layer of ${Number((layer * across).toPrecision(2))} cells`,
    spec,
    inflow: (k1 + k2) / (1 + layer * ends),
  };
}

import {
  add,
  CELLS,
  type Coefficient,
  cellSize,
  coefficient,
  det,
  dot,
  type Expression,
  FINITE,
  integral,
  inv,
  isZero,
  matrix,
  min,
  mul,
  NOT_NEGATIVE,
  normal,
  POSITIVE,
  ProblemError,
  parameter,
  type Requirement,
  required,
  type Sampler,
  sub,
  vector,
} from "@dualpore/fem";
import { after, atCentres, indicesWhere, multiples, uniform } from "@dualpore/fem/internal";
import { steadyFactor } from "./block-modes.ts";
import { blocksOf } from "./block-rock.ts";
import { alongFractures, apertureShare, type Filling, filled, fillingsOf, inThinCells } from "./fractures.ts";
import type { FlowProblem, Network, NetworkName } from "./problem.ts";
import { CONFINED, type Saturation } from "./saturation.ts";
import { cappedLeakance, conductancesBeside, symmetricMatrix, thinMatrix } from "./thin-tensor.ts";

export const NETWORKS: readonly NetworkName[] = ["macro", "micro"];

const DEFINITE: Requirement = { ...POSITIVE, complaint: () => "is not positive definite" };
const INVERTIBLE: Requirement = { ...FINITE, complaint: () => "is too small to divide by" };
const SHARE: Requirement = { least: 0, most: 1, complaint: (value) => `must be from 0 to 1, but is ${value}` };
const SYMMETRIC: Requirement = {
  least: -1e-10,
  most: 1e-10,
  complaint: () => "is not symmetric",
};

/** A permeability matrix that is checked wherever it is evaluated: symmetric, with positive leading minors. */
function tensor(rows: readonly (readonly Coefficient[])[], dim: number, path: readonly string[]): Expression {
  if (rows.length !== dim || rows.some((row) => row.length !== dim)) {
    throw new ProblemError(path, `must be a ${dim} × ${dim} matrix on this ${dim}D mesh`);
  }
  const k = rows.map((row) => row.map((entry) => required(coefficient(entry), FINITE, path)));
  const checks = k.map((_, i) => {
    const leading = k.slice(0, i + 1).map((row) => row.slice(0, i + 1));
    return required(det(matrix(leading)), DEFINITE, path);
  });
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < i; j++)
      checks.push(required(mul(sub(k[i][j], k[j][i]), inv(add(k[i][i], k[j][j]))), SYMMETRIC, path));
  }
  const mirrored = k.map((row, i) => row.map((entry, j) => (j < i ? k[j][i] : entry)));
  return after(checks, matrix(mirrored));
}

function isTensor(permeability: Network["permeability"]): permeability is readonly (readonly Coefficient[])[] {
  return Array.isArray(permeability);
}

/** The types demand both networks, but a caller in JavaScript has no types. */
export function requireNetworks(problem: FlowProblem): void {
  if (!problem.macro) throw new ProblemError(["macro"], "missing");
  if (!problem.micro)
    throw new ProblemError(["micro"], "missing; for one network, give micro: { permeability: 0 } and transfer: 0");
}

export function viscosityOf(problem: FlowProblem): Expression {
  return required(coefficient(problem.viscosity), POSITIVE, ["viscosity"]);
}

/** The transfer coefficient. That of blocks holds under a steady drain, and has their coating in series. */
export function transferOf(problem: FlowProblem): Expression {
  const blocks = blocksOf(problem);
  if (!blocks) return required(coefficient(problem.transfer), NOT_NEGATIVE, ["transfer"]);
  const [own, coating] = [blocks.transfer.times(steadyFactor(blocks.shape)), blocks.coating];
  return coating ? own.times(coating).over(own.plus(coating)) : own;
}

/** Whether a network has a velocity. */
export function conducts(problem: FlowProblem, name: NetworkName): boolean {
  return name === "macro" || problem.micro.permeability !== 0;
}

export function hasMicro(problem: FlowProblem): boolean {
  return conducts(problem, "micro") || problem.transfer !== 0;
}

type Extended = Pick<FlowProblem, "mesh" | "thickness" | "axisymmetric" | "fractures">;

/** What turns the mesh's measure into the true one, but for the thickness: 2πx round an axis, and a fracture's aperture. */
export function circleOf(problem: Extended): Expression {
  return apertureShare(problem).times(roundAxis(problem));
}

/** 2πx if the mesh is axisymmetric, and otherwise one. */
export function roundAxis({ axisymmetric, mesh }: Extended): Expression {
  if (!axisymmetric) return uniform(1);
  const path = ["mesh", "axisymmetric"];
  if (mesh.dim === 3) throw new ProblemError(path, "needs a 1D or 2D mesh, whose x is the radius");
  const radius = { ...NOT_NEGATIVE, complaint: () => "makes x a radius, but that is negative" };
  const x = coefficient({ sample: (points, out) => out.set(points.coordinate(0)), revision: () => 0 });
  return required(x, radius, path).times(2 * Math.PI);
}

export function extentOf(problem: Extended): Expression {
  const { thickness, mesh, axisymmetric } = problem;
  if (thickness === undefined) return circleOf(problem);
  if (mesh.dim + Number(Boolean(axisymmetric)) > 2)
    throw new ProblemError(["thickness"], "this mesh leaves no direction out, so it has none");
  return required(coefficient(thickness), POSITIVE, ["thickness"]).times(circleOf(problem));
}

/** Whether the extent is one throughout. */
export function isPlain({ thickness, axisymmetric, mesh }: FlowProblem): boolean {
  return thickness === undefined && !axisymmetric && !mesh.thin;
}

export function storageOf(problem: FlowProblem, name: NetworkName): Expression {
  return filled(
    problem,
    name,
    "storage",
    required(coefficient(problem[name].storage ?? 0), NOT_NEGATIVE, [name, "storage"]),
  );
}

export function yieldOf(problem: FlowProblem, name: NetworkName): Expression {
  return required(coefficient(problem[name].specificYield ?? 0), SHARE, [name, "specificYield"]);
}

function ofRock(problem: FlowProblem, name: NetworkName): Expression {
  const { permeability } = problem[name];
  const path = [name, "permeability"];
  if (!conducts(problem, name)) return uniform(0);
  return isTensor(permeability)
    ? tensor(permeability, problem.mesh.dim, path)
    : required(coefficient(permeability), POSITIVE, path);
}

/** What each thin cell is to one network's water: its own fracture, or else the rock. The lists are by cell. */
export interface Conduits extends Pick<Filling, "ranks" | "aperture" | "along" | "across"> {
  /** The permeability across over the aperture, as far as it matters. */
  readonly leakance: Float64Array;
  /** The mean permeability of the rock there. */
  readonly rock: Float64Array;
}

export function conduitsOf(problem: FlowProblem, name: NetworkName): Conduits | undefined {
  const [{ mesh }, fillings, ownRock] = [problem, fillingsOf(problem), ofRock(problem, name)];
  if (!fillings || !mesh.thin) return undefined;
  const subset = multiples(mesh.cellCount).subarray(mesh.thin.bulk.cellCount);
  const [rock] = atCentres(mesh, [[integral({ ...CELLS, subset }, meanMobility(ownRock, mesh.dim))]]);
  const own = fillings[name];
  const aperture = fillings.aperture.map((common, cell) => own.aperture[cell] || common);
  const [along, across] = [own.along, own.across].map((values) => rock.map((other, cell) => values[cell] || other));
  const leakance = new Float64Array(mesh.cellCount);
  for (const [k, beside] of conductancesBeside(mesh, normal.dot(ownRock.times(normal))).entries()) {
    const cell = subset[k];
    leakance[cell] = cappedLeakance(mesh, cell, along[cell] * aperture[cell], across[cell] / aperture[cell], beside);
  }
  return { ranks: own.ranks, aperture, along, across, leakance, rock };
}

/** A fracture that conducts across itself at most this share of what the rock does is a seal. */
const SEALED = 0.1;

/** The thin cells of a network's own fractures that are far tighter across than its rock. */
export function sealedCells(problem: FlowProblem, network: NetworkName): Set<number> {
  const conduits = conducts(problem, network) && conduitsOf(problem, network);
  if (!conduits) return new Set();
  const { ranks, across, rock } = conduits;
  return new Set(indicesWhere(ranks.length, (cell) => ranks[cell] > 0 && across[cell] <= SEALED * rock[cell]));
}

export function permeabilityOf(problem: FlowProblem, name: NetworkName): Expression {
  const [{ mesh }, rock, fillings] = [problem, ofRock(problem, name), fillingsOf(problem)];
  const conduits = conducts(problem, name) && conduitsOf(problem, name);
  if (!conduits || !fillings || !mesh.thin) return rock;
  const [{ dim }, { aperture, along, leakance }, { bulk, facets, width }] = [mesh, conduits, mesh.thin];
  const matrices = Array.from(facets, (_, k) => {
    const cell = bulk.cellCount + k;
    const entries = thinMatrix(mesh, cell, along[cell] * aperture[cell], leakance[cell]);
    // The extent has the aperture as a factor already.
    return entries.map((entry) => (entry * width) / fillings.aperture[cell]);
  });
  const inBulk = inThinCells(mesh, () => 0, 1);
  return rock
    .times(symmetricMatrix(dim, (i, j) => (i === j ? inBulk : 0)))
    .plus(symmetricMatrix(dim, (i, j) => inThinCells(mesh, (cell) => matrices[cell - bulk.cellCount][i * dim + j])));
}

/** A network's source or recharge. */
export function loadOf(problem: FlowProblem, name: NetworkName, key: "source" | "recharge"): Expression {
  const given = problem[name][key] ?? 0;
  const finite = (value: Expression): Expression => required(value, FINITE, [name, key]);
  const { parts } = given as Partial<Sampler>;
  if (!parts) return finite(coefficient(given));
  return add(...parts.map(({ factor, shape }) => finite(parameter(factor)).times(finite(coefficient(shape)))));
}

export function sourceOf(problem: FlowProblem, name: NetworkName): Expression {
  return loadOf(problem, name, "source");
}

export function bodyForceOf(problem: FlowProblem, name?: NetworkName): Expression {
  const { dim } = problem.mesh;
  const bodyForce = (name && problem[name].bodyForce) ?? problem.bodyForce;
  if (bodyForce && bodyForce.length !== dim) {
    throw new ProblemError(["bodyForce"], `has ${bodyForce.length} components, but the mesh is ${dim}D`);
  }
  const entry = (_: unknown, i: number): Expression =>
    required(coefficient(bodyForce?.[i] ?? 0), FINITE, ["bodyForce"]);
  const force = vector(Array.from({ length: dim }, entry));
  // Nothing is lifted by crossing a thin cell.
  return isZero(force) ? force : alongFractures(problem.mesh, force);
}

/** The coefficients of one network, as expressions. */
export interface NetworkMedium {
  /** The mobility k/μ. */
  readonly K: Expression;
  /** The normal mobility n·Kn, on facets. */
  readonly kappa: Expression;
  /** The source. */
  readonly f: Expression;
  /** The body force on its water. */
  readonly b: Expression;
}

export interface Medium {
  readonly saturation: Saturation;
  readonly networks: readonly NetworkMedium[];
  readonly extent: Expression;
  /** β/μ. */
  readonly exchange: Expression;
  /** The body force. */
  readonly b: Expression;
}

/** The mean of a mobility's diagonal. */
export function meanMobility(K: Expression, dim: number): Expression {
  const axes = [0, 1, 2].slice(0, dim).map((axis, _, all) => vector(all.map((other) => Number(other === axis))));
  return add(...axes.map((axis) => axis.dot(K.times(axis)))).times(1 / dim);
}

/** Beside K/h², an exchange that changes no flow. It gives a still network a pressure where it has no other. */
const FAINT = 1e-20;
/** Blocks that conduct this many times better than all else are in equilibrium. Smaller ones would drown the rest in round-off. */
export const INSTANT = 1e6;

export function mediumOf(problem: FlowProblem, saturation: Saturation = CONFINED): Medium {
  const extent = extentOf(problem);
  const weighted = (value: Expression): Expression => (isPlain(problem) ? value : extent.times(value));
  const fluidity = weighted(required(inv(viscosityOf(problem)), INVERTIBLE, ["viscosity"]));
  const b = bodyForceOf(problem);
  const networks = NETWORKS.map((name) => {
    const K = mul(fluidity, permeabilityOf(problem, name));
    return {
      K,
      kappa:
        isTensor(problem[name].permeability) || (problem.mesh.thin && conducts(problem, name))
          ? dot(normal, mul(K, normal))
          : K,
      f: weighted(sourceOf(problem, name)),
      b: problem[name].bodyForce ? bodyForceOf(problem, name) : b,
    };
  });
  const isStill = hasMicro(problem) && !conducts(problem, "micro");
  const across = meanMobility(networks[0].K, problem.mesh.dim).over(cellSize.times(cellSize));
  const [faint, given] = [across.times(FAINT), mul(fluidity, transferOf(problem))];
  const exchange = problem.micro.blocks ? min(given, across.times(INSTANT)) : given;
  return { saturation, networks, extent, exchange: isStill ? exchange.plus(faint) : exchange, b };
}

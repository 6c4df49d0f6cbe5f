import {
  add,
  type Coefficient,
  coefficient,
  det,
  dot,
  type Expression,
  FINITE,
  inv,
  matrix,
  mul,
  NOT_NEGATIVE,
  normal,
  POSITIVE,
  ProblemError,
  type Requirement,
  required,
  sub,
  vector,
} from "@dualpore/fem";
import { after } from "@dualpore/fem/internal";
import type { FlowProblem, Network, NetworkName } from "./problem.ts";

export const NETWORKS: readonly NetworkName[] = ["macro", "micro"];

const DEFINITE: Requirement = { ...POSITIVE, complaint: () => "is not positive definite" };
const INVERTIBLE: Requirement = { ...FINITE, complaint: () => "is too small to divide by" };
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

export function viscosityOf(problem: FlowProblem): Expression {
  return required(coefficient(problem.viscosity), POSITIVE, ["viscosity"]);
}

export function transferOf(problem: FlowProblem): Expression {
  return required(coefficient(problem.transfer), NOT_NEGATIVE, ["transfer"]);
}

export function permeabilityOf(problem: FlowProblem, name: NetworkName): Expression {
  const { permeability } = problem[name];
  const path = [name, "permeability"];
  return isTensor(permeability)
    ? tensor(permeability, problem.mesh.dim, path)
    : required(coefficient(permeability), POSITIVE, path);
}

export function sourceOf(problem: FlowProblem, name: NetworkName): Expression {
  return required(coefficient(problem[name].source ?? 0), FINITE, [name, "source"]);
}

export function bodyForceOf({ bodyForce, mesh: { dim } }: FlowProblem): Expression {
  if (bodyForce && bodyForce.length !== dim) {
    throw new ProblemError(["bodyForce"], `has ${bodyForce.length} components, but the mesh is ${dim}D`);
  }
  const entry = (_: unknown, i: number): Expression =>
    required(coefficient(bodyForce?.[i] ?? 0), FINITE, ["bodyForce"]);
  return vector(Array.from({ length: dim }, entry));
}

/** The coefficients of one network, as expressions. */
export interface NetworkMedium {
  /** The mobility k/μ. */
  readonly K: Expression;
  /** The normal mobility n·Kn, on facets. */
  readonly kappa: Expression;
  /** The source. */
  readonly f: Expression;
}

export interface Medium {
  readonly networks: readonly NetworkMedium[];
  /** β/μ. */
  readonly exchange: Expression;
  /** The body force. */
  readonly b: Expression;
}

export function mediumOf(problem: FlowProblem): Medium {
  const fluidity = required(inv(viscosityOf(problem)), INVERTIBLE, ["viscosity"]);
  const networks = NETWORKS.map((name) => {
    const K = mul(fluidity, permeabilityOf(problem, name));
    return {
      K,
      kappa: isTensor(problem[name].permeability) ? dot(normal, mul(K, normal)) : K,
      f: sourceOf(problem, name),
    };
  });
  return { networks, exchange: mul(fluidity, transferOf(problem)), b: bodyForceOf(problem) };
}

import type { Mesh } from "@dualpore/mesh";
import { Sweep } from "../assembly/batches.ts";
import type { Coefficient } from "../coefficient.ts";
import { ProblemError } from "../errors.ts";
import { facetsOfNames, remainingFacets } from "../flow/boundary.ts";
import type { ConservedFlux } from "../flow/flux.ts";
import type { FlowMethod } from "../flow/problem.ts";
import type { Expression } from "../language/expression.ts";
import { add, neg, pointwise } from "../language/operators.ts";
import { FINITE, NOT_NEGATIVE, POSITIVE, required } from "../language/requirements.ts";
import { boundaryValue, coefficient } from "../language/terminals.ts";
import { CELLS, type Domain } from "../language/terms.ts";
import type { SoluteCondition, TimedCoefficient, TransportProblem } from "./problem.ts";

/** Boundary facets with one condition on the solute. `free` is where none is given. */
export interface SolutePart {
  readonly domain: Domain & { readonly subset: Int32Array };
  readonly given: "concentration" | "flux" | "free";
  readonly data: TimedCoefficient;
  readonly path: readonly string[];
}

/** Facets of one part on which the flow out of both networks together is one expression. */
export interface FlowPiece {
  readonly part: SolutePart;
  readonly domain: Domain;
  readonly outward: Expression;
}

/** A transport problem's data as expressions. Errors name paths that start with `transport`. */
export interface TransportModel {
  readonly mesh: Mesh;
  readonly problem: TransportProblem;
  readonly porosity: Expression;
  readonly diffusivity: Expression;
  readonly initial: Expression;
  /** Every boundary facet is in exactly one. */
  readonly parts: readonly SolutePart[];
  /** Whether the source or a boundary value changes with time. */
  readonly timed: boolean;
  source(time: number): Expression;
}

/** For given boundary values, which need not be smooth. */
const DATA_DEGREE = 8;

/** Data is read this share of a step inside its ends, so that a switch between two steps counts for the right one. */
export const STEP_INSET = 1e-10;

function isTimed(value: TimedCoefficient): value is { at(time: number): Coefficient } {
  return typeof value === "object" && !(value instanceof Float64Array) && "at" in value;
}

export function atTime(value: TimedCoefficient, time: number): Coefficient {
  return isTimed(value) ? value.at(time) : value;
}

export function givenValue({ data, path }: SolutePart, time: number): Expression {
  return required(boundaryValue(atTime(data, time)), FINITE, path);
}

export function positivePart(value: Expression): Expression {
  return pointwise("positivePart", value);
}

export function negativePart(value: Expression): Expression {
  return positivePart(neg(value));
}

/** The clean fluid that sources bring, and the fluid that sinks take. One network's does not cancel the other's. */
export function fluidExchange({ networks }: ConservedFlux): { brought: Expression; taken: Expression } {
  const sources = networks.map(({ f }) => f);
  return { brought: add(...sources.map(positivePart)), taken: add(...sources.map(negativePart)) };
}

function boundaryDomain(subset: Int32Array): SolutePart["domain"] {
  return { kind: "boundary", subset, degree: DATA_DEGREE };
}

function soluteParts({ mesh, boundary = {} }: TransportProblem): SolutePart[] {
  const base = ["transport", "boundary"];
  const named = facetsOfNames(mesh, Object.keys(boundary), base);
  const parts = [...named].map(([name, facets]): SolutePart => {
    const condition: SoluteCondition = boundary[name];
    if ("concentration" in condition === "flux" in condition) {
      throw new ProblemError([...base, name], "needs either a concentration or a flux");
    }
    const given = "flux" in condition ? "flux" : "concentration";
    const data = "flux" in condition ? condition.flux : condition.concentration;
    return { domain: boundaryDomain(facets), given, data, path: [...base, name, given] };
  });
  parts.push({
    domain: boundaryDomain(remainingFacets(mesh, [...named.values()])),
    given: "free",
    data: 0,
    path: base,
  });
  return parts.filter(({ domain }) => domain.subset.length > 0);
}

export function transportModel(problem: TransportProblem): TransportModel {
  const { mesh, diffusivity, porosity = 1, initial = 0, source = 0, scheme = "conservative" } = problem;
  if (scheme !== "conservative" && scheme !== "supg") {
    throw new ProblemError(["transport", "scheme"], `must be conservative or supg, not ${scheme}`);
  }
  const parts = soluteParts(problem);
  return {
    mesh,
    problem,
    porosity: required(coefficient(porosity), POSITIVE, ["transport", "porosity"]),
    diffusivity: required(coefficient(diffusivity), NOT_NEGATIVE, ["transport", "diffusivity"]),
    initial: required(coefficient(initial), FINITE, ["transport", "initial"]),
    parts,
    timed: isTimed(source) || parts.some(({ data }) => isTimed(data)),
    source: (time) => required(coefficient(atTime(source, time)), FINITE, ["transport", "source"]),
  };
}

/** Cuts the solute's parts of the boundary where either network's condition changes. */
export function flowPieces({ mesh, parts }: TransportModel, { networks }: ConservedFlux): FlowPiece[] {
  let pieces = parts.map((part) => ({ part, domain: part.domain, outward: coefficient(0) }));
  for (const { onBoundary } of networks) {
    pieces = onBoundary.flatMap(({ domain, outward }) => {
      const member = new Uint8Array(mesh.boundary.count);
      for (const facet of domain.subset ?? []) member[facet] = 1;
      return pieces.flatMap((piece) => {
        const subset = piece.domain.subset?.filter((facet) => member[facet] === 1);
        if (!subset?.length) return [];
        const degree = Math.max(domain.degree ?? 0, piece.domain.degree ?? 0);
        return [{ ...piece, domain: { kind: "boundary", subset, degree }, outward: add(piece.outward, outward) }];
      });
    });
  }
  return pieces;
}

export function requireConservedFlux({ scheme }: TransportProblem, { family }: FlowMethod): void {
  if (scheme === "supg" || family !== "cg") return;
  throw new ProblemError(
    ["method", "family"],
    "the conservative transport scheme needs a flux that balances over each cell, and cg flow has none; use family: dg, or scheme: supg",
  );
}

/** All that is wrong with a transport problem at t = 0, if it is to be carried by a flow of this method. */
export function checkTransport(problem: TransportProblem, method: FlowMethod = {}): ProblemError[] {
  const errors: ProblemError[] = [];
  const attempt = (check: () => void): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      errors.push(error);
    }
  };
  const sample = (value: Expression, domain: Domain): void =>
    attempt(() => new Sweep(problem.mesh, domain, [value]).run(({ sides: [side] }) => side.value(value)));
  attempt(() => requireConservedFlux(problem, method));
  attempt(() => {
    const { porosity, diffusivity, initial, source } = transportModel({ ...problem, boundary: {} });
    for (const value of [porosity, diffusivity, initial, source(0)]) sample(value, CELLS);
  });
  attempt(() => {
    for (const part of soluteParts(problem)) sample(givenValue(part, 0), part.domain);
  });
  return errors;
}

import {
  add,
  avg,
  boundaryValue,
  CELLS,
  type Coefficient,
  coefficient,
  type Domain,
  type Expression,
  FINITE,
  NOT_NEGATIVE,
  neg,
  POSITIVE,
  ProblemError,
  pointwise,
  required,
  type Space,
} from "@dualpore/fem";
import { collectErrors, evaluateOver, Nodes, overlaps, uniform } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import type { ConservedFlux } from "../fluxes/flux.ts";
import { facetsOfNames, remainingFacets } from "../problem/boundary.ts";
import type { FlowMethod } from "../problem/problem.ts";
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

/** Where one process takes water and its solute, and brings clean water. No process's cancels another's. */
export interface Sink {
  readonly domain: Domain;
  /** The rate at which it does, times a function. On an interior facet that is the mean of both sides'. */
  taken(times: Expression): Expression;
  brought(times: Expression): Expression;
}

export function sinksOf({ sinks }: ConservedFlux): Sink[] {
  return sinks.map(({ domain, integrand }) => {
    const weighted =
      (rate: Expression) =>
      (times: Expression): Expression =>
        rate.times(domain.kind === "interior" ? avg(times) : times);
    return { domain, taken: weighted(positivePart(integrand)), brought: weighted(negativePart(integrand)) };
  });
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
    // Not from the parts: a rank may lack some, and all ranks must sample at the same times.
    timed: [source, ...Object.values(problem.boundary ?? {}).flatMap(Object.values)].some(isTimed),
    source: (time) => required(coefficient(atTime(source, time)), FINITE, ["transport", "source"]),
  };
}

/** Cuts the solute's parts of the boundary where either network's condition changes. */
export function flowPieces({ mesh, parts }: TransportModel, { networks }: ConservedFlux): FlowPiece[] {
  const outflows = networks.flatMap(({ onBoundary }) => onBoundary);
  return parts.flatMap((part) =>
    overlaps(mesh, [{ domain: part.domain, outward: uniform(0) }, ...outflows])
      .filter(({ items }) => items[0].domain === part.domain)
      .map(({ domain, items }) => ({ part, domain, outward: add(...items.map(({ outward }) => outward)) })),
  );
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
  const { mesh } = problem;
  return collectErrors((passes) => {
    passes(() => requireConservedFlux(problem, method));
    passes(() => {
      const { porosity, diffusivity, initial, source } = transportModel({ ...problem, boundary: {} });
      for (const value of [porosity, diffusivity, initial, source(0)]) passes(() => evaluateOver(mesh, CELLS, value));
    });
    passes(() => {
      for (const part of soluteParts(problem)) passes(() => evaluateOver(mesh, part.domain, givenValue(part, 0)));
    });
  });
}

/** The parts of the boundary at which c is given, with a space's nodes there. */
export function heldParts({ parts }: TransportModel, space: Space): [SolutePart, Nodes][] {
  return parts.filter(({ given }) => given === "concentration").map((part) => [part, new Nodes(space, part.domain)]);
}

import {
  boundaryValue,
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
  type Requirement,
  required,
} from "@dualpore/fem";
import { EARLY } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { type BlockShape, requireShape } from "../problem/block-modes.ts";
import { overSquaredRadius } from "../problem/block-rock.ts";
import { facetsOfNames, remainingFacets } from "../problem/boundary.ts";
import { type Filling, filled, fillingsOf } from "../problem/fractures.ts";
import { extentOf, NETWORKS } from "../problem/medium.ts";
import type { FlowMethod, NetworkName } from "../problem/problem.ts";
import type { SoluteCondition, SoluteNetwork, TimedCoefficient, TransportProblem } from "./problem.ts";
import type { SoluteProcess } from "./process.ts";

const CONDITIONS = ["concentration", "inflow", "flux"] as const;

/** Boundary facets with one condition on the solute. `free` is where none is given. */
export interface SolutePart {
  readonly domain: Domain & { readonly subset: Int32Array };
  readonly given: (typeof CONDITIONS)[number] | "free";
  readonly data: TimedCoefficient;
  readonly path: readonly string[];
}

/** A layer is one concentration: a network's, or that of both together. Its θ and its source include the extent. */
export interface SoluteLayer {
  readonly porosity: Expression;
  /** θR. */
  readonly capacity: Expression;
  /** θd. */
  readonly diffusivity: Expression;
  readonly dispersivity: readonly Expression[];
  /** On a mesh with thin cells, their apertures, and the fractures that hold this concentration. The last has the say. */
  readonly fractures?: { readonly aperture: Float64Array; readonly fillings: readonly Filling[] };
  /** λ. */
  readonly decay: Expression;
  readonly initial: Expression;
  readonly initialData: Coefficient;
  /** Every boundary facet is in exactly one. */
  readonly parts: readonly SolutePart[];
  /** The parts at which c is given. */
  readonly held: readonly SolutePart[];
  readonly timed: readonly TimedCoefficient[];
  source(time: number): Expression;
}

/** A solute's blocks as expressions, which include the extent. */
export interface SoluteBlockRock {
  readonly shape: BlockShape;
  /** θd/a², where a is half their size. */
  readonly conductance: Expression;
  readonly coating: Expression | undefined;
}

/** A transport problem's data as expressions. Errors name paths that start with `transport`. */
export interface TransportModel {
  readonly mesh: Mesh;
  readonly layers: readonly SoluteLayer[];
  readonly extent: Expression;
  /** ω times the extent. With blocks it is that of a unit rate of change in c₂, which the scheme scales. */
  readonly exchange: Expression;
  readonly blocks: SoluteBlockRock | undefined;
  readonly processes: readonly SoluteProcess[];
  /** The sources, inflows and boundary values that change with time. */
  readonly timed: readonly TimedCoefficient[];
  /** The c of the water that a process brings, unless it is clean. */
  inflow(network: NetworkName, name: string): ((time: number) => Expression) | undefined;
}

/** Given boundary values need not be smooth, so they get a fine quadrature. */
const DATA_DEGREE = 8;

/** Data are read this far inside a step's ends, so that a switch between two steps counts for the right one though its time is rounded. */
export function stepInset(from: number, to: number): number {
  return Math.min((to - from) / 2, Math.max(1e-10 * (to - from), EARLY * to));
}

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

/** 1 / value, or zero where the value is. */
export function reciprocal(value: Expression): Expression {
  return pointwise((x: number): number => (x > 0 ? 1 / x : 0), value);
}

function boundaryDomain(subset: Int32Array): SolutePart["domain"] {
  return { kind: "boundary", subset, degree: DATA_DEGREE };
}

export function soluteParts(
  mesh: Mesh,
  boundary: Readonly<Record<string, SoluteCondition>>,
  base: string[],
): SolutePart[] {
  const named = facetsOfNames(mesh, Object.keys(boundary), base);
  const parts = [...named].map(([name, facets]): SolutePart => {
    const [given, ...others] = CONDITIONS.filter((key) => key in boundary[name]);
    if (!given || others.length > 0)
      throw new ProblemError([...base, name], "needs either a concentration, an inflow or a flux");
    const data = (boundary[name] as Record<typeof given, TimedCoefficient>)[given];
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

function wetExtent(problem: TransportProblem, wet: Float64Array | undefined): Expression {
  const whole = extentOf(problem);
  return wet ? whole.times(coefficient(wet)) : whole;
}

/** Without a `network`, the problem's own keys are the data. Under a water table, `wet` multiplies each cell's extent. */
export function layerOf(problem: TransportProblem, network?: NetworkName, wet?: Float64Array): SoluteLayer {
  const { mesh } = problem;
  const path = network ? ["transport", network] : ["transport"];
  const data: Partial<SoluteNetwork> = (network && problem[network]) ?? problem;
  const { porosity = 1, retardation = 1, diffusion = 0, decay = 0, initial = 0, source = 0, dispersivity = [] } = data;
  const read = (key: string, value: Coefficient, range: Requirement): Expression =>
    required(coefficient(value), range, [...path, key]);
  if (dispersivity.length > 2 || (dispersivity.length === 1 && mesh.dim > 1))
    throw new ProblemError([...path, "dispersivity"], "needs two values: one along the flow, and one across it");
  const extent = wetExtent(problem, wet);
  // A single concentration is in the fractures of both networks. Where both have one, the macro network's counts.
  const owners = network && problem.micro ? [network] : NETWORKS.toReversed();
  const withFractures = (key: "porosity" | "retardation", value: Coefficient): Expression =>
    owners.reduce((rock, owner) => filled(problem, owner, key, rock), read(key, value, POSITIVE));
  const water = withFractures("porosity", porosity).times(extent);
  const capacity = water.times(withFractures("retardation", retardation));
  const fillings = fillingsOf(problem);
  const parts = soluteParts(mesh, data.boundary ?? {}, [...path, "boundary"]);
  return {
    porosity: water,
    capacity,
    diffusivity: network
      ? water.times(read("diffusion", diffusion, NOT_NEGATIVE))
      : read("diffusivity", problem.diffusivity ?? 0, NOT_NEGATIVE).times(extent),
    dispersivity: dispersivity.map((value) => read("dispersivity", value, NOT_NEGATIVE)),
    fractures: fillings && { aperture: fillings.aperture, fillings: owners.map((owner) => fillings[owner]) },
    decay: read("decay", decay, NOT_NEGATIVE),
    initial: read("initial", initial, FINITE),
    initialData: initial,
    parts,
    held: parts.filter(({ given }) => given === "concentration"),
    // A rank may lack some of the parts, but all ranks must sample at the same times.
    timed: [source, ...Object.values(data.boundary ?? {}).flatMap(Object.values)].filter(isTimed),
    source: (time) => read("source", atTime(source, time), FINITE).times(extent),
  };
}

export function exchangeOf(problem: TransportProblem): Expression {
  return required(coefficient(problem.exchange ?? 0), NOT_NEGATIVE, ["transport", "exchange"]);
}

/** The blocks of a problem whose micro network has this `porosity`, which includes the `extent`. */
export function soluteBlocksOf(
  problem: TransportProblem,
  porosity: Expression,
  extent: Expression,
): SoluteBlockRock | undefined {
  const { macro, micro, exchange } = problem;
  const path = ["transport", "micro", "blocks"];
  if (macro?.blocks)
    throw new ProblemError(
      ["transport", "macro", "blocks"],
      "the blocks lie between the fissures, and belong to micro",
    );
  if (!micro?.blocks) return undefined;
  if (micro.diffusion)
    throw new ProblemError(
      ["transport", "micro", "diffusion"],
      "no solute passes from one block to the next; that within a block is blocks.diffusion",
    );
  if (Object.keys(micro.boundary ?? {}).length > 0)
    throw new ProblemError(
      ["transport", "micro", "boundary"],
      "blocks meet only the fissures; give the condition to macro",
    );
  const { shape, size, diffusion } = micro.blocks;
  requireShape(shape, path);
  const conducting = required(coefficient(diffusion), POSITIVE, [...path, "diffusion"]);
  return {
    shape,
    conductance: overSquaredRadius(conducting, size, path).times(porosity),
    coating: exchange === undefined ? undefined : exchangeOf(problem).times(extent),
  };
}

export function refuseMixedKeys(problem: TransportProblem): void {
  const { macro, micro, exchange, scheme = "conservative" } = problem;
  const refuse = (key: string, message: string): never => {
    throw new ProblemError(["transport", key], message);
  };
  if (scheme !== "conservative" && scheme !== "supg") refuse("scheme", `must be conservative or supg, not ${scheme}`);
  if (problem.mesh.thin && scheme === "supg") refuse("scheme", "supg cannot follow fractures; use conservative");
  if (scheme === "supg" && problem.waterTable) refuse("scheme", "supg cannot follow a water table; use conservative");
  if (micro && !macro) refuse("micro", "needs transport.macro too");
  if (exchange !== undefined && !micro) refuse("exchange", "needs transport.micro, with which to exchange");
  if (!macro) return;
  if (scheme === "supg") refuse("scheme", "supg has one concentration for both networks; leave out transport.macro");
  for (const key of ["diffusivity", "porosity", "initial", "source", "boundary"] as const)
    if (problem[key] !== undefined)
      refuse(key, "is for a single concentration; with transport.macro, each network has its own");
}

/** The network of each layer. The one concentration of both has none. */
export function networksOf(problem: TransportProblem): (NetworkName | undefined)[] {
  return problem.macro ? NETWORKS.filter((network) => problem[network]) : [undefined];
}

export function transportModel(problem: TransportProblem, wet: readonly Float64Array[] = []): TransportModel {
  refuseMixedKeys(problem);
  const { mesh, inflows = {}, processes = [] } = problem;
  const layers = networksOf(problem).map((network, k) => layerOf(problem, network, wet[k]));
  const inBoth = wet[0]?.map((own, cell) => Math.min(own, wet[wet.length - 1][cell]));
  const extent = wetExtent(problem, inBoth);
  const blocks = soluteBlocksOf(problem, layers[layers.length - 1].porosity, extent);
  return {
    mesh,
    layers,
    blocks,
    processes,
    extent,
    exchange: blocks ? layers[1].capacity : exchangeOf(problem).times(extent),
    timed: [...layers.flatMap(({ timed }) => timed), ...Object.values(inflows).flatMap(Object.values).filter(isTimed)],
    inflow(network, name) {
      const given = inflows[network] ?? {};
      if (!Object.hasOwn(given, name)) return undefined;
      const path = ["transport", "inflows", network, name];
      return (time) => required(coefficient(atTime(given[name], time)), FINITE, path);
    },
  };
}

export function requireConservedFlux({ scheme }: TransportProblem, { family }: FlowMethod): void {
  if (scheme === "supg" || family !== "cg") return;
  throw new ProblemError(
    ["method", "family"],
    "the conservative transport scheme needs a flux that balances over each cell, and cg flow has none; use family: dg or primal, or scheme: supg",
  );
}

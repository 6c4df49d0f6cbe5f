import { add, BOUNDARY_FACETS, coefficient, integral, ProblemError, parameter } from "@dualpore/fem";
import { Body, finite } from "../problem/body.ts";
import { facetsNamed } from "../problem/boundary.ts";
import { coordinate, hydrostatic } from "../problem/hydrostatic.ts";
import { conducts, NETWORKS, storageOf } from "../problem/medium.ts";
import type { FlowProblem, NetworkName, Well } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { planMobility, WellDisc } from "../problem/well-disc.ts";
import { openFace } from "./open-face.ts";

export interface WellProcess extends Process {
  readonly body: Body;
  readonly disc?: WellDisc;
  /** The time that a change takes to cross its disc. Until then the well's pressure changes too little. */
  readonly delay?: number;
  readonly warning?: string;
}

export function networksOf(well: Well): readonly NetworkName[] {
  return well.networks === "both" ? NETWORKS : ["macro"];
}

function checkWell(problem: FlowProblem, well: Well, path: readonly string[]): void {
  const { mesh, axisymmetric } = problem;
  const { at, radius, screen, boundary, rate, pressure, skin = 0, storage = 0 } = well;
  const faults: [wrong: unknown, key: string | undefined, message: string][] = [
    [(at === undefined) === (boundary === undefined), undefined, 'give one of "at" and "boundary"'],
    [(rate === undefined) === (pressure === undefined), undefined, 'give one of "rate" and "pressure"'],
    [
      at && (mesh.dim === 1 || axisymmetric),
      "at",
      'needs a map or a 3D mesh; on this one, name the well\'s face by "boundary"',
    ],
    [at && at.length !== 2, "at", "must be [x, y]"],
    [at && !(Number(radius) > 0), "radius", "a well at a point needs a positive radius"],
    [boundary && skin && !axisymmetric && !(Number(radius) > 0), "radius", "a skin needs the well's radius"],
    [screen && !(at && mesh.dim === 3), "screen", 'belongs to a well with "at" in 3D'],
    [
      screen && !(screen.length === 2 && screen[0] < screen[1]),
      "screen",
      "must be [bottom, top], with the lower first",
    ],
    [
      !conducts(problem, "micro") && well.networks === "both",
      "networks",
      "the micro network does not conduct, so no well can be open to it",
    ],
    [!(storage >= 0), "storage", "must be zero or more"],
    [
      skin < 0 && storage > 0,
      "skin",
      "below zero it is unstable with storage in the well; multiply the radius by exp(-skin) instead",
    ],
  ];
  for (const [wrong, key, message] of faults) if (wrong) throw new ProblemError(key ? [...path, key] : path, message);
}

/** A well: a face of the mesh, or a leak between its water and the rock of a disc round it. Collective on a part. */
export function well(name: string, given: Well, problem: FlowProblem, symbols: FlowSymbols): WellProcess {
  const { mesh } = problem;
  const path = ["wells", name];
  checkWell(problem, given, path);
  const networks = networksOf(given);
  const [rate, pressure] = (["rate", "pressure"] as const).map((key) =>
    given[key] === undefined ? undefined : finite(given[key], [...path, key]),
  );
  const options = { rate, pressure, storage: given.storage, skin: given.skin };
  if (given.boundary !== undefined) {
    const facets = {
      ...BOUNDARY_FACETS,
      subset: facetsNamed(mesh, given.boundary, [...path, "boundary"]),
      degree: symbols.facets.degree,
    };
    const radius = problem.axisymmetric && given.skin ? coordinate(0) : coefficient(given.radius ?? 1);
    return openFace(name, symbols, { networks, facets, radius }, options) as WellProcess;
  }
  const open = networks.map((network) => symbols[network]);
  const disc = new WellDisc(
    mesh,
    given,
    open.map(({ K }) => K),
    symbols,
    path,
  );
  const { domain, weight, nearField } = disc;
  const shareOf = open.map(({ q, K }) => q.times(disc.drawing(K)));
  // With one way in and nothing stored, the rock gets just the rate, and the solver needs no unknown for the well.
  const isSource = given.rate !== undefined && !given.storage && mesh.dim === 2 && open.length === 1;
  const body = new Body({
    ...options,
    shares: shareOf.map((share) => integral(domain, share)),
    nearField: isSource ? nearField : undefined,
    isLoose: true,
    refresh: () => disc.forget(),
  });
  const inside = body.face.plus(hydrostatic(symbols, domain, weight));
  const outflows = open.map(({ p }) =>
    isSource ? parameter(() => -body.rate / body.total) : p.minus(inside).over(nearField),
  );
  const stored = add(...networks.map((network) => storageOf(problem, network))).times(symbols.extent);
  const conducted = add(...open.map(({ K }) => planMobility(K, mesh.dim)));
  const cut = `The well "${name}" is spread over a radius of ${Number(disc.radius.toPrecision(2))}, which reaches the mesh's side. Its own pressure is right only if that is a closed plane of symmetry through the well; else refine there.`;
  return {
    name,
    body,
    disc,
    delay: (disc.radius ** 2 * disc.sum(stored)) / disc.sum(conducted),
    warning: disc.meetsSide() ? cut : undefined,
    terms: () => shareOf.map((share, i) => integral(domain, share.times(outflows[i]))),
  };
}

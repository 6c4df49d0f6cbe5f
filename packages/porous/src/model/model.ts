import {
  AT_VERTICES,
  BOUNDARY_FACETS,
  CELLS,
  coefficient,
  type Expression,
  grad,
  INTERIOR_FACETS,
  integral,
  known,
  lhs,
  neg,
  ProblemError,
  rhs,
  type Term,
} from "@dualpore/fem";
import {
  defaultDegree,
  indicator,
  mapTerms,
  memo,
  partsOf,
  placeholder,
  replace,
  seamsOf,
  sharesOfCells,
  sumOverCells,
  uniform,
  unitSlope,
} from "@dualpore/fem/internal";
import { type Mesh, maxOverRanks, type NodalField } from "@dualpore/mesh";
import { boundaryParts, leakyFacets, wallsOf } from "../problem/boundary.ts";
import { conducts, hasMicro, mediumOf, NETWORKS } from "../problem/medium.ts";
import { completeMethod, highestOrder } from "../problem/method.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols, NetworkSymbols, Process } from "../problem/process.ts";
import { flowForm, type ProcessTerm, partsIdentity, termsOf } from "./form.ts";
import { inState, ofKind, tested, uniformState } from "./outflows.ts";
import { facetRock, seamPenalty } from "./penalties.ts";
import { siteProcesses } from "./site.ts";
import { allWalls, filledField, spaceOf } from "./spaces.ts";
import { darcyVelocity } from "./velocities.ts";

/** A problem as the terms of its processes. They are in no space yet, and have the rules that all their users must share. */
export interface FlowModel {
  readonly mesh: Mesh;
  readonly problem: FlowProblem;
  readonly method: Required<FlowMethod>;
  readonly symbols: FlowSymbols;
  readonly bilinear: readonly ProcessTerm[];
  readonly linear: readonly ProcessTerm[];
  /** Both sides as `terms = 0`. Added processes are as they were written, which spares p − p₀ from cancelling. */
  readonly terms: readonly ProcessTerm[];
  /** What the processes take from both networks together, for `inState`. */
  readonly outflows: readonly ProcessTerm[];
  /** The wells, outlets, leaks and recharge that the problem states. */
  readonly site: readonly Process[];
  /** The fields behind the networks' `latest`, if a term uses them. */
  readonly latest: ReadonlyMap<"p1" | "p2", NodalField>;
}

/** Above any river's bed or drain. */
export const VERY_HIGH = 1e100;

/** Degrees beyond the exact one, for data that need not be smooth. */
const SOURCE_MARGIN = 6;
const BOUNDARY_MARGIN = 8;

function symbolsOf(
  problem: FlowProblem,
  method: Required<FlowMethod>,
  exact: number,
  latest: Map<"p1" | "p2", NodalField>,
): FlowSymbols {
  const { mesh } = problem;
  const { exchange, extent, b, ...medium } = mediumOf(problem);
  const isPrimal = method.family === "primal";
  const [macro, micro] = NETWORKS.map((network, i): NetworkSymbols => {
    const parts = boundaryParts(problem, network).map(({ facets: subset, ...part }) => {
      const facets = { ...BOUNDARY_FACETS, subset, degree: exact + BOUNDARY_MARGIN };
      return { ...part, facets, dataFacets: facets };
    });
    const [p, q] = [placeholder("trial"), placeholder("test")];
    const [u, w] = isPrimal
      ? [darcyVelocity(medium.networks[i], p), medium.networks[i].K.times(grad(q))]
      : [placeholder("trial"), placeholder("test")];
    const [velocityParts, pressureParts] = ["normalVelocity", "pressure"].map((kind) =>
      parts.filter(({ given }) => given === kind),
    );
    const walls = wallsOf(problem, network);
    if (problem[network].walls?.length && method.family === "cg")
      throw new ProblemError(
        [network, "walls"],
        "continuous elements cannot jump at a wall; use the family dg or primal",
      );
    const [open, tight] = [walls, leakyFacets(problem, network)].map((subset) =>
      subset.length > 0 ? uniform(1).minus(indicator(mesh, { ...INTERIOR_FACETS, subset })) : uniform(1),
    );
    const name = i === 0 ? "p1" : "p2";
    const field = (): NodalField => filledField(spaceOf(problem, method, name), VERY_HIGH);
    const rock = isPrimal ? facetRock(mesh, medium.networks[i].K, exact) : { seen: uniform(1), steep: uniform(1) };
    const symbols = { ...medium.networks[i], ...rock, u, p, w, q, open, tight, velocityParts, pressureParts };
    const made = new Map<string, Expression>();
    // Made on demand, which also tells the solver that the terms need it.
    return Object.defineProperty(symbols, "latest", {
      get: () => memo(made, name, () => known(memo(latest, name, field))),
    }) as unknown as NetworkSymbols;
  });
  const networks = conducts(problem, "micro") ? [macro, micro] : [macro];
  // Products of gradients leave a margin already.
  const degree = exact + (isPrimal ? 0 : defaultDegree(mesh, [exchange, b, ...networks.flatMap(({ K, b }) => [K, b])]));
  const seams = isPrimal ? seamsOf(spaceOf(problem, method, "p1"), allWalls(problem)) : new Int32Array(0);
  return {
    mesh,
    networks,
    macro,
    micro,
    hasMicro: hasMicro(problem),
    extent,
    exchange,
    b,
    discontinuous: method.family === "dg",
    primal: isPrimal,
    seams: { ...INTERIOR_FACETS, subset: seams, degree },
    seamPenalty: isPrimal ? seamPenalty(mesh, seams, exact / 2) : coefficient(0),
    order: exact / 2,
    variant: method.variant,
    velocityPenalty: method.velocityPenalty,
    pressurePenalty: method.pressurePenalty,
    cells: { ...CELLS, degree },
    facets: { ...INTERIOR_FACETS, degree },
    storageCells: {
      ...CELLS,
      degree: exact === 2 && (isPrimal || problem.macro.storage || problem.micro.storage) ? AT_VERTICES : degree,
    },
    sourceCells: { ...CELLS, degree: exact + SOURCE_MARGIN },
  };
}

/** What turns a form that is written with div u, as in the paper, into one that shows its fluxes. */
function towardsFluxes(symbols: FlowSymbols, bilinear: readonly Term[]): Term[] {
  const { mesh, networks, primal } = symbols;
  if (primal) return [];
  const still = uniformState(mesh.dim, 0);
  const spreading = { ...still, u: unitSlope(0, [1, 0, 0].slice(0, mesh.dim)) };
  return networks.flatMap((network, i) => {
    const states = NETWORKS.map((_, k) => (k === i ? spreading : still));
    const factors = tested(symbols, inState(symbols, ofKind("cells", bilinear), states), [i]);
    if (factors.length === 0) return [];
    const [total, volume] = sharesOfCells(mesh, [factors, [integral(CELLS, 1)]]).map((values) =>
      sumOverCells(mesh, values),
    );
    return mapTerms(partsIdentity(symbols, network), (integrand) =>
      integrand.times(-Number((total / volume).toPrecision(12))),
    );
  });
}

/** A term in w within cells changes Darcy's law, which the primal family takes as it stands. */
function refuseVelocityTerms({ macro, micro }: FlowSymbols, terms: readonly Term[]): void {
  const parts = partsOf(ofKind("cells", terms).map(({ integrand }) => integrand));
  if (parts.includes(macro.w) || parts.includes(micro.w))
    throw new ProblemError(
      ["method", "family"],
      "primal has no equation for the velocity, to which a term adds; use dg",
    );
}

/** Gives each term a process and a rule. The terms whose flows are added up point by point must share their points. */
function settled(
  { mesh, macro, micro }: FlowSymbols,
  exact: number,
  sides: readonly (readonly Term[])[],
): ProcessTerm[][] {
  // Terms that `method.form` has added count as one process for each network, and one for both.
  const added = new Map<string, Process>();
  const processOf = (term: Term): Process => {
    const parts = partsOf([term.integrand]);
    return memo(added, `${[macro, micro].map(({ q }) => parts.includes(q))}`, () => ({
      name: "form",
      terms: () => [],
    }));
  };
  const labelled = sides.map((terms) =>
    terms.map((term) => ({ ...term, process: (term as ProcessTerm).process ?? processOf(term) })),
  );
  const degrees = new Map<Process | string, number>([["boundary", exact + BOUNDARY_MARGIN]]);
  const keyOf = ({ domain, process }: ProcessTerm): Process | string =>
    domain.kind === "cells" ? process : domain.kind;
  for (const term of labelled.flat()) {
    const degree = term.domain.degree ?? exact + defaultDegree(mesh, [term.integrand]);
    degrees.set(keyOf(term), Math.max(degree, degrees.get(keyOf(term)) ?? degree));
  }
  return labelled.map((terms) =>
    terms.map((term) => ({ ...term, domain: { ...term.domain, degree: degrees.get(keyOf(term)) } })),
  );
}

const models = new WeakMap<FlowMethod, FlowModel>();

/** Asked again with its own problem and method, as a solution has them, it gives the same model. Collective on a part. */
export function flowModel(problem: FlowProblem, given: FlowMethod): FlowModel {
  const made = models.get(given);
  if (made?.problem === problem) return made;
  const { mesh, processes = [] } = problem;
  const method = { ...completeMethod(mesh, given), form: given.form ?? flowForm };
  const exact = 2 * maxOverRanks(mesh, highestOrder(method));
  const latest = new Map();
  const symbols = symbolsOf(problem, method, exact, latest);
  const site = siteProcesses(problem, symbols);
  const others = termsOf([...site, ...processes], symbols);
  const form = method.form(symbols);
  if (symbols.primal) refuseVelocityTerms(symbols, [...form.bilinear, ...form.linear, ...others]);
  const [left, right, added] = settled(symbols, exact, [
    [...form.bilinear, ...towardsFluxes(symbols, [...form.bilinear, ...lhs(others)])],
    form.linear,
    others,
  ]);
  const [bilinear, linear] = [
    [...left, ...lhs(added)],
    [...right, ...rhs(added)],
  ];
  const terms = [...left, ...mapTerms(right, neg), ...added];
  const still = [symbols.macro, symbols.micro].map(({ w }): [Expression, Expression] => [
    w,
    uniformState(mesh.dim, 0).u,
  ]);
  const outflows = tested(symbols, replace(terms, still), [0, 1]);
  const model = { mesh, problem, method, symbols, bilinear, linear, terms, outflows, site, latest };
  models.set(method, model);
  return model;
}

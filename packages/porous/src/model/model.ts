import { AT_VERTICES, type Expression, lhs, neg, ProblemError, replace, type Term } from "@dualpore/fem";
import { defaultDegree, holdsAny, isNonlinear, linearize, mapTerms, memo, named } from "@dualpore/fem/internal";
import type { Mesh, NodalField } from "@dualpore/mesh";
import { type Medium, NETWORKS } from "../problem/medium.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import type { Unknown } from "../problem/unknown.ts";
import { storage as storageIn } from "../processes/storage.ts";
import type { WellModel } from "../processes/well.ts";
import { BlockExchange } from "./block-exchange.ts";
import type { Discretization } from "./discretization.ts";
import { FlowFields } from "./fields.ts";
import { type ProcessTerm, termsOf } from "./form.ts";
import { without } from "./outflows.ts";
import { siteOf } from "./site.ts";
import { Storage } from "./storage.ts";
import { BOUNDARY_MARGIN, symbolsOf } from "./symbols.ts";

/** A problem as the residual `terms = 0`. The terms are in no space yet, and have the rules that all their users must share. */
export interface FlowModel {
  readonly mesh: Mesh;
  readonly problem: FlowProblem;
  readonly method: Required<FlowMethod>;
  readonly discretization: Discretization;
  readonly symbols: FlowSymbols;
  /** All but those of `method.form`. */
  readonly processes: readonly Process[];
  readonly unknowns: readonly Unknown[];
  readonly wells: readonly WellModel[];
  readonly warnings: readonly string[];
  /** In time, they include the present stage's rate of storage. */
  readonly terms: readonly ProcessTerm[];
  /** The same with the `tangent` in place of those that are nonlinear. */
  readonly linearized: readonly ProcessTerm[];
  /** The part of their Jacobian that lies between the networks' own unknowns. */
  readonly bilinear: readonly ProcessTerm[];
  readonly nonlinear: NonlinearPart | undefined;
  readonly storage: Storage | undefined;
  /** In time, the exchange with blocks. */
  readonly blocks: BlockExchange | undefined;
  /** The layout of its unknowns, which is made when it is first asked for. Collective on a part. */
  fields(): FlowFields;
}

export interface NonlinearPart {
  readonly terms: readonly ProcessTerm[];
  readonly tangent: readonly ProcessTerm[];
  /** The vector of unknowns at which the tangent is taken. */
  readonly point: Float64Array;
  /** By network, the field behind its `latest`, if a process has asked for that. */
  readonly latest: ReadonlyMap<number, NodalField>;
}

/** Gives each term a process and a rule. The terms whose flows are added up point by point must share their points. */
function withRules({ mesh, macro, micro, order, saturation }: FlowSymbols, terms: readonly Term[]): ProcessTerm[] {
  // Terms that `method.form` has added count as one process for each network, and one for both.
  const added = new Map<string, Process>();
  const processOf = (term: Term): Process =>
    memo(added, `${[macro, micro].map(({ q }) => holdsAny(term, [q]))}`, () => ({ name: "form", terms: () => [] }));
  const labelled = named(terms, " of the form").map(
    (term): ProcessTerm => ({ ...term, process: (term as ProcessTerm).process ?? processOf(term) }),
  );
  const degrees = new Map<Process | string, number>([["boundary", 2 * order + BOUNDARY_MARGIN]]);
  // What a process stores is a flow of its own, and may be lumped where its other terms are not.
  const keyOf = ({ domain, process }: ProcessTerm): Process | string =>
    domain.kind === "cells" ? process : domain.kind;
  const ofStored = new Map<Process | string, number>();
  const degreesFor = ({ isStored, domain }: ProcessTerm): typeof degrees =>
    isStored && domain.kind === "cells" ? ofStored : degrees;
  for (const term of labelled) {
    const degree = term.domain.degree ?? 2 * order + defaultDegree(mesh, [term.integrand]);
    degreesFor(term).set(keyOf(term), Math.max(degree, degreesFor(term).get(keyOf(term)) ?? degree));
  }
  // A water table's terms at the vertices can be read under any rule, but not assembled.
  const stays = ({ domain }: Term): boolean =>
    saturation.floor !== undefined && domain.kind === "boundary" && domain.degree === AT_VERTICES;
  return labelled.map((term) =>
    stays(term) ? term : { ...term, domain: { ...term.domain, degree: degreesFor(term).get(keyOf(term)) } },
  );
}

function unknownsOf(processes: readonly Process[], terms: readonly ProcessTerm[]): Unknown[] {
  const names = new Map<string, Unknown>();
  for (const process of processes) {
    for (const each of process.unknowns ?? []) {
      if (memo(names, each.name, () => each) !== each)
        throw new ProblemError(["processes"], `two unknowns have the name "${each.name}"`);
      const isTested = (term: ProcessTerm): boolean => holdsAny(term, [each.test]);
      if (!(terms.filter((term) => term.process === process).some(isTested) || terms.some(isTested)))
        throw new ProblemError(
          ["processes"],
          `the unknown "${each.name}" has no equation: no term holds its test function`,
        );
    }
  }
  return [...names.values()];
}

/** The model of a problem. If it is `stepped`, what its processes store counts. Collective on a part. */
export function buildModel(
  problem: FlowProblem,
  method: Required<FlowMethod>,
  medium: Medium,
  discretization: Discretization,
  stepped: boolean,
): FlowModel {
  const latest = new Map<number, NodalField>();
  const blocks = BlockExchange.of(problem, medium, discretization, stepped);
  const symbols = { ...symbolsOf(problem, method, medium, discretization, latest), ...blocks?.symbols };
  const { processes: ofSite, wells, warnings } = siteOf(problem, symbols);
  const stores = NETWORKS.slice(0, symbols.hasMicro ? 2 : 1).map((network) => storageIn(problem, network));
  const processes = [...ofSite, ...stores, ...(problem.processes ?? [])];
  const { bilinear, linear } = method.form(symbols);
  const stated = [
    ...bilinear,
    ...mapTerms(linear, neg),
    ...termsOf(processes, symbols),
    ...termsOf(stepped ? processes : [], symbols, true),
  ];
  const ruled = withRules(
    symbols,
    mapTerms([...stated, ...discretization.completion(symbols, stated)], (same) => same),
  );
  const stray = symbols.hasMicro
    ? undefined
    : ruled.find((term) => problem.processes?.includes(term.process) && holdsAny(term, [symbols.micro.q]));
  if (stray)
    throw new ProblemError(
      ["processes"],
      `${stray.name} acts on the micro network, which neither conducts nor exchanges`,
    );
  const layout = { symbols, discretization, unknowns: unknownsOf(processes, ruled) };
  let made: FlowFields | undefined;
  const fields = (): FlowFields => {
    made ??= new FlowFields(layout);
    return made;
  };
  const stored = ruled.filter(({ isStored }) => isStored);
  const storage = stepped ? new Storage(layout, stored) : undefined;
  const rates = storage ? [...storage.rate.linear, ...storage.rate.nonlinear] : [];
  const all = [...ruled.filter(({ isStored }) => !isStored), ...rates];

  const lagged = Array.from(latest.keys(), (i): [Expression, Expression] => {
    const own = symbols[NETWORKS[i]];
    return [own.latest, own.p];
  });
  const latestPressures = lagged.map(([each]) => each);
  const curved = all.filter((term) => isNonlinear(term) || holdsAny(term, latestPressures));
  const point = curved.length > 0 ? new Float64Array(fields().all.size) : undefined;
  const tangent = point ? linearize(curved, fields().stateIn(point)) : [];
  const linearized = [...all.filter((term) => !curved.includes(term)), ...tangent];
  return {
    ...layout,
    mesh: problem.mesh,
    problem,
    method,
    processes,
    wells,
    warnings,
    terms: replace(all, lagged),
    linearized,
    bilinear: without(layout.unknowns, lhs(linearized)),
    nonlinear: point && { terms: replace(curved, lagged), tangent, point, latest },
    storage,
    blocks,
    fields,
  };
}

import { BOUNDARY_FACETS, CELLS, type ProblemError, replace } from "@dualpore/fem";
import { collectErrors, evaluateOver } from "@dualpore/fem/internal";
import { flowModel } from "../discretizations/index.ts";
import { balancingSources, floatingPieces } from "../model/floating.ts";
import { termsOf } from "../model/form.ts";
import { inState, tested, uniformState } from "../model/outflows.ts";
import { boundaryParts, facetsNamed, namedBoundaries, pathOfBoundary } from "../problem/boundary.ts";
import { fillingsOf } from "../problem/fractures.ts";
import {
  bodyForceOf,
  extentOf,
  NETWORKS,
  permeabilityOf,
  requireNetworks,
  sourceOf,
  storageOf,
  transferOf,
  viscosityOf,
} from "../problem/medium.ts";
import { completeMethod } from "../problem/method.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";

/**
 * All that is wrong with a problem and can be found without solving it. `solveFlow` throws the first that it meets.
 * `stepped` says that it is for a `TransientFlow`.
 */
export function checkFlow(
  problem: FlowProblem,
  method: FlowMethod = {},
  { stepped = false }: { stepped?: boolean } = {},
): ProblemError[] {
  const { mesh } = problem;
  const errors = collectErrors((passes) => {
    if (!passes(() => requireNetworks(problem))) return;
    passes(() => completeMethod(mesh, method));
    // All else is written in the fractures' data, and would repeat their fault.
    if (!passes(() => fillingsOf(problem))) return;
    for (const read of [viscosityOf, transferOf, bodyForceOf, extentOf])
      passes(() => evaluateOver(mesh, CELLS, read(problem)));
    for (const network of NETWORKS) {
      for (const read of [permeabilityOf, sourceOf, storageOf])
        passes(() => evaluateOver(mesh, CELLS, read(problem, network)));
      if (problem[network].bodyForce) passes(() => evaluateOver(mesh, CELLS, bodyForceOf(problem, network)));
      const named = namedBoundaries(problem, network).map((name) =>
        passes(() => facetsNamed(mesh, name, pathOfBoundary(problem, network, name))),
      );
      if (named.includes(false)) continue;
      passes(() => {
        for (const { value, facets } of boundaryParts(problem, network))
          passes(() => evaluateOver(mesh, { ...BOUNDARY_FACETS, subset: facets }, value));
      });
    }
  });
  // On a part the rest would be collective, and a rank that has met a fault comes here alone.
  if (errors.length > 0 || mesh.part) return errors;
  return collectErrors((passes) =>
    passes(() => {
      const model = flowModel(problem, method);
      const { symbols, processes, unknowns, nonlinear } = model;
      const added = [...termsOf(processes, symbols), ...termsOf(stepped ? processes : [], symbols, true)];
      const ones = unknowns.flatMap(({ value, test }) => [value, test].map((symbol) => [symbol, 1] as const));
      const state = uniformState(mesh.dim, 1);
      const terms = inState(symbols, replace(added, ones), [state, state]);
      for (const network of NETWORKS.keys())
        for (const { domain, integrand } of tested(symbols, terms, [network])) evaluateOver(mesh, domain, integrand);
      // What a step stores need not balance, and whether nonlinear terms can is known only once they are solved.
      if (!stepped && !nonlinear) balancingSources(model, floatingPieces(model));
    }),
  );
}

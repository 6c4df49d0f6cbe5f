import { CELLS, coefficient, createSpace, type ProblemError, scalarField, Unknowns } from "@dualpore/fem";
import { collectErrors, evaluateOver } from "@dualpore/fem/internal";
import { fillingsOf } from "../problem/fractures.ts";
import type { FlowMethod } from "../problem/problem.ts";
import { SoluteEquation } from "./equation.ts";
import {
  exchangeOf,
  givenValue,
  layerOf,
  networksOf,
  refuseMixedKeys,
  requireConservedFlux,
  soluteBlocksOf,
  soluteParts,
  transportModel,
} from "./model.ts";
import type { TransportProblem } from "./problem.ts";
import { Reactions } from "./schemes/reactions.ts";

/** All that is wrong with a transport problem at t = 0, if it is to be carried by a flow of this method. */
export function checkTransport(given: TransportProblem, method: FlowMethod = {}): ProblemError[] {
  // The flow's check reports the faults of the thickness and the axis.
  const problem = { ...given, thickness: undefined, axisymmetric: false };
  const { mesh, processes = [] } = problem;
  const errors = collectErrors((passes) => {
    passes(() => requireConservedFlux(problem, method));
    passes(() => refuseMixedKeys(problem));
    if (!passes(() => fillingsOf(problem))) return;
    passes(() => evaluateOver(mesh, CELLS, exchangeOf(problem)));
    passes(() => {
      const blocks = soluteBlocksOf(problem, coefficient(1), coefficient(1));
      if (blocks) evaluateOver(mesh, CELLS, blocks.conductance);
    });
    for (const network of networksOf(problem)) {
      const data = (network && problem[network]) ?? problem;
      passes(() => {
        const inner = { ...data, boundary: {} };
        const layer = layerOf({ ...problem, ...(network ? { [network]: inner } : inner) }, network);
        const { capacity, diffusivity, dispersivity, decay, initial, source } = layer;
        // A network's diffusivity holds the porosity, and would only repeat its fault.
        const dependent = passes(() => evaluateOver(mesh, CELLS, capacity)) || !network ? [diffusivity] : [];
        for (const value of [...dependent, decay, ...dispersivity, initial, source(0)])
          passes(() => evaluateOver(mesh, CELLS, value));
      });
      passes(() => {
        const path = ["transport", ...(network ? [network] : []), "boundary"];
        for (const part of soluteParts(mesh, data.boundary ?? {}, path))
          passes(() => evaluateOver(mesh, part.domain, givenValue(part, 0)));
      });
    }
  });
  // The processes are written in the other data, and would repeat their faults.
  if (errors.length > 0 || processes.length === 0) return errors;
  const space = createSpace(mesh, 1);
  const unknowns = new Unknowns(networksOf(problem).map(() => scalarField(space)));
  return collectErrors((passes) => {
    for (const process of processes)
      passes(() => new Reactions(new SoluteEquation(transportModel({ ...problem, processes: [process] }), unknowns)));
  });
}

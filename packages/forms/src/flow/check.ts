import { Sweep } from "../assembly/batches.ts";
import { ProblemError } from "../errors.ts";
import type { Expression } from "../language/expression.ts";
import { BOUNDARY_FACETS, CELLS, type Domain } from "../language/terms.ts";
import { boundaryParts, facetsNamed, namedBoundaries } from "./boundary.ts";
import { balancingSources, floatingPieces } from "./floating.ts";
import { flowForm } from "./form.ts";
import { bodyForceOf, NETWORKS, permeabilityOf, sourceOf, transferOf, viscosityOf } from "./medium.ts";
import { completeMethod } from "./method.ts";
import { flowModel } from "./model.ts";
import type { FlowMethod, FlowProblem } from "./problem.ts";

/** All that is wrong with a problem and can be found without solving it. `solveFlow` throws the first that it meets. */
export function checkFlow(problem: FlowProblem, method: FlowMethod = {}): ProblemError[] {
  const { mesh } = problem;
  const errors: ProblemError[] = [];
  const passes = (check: () => unknown): boolean => {
    try {
      check();
      return true;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      errors.push(error);
      return false;
    }
  };
  const sample = (value: Expression, domain: Domain = CELLS): void =>
    new Sweep(mesh, domain, [value]).run(({ sides: [side] }) => side.value(value));

  passes(() => completeMethod(mesh, method));
  for (const read of [viscosityOf, transferOf, bodyForceOf]) passes(() => sample(read(problem)));
  for (const network of NETWORKS) {
    for (const read of [permeabilityOf, sourceOf]) passes(() => sample(read(problem, network)));
    const named = namedBoundaries(problem, network).map((name) =>
      passes(() => facetsNamed(mesh, name, [network, "boundary", name])),
    );
    if (named.includes(false)) continue;
    passes(() => {
      for (const { value, facets } of boundaryParts(problem, network)) {
        passes(() => sample(value, { ...BOUNDARY_FACETS, subset: facets }));
      }
    });
  }
  // Only its matrix can tell whether a replaced form leaves a pressure floating.
  // On a part the rest would be collective, and a rank that has met a fault comes here alone.
  if (errors.length > 0 || mesh.part || (method.form ?? flowForm) !== flowForm) return errors;
  const model = flowModel(problem, method);
  passes(() => balancingSources(model, floatingPieces(model)));
  return errors;
}

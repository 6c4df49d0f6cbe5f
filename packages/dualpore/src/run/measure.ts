import { boundaryOutflows, cellBalance, errorNorms, type FlowSolution, ProblemError } from "@dualpore/forms";
import { fieldAt, type NodalField } from "@dualpore/mesh";
import { derivative } from "../expression/derivative.ts";
import { bindExpression } from "../expression/evaluate.ts";
import { AXES } from "../expression/graph.ts";
import { FIELDS } from "../model/flow.ts";
import type { Model } from "../model/model.ts";
import { pointText } from "../words.ts";
import type { FieldErrors, Probe, Summary } from "./summary.ts";

export function measureErrors(
  { spec, mesh, document }: Model,
  solution: FlowSolution,
  time = 0,
): FieldErrors | undefined {
  if (!spec.exact) return undefined;
  const errors: FieldErrors = {};
  for (const name of FIELDS) {
    const exact = spec.exact[name];
    if (!exact) continue;
    const values = [exact].flat().map((part) => bindExpression(part, { time }));
    const gradient = Array.isArray(exact)
      ? undefined
      : AXES.slice(0, mesh.dim).map((axis) => bindExpression(derivative(exact, axis), { time }));
    try {
      errors[name] = errorNorms(solution[name], values, gradient);
    } catch (error) {
      throw error instanceof ProblemError ? document.error([{ path: ["exact", name], message: error.message }]) : error;
    }
  }
  return errors;
}

function probe({ document }: Model, solution: FlowSolution, at: readonly number[], index: number): Probe {
  const read = (field: NodalField): number[] => {
    const values = fieldAt(field, at);
    if (values) return values;
    throw document.error([{ path: ["probes", index], message: `${pointText(at)} is outside the refined mesh` }]);
  };
  return { at, p1: read(solution.p1)[0], p2: read(solution.p2)[0], u1: read(solution.u1), u2: read(solution.u2) };
}

/** The parts of a summary that come from the flow's fields. */
export function measureFlow(model: Model, solution: FlowSolution): Pick<Summary, "probes" | "outflow" | "massBalance"> {
  const { macro, micro, mesh, probes = [] } = model.spec;
  const names = Object.keys({ ...macro.boundary, ...micro.boundary, ...mesh.boundaries });
  const { conserved, raw } = cellBalance(solution);
  return {
    probes: probes.map((at, index) => probe(model, solution, at, index)),
    outflow: Object.fromEntries(boundaryOutflows(solution, names)),
    massBalance: { conserved, raw },
  };
}

// The same problem one order higher, against which a solution's answers are judged.

import { type Field, interpolate, known, knownVector, type Order, scalarField } from "@dualpore/fem";
import { type NodalField, sumOverRanks } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import type { FlowModel } from "../model/model.ts";
import { FIELD_NAMES, orderOf } from "../problem/method.ts";
import type { FieldName, FlowMethod, FlowSolution } from "../problem/problem.ts";

export function richerMethod({ method, terms }: FlowModel): Required<FlowMethod> {
  const raised = (order: Order): Order => (typeof order === "number" ? order + 1 : order.map((own) => own + 1));
  const orders = FIELD_NAMES.map((name) => [name, raised(orderOf(method, name))]);
  const richer = { ...method, order: Object.fromEntries(orders) as Record<FieldName, Order> };
  // A term on an interior line makes the velocity jump, which continuous elements cannot follow at any order.
  const needsJumps = method.family === "cg" && terms.some(({ domain }) => domain.kind === "interior");
  return needsJumps ? { ...richer, family: "dg", hangingNodes: "subfacets" } : richer;
}

/** About the bytes that the richer problem takes. It is told at once, without numbering anything. Collective on a part. */
export function richerBytes(solution: FlowSolution): number {
  const model = modelOf(solution);
  const method = richerMethod(model);
  const symbols = { ...model.symbols, order: model.symbols.order + 1, discontinuous: method.family === "dg" };
  const { bytes } = model.discretization.size({ ...model, symbols, method }, {});
  return sumOverRanks(model.mesh, [bytes])[0];
}

/** A solution as a vector of another model's unknowns, on the same mesh. */
export function interpolatedInto(model: FlowModel, solution: FlowSolution): Float64Array {
  const { u1, p1, u2, p2, scalars = {}, fields = {} } = solution;
  const layout = model.fields();
  const x = new Float64Array(layout.all.size);
  const valuesIn = ({ space }: Field, given: NodalField): Float64Array =>
    interpolate(scalarField(space), known(given)).values;
  for (const [i, field] of layout.velocities.entries())
    layout.all.part(x, field).set(interpolate(field, knownVector([u1, u2][i])).values);
  layout.insert(
    x,
    layout.pressures.map(({ field }, i) => valuesIn(field, [p1, p2][i])),
    Array.from(layout.ofProcesses, ([each, field]) => [
      each,
      each.kind === "scalar" ? [scalars[each.name]] : valuesIn(field, fields[each.name]),
    ]),
  );
  return x;
}

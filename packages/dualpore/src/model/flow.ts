import type {
  BoundaryCondition,
  FieldName,
  FlowMethod,
  FlowProblem,
  Network,
  NetworkName,
  Order,
} from "@dualpore/forms";
import type { Mesh } from "@dualpore/mesh";
import type { CasePath } from "../case/issues.ts";
import { ORDERS, type Spec } from "../case/schema.ts";
import type { Bindings } from "../expression/evaluate.ts";
import { Expression } from "../expression/graph.ts";
import { pointText } from "../words.ts";
import { atCentres, centreOf } from "./cells.ts";
import type { Checker } from "./checker.ts";
import { CoefficientBinder } from "./coefficients.ts";
import type { Grids } from "./files.ts";

export const FIELDS: readonly FieldName[] = ["p1", "p2", "u1", "u2"];

function bindNetwork(name: NetworkName, spec: Spec[NetworkName], binder: CoefficientBinder): Network {
  const conditions: [string, BoundaryCondition][] = [];
  for (const [part, { pressure, normalVelocity }] of Object.entries(spec.boundary ?? {})) {
    const path = [name, "boundary", part];
    if (pressure) conditions.push([part, { pressure: binder.scalar(pressure, [...path, "pressure"]) }]);
    if (normalVelocity) {
      conditions.push([part, { normalVelocity: binder.scalar(normalVelocity, [...path, "normalVelocity"]) }]);
    }
  }
  return {
    permeability: binder.medium.tensor(spec.permeability, [name, "permeability"]),
    source: spec.source && binder.scalar(spec.source, [name, "source"]),
    boundary: Object.fromEntries(conditions),
  };
}

/** The flow problem of a case on one mesh. Where the checker has faults, it holds stand-ins. */
export function bindProblem(spec: Spec, mesh: Mesh, grids: Grids, checker: Checker, bindings?: Bindings): FlowProblem {
  const binder = new CoefficientBinder(mesh, grids, checker, bindings);
  return {
    mesh,
    viscosity: binder.medium.scalar(spec.viscosity, ["viscosity"]),
    transfer: binder.medium.scalar(spec.transfer, ["transfer"]),
    bodyForce: spec.bodyForce && binder.vector(spec.bodyForce, ["bodyForce"]),
    macro: bindNetwork("macro", spec.macro, binder),
    micro: bindNetwork("micro", spec.micro, binder),
    datum: spec.datum,
  };
}

function bindOrder(order: Expression, path: CasePath, mesh: Mesh, checker: Checker): Order {
  if (order.constant !== undefined) return order.constant;
  if (!checker.inSpace(order, mesh.dim, path)) return 1;
  const orders = atCentres(order, mesh);
  const cell = orders.findIndex((value) => !ORDERS.holds(value));
  if (cell < 0) return Uint8Array.from(orders);
  return (
    checker.fail(path, `must be ${ORDERS.words}, but is ${orders[cell]} at ${pointText(centreOf(mesh, cell), 6)}`) ?? 1
  );
}

export function bindMethod({ order, ...method }: Spec["method"] = {}, mesh: Mesh, checker: Checker): FlowMethod {
  if (!order) return method;
  const path = ["method", "order"];
  if (order instanceof Expression) return { ...method, order: bindOrder(order, path, mesh, checker) };
  const [p1, p2, u1, u2] = FIELDS.map((name) => bindOrder(order[name], [...path, name], mesh, checker));
  return { ...method, order: { p1, p2, u1, u2 } };
}

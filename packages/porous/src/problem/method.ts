import { type Order, ProblemError } from "@dualpore/fem";
import { orderFault, orderRange } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import type { FieldName, FlowMethod } from "./problem.ts";

export const FIELD_NAMES: readonly FieldName[] = ["u1", "p1", "u2", "p2"];

export function orderOf({ order = 1 }: FlowMethod, name: FieldName): Order {
  return typeof order === "number" || order instanceof Uint8Array ? order : order[name];
}

export function sameOrder(a: Order, b: Order): boolean {
  if (a === b || typeof a === "number" || typeof b === "number") return a === b;
  return a.every((order, cell) => order === b[cell]);
}

export function highestOrder(method: FlowMethod, names: readonly FieldName[]): number {
  const orders = names.map((name) => orderOf(method, name));
  return Math.max(...orders.map((order) => (typeof order === "number" ? order : orderRange(order).highest)));
}

/** The method with its defaults filled in, or a ProblemError. */
export function completeMethod(mesh: Mesh, method: FlowMethod): Required<Omit<FlowMethod, "form">> {
  const { family = "dg", variant = "paper", order = 1, velocityPenalty = 10 } = method;
  const { pressurePenalty = variant === "paper" ? 1 : 4 } = method;
  const hangingNodes = method.hangingNodes ?? (family === "cg" ? "multipliers" : "subfacets");
  if (family !== "dg" && family !== "cg" && family !== "primal")
    throw new ProblemError(["method", "family"], `must be dg, cg or primal, not ${family}`);
  if (variant !== "paper" && variant !== "robust")
    throw new ProblemError(["method", "variant"], `must be paper or robust, not ${variant}`);
  if (hangingNodes !== "multipliers" && (hangingNodes !== "subfacets" || family === "cg")) {
    const allowed = family === "cg" ? "multipliers with the cg family" : "subfacets or multipliers";
    throw new ProblemError(["method", "hangingNodes"], `must be ${allowed}, not ${hangingNodes}`);
  }
  for (const [key, penalty] of Object.entries({ velocityPenalty, pressurePenalty })) {
    if (!(penalty >= 0 && Number.isFinite(penalty)))
      throw new ProblemError(["method", key], `must be zero or more, not ${penalty}`);
  }
  for (const name of FIELD_NAMES) {
    const fault = orderFault(mesh, orderOf(method, name) ?? Number.NaN, 1);
    if (fault) throw new ProblemError(["method", "order"], fault);
  }
  return { family, variant, order, velocityPenalty, pressurePenalty, hangingNodes };
}

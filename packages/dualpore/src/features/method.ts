import type { Order } from "@dualpore/fem";
import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import { AXES, Expression } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { atCentres, centreText } from "../model/cells.ts";
import { FIELDS } from "../model/form.ts";
import type { Model } from "../model/model.ts";

const ORDERS = v.wholeNumbers(1, LIMITS.order);
const order = v.expression(AXES, ORDERS);

const schema = z.strictObject({
  family: v.optional(
    "Mixed elements, discontinuous or continuous; or continuous heads alone. Default: dg, or primal with a water table.",
    z.enum(["dg", "cg", "primal"]),
  ),
  variant: v.optional(
    "Penalties that suit flat cells and sharp contrasts, or the paper's. Default: robust.",
    z.enum(["robust", "paper"]),
  ),
  order: v.optional(
    "The polynomials' degree: a number, an expression of a cell's centre, or { u1, p1, u2, p2 } of those. Default: 1.",
    z.union(
      [order, z.strictObject({ u1: order, p1: order, u2: order, p2: order })],
      "a number, an expression or { u1, p1, u2, p2 }",
    ),
  ),
  velocityPenalty: v.optional("The penalty on jumps of the normal velocity. Default: 10.", v.constant(v.NOT_NEGATIVE)),
  pressurePenalty: v.optional(
    "The penalty on jumps of the pressure. Default: 4, or 1 in the paper's variant.",
    v.constant(v.NOT_NEGATIVE),
  ),
  hangingNodes: v.optional(
    "How fine cells meet a coarse one. Default for dg: subfacets.",
    z.enum(["subfacets", "multipliers"]),
  ),
});

const keys = { method: v.optional("The discretization.", schema) };

function bindOrder(order: Expression, path: CasePath, { mesh, checker }: Model): Order {
  if (order.constant !== undefined) return order.constant;
  if (!checker.inSpace(order, mesh.dim, path)) return 1;
  const orders = atCentres(order, mesh);
  const cell = orders.findIndex((value) => !ORDERS.holds(value));
  if (cell < 0) return Uint8Array.from(orders);
  const found = `${orders[cell]} at ${centreText(mesh, cell)}`;
  return checker.fail(path, `must be ${ORDERS.words}, but is ${found}`) ?? 1;
}

/** The flow's finite elements. */
export const method = {
  keys,
  bind(model) {
    const { order, ...rest } = { variant: "robust" as const, ...model.spec.method };
    const given = model.spec.method ?? {};
    const unused = ["variant", "velocityPenalty", "pressurePenalty"].filter((key) => key in given);
    if (rest.family === "primal") model.checker.warn(unused.map((key) => `method.${key} has no effect with primal`));
    if (!order) return { method: rest };
    const path = ["method", "order"];
    if (order instanceof Expression) return { method: { ...rest, order: bindOrder(order, path, model) } };
    const [p1, p2, u1, u2] = FIELDS.map((name) => bindOrder(order[name], [...path, name], model));
    return { method: { ...rest, order: { p1, p2, u1, u2 } } };
  },
} satisfies Feature<v.SpecOf<typeof keys>>;

import {
  component,
  createSpace,
  type Expression,
  type Field,
  neg,
  type Order,
  type Space,
  scalarField,
  type Term,
  test,
  trial,
  Unknowns,
  vectorField,
} from "@dualpore/fem";
import { nodesOf, replace } from "@dualpore/fem/internal";
import { fromAllRanks, type NodalField, sumOverRanks } from "@dualpore/mesh";
import type { FlowModel } from "../model/model.ts";
import type { NetworkState } from "../model/outflows.ts";
import { orderOf } from "../problem/method.ts";
import type { FieldName } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";

/** Where a pressure lies. Pressures in one space share a field, so that the exchange is within its 2 × 2 blocks. */
export interface PressureSlot {
  readonly field: Field;
  readonly component: number;
}

/** The four fields in a system's vector: both velocities, then the pressures. */
export interface FlowFields {
  readonly unknowns: Unknowns;
  readonly velocities: readonly Field[];
  readonly pressures: readonly PressureSlot[];
}

function sameOrder(a: Order, b: Order): boolean {
  if (a === b || typeof a === "number" || typeof b === "number") return a === b;
  return a.every((order, cell) => order === b[cell]);
}

export function flowFields({ mesh, method }: FlowModel): FlowFields {
  const made: [Order, Space][] = [];
  const continuous = method.family === "cg";
  const options = { continuous, virtualNodes: method.hangingNodes === "multipliers", lines: !continuous };
  const [u1, u2, p1, p2] = (["u1", "u2", "p1", "p2"] as const).map((name) => {
    const order = orderOf(method, name);
    const space =
      made.find(([other]) => fromAllRanks(mesh, sameOrder(order, other)).every(Boolean))?.[1] ??
      createSpace(mesh, order, options);
    made.push([order, space]);
    return space;
  });
  const velocities = [vectorField(u1), vectorField(u2)];
  const fields = p1 === p2 ? [vectorField(p1, 2)] : [scalarField(p1), scalarField(p2)];
  const pressures = [0, 1].map((i) =>
    p1 === p2 ? { field: fields[0], component: i } : { field: fields[i], component: 0 },
  );
  return { unknowns: new Unknowns([...velocities, ...fields]), velocities, pressures };
}

export function extractFields(
  { unknowns, velocities, pressures }: FlowFields,
  x: Float64Array,
): Record<FieldName, NodalField> {
  const [u1, u2] = velocities.map((field) => unknowns.extract(x, field));
  const [p1, p2] = pressures.map((slot) => unknowns.extract(x, slot.field, slot.component));
  return { u1, p1, u2, p2 };
}

/** A model's terms in some fields. Without `states` their unknowns are the fields' trial functions. */
export function inFields(
  { networks }: FlowSymbols,
  { velocities, pressures }: FlowFields,
  terms: readonly Term[],
  states?: readonly NetworkState[],
): Term[] {
  const replacements = networks.flatMap(({ u, p, w, q }, i): [Expression, Expression][] => {
    const { field, component: index } = pressures[i];
    return [
      [u, states?.[i].u ?? trial(velocities[i])],
      [p, states?.[i].p ?? component(trial(field), index)],
      [w, test(velocities[i])],
      // Negating the water balances makes the matrix symmetric.
      [q, neg(component(test(field), index))],
    ];
  });
  return replace(terms, replacements);
}

/** The unknowns of the whole mesh, without those of virtual nodes. Collective on a part. */
export function countUnknowns({ unknowns: { mesh, fields } }: FlowFields): number {
  const counts = fields.map(
    ({ space, components }) => components * (mesh.part ? nodesOf(space).own.length : space.realNodeCount),
  );
  return sumOverRanks(mesh, [counts.reduce((sum, count) => sum + count)])[0];
}

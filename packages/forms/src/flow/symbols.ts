import { fromAllRanks, type NodalField } from "@dualpore/mesh";
import type { Expression } from "../language/expression.ts";
import { component, neg } from "../language/operators.ts";
import { test, trial } from "../language/terminals.ts";
import type { Domain, Term } from "../language/terms.ts";
import { createSpace, type Order } from "../spaces/create.ts";
import { type Field, scalarField, Unknowns, vectorField } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";
import type { BoundaryPart } from "./boundary.ts";
import type { NetworkMedium } from "./medium.ts";
import { orderOf } from "./method.ts";
import type { FlowModel } from "./model.ts";
import type { FieldName } from "./problem.ts";

/** A part of a network's boundary with the value that is given there. */
export interface BoundarySymbols {
  readonly facets: Domain;
  /** The same facets with a finer rule, for terms in the given value. */
  readonly dataFacets: Domain;
  readonly value: Expression;
}

export interface NetworkSymbols extends NetworkMedium {
  readonly u: Expression;
  readonly p: Expression;
  readonly w: Expression;
  /** The pressure's test function. It is the negated basis function, which makes the matrix symmetric. */
  readonly q: Expression;
  /** Γᵘ, with the outward normal velocity g. */
  readonly velocityParts: readonly BoundarySymbols[];
  /** Γᵖ, with the pressure p⁰. */
  readonly pressureParts: readonly BoundarySymbols[];
}

/** All that the flow's form is written in. */
export interface FlowSymbols {
  /** Macro, then micro. */
  readonly networks: readonly NetworkSymbols[];
  /** β/μ. */
  readonly exchange: Expression;
  /** The body force. */
  readonly b: Expression;
  readonly discontinuous: boolean;
  readonly velocityPenalty: number;
  readonly pressurePenalty: number;
  readonly cells: Domain;
  /** The interior facets. */
  readonly facets: Domain;
  /** The cells with a finer rule, for sources. */
  readonly sourceCells: Domain;
}

export interface FlowForm {
  readonly bilinear: readonly Term[];
  readonly linear: readonly Term[];
}

/** Where a pressure lies. Pressures in one space share a field, so that the transfer is within its 2 × 2 blocks. */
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

/** With `lines`, nodes are numbered for the paired matrix's patches. */
export function flowFields({ mesh, method }: FlowModel, lines: boolean): FlowFields {
  const made: [Order, Space][] = [];
  const options = { continuous: method.family === "cg", virtualNodes: method.hangingNodes === "multipliers", lines };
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

export function flowSymbols(model: FlowModel, { velocities, pressures }: FlowFields): FlowSymbols {
  const { exchange, b, cells, facets, sourceCells, method } = model;
  const networks = model.networks.map((medium, i) => {
    const parts = (given: BoundaryPart["given"]): BoundarySymbols[] =>
      model.boundaries[i]
        .filter((part) => part.given === given)
        .map((part) => ({
          facets: model.on(part),
          dataFacets: model.on(part, "data"),
          value: part.value,
        }));
    const { field, component: index } = pressures[i];
    return {
      ...medium,
      u: trial(velocities[i]),
      w: test(velocities[i]),
      p: component(trial(field), index),
      q: neg(component(test(field), index)),
      velocityParts: parts("normalVelocity"),
      pressureParts: parts("pressure"),
    };
  });
  const { velocityPenalty, pressurePenalty } = method;
  const discontinuous = method.family === "dg";
  return { networks, exchange, b, discontinuous, velocityPenalty, pressurePenalty, cells, facets, sourceCells };
}

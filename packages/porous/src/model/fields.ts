import {
  component,
  type Expression,
  type Field,
  known,
  knownIn,
  mul,
  neg,
  type Operand,
  parameter,
  replace,
  scalarField,
  scalarUnknown,
  type Term,
  test,
  trial,
  Unknowns,
  vectorField,
} from "@dualpore/fem";
import { nodesOf } from "@dualpore/fem/internal";
import { sumOverRanks } from "@dualpore/mesh";
import type { FlowSolution } from "../problem/problem.ts";
import type { Unknown } from "../problem/unknown.ts";
import type { Fields } from "./discretization.ts";
import type { FlowModel } from "./model.ts";
import { discharge, inState, isPlaceholder, type NetworkState, uniformState } from "./outflows.ts";

/** The values of all of a model's unknowns. */
export type FlowState = Fields & Pick<FlowSolution, "scalars" | "fields">;

/** Where a pressure lies. Pressures in one space share a field, so that the exchange is within its 2 × 2 blocks. */
export interface PressureSlot {
  readonly field: Field;
  readonly component: number;
}

/** The layout of a system's vector: the velocities, the pressures, the processes' fields, and last their scalars. */
export class FlowFields {
  readonly all: Unknowns;
  /** Those of the matrix, which has no scalars. */
  readonly unknowns: Unknowns;
  readonly velocities: readonly Field[];
  readonly pressures: readonly PressureSlot[];
  /** The pressures' own fields. */
  readonly ofPressures: Unknowns;
  readonly ofProcesses: ReadonlyMap<Unknown, Field>;
  /** Of the balances. Beside velocities they are negated, which makes the matrix symmetric. */
  readonly sign: 1 | -1;

  constructor(private readonly model: Pick<FlowModel, "symbols" | "discretization" | "unknowns">) {
    const { symbols, discretization, unknowns } = model;
    const { spaceOf, velocityNames } = discretization;
    const [p1, p2] = [spaceOf("p1"), symbols.hasMicro && spaceOf("p2")];
    const pressures = p1 === p2 ? [vectorField(p1, 2)] : (p2 ? [p1, p2] : [p1]).map(scalarField);
    this.velocities = velocityNames.map((name) => vectorField(spaceOf(name)));
    this.pressures = pressures.flatMap((field) =>
      Array.from({ length: field.components }, (_, component) => ({ field, component })),
    );
    const [fields, scalars] = ["field", "scalar"].map((wanted) =>
      unknowns
        .filter(({ kind }) => kind === wanted)
        .map((each) => [each, wanted === "field" ? scalarField(p1) : scalarUnknown(symbols.mesh)] as const),
    );
    this.ofPressures = new Unknowns(pressures);
    this.ofProcesses = new Map([...fields, ...scalars]);
    this.unknowns = new Unknowns([...this.velocities, ...pressures, ...fields.map(([, field]) => field)]);
    this.all = new Unknowns([...this.unknowns.fields, ...scalars.map(([, field]) => field)]);
    this.sign = velocityNames.length > 0 ? -1 : 1;
  }

  /** The pressures' part of a vector, as a view. */
  pressuresIn(x: Float64Array): Float64Array {
    const offset = this.all.offsetOf(this.pressures[0].field);
    return x.subarray(offset, offset + this.ofPressures.size);
  }

  /** Each of the model's unknowns, with its values in a vector. They are read at each assembly. */
  stateIn(x: Float64Array): [Expression, Operand][] {
    const values = new Map(this.all.fields.map((field) => [field, knownIn(field, this.all.part(x, field))]));
    return this.pairs("value", (field) => values.get(field) as Expression, 1);
  }

  /** A model's terms in these fields. Their unknowns are the trial functions, or the values in a vector. */
  bind<T extends Term>(terms: readonly T[], x?: Float64Array): T[] {
    const values = x ? this.stateIn(x) : this.pairs("value", trial, 1);
    return replace(terms, [...values, ...this.pairs("test", test, this.sign)]);
  }

  /** A copy of the values in a solved vector. A field that a network lacks is zero. */
  extract(x: Float64Array): FlowState {
    const { all, ofProcesses } = this;
    const [p1, p2 = { ...p1, values: new Float64Array(p1.values.length) }] = this.pressures.map((slot) =>
      all.extract(x, slot.field, slot.component),
    );
    const [u1, u2] = [p1, p2].map((pressure, i) =>
      this.model.discretization.velocityField(i, pressure, this.velocities[i] && all.extract(x, this.velocities[i])),
    );
    if (ofProcesses.size === 0) return { u1, p1, u2, p2 };
    const [scalars, fields] = [new Map(), new Map()];
    for (const [{ name, kind }, field] of ofProcesses) {
      if (kind === "scalar") scalars.set(name, x[all.offsetOf(field)]);
      else fields.set(name, all.extract(x, field));
    }
    return { u1, p1, u2, p2, scalars: Object.fromEntries(scalars), fields: Object.fromEntries(fields) };
  }

  /** Writes each network's pressure into the pressures' part of a vector. */
  insertPressures(part: Float64Array, pressures: readonly Float64Array[]): void {
    for (const [i, { field, component }] of this.pressures.entries()) {
      const [from, to, stride] = [pressures[i], this.ofPressures.part(part, field), field.components];
      for (let node = 0; node < from.length; node++) to[node * stride + component] = from[node];
    }
  }

  /** Writes the values of the pressures, and of some of the processes' unknowns, into a vector. */
  insert(
    x: Float64Array,
    pressures: readonly Float64Array[],
    others: Iterable<[Unknown, ArrayLike<number>]> = [],
  ): void {
    this.insertPressures(this.pressuresIn(x), pressures);
    for (const [each, values] of others) this.all.part(x, this.ofProcesses.get(each) as Field).set(values);
  }

  /** A model's terms where both pressures are one, and all other unknowns are zero. */
  atEvenPressure<T extends Term>(terms: readonly T[]): T[] {
    const { macro, micro, hasMicro } = this.model.symbols;
    const zeros = this.pairs("value", (field) => mul(0, trial(field)), 1);
    return replace(terms, [...zeros, [macro.p, 1], [micro.p, Number(hasMicro)]]);
  }

  /** The unknowns of the whole mesh, without scalars and those of virtual nodes. Collective on a part. */
  count(): number {
    const { mesh, fields } = this.unknowns;
    const counts = fields.map(
      ({ space, components }) => components * (mesh.part ? nodesOf(space).own.length : space.realNodeCount),
    );
    return sumOverRanks(mesh, [counts.reduce((sum, count) => sum + count)])[0];
  }

  private pairs(role: "value" | "test", of: (field: Field) => Expression, sign: number): [Expression, Operand][] {
    const { symbols } = this.model;
    const rest = uniformState(symbols.mesh.dim, 0);
    const signed = (value: Expression): Expression => (sign < 0 ? neg(value) : value);
    const ofNetworks = [symbols.macro, symbols.micro].flatMap(({ u, p, w, q }, i): [Expression, Operand][] => {
      const [velocity, slot] = [this.velocities[i], this.pressures[i]];
      return [
        [role === "value" ? u : w, velocity ? discharge(symbols, of(velocity)) : rest.u],
        [role === "value" ? p : q, slot ? signed(component(of(slot.field), slot.component)) : rest.p],
      ];
    });
    const others = Array.from(this.ofProcesses, ([each, field]): [Expression, Operand] => [
      each[role],
      signed(of(field)),
    ]);
    return [...ofNetworks.filter(isPlaceholder), ...others];
  }
}

/** Each network's state in some solved fields. For an `estimate`, a cheaper form of the velocity may do. */
export function statesOf({ symbols, discretization }: FlowModel, fields: Fields, estimate = false): NetworkState[] {
  const rest = uniformState(symbols.mesh.dim, 0);
  return [known(fields.p1), symbols.hasMicro ? known(fields.p2) : rest.p].map((p, i) => ({
    p,
    u: symbols.networks[i] ? discretization.velocityIn(symbols, i, fields, p, estimate) : rest.u,
  }));
}

/** The terms of the networks' water balances in a solved state. Only the test functions q are left open. */
export function inSolution<T extends Term>(
  model: FlowModel,
  terms: readonly T[],
  state: FlowState,
  states: readonly NetworkState[] = statesOf(model, state),
): T[] {
  const { scalars = {}, fields = {} } = state;
  const others = model.unknowns.flatMap(({ name, kind, value, test: own }): [Expression, Operand][] => [
    [value, kind === "scalar" ? parameter(() => scalars[name]) : known(fields[name])],
    [own, 0],
  ]);
  return inState(model.symbols, others.length > 0 ? replace(terms, others) : terms, states);
}

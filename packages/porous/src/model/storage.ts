import { type Expression, knownIn, ProblemError, scalarField, scalarUnknown } from "@dualpore/fem";
import { BackwardDifference, holdsAny, isNonlinear } from "@dualpore/fem/internal";
import type { Unknown } from "../problem/unknown.ts";
import type { FlowState } from "./fields.ts";
import type { ProcessTerm } from "./form.ts";
import type { FlowModel } from "./model.ts";

/** What a model stores, with the state that a stepper follows: the pressures, and then the other unknowns that are stored. */
export class Storage {
  readonly rate: BackwardDifference<ProcessTerm>;
  /** The runs of a state whose errors are judged together: all pressures, and each other unknown. */
  readonly judged: readonly (readonly [from: number, to: number])[];
  readonly unknowns: readonly Unknown[];
  /** Where each network's pressure and each of the `unknowns` starts in a state, and the end. */
  private readonly offsets: readonly number[];

  constructor(
    { symbols, discretization, unknowns }: Pick<FlowModel, "symbols" | "discretization" | "unknowns">,
    stored: readonly ProcessTerm[],
  ) {
    const { mesh, macro, micro, hasMicro } = symbols;
    const moving = stored.find((term) => holdsAny(term, [macro.u, micro.u]));
    if (moving) throw new ProblemError(["processes"], `${moving.name} holds a velocity, which cannot be stored`);
    const others = unknowns.filter((each) => !each.isPressure && stored.some((term) => holdsAny(term, [each.value])));
    this.unknowns = [...unknowns.filter(({ isPressure }) => isPressure), ...others];
    const [p1, p2] = (["p1", "p2"] as const).map((name) => scalarField(discretization.spaceOf(name)));
    const parts = [
      { value: macro.p, field: p1 },
      ...(hasMicro ? [{ value: micro.p, field: p2 }] : []),
      ...this.unknowns.map(({ value, kind }) => ({ value, field: kind === "field" ? p1 : scalarUnknown(mesh) })),
    ];
    const offsets = [0];
    for (const { field } of parts) offsets.push(offsets[offsets.length - 1] + field.space.realNodeCount);
    const ends = offsets.slice(parts.length - others.length);
    this.offsets = offsets;
    this.judged = ends.map((end, k) => [ends[k - 1] ?? 0, end]);
    const stateIn = (state: Float64Array): Map<Expression, Expression> =>
      new Map(this.split(state).map((values, k) => [parts[k].value, knownIn(parts[k].field, values)]));
    const ofProcesses = unknowns.flatMap(({ value, test }) => [value, test]);
    const marked = stored.map((term) => ({
      ...term,
      isMass: term.domain.kind === "cells" && !isNonlinear(term) && !holdsAny(term, ofProcesses),
    }));
    this.rate = new BackwardDifference(marked, offsets[parts.length], stateIn);
  }

  /** A new state with some solved values, and `room` for more after them. */
  gather({ p1, p2, scalars = {}, fields = {} }: FlowState, room = 0): Float64Array {
    const state = new Float64Array(this.rate.before.length + room);
    const { pressures, others } = this.partsOf(state);
    for (const [i, values] of pressures.entries()) values.set([p1, p2][i].values);
    for (const [{ name, kind }, values] of others)
      values.set(kind === "scalar" ? [scalars[name]] : fields[name].values);
    return state;
  }

  /** Views on a state, by default the history of the present stage. */
  partsOf(state: Float64Array = this.rate.before): { pressures: Float64Array[]; others: Map<Unknown, Float64Array> } {
    const pressures = this.split(state);
    const others = pressures.splice(pressures.length - this.unknowns.length);
    return { pressures, others: new Map(this.unknowns.map((each, k) => [each, others[k]])) };
  }

  private split(state: Float64Array): Float64Array[] {
    return this.offsets.slice(1).map((end, k) => state.subarray(this.offsets[k], end));
  }
}

import { type Coefficient, interpolate, ProblemError, type Space, scalarField, type Term, total } from "@dualpore/fem";
import type { NodalField } from "@dualpore/mesh";
import { type FlowState, statesOf } from "../model/fields.ts";
import type { FlowModel } from "../model/model.ts";
import { inState } from "../model/outflows.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { Unknown } from "../problem/unknown.ts";
import { floodLevel } from "./water-table-steps.ts";

function interpolated(space: Space, value: Coefficient, path: readonly string[]): NodalField {
  try {
    return interpolate(scalarField(space), value);
  } catch (error) {
    throw error instanceof ProblemError ? new ProblemError(path, error.message) : error;
  }
}

/**
 * The state with the `initial` values that are given. The others are those of a `steady` state if there is one, and else a
 * pressure is at `level` and nothing flows.
 */
export function startingState(model: FlowModel, level: number, steady?: FlowState): FlowState {
  const { problem, discretization, symbols, unknowns } = model;
  const [p1, p2] = (["p1", "p2"] as const).map((name, i) => {
    const { initial } = problem[NETWORKS[i]];
    if (initial === undefined && steady) return steady[name];
    return interpolated(discretization.spaceOf(name), initial ?? (i === 0 || symbols.hasMicro ? level : 0), [
      NETWORKS[i],
      "initial",
    ]);
  });
  const [u1, u2] = steady ? [steady.u1, steady.u2] : NETWORKS.map((_, i) => discretization.velocityField(i));
  const states = statesOf(model, { u1, p1, u2, p2 });
  const [scalars, fields] = [{ ...steady?.scalars }, { ...steady?.fields }];
  for (const { name, kind, initial: given, isPressure } of unknowns) {
    if (given === undefined && steady) continue;
    const initial = given ?? (isPressure ? level : 0);
    const path = ["processes", name, "initial"];
    if (kind === "field" && !Array.isArray(initial))
      fields[name] = interpolated(discretization.spaceOf("p1"), initial as Coefficient, path);
    else if (kind === "scalar" && Array.isArray(initial))
      scalars[name] = total(model.mesh, inState(symbols, initial as Term[], states));
    else if (kind === "scalar" && Number.isFinite(initial)) scalars[name] = initial as number;
    else
      throw new ProblemError(
        path,
        `must be ${kind === "field" ? "a coefficient" : "a finite number or a list of terms"}`,
      );
  }
  return { u1, p1, u2, p2, scalars, fields };
}

/** Writes where the first solve starts. For a linear model that is an even pressure at the solvers' `level`. */
export function newtonStart(model: FlowModel, level: number, x: Float64Array): void {
  const { nonlinear, storage, unknowns, problem } = model;
  const layout = model.fields();
  layout.pressuresIn(x.fill(0)).fill(level);
  if (!nonlinear) return;
  const {
    p1,
    p2,
    scalars = {},
    fields = {},
  } = startingState(model, problem.datum?.pressure ?? floodLevel(model, level));
  const valuesOf = ({ name, kind }: Unknown): ArrayLike<number> =>
    kind === "field" ? fields[name].values : [scalars[name]];
  layout.insert(x, [p1.values, p2.values], new Map(unknowns.map((each) => [each, valuesOf(each)])));
  const before = storage?.partsOf();
  if (before) layout.insert(x, before.pressures, before.others);
}

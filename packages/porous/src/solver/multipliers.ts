import { assembleVector, type Field } from "@dualpore/fem";
import { tieRows } from "@dualpore/fem/internal";
import { partsIdentity } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { isPlain } from "../problem/medium.ts";
import type { FieldName } from "../problem/problem.ts";

/**
 * Each field's Lagrange multipliers, which are the residuals of the rows that they constrain. They are those of the paper's
 * form, which differs from ours only for functions that break their constraints.
 */
export function fieldMultipliers(model: FlowModel, x: Float64Array): Record<FieldName, Float64Array> {
  const { symbols, problem, terms } = model;
  const fields = model.fields();
  const { all, velocities, pressures } = fields;
  const rows = tieRows(all);
  const none = new Float64Array(0);
  if (rows.length === 0) return { u1: none, p1: none, u2: none, p2: none };
  const identity = isPlain(problem) ? symbols.networks.flatMap((network) => partsIdentity(symbols, network)) : [];
  const residual = assembleVector(all, fields.bind([...terms, ...identity], x));
  const of = (field: Field, component?: number): Float64Array => {
    const isOwn = (index: number): boolean =>
      index >= 0 &&
      index < field.space.nodeCount * field.components &&
      index % field.components === (component ?? index % field.components);
    const own = rows.filter(({ pivot }) => isOwn(pivot - all.offsetOf(field)));
    return Float64Array.from(own, ({ pivot }) => -residual[pivot]);
  };
  const [u1 = none, u2 = none] = velocities.map((field) => of(field));
  const [p1, p2 = none] = pressures.map(({ field, component }) => of(field, component));
  return { u1, p1, u2, p2 };
}

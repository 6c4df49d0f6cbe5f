// What a fit says of its fields.

import type { FieldSummary, FitSummary, FoundField } from "../core/types.ts";
import { mapFile, stemsOf } from "../file-names.ts";
import type { Vector } from "./curvature.ts";
import type { Posterior } from "./posterior.ts";
import type { Unknowns } from "./unknowns.ts";

/** A value keeps the digits that reach down to this share of its prior's standard deviation. */
const KEPT = 1e-4;

/** Each field's fitted values, and where there is a `posterior`, what is left of its prior's standard deviation. */
export function foundFields(unknowns: Unknowns, x: Vector, posterior?: Posterior): Map<string, FoundField> {
  const found = unknowns.fields.map((field): [string, FoundField] => {
    const { factor, deviation = 1 } = field.prior;
    const values = field.valuesAt(unknowns.modesIn(x, field)).map((value) => {
      const relative = KEPT * (factor ? Math.log(factor) : deviation / Math.abs(value));
      return Number(value.toPrecision(Math.min(15, Math.max(3, Math.ceil(-Math.log10(relative))))));
    });
    const [from] = unknowns.spanOf(field);
    const doubtAt = (point: number): number => {
      const slopes = field.scoreSlopes(point);
      const left = Math.sqrt(posterior?.varianceOf(x.map((_, j) => slopes[j - from] ?? 0)) ?? 1);
      return factor ? factor ** left : deviation * left;
    };
    const doubt = posterior && field.latticeOf(values.map((_, point) => doubtAt(point)));
    return [field.name, { values: field.latticeOf(values), doubt, isFactor: factor !== undefined }];
  });
  return new Map(found);
}

/** The summary of some fields. On a mesh that `hasMaps` they have files. */
export function fieldSummaries(found: ReadonlyMap<string, FoundField>, hasMaps: boolean): Pick<FitSummary, "fields"> {
  const stems = stemsOf(found.keys());
  const rangeOf = (all: Vector): [number, number] => [Math.min(...all), Math.max(...all)];
  const entries = Array.from(found, ([name, { values, doubt, isFactor }]): [string, FieldSummary] => {
    const all = values.lattice.flat();
    const kinds = hasMaps ? ["field", ...(doubt ? ["doubt"] : [])] : [];
    const files = kinds.map((kind) => mapFile(`${kind}-${stems.get(name)}`));
    const left = doubt && { [isFactor ? "factor" : "deviation"]: rangeOf(doubt.lattice.flat()) };
    return [name, { points: all.length, range: rangeOf(all), ...left, files }];
  });
  return entries.length > 0 ? { fields: Object.fromEntries(entries) } : {};
}

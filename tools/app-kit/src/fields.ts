import { errorNorms } from "@dualpore/fem";
import { fieldAt, type NodalField } from "@dualpore/mesh";
import { type FieldMapOptions, fieldMap } from "@dualpore/plot";
import type { FieldName } from "@dualpore/porous";

export const FIELDS: readonly FieldName[] = ["p1", "p2", "u1", "u2"];
export const SYMBOLS: Record<FieldName, string> = { p1: "p₁", p2: "p₂", u1: "u₁", u2: "u₂" };

export type FieldErrors = Record<FieldName, number>;

export type Scalar = (x: number, y: number, z: number) => number;

/** One network's exact pressure and velocity. */
export interface ExactFlow {
  readonly p: Scalar;
  readonly u: Scalar[];
}

/** L2 errors against the exact flows of both networks. */
export function fieldErrors(
  { p1, p2, u1, u2 }: Record<FieldName, NodalField>,
  [macro, micro]: readonly ExactFlow[],
): FieldErrors {
  return {
    p1: errorNorms(p1, [macro.p]).l2,
    p2: errorNorms(p2, [micro.p]).l2,
    u1: errorNorms(u1, macro.u).l2,
    u2: errorNorms(u2, micro.u).l2,
  };
}

/** Maps of both pressures and both speeds. */
export function fieldMaps(fields: Record<FieldName, NodalField>, options: FieldMapOptions): string[] {
  return FIELDS.map((name: FieldName): string => {
    const style: FieldMapOptions = name.startsWith("p")
      ? { label: `pressure ${SYMBOLS[name]}` }
      : { label: `speed |${SYMBOLS[name]}|`, colourMap: "magma", arrows: true };
    return fieldMap(fields[name], { ...style, ...options });
  });
}

/** A field's first component along `path(s)`, from s = 0 to `length`. The samples miss round values, where cells meet. */
export function profile(
  field: NodalField,
  path: (s: number) => number[],
  length: number = 1,
  samples: number = 1000,
): { x: number[]; y: (number | null)[] } {
  const x = Array.from({ length: samples }, (_: unknown, i: number): number => (length * (i + 0.5)) / samples);
  return { x, y: x.map((s: number): number | null => fieldAt(field, path(s))?.[0] ?? null) };
}

import { fieldAt, type NodalField } from "@dualpore/mesh";
import { type FieldMapOptions, fieldMap } from "@dualpore/plot";
import type { FieldName } from "@dualpore/porous";

export const FIELDS: readonly FieldName[] = ["p1", "p2", "u1", "u2"];
export const SYMBOLS: Record<FieldName, string> = { p1: "p₁", p2: "p₂", u1: "u₁", u2: "u₂" };

export type FieldErrors = Record<FieldName, number>;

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

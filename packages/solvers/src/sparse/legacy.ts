import type { Pattern, ScalarMatrix } from "./pattern.ts";

/** Where a square matrix has entries. @deprecated Use `Pattern`: `rowStarts` is its `starts`, and `columns` its `indices`. */
export interface CsrPattern {
  readonly size: number;
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
}

/** A square sparse matrix, with both triangles stored. @deprecated Use `ScalarMatrix`. */
export interface CsrMatrix extends CsrPattern {
  readonly values: Float64Array;
}

export function asPattern(given: Pattern | CsrPattern): Pattern {
  if (!("rowStarts" in given)) return given;
  return { rows: given.size, columns: given.size, starts: given.rowStarts, indices: given.columns };
}

export function asScalar(given: ScalarMatrix | CsrMatrix): ScalarMatrix {
  return "rowStarts" in given ? { pattern: asPattern(given), values: given.values } : given;
}

export function asCsr({ pattern, values }: ScalarMatrix): CsrMatrix {
  return { size: pattern.rows, rowStarts: pattern.starts, columns: pattern.indices, values };
}

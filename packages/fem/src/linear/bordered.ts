import type { ScalarMatrix } from "@dualpore/solvers";
import { squarePattern } from "@dualpore/solvers/internal";
import { Constraints, type LinearConstraint } from "../spaces/constraints.ts";
import type { Unknowns } from "../spaces/field.ts";

/** A constraint that gets a multiplier, with the unknown that it determines. */
export interface BorderRow extends LinearConstraint {
  readonly pivot: number;
}

/** The ties of all fields' spaces as constraints on the system: field after field, tie after tie, by component. */
export function tieRows(unknowns: Unknowns): BorderRow[] {
  const rows: BorderRow[] = [];
  for (const field of unknowns.fields) {
    const offset = unknowns.offsetOf(field);
    for (const { index, masters } of field.space.ties) {
      const weights = [1, ...[...masters.values()].map((weight) => -weight)];
      for (let c = 0; c < field.components; c++) {
        const indices = [index, ...masters.keys()].map((node) => offset + node * field.components + c);
        rows.push({ indices, weights, pivot: indices[0] });
      }
    }
  }
  return rows;
}

/** Each constraint as a row, or undefined where the ties and the constraints before it imply it. */
export function independentRows(
  size: number,
  ties: readonly BorderRow[],
  given: readonly LinearConstraint[],
): (BorderRow | undefined)[] {
  if (given.length === 0) return [];
  const known = new Constraints();
  for (const tie of ties) known.add(tie);
  return given.map((constraint) => {
    const stray = Array.from(constraint.indices).find((i) => !(Number.isInteger(i) && i >= 0 && i < size));
    if (stray !== undefined) throw new RangeError(`A constraint names unknown ${stray} of ${size}`);
    const pivot = known.add(constraint);
    return pivot === undefined ? undefined : { ...constraint, pivot };
  });
}

/** [A Bᵀ; B 0], where B has the given rows. */
export function border(matrix: ScalarMatrix, rows: readonly BorderRow[]): ScalarMatrix {
  if (rows.length === 0) return matrix;
  const { pattern } = matrix;
  const size = pattern.rows + rows.length;
  const starts = new Int32Array(size + 1);
  const entries = rows.map(({ indices, weights }) => {
    const merged = new Map<number, number>();
    for (let k = 0; k < indices.length; k++) merged.set(indices[k], (merged.get(indices[k]) ?? 0) + weights[k]);
    return merged;
  });
  for (let row = 0; row < pattern.rows; row++) starts[row + 1] = pattern.starts[row + 1] - pattern.starts[row];
  for (const [r, merged] of entries.entries()) {
    starts[pattern.rows + r + 1] = merged.size;
    for (const index of merged.keys()) starts[index + 1]++;
  }
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const columns = new Int32Array(starts[size]);
  const values = new Float64Array(starts[size]);
  const cursors = starts.slice();
  const put = (row: number, column: number, value: number): void => {
    columns[cursors[row]] = column;
    values[cursors[row]++] = value;
  };
  for (let row = 0; row < pattern.rows; row++) {
    for (let k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) put(row, pattern.indices[k], matrix.values[k]);
  }
  for (const [r, merged] of entries.entries()) {
    for (const [index, weight] of merged) {
      put(index, pattern.rows + r, weight);
      put(pattern.rows + r, index, weight);
    }
  }
  return { pattern: squarePattern(starts, columns), values };
}

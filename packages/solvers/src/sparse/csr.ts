/** Where a square matrix has entries, by rows. A row's columns come in any order. */
export interface CsrPattern {
  readonly size: number;
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
}

/** A square sparse matrix, with both triangles stored. Repeated entries add up. */
export interface CsrMatrix extends CsrPattern {
  readonly values: Float64Array;
}

export function checkLength(name: string, array: ArrayLike<number>, length: number): void {
  if (array.length !== length) throw new RangeError(`${name} has ${array.length} entries where ${length} are needed`);
}

export function checkPattern({ size, rowStarts, columns }: CsrPattern): void {
  checkLength("rowStarts", rowStarts, size + 1);
  if (rowStarts[0] !== 0) throw new RangeError(`rowStarts begins with ${rowStarts[0]}, not 0`);
  checkLength("columns", columns, rowStarts[size]);
  for (let row = 0; row < size; row++) {
    const end = rowStarts[row + 1];
    if (end < rowStarts[row]) throw new RangeError(`rowStarts decreases after row ${row}`);
    for (let k = rowStarts[row]; k < end; k++) {
      if (columns[k] >>> 0 >= size) throw new RangeError(`Row ${row} names column ${columns[k]} of ${size}`);
    }
  }
}

function sameEntries(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export function samePattern(a: CsrPattern, b: CsrPattern): boolean {
  return a.size === b.size && sameEntries(a.rowStarts, b.rowStarts) && sameEntries(a.columns, b.columns);
}

/** Items sorted by a key: those with key k are `items[starts[k]]` up to `items[starts[k + 1]]`, ascending. */
export interface Buckets {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export function bucketsOf(keys: Int32Array, count: number): Buckets {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const items = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) items[next[keys[i]]++] = i;
  return { starts, items };
}

/** The transposed pattern, and for each of its entries the entry that it comes from. */
export function transposePattern({ size, rowStarts, columns }: CsrPattern): CsrPattern & { sources: Int32Array } {
  const { starts, items } = bucketsOf(columns, size);
  const rowOf = new Int32Array(columns.length);
  for (let row = 0; row < size; row++) for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) rowOf[k] = row;
  return { size, rowStarts: starts, columns: gather(rowOf, items), sources: items };
}

export function gather(values: Int32Array, indices: Int32Array): Int32Array {
  const result = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = values[indices[i]];
  return result;
}

export function invert(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return places;
}

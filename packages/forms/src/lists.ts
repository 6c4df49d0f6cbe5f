/** List k is `members[starts[k]]` up to `members[starts[k + 1]]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

/** Puts each item, in order, into the list that the key at the same place names. Both come in several runs. */
export function listsByKey(count: number, keys: readonly Int32Array[], items: readonly Int32Array[]): Lists {
  const starts = new Int32Array(count + 1);
  for (const run of keys) for (let i = 0; i < run.length; i++) starts[run[i] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const cursors = starts.slice();
  const members = new Int32Array(starts[count]);
  for (const [r, run] of keys.entries()) for (let i = 0; i < run.length; i++) members[cursors[run[i]]++] = items[r][i];
  return { starts, members };
}

/** The numbers below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[found++] = index;
  return indices.slice(0, found);
}

/** out[indices[k] × stride + offset] += factor × values[k]. */
export function addAt(
  out: Float64Array,
  indices: Int32Array,
  factor: number,
  values: Float64Array,
  stride = 1,
  offset = 0,
): void {
  for (let k = 0; k < indices.length; k++) out[indices[k] * stride + offset] += factor * values[k];
}

// A loop is slow until the engine has compiled it, which for one that runs once is most of its time. These are shared.

/** List k is `members[starts[k]]` up to `members[starts[k + 1]]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

/** For sums. Fresh memory that is read before it is written is mapped twice, which costs more than filling it. */
export function zeros(count: number): Float64Array {
  return new Float64Array(count).fill(0);
}

/** 0, step, 2 × step and so on. */
export function multiples(count: number, step = 1): Int32Array {
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i * step;
  return numbers;
}

export function pick(values: Int32Array, indices: Int32Array): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function put(out: Int32Array, indices: Int32Array, values: Int32Array): Int32Array {
  for (let i = 0; i < indices.length; i++) out[indices[i]] = values[i];
  return out;
}

/** For each key in turn, the cursor that it names, which then advances. */
export function takePlaces(cursors: Int32Array, keys: Int32Array): Int32Array {
  const places = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) places[i] = cursors[keys[i]]++;
  return places;
}

/** Turns lengths into the places where they start, in place. The last length must be zero, and becomes the total. */
export function lengthsToStarts(lengths: Int32Array): Int32Array {
  for (let i = 0, sum = 0; i < lengths.length; i++) {
    const length = lengths[i];
    lengths[i] = sum;
    sum += length;
  }
  return lengths;
}

/** Where each key's list would start, with the end of the last. */
export function startsOfKeys(count: number, keys: readonly Int32Array[]): Int32Array {
  const lengths = new Int32Array(count + 1);
  for (const run of keys) takePlaces(lengths, run);
  return lengthsToStarts(lengths);
}

/** Puts each item, in order, into the list that the key at the same place names. Both come in several runs. */
export function listsByKey(count: number, keys: readonly Int32Array[], items: readonly Int32Array[]): Lists {
  const starts = startsOfKeys(count, keys);
  const cursors = starts.slice();
  const members = new Int32Array(starts[count]);
  for (const [r, run] of keys.entries()) put(members, takePlaces(cursors, run), items[r]);
  return { starts, members };
}

/** The lowest member of a member's set. `parents` begins as 0, 1, 2 and so on, with each number in a set of its own. */
export function root(parents: Int32Array, member: number): number {
  let at = member;
  do {
    parents[at] = parents[parents[at]];
    at = parents[at];
  } while (parents[at] !== at);
  return at;
}

/** Unites two members' sets, under the lower root. */
export function unite(parents: Int32Array, member: number, other: number): void {
  const a = root(parents, member);
  const b = root(parents, other);
  parents[Math.max(a, b)] = Math.min(a, b);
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

/** out += factor × values. */
export function addScaled(out: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * values[i];
}

export function addToAll(out: Float64Array, amount: number): void {
  for (let i = 0; i < out.length; i++) out[i] += amount;
}

export function fillAt(out: Float64Array, indices: Int32Array, value: number): void {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = value;
}

export function takeEvery(stride: number, values: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = values[i * stride];
}

/** The places in a list of keys at which the key is marked. */
export function whereMarked(marks: Uint8Array, keys: Int32Array): Int32Array {
  const places = new Int32Array(keys.length);
  let found = 0;
  for (let i = 0; i < keys.length; i++) if (marks[keys[i]] === 1) places[found++] = i;
  return places.subarray(0, found);
}

/** As `addAt`, where each value stands for a run of the indices. */
export function addRepeated(
  out: Float64Array,
  stride: number,
  indices: Int32Array,
  factor: number,
  values: Float64Array,
): void {
  const run = indices.length / values.length;
  for (let e = 0, k = 0; e < values.length; e++) {
    const value = factor * values[e];
    for (const end = k + run; k < end; k++) out[indices[k] * stride] += value;
  }
}

export function largestSize(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function sumOfSizes(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

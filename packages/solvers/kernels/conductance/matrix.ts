// The products and sweeps of src/conductance/matrix.ts. Each link serves twice while it is in the cache. A chunk is a strip of
// rows, and `inner` tells where a row's columns reach its own strip.

import { addProduct, chunkStart, getDouble, getInt, setInt, swapped } from "../common";
import { addToLanes, gather, getLanes, scatter, setLanes } from "./lanes";

/** Writes `inner` for so many strips, puts in `border` the number of rows with links between strips and then those
 * rows, and returns how many links those are. */
export function findInner(
  _chunk: i32,
  _chunks: i32,
  strips: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  inner: usize,
  border: usize,
): i32 {
  let crossing = 0;
  let count = 0;
  for (let strip = 0; strip < strips; strip++) {
    const first = chunkStart(strip, strips, rows);
    const last = chunkStart(strip + 1, strips, rows);
    for (let row = first; row < last; row++) {
      let k = getInt(starts, row);
      for (; first > 0 && getInt(indices, k) < first; k++) crossing++;
      setInt(inner, row, k);
      if (k > getInt(starts, row)) setInt(border, ++count, row);
    }
  }
  setInt(border, 0, count);
  return crossing;
}

/** `nodes` has for each row its diagonal, and the inverse's; with two lanes also the exchange, and the inverse's entry there. */
function nodeAt(size: i32, nodes: usize, row: i32): usize {
  return nodes + usize(row) * usize(size === 1 ? 16 : 48);
}

/** The diagonal block (0), or its inverse (1), times a value. */
function timesNode(size: i32, node: usize, which: i32, value: v128): v128 {
  const own = f64x2.mul(inline.always(getLanes(size, node, which)), value);
  return size === 1 ? own : inline.always(addProduct(own, v128.load64_splat(node + 32 + 8 * which), swapped(value)));
}

/** In the order of `PASSES` in src/conductance/matrix.ts. */
const MULTIPLY = 0;
const FORWARDS = 1;
const BACKWARDS = 2;

function passRows(
  size: i32,
  pass: i32,
  first: i32,
  last: i32,
  starts: usize,
  inner: usize,
  indices: usize,
  values: usize,
  nodes: usize,
  b: usize,
  x: usize,
  y: usize,
): void {
  const step = pass === BACKWARDS ? -1 : 1;
  for (let left = last - first, row = step > 0 ? first : last - 1; left > 0; left--, row += step) {
    const from = getInt(inner, row);
    const to = getInt(starts, row + 1) - 1;
    const node = inline.always(nodeAt(size, nodes, row));
    let value = pass === FORWARDS ? f64x2.splat(0) : inline.always(getLanes(size, x, row));
    let sum = pass === FORWARDS ? value : inline.always(timesNode(size, node, 0, value));
    if (pass === MULTIPLY) {
      for (let k = from; k < to; k++) {
        const column = getInt(indices, k);
        const link = inline.always(getLanes(size, values, k));
        sum = inline.always(addProduct(sum, link, getLanes(size, x, column)));
        inline.always(addToLanes(size, y, column, link, value));
      }
      inline.always(setLanes(size, y, row, sum));
      continue;
    }
    const own = f64x2.sub(inline.always(getLanes(size, b, row)), sum);
    const rest = f64x2.sub(own, inline.always(gather(size, from, to, indices, values, x)));
    const change = inline.always(timesNode(size, node, 1, rest));
    value = pass === FORWARDS ? change : f64x2.add(value, change);
    inline.always(setLanes(size, x, row, value));
    if (pass === FORWARDS) inline.always(setLanes(size, y, row, f64x2.sub(rest, timesNode(size, node, 0, value))));
    inline.always(scatter(size, from, to, indices, values, f64x2.neg(value), y));
  }
}

/** Exported, so that it is not inlined and V8 optimizes it between calls. */
export function passRun(
  size: i32,
  pass: i32,
  i: i32,
  j: i32,
  starts: usize,
  inner: usize,
  at: usize,
  a: usize,
  d: usize,
  b: usize,
  x: usize,
  y: usize,
): void {
  const which = 10 * size + pass;
  if (which === 10) inline.always(passRows(1, MULTIPLY, i, j, starts, inner, at, a, d, b, x, y));
  if (which === 11) inline.always(passRows(1, FORWARDS, i, j, starts, inner, at, a, d, b, x, y));
  if (which === 12) inline.always(passRows(1, BACKWARDS, i, j, starts, inner, at, a, d, b, x, y));
  if (which === 20) inline.always(passRows(2, MULTIPLY, i, j, starts, inner, at, a, d, b, x, y));
  if (which === 21) inline.always(passRows(2, FORWARDS, i, j, starts, inner, at, a, d, b, x, y));
  if (which === 22) inline.always(passRows(2, BACKWARDS, i, j, starts, inner, at, a, d, b, x, y));
}

const RUN = 512;

/**
 * Within a strip: y = A x; or a sweep forwards from x = 0, which leaves the residual in y; or a sweep backwards, which
 * uses up b, and for which y is b.
 */
export function passStrip(
  chunk: i32,
  chunks: i32,
  size: i32,
  pass: i32,
  rows: i32,
  starts: usize,
  inner: usize,
  indices: usize,
  values: usize,
  nodes: usize,
  b: usize,
  x: usize,
  y: usize,
): void {
  const first = chunkStart(chunk, chunks, rows);
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let done = 0; done < last - first; done += RUN) {
    const from = pass === BACKWARDS ? max(first, last - done - RUN) : first + done;
    const to = pass === BACKWARDS ? last - done : min(last, from + RUN);
    passRun(size, pass, from, to, starts, inner, indices, values, nodes, b, x, y);
  }
}

function crossRow(
  size: i32,
  row: i32,
  from: i32,
  to: i32,
  indices: usize,
  values: usize,
  scale: v128,
  x: usize,
  y: usize,
): void {
  inline.always(addToLanes(size, y, row, scale, gather(size, from, to, indices, values, x)));
  inline.always(scatter(size, from, to, indices, values, f64x2.mul(scale, getLanes(size, x, row)), y));
}

/** y += scale × (the links between strips) x. `border` lists the rows that have some. */
export function addCrossing(
  _chunk: i32,
  _chunks: i32,
  size: i32,
  count: i32,
  border: usize,
  starts: usize,
  inner: usize,
  indices: usize,
  values: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  for (let k = 0; k < count; k++) {
    const row = getInt(border, k);
    const from = getInt(starts, row);
    if (size === 1)
      inline.always(crossRow(1, row, from, getInt(inner, row), indices, values, f64x2.splat(scale), x, y));
    else inline.always(crossRow(2, row, from, getInt(inner, row), indices, values, f64x2.splat(scale), x, y));
  }
}

/**
 * Strips relax at once, which could overshoot where they meet. Half the size of each link between strips, added to the
 * diagonals that the sweeps divide by, rules that out (Baker, Falgout, Kolev and Yang).
 */
export function measureCrossing(
  _chunk: i32,
  _chunks: i32,
  size: i32,
  count: i32,
  border: usize,
  starts: usize,
  inner: usize,
  indices: usize,
  values: usize,
  damping: usize,
): void {
  for (let n = 0; n < count; n++) {
    const row = getInt(border, n);
    for (let k = getInt(starts, row); k < getInt(inner, row); k++) {
      const link = f64x2.abs(getLanes(size, values, k));
      addToLanes(size, damping, row, link, f64x2.splat(0.5));
      addToLanes(size, damping, getInt(indices, k), link, f64x2.splat(0.5));
    }
  }
}

/** Fills `nodes`. `exchange` has each row's exchange coefficient in every lane. */
export function factorNodes(
  chunk: i32,
  chunks: i32,
  size: i32,
  rows: i32,
  starts: usize,
  values: usize,
  leaks: usize,
  exchange: usize,
  damping: usize,
  nodes: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const node = nodeAt(size, nodes, row);
    const own = f64x2.add(getLanes(size, values, getInt(starts, row + 1) - 1), getLanes(size, leaks, row));
    const damped = f64x2.add(own, getLanes(size, damping, row));
    if (size === 1) v128.store(node, v128.shuffle<f64>(own, f64x2.div(f64x2.splat(1), damped), 0, 2));
    else {
      const coupling = f64x2.splat((getDouble(exchange, 2 * row) + getDouble(exchange, 2 * row + 1)) / 2);
      // So written, the determinant keeps its digits beside a strong exchange.
      const determinant = addProduct(f64x2.mul(damped, swapped(damped)), coupling, f64x2.add(damped, swapped(damped)));
      v128.store(node, f64x2.add(own, coupling));
      v128.store(node, f64x2.div(f64x2.add(swapped(damped), coupling), determinant), 16);
      v128.store(node, v128.shuffle<f64>(f64x2.neg(coupling), f64x2.div(coupling, determinant), 0, 2), 32);
    }
  }
}

function transferRows(
  size: i32,
  first: i32,
  last: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  z: usize,
  y: usize,
): void {
  for (let row = first; row < last; row++) {
    const sum = inline.always(gather(size, getInt(starts, row), getInt(starts, row + 1), indices, values, x));
    inline.always(setLanes(size, y, row, z ? f64x2.add(sum, getLanes(size, z, row)) : sum));
  }
}

/** y = z + A x in each lane, for a matrix with whole rows. `z` may be null, or `y` itself. */
export function multiplyLanes(
  chunk: i32,
  chunks: i32,
  size: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  z: usize,
  y: usize,
): void {
  const first = chunkStart(chunk, chunks, rows);
  const last = chunkStart(chunk + 1, chunks, rows);
  if (size === 1) inline.always(transferRows(1, first, last, starts, indices, values, x, z, y));
  else inline.always(transferRows(2, first, last, starts, indices, values, x, z, y));
}

/** Adds each row's length but for the diagonal to its count. */
export function addRowLengths(_chunk: i32, _chunks: i32, rows: i32, starts: usize, counts: usize): void {
  for (let row = 0; row < rows; row++)
    setInt(counts, row, getInt(counts, row) + getInt(starts, row + 1) - getInt(starts, row) - 1);
}

/** Lists whole rows, whose starts are `cursors`: each one's columns, and the entries at which they or their mirrors are kept. Its chunks must run in turn. */
export function mirrorPattern(
  chunk: i32,
  chunks: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  cursors: usize,
  columns: usize,
  entries: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    let own = getInt(cursors, row);
    for (let k = getInt(starts, row); k < end; k++) {
      const column = getInt(indices, k);
      setInt(columns, own, column);
      setInt(entries, own++, k);
      if (column === row) break;
      const mirror = getInt(cursors, column);
      setInt(cursors, column, mirror + 1);
      setInt(columns, mirror, row);
      setInt(entries, mirror, k);
    }
    setInt(cursors, row, own);
  }
}

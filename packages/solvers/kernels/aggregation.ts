import { addDouble, chunkStart, doubleAt, getDouble, getInt, setDouble, setInt, thread } from "./common";
import { addBlockProduct, addScaled } from "./product";

/** Jacobi's damping, 4/3 over the spectral radius of a diagonally dominant matrix. */
export const DAMPING: f64 = 2.0 / 3.0;

export function strengthAt(strengths: usize, k: i32): i32 {
  return load<i8>(strengths + k);
}

/** Whether a node may found a group: its mutual neighbours are free, and it has some or depends on nobody. */
function canBeRoot(first: i32, end: i32, indices: usize, strengths: usize, rooted: usize): bool {
  let mutual = false;
  let leaning = false;
  for (let k = first; k < end; k++) {
    const strength = strengthAt(strengths, k);
    if (strength > 0 && getInt(rooted, getInt(indices, k)) > 0) return false;
    if (strength > 0) mutual = true;
    if (strength < 0) leaning = true;
  }
  return mutual || !leaning;
}

/** Groups nodes round roots; the rest join the group they are most tied to. Returns the number of groups. */
export function aggregateNodes(
  _chunk: i32,
  _chunks: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  strengths: usize,
  rooted: usize,
  groups: usize,
): i32 {
  let count = 0;
  let unlinked = 0;
  for (let row = 0; row < rows; row++) {
    const end = getInt(starts, row + 1);
    // The smoother solves for a node that has no links, such as a held one. A group for each would stall the coarsening.
    if (end - getInt(starts, row) === 1) {
      if (unlinked === 0) unlinked = ++count;
      setInt(rooted, row, unlinked);
    }
    if (getInt(rooted, row) > 0 || !canBeRoot(getInt(starts, row), end, indices, strengths, rooted)) continue;
    setInt(rooted, row, ++count);
    for (let k = getInt(starts, row); k < end; k++)
      if (strengthAt(strengths, k) > 0) setInt(rooted, getInt(indices, k), count);
  }
  for (let row = 0; row < rows; row++) {
    let group = getInt(rooted, row);
    let best = 0;
    const end = group > 0 ? 0 : getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      if (getInt(rooted, getInt(indices, k)) === 0 || abs(strengthAt(strengths, k)) <= best) continue;
      best = abs(strengthAt(strengths, k));
      group = getInt(rooted, getInt(indices, k));
    }
    setInt(groups, row, group > 0 ? group - 1 : count++);
  }
  return count;
}

/** Inverts a block in place by Gauss–Jordan. Returns false if, beside `original`, it is not safely positive definite. */
function invertBlock(block: usize, size: i32, original: usize): bool {
  for (let k = 0; k < size; k++) {
    const pivot = getDouble(block, k * size + k);
    if (!(pivot > 1e-12 * getDouble(original, k * size + k))) return false;
    setDouble(block, k * size + k, 1);
    for (let j = 0; j < size; j++) setDouble(block, j * size + k, getDouble(block, j * size + k) / pivot);
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = getDouble(block, k * size + i);
      setDouble(block, k * size + i, 0);
      for (let j = 0; j < size; j++) addDouble(block, j * size + i, -factor * getDouble(block, j * size + k));
    }
  }
  return true;
}

/** Lists a row's own group and then those that it has strong links to. Returns their number. */
export function listGroups(row: i32, starts: usize, indices: usize, strengths: usize, groups: usize, out: usize): i32 {
  let count = 1;
  setInt(out, 0, getInt(groups, row));
  for (let k = getInt(starts, row); k < getInt(starts, row + 1); k++) {
    if (strengthAt(strengths, k) === 0) continue;
    const group = getInt(groups, getInt(indices, k));
    let at = 0;
    while (at < count && getInt(out, at) !== group) at++;
    if (at === count) setInt(out, count++, group);
  }
  return count;
}

/** Counts the blocks in each row of the prolongation. `room` has `width` entries for each thread, enough for any row. */
export function countProlongation(
  chunk: i32,
  chunks: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  strengths: usize,
  groups: usize,
  room: usize,
  width: i32,
  counts: usize,
): void {
  const list = room + (usize(thread * width) << 2);
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    setInt(counts, row, listGroups(row, starts, indices, strengths, groups, list));
  }
}

/**
 * Smoothed aggregation: one Jacobi step on the groups' indicators. Weak links are moved to the diagonal, which keeps
 * constants exact and the result sparse. The result is zero on entry.
 */
export function smoothProlongation(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  values: usize,
  strengths: usize,
  groups: usize,
  scratch: usize,
  outStarts: usize,
  outIndices: usize,
  outValues: usize,
): void {
  const area = size * size;
  const inverse = doubleAt(scratch, 32 * thread);
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    const first = getInt(outStarts, row);
    listGroups(row, starts, indices, strengths, groups, outIndices + (usize(first) << 2));
    let linked = false;
    let diagonal = inverse;
    for (let e = 0; e < area; e++) setDouble(inverse, e, 0);
    for (let k = getInt(starts, row); k < end; k++) {
      const block = doubleAt(values, k * area);
      if (strengthAt(strengths, k) !== 0) linked = true;
      else inline.always(addScaled(area, 1, block, inverse));
      if (getInt(indices, k) === row) diagonal = block;
    }
    const smoothed = linked && invertBlock(inverse, size, diagonal);
    for (let i = 0; i < size; i++) setDouble(outValues, first * area + i * size + i, smoothed ? 1 - DAMPING : 1);
    for (let e = 0; e < area; e++) setDouble(inverse, e, -DAMPING * getDouble(inverse, e));
    for (let k = getInt(starts, row); smoothed && k < end; k++) {
      if (strengthAt(strengths, k) === 0) continue;
      let at = first;
      while (getInt(outIndices, at) !== getInt(groups, getInt(indices, k))) at++;
      const block = doubleAt(values, k * area);
      const out = doubleAt(outValues, at * area);
      inline.always(addBlockProduct(size, size, size, inverse, block, out));
    }
  }
}

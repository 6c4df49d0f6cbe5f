import { DAMPING, listGroups, strengthAt } from "../aggregation";
import { addProduct, chunkStart, getInt, sumLanes, swapped } from "../common";
import { addToLanes, getLanes, setLanes } from "./lanes";

function smoothRow(
  size: i32,
  row: i32,
  starts: usize,
  indices: usize,
  entries: usize,
  values: usize,
  exchange: usize,
  strengths: usize,
  groups: usize,
  list: usize,
  out: usize,
): void {
  const end = getInt(starts, row + 1);
  const count = listGroups(row, starts, indices, strengths, groups, list);
  let own = f64x2.splat(0);
  let pulls = own;
  let diagonal = own;
  let linked = false;
  for (let k = getInt(starts, row); k < end; k++) {
    const link = inline.always(getLanes(size, values, getInt(entries, k)));
    if (getInt(indices, k) === row) diagonal = link;
    if (strengthAt(strengths, k) === 0) {
      own = f64x2.add(own, link);
      continue;
    }
    linked = true;
    let at = 0;
    while (getInt(list, at) !== getInt(groups, getInt(indices, k))) at++;
    const pull = f64x2.pmax(f64x2.neg(link), f64x2.splat(0));
    own = f64x2.add(own, f64x2.add(link, pull));
    pulls = f64x2.add(pulls, pull);
    inline.always(addToLanes(size, out, at, pull, f64x2.splat(DAMPING)));
  }
  // Weights must lie between 0 and 1, or the leaks that they lump may turn negative. So a strong link that pushes in
  // one lane has counted as weak there, and no row sums to less than zero.
  own = f64x2.pmax(own, pulls);
  // A step of Jacobi's on the node's lanes together, so that lanes with a strong exchange get one interpolation.
  const coupling = size === 1 ? f64x2.splat(0) : f64x2.splat(sumLanes(inline.always(getLanes(2, exchange, row))) / 2);
  const other = size === 1 ? f64x2.splat(1) : swapped(own);
  const determinant = addProduct(f64x2.mul(own, other), coupling, f64x2.add(own, other));
  const pivot = f64x2.div(determinant, f64x2.add(other, coupling));
  const isSafe = i64x2.bitmask(f64x2.gt(pivot, f64x2.mul(diagonal, f64x2.splat(1e-12)))) | (size === 1 ? 2 : 0);
  const smoothed = linked && isSafe === 3 && f64x2.extract_lane(determinant, 0) > 0;
  for (let at = 0; at < count; at++) {
    const pull = inline.always(getLanes(size, out, at));
    const share = f64x2.div(addProduct(f64x2.mul(other, pull), coupling, f64x2.add(pull, swapped(pull))), determinant);
    const kept = f64x2.splat(at > 0 ? 0 : smoothed ? 1 - DAMPING : 1);
    inline.always(setLanes(size, out, at, smoothed ? f64x2.add(kept, share) : kept));
  }
}

/** What `smoothProlongation` does for blocks, with one weight for each lane. The result is zero on entry. */
export function smoothLanes(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  entries: usize,
  values: usize,
  exchange: usize,
  strengths: usize,
  groups: usize,
  outStarts: usize,
  outIndices: usize,
  outValues: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const list = outIndices + (usize(getInt(outStarts, row)) << 2);
    const out = outValues + usize(getInt(outStarts, row)) * usize(8 * size);
    if (size === 1)
      inline.always(smoothRow(1, row, starts, indices, entries, values, exchange, strengths, groups, list, out));
    else inline.always(smoothRow(2, row, starts, indices, entries, values, exchange, strengths, groups, list, out));
  }
}

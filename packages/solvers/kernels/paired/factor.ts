import { chunkStart, getInt, pairAt, thread } from "../common";
import { addPair, lineTimes } from "./blocks";
import { blockBytes, Slab } from "./slab";

// A patch's matrix, without its cross pairs, is G Σ Gᵀ, where Σ is −1 on each node's last pair and 1 elsewhere. G is
// kept by columns of blocks in single precision, with the inverse of each diagonal block in its place.

/** The factors of a slab's patches. src/paired/relaxation.ts writes this record. */
@unmanaged
export class Factors {
  /** Each row's place in its patch's order. */
  places: usize;
  /** By the patch's first row plus a place, where that column's blocks start. */
  starts: usize;
  /** The place of each block. */
  fill: usize;
  /** A byte for each row: whether it goes without the Schur complement approximation. */
  enclosed: usize;
  values: usize;
  scratch: usize;
  scratchPairs: i32;
}

/** Relative to its diagonal entry, the least pivot that is more than round-off. */
const LEAST_PIVOT: f64 = 1e-13;

function findBlock(factors: Factors, from: i32, place: i32): i32 {
  let at = from;
  while (getInt(factors.fill, at) !== place) at++;
  return at;
}

/** Copies a patch's blocks to `blocks`, in which block k of the factor lies at k × side², and its diagonal to `floors`. */
function readPatch(
  side: i32,
  slab: Slab,
  factors: Factors,
  first: i32,
  end: i32,
  leading: f64,
  schurShare: f64,
  blocks: usize,
  floors: usize,
): void {
  const area = side * side;
  const stop = pairAt(blocks, getInt(factors.starts, end) * area);
  for (let at = pairAt(blocks, getInt(factors.starts, first) * area); at !== stop; at += 16)
    v128.store(at, f64x2.splat(0));
  for (let row = first; row < end; row++) {
    const place = getInt(factors.places, row);
    let to: usize = 0;
    for (let k = getInt(slab.starts, slab.rows + row); k < getInt(slab.starts, slab.rows + row + 1); k++) {
      const column = getInt(slab.indices, k) - slab.first;
      const other = getInt(factors.places, column);
      const from = slab.values + usize(k) * blockBytes(side);
      const down = place < other ? 1 : side;
      const across = place < other ? side : 1;
      to = pairAt(
        blocks,
        area * findBlock(factors, getInt(factors.starts, first + min(place, other)), max(place, other)),
      );
      for (let i = 0; i < side; i++) {
        for (let j = 0; j < side; j++) {
          const scale = f64x2.splat(max(i, j) < side - 1 ? leading : 1);
          v128.store(pairAt(to, i * down + j * across), f64x2.mul(scale, v128.load(pairAt(from, i * side + j))));
        }
      }
      if (load<u8>(factors.enclosed + row) | load<u8>(factors.enclosed + column)) continue;
      addPair(pairAt(to, area - 1), f64x2.mul(f64x2.splat(schurShare), v128.load(pairAt(from, area + 1))));
    }
    for (let i = 0; i < side; i++) {
      const diagonal = f64x2.abs(v128.load(pairAt(to, i * side + i)));
      v128.store(pairAt(floors, place * side + i), f64x2.mul(f64x2.splat(LEAST_PIVOT), diagonal));
    }
  }
}

/** Overwrites the lower triangle of a diagonal block with the inverse of its factor, and the rest with zeros. */
function invertPivot(side: i32, block: usize, floors: usize): void {
  for (let k = 0; k < side; k++) {
    const row = pairAt(block, k * side);
    const signed = v128.load(pairAt(row, k));
    const pivot = f64x2.pmax(k < side - 1 ? signed : f64x2.neg(signed), v128.load(pairAt(floors, k)));
    const scale = f64x2.div(f64x2.splat(1), f64x2.sqrt(pivot));
    v128.store(pairAt(row, k), f64x2.splat(1));
    for (let j = 0; j < side; j++) v128.store(pairAt(row, j), f64x2.mul(scale, v128.load(pairAt(row, j))));
    for (let i = k + 1; i < side; i++) {
      const below = pairAt(block, i * side);
      const factor = f64x2.neg(v128.load(pairAt(row, i)));
      v128.store(pairAt(below, k), f64x2.splat(0));
      for (let j = 0; j < side; j++) addPair(pairAt(below, j), f64x2.mul(factor, v128.load(pairAt(row, j))));
    }
    for (let j = k + 1; j < side; j++) v128.store(pairAt(row, j), f64x2.splat(0));
  }
}

/** out = left rightᵀ, or with `update`, out −= left Σ rightᵀ. */
function multiplyBlocks(side: i32, update: bool, left: usize, right: usize, out: usize): void {
  for (let i = 0; i < side; i++) {
    const row = pairAt(left, i * side);
    const a = update ? f64x2.neg(v128.load(row)) : v128.load(row);
    const b = update ? f64x2.neg(v128.load(row, 16)) : v128.load(row, 16);
    const c = update ? f64x2.neg(v128.load(row, 32)) : v128.load(row, 32);
    const last = v128.load(pairAt(row, side - 1));
    for (let j = 0; j < side; j++) {
      const product = inline.always(lineTimes(side, false, false, right, j, a, b, c, last));
      if (update) addPair(pairAt(out, i * side + j), product);
      else v128.store(pairAt(out, i * side + j), product);
    }
  }
}

function factorPatch(side: i32, factors: Factors, first: i32, end: i32, blocks: usize, floors: usize): void {
  const area = side * side;
  for (let column = first; column < end; column++) {
    const start = getInt(factors.starts, column);
    const stop = getInt(factors.starts, column + 1);
    const pivot = pairAt(blocks, start * area);
    const least = pairAt(floors, (column - first) * side);
    inline.always(invertPivot(side, pivot, least));
    for (let k = start + 1; k < stop; k++) {
      const block = pairAt(blocks, k * area);
      inline.always(multiplyBlocks(side, false, block, pivot, block));
    }
    for (let k = start + 1; k < stop; k++) {
      const right = pairAt(blocks, k * area);
      let target = getInt(factors.starts, first + getInt(factors.fill, k));
      for (let m = k; m < stop; m++) {
        target = findBlock(factors, target, getInt(factors.fill, m));
        const left = pairAt(blocks, m * area);
        const out = pairAt(blocks, target * area);
        inline.always(multiplyBlocks(side, true, left, right, out));
      }
    }
  }
  for (let k = getInt(factors.starts, first) * area; k < getInt(factors.starts, end) * area; k++)
    v128.store64_lane(factors.values + (usize(k) << 3), f32x4.demote_f64x2_zero(v128.load(pairAt(blocks, k))), 0);
}

/**
 * Factors each patch. Its leading block is scaled by `leading`, and its last takes `schurShare` of what the Schur
 * complement approximation adds.
 */
export function factorPaired(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  factors: Factors,
  patches: i32,
  leading: f64,
  schurShare: f64,
): void {
  const side = slab.side;
  const floors = pairAt(factors.scratch, thread * factors.scratchPairs);
  const stop = chunkStart(chunk + 1, chunks, patches);
  for (let patch = chunkStart(chunk, chunks, patches); patch < stop; patch++) {
    const first = getInt(slab.patchStarts, patch);
    const end = getInt(slab.patchStarts, patch + 1);
    // This may wrap round below zero, and does so again when a block's offset is added.
    const blocks = pairAt(floors, (end - first - getInt(factors.starts, first) * side) * side);
    readPatch(side, slab, factors, first, end, leading, schurShare, blocks, floors);
    if (side === 3) inline.always(factorPatch(3, factors, first, end, blocks, floors));
    else inline.always(factorPatch(4, factors, first, end, blocks, floors));
  }
}

/** Solves a patch in place. `work` has each node's pairs at its place. */
export function solvePatch(side: i32, factors: Factors, first: i32, end: i32, work: usize): void {
  const starts = factors.starts;
  const fill = factors.fill;
  const values = factors.values;
  const bytes = usize(8 * side * side);
  for (let column = first; column < end; column++) {
    const own = pairAt(work, (column - first) * side);
    const stop = getInt(starts, column + 1);
    let k = getInt(starts, column);
    let block = values + usize(k) * bytes;
    const a0 = v128.load(own);
    const b0 = v128.load(own, 16);
    const c0 = v128.load(own, 32);
    const last0 = v128.load(own + 16 * (side - 1));
    // From here on the node holds −Σ G⁻¹ times the load.
    const a = f64x2.neg(inline.always(lineTimes(side, true, false, block, 0, a0, b0, c0, last0)));
    const b = f64x2.neg(inline.always(lineTimes(side, true, false, block, 1, a0, b0, c0, last0)));
    const c = side === 4 ? f64x2.neg(inline.always(lineTimes(side, true, false, block, 2, a0, b0, c0, last0))) : a;
    const last = inline.always(lineTimes(side, true, false, block, side - 1, a0, b0, c0, last0));
    v128.store(own, a);
    v128.store(own, b, 16);
    if (side === 4) v128.store(own, c, 32);
    v128.store(own + 16 * (side - 1), last);
    for (k++, block += bytes; k < stop; k++, block += bytes) {
      const to = pairAt(work, getInt(fill, k) * side);
      addPair(to, inline.always(lineTimes(side, true, false, block, 0, a, b, c, last)));
      addPair(to + 16, inline.always(lineTimes(side, true, false, block, 1, a, b, c, last)));
      addPair(to + 32, inline.always(lineTimes(side, true, false, block, 2, a, b, c, last)));
      if (side === 4) addPair(to + 48, inline.always(lineTimes(side, true, false, block, 3, a, b, c, last)));
    }
  }
  for (let column = end - 1; column >= first; column--) {
    const own = pairAt(work, (column - first) * side);
    const start = getInt(starts, column);
    let sumA = v128.load(own);
    let sumB = v128.load(own, 16);
    let sumC = v128.load(own, 32);
    let sumLast = f64x2.neg(v128.load(own + 16 * (side - 1)));
    let block = values + usize(getInt(starts, column + 1) - 1) * bytes;
    for (let k = getInt(starts, column + 1) - 1; k > start; k--, block -= bytes) {
      const from = pairAt(work, getInt(fill, k) * side);
      const a = v128.load(from);
      const b = v128.load(from, 16);
      const c = v128.load(from, 32);
      const last = v128.load(from + 16 * (side - 1));
      sumA = f64x2.add(sumA, inline.always(lineTimes(side, true, true, block, 0, a, b, c, last)));
      sumB = f64x2.add(sumB, inline.always(lineTimes(side, true, true, block, 1, a, b, c, last)));
      if (side === 4) sumC = f64x2.add(sumC, inline.always(lineTimes(side, true, true, block, 2, a, b, c, last)));
      sumLast = f64x2.add(sumLast, inline.always(lineTimes(side, true, true, block, side - 1, a, b, c, last)));
    }
    sumA = f64x2.neg(sumA);
    sumB = f64x2.neg(sumB);
    sumC = f64x2.neg(sumC);
    v128.store(own, inline.always(lineTimes(side, true, true, block, 0, sumA, sumB, sumC, sumLast)));
    v128.store(own, inline.always(lineTimes(side, true, true, block, 1, sumA, sumB, sumC, sumLast)), 16);
    v128.store(own, inline.always(lineTimes(side, true, true, block, 2, sumA, sumB, sumC, sumLast)), 32);
    if (side === 4)
      v128.store(own, inline.always(lineTimes(side, true, true, block, 3, sumA, sumB, sumC, sumLast)), 48);
  }
}

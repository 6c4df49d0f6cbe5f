import { addProduct, doubleAt, getInt, pairAt, swapped } from "../common";
import { addPair } from "./blocks";
import { schurApproximationOf } from "./multiply";
import { blockBytes, enterStrip, leaveStrip, Slab } from "./slab";

/**
 * The slab's rows of A P, for a prolongation P of the last pairs. An entry has `side` pairs and a cross pair.
 * src/paired/relaxation.ts writes this record.
 */
@unmanaged
export class Image {
  starts: usize;
  indices: usize;
  values: usize;
}

/**
 * Adds a block, or its transpose, times row `node` of P to row `row` of the image A P, and of Ŝ P, where Ŝ is the Schur
 * complement approximation.
 */
function addBlock(
  side: i32,
  transposed: bool,
  block: usize,
  image: Image,
  row: i32,
  node: i32,
  starts: usize,
  indices: usize,
  weights: usize,
  schurImage: usize,
): void {
  const line = transposed ? pairAt(block, (side - 1) * side) : pairAt(block, side - 1);
  const step = usize(transposed ? 16 : 16 * side);
  const stored = v128.load(pairAt(block, side * side));
  const cross = transposed ? swapped(stored) : stored;
  const schur = inline.always(schurApproximationOf(side, block));
  const first = getInt(image.starts, row);
  const last = getInt(image.starts, row + 1) - 1;
  for (let k = getInt(starts, node); k < getInt(starts, node + 1); k++) {
    const weight = v128.load64_splat(doubleAt(weights, k));
    let at = first;
    while (at < last && getInt(image.indices, at) !== getInt(indices, k)) at++;
    const to = pairAt(image.values, at * (side + 1));
    addPair(to, f64x2.mul(weight, v128.load(line)));
    addPair(to + 16, f64x2.mul(weight, v128.load(line + step)));
    addPair(to + 32, f64x2.mul(weight, v128.load(line + 2 * step)));
    if (side === 4) addPair(to + 48, f64x2.mul(weight, v128.load(line + 3 * step)));
    addPair(to + 16 * side, f64x2.mul(weight, cross));
    const square = pairAt(schurImage, 2 * at);
    addPair(square, f64x2.mul(f64x2.neg(weight), v128.shuffle<f64>(schur, cross, 0, 3)));
    addPair(square + 16, f64x2.mul(f64x2.neg(weight), v128.shuffle<f64>(schur, cross, 2, 1)));
  }
}

function fillRow(
  side: i32,
  slab: Slab,
  image: Image,
  row: i32,
  starts: usize,
  indices: usize,
  weights: usize,
  schurImage: usize,
): void {
  const node = slab.first + row;
  const first = getInt(image.starts, row);
  const end = getInt(image.starts, row + 1);
  for (let k = first * (side + 1); k < end * (side + 1); k++) v128.store(pairAt(image.values, k), f64x2.splat(0));
  for (let k = 2 * first; k < 2 * end; k++) v128.store(pairAt(schurImage, k), f64x2.splat(0));
  for (let run = row; run < 3 * slab.rows; run += slab.rows) {
    for (let k = getInt(slab.starts, run); k < getInt(slab.starts, run + 1); k++) {
      const block = slab.values + usize(k) * blockBytes(side);
      const column = getInt(slab.indices, k);
      const other = column - slab.first;
      inline.always(addBlock(side, false, block, image, row, column, starts, indices, weights, schurImage));
      if (other !== row && u32(other) < u32(slab.rows))
        inline.always(addBlock(side, true, block, image, other, node, starts, indices, weights, schurImage));
    }
  }
}

/** Fills the image, and on the same pattern the 2 × 2 blocks of Ŝ P. `starts`, `indices` and `weights` are P's. */
export function fillImage(
  chunk: i32,
  _chunks: i32,
  slab: Slab,
  image: Image,
  starts: usize,
  indices: usize,
  weights: usize,
  schurImage: usize,
): void {
  const strip = enterStrip(slab, chunk);
  const end = getInt(slab.patchStarts, getInt(slab.stripStarts, strip + 1));
  for (let row = getInt(slab.patchStarts, getInt(slab.stripStarts, strip)); row < end; row++) {
    if (slab.side === 3) inline.always(fillRow(3, slab, image, row, starts, indices, weights, schurImage));
    else inline.always(fillRow(4, slab, image, row, starts, indices, weights, schurImage));
  }
  leaveStrip(slab, strip);
}

/** Sets a node's pairs to minus its row of the image times a coarse vector. */
export function setFromImage(side: i32, image: Image, row: i32, coarse: usize, leading: usize, last: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let sumLast = a;
  const end = getInt(image.starts, row + 1);
  for (let k = getInt(image.starts, row); k < end; k++) {
    const entry = pairAt(image.values, k * (side + 1));
    const value = f64x2.neg(v128.load(pairAt(coarse, getInt(image.indices, k))));
    a = addProduct(a, v128.load(entry), value);
    b = addProduct(b, v128.load(entry, 16), value);
    if (side === 4) c = addProduct(c, v128.load(entry, 32), value);
    const own = f64x2.mul(v128.load(entry + 16 * (side - 1)), value);
    sumLast = f64x2.add(sumLast, addProduct(own, v128.load(entry + 16 * side), swapped(value)));
  }
  v128.store(leading, a);
  v128.store(leading, b, 16);
  if (side === 4) v128.store(leading, c, 32);
  v128.store(last, sumLast);
}

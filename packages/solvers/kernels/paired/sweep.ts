import { getInt, pairAt, thread } from "../common";
import { Factors, solvePatch } from "./factor";
import { Image, setFromImage } from "./image";
import { addRun, finishRow } from "./multiply";
import { enterStrip, leaveStrip, Slab } from "./slab";

function differenceAt(b: usize, y: usize, offset: usize): v128 {
  return f64x2.sub(v128.load(b + offset), v128.load(y + offset));
}

function sweepStrip(
  side: i32,
  slab: Slab,
  factors: Factors,
  image: Image,
  strip: i32,
  coarse: usize,
  b: usize,
  x: usize,
  y: usize,
  withImage: bool,
): void {
  const work = pairAt(factors.scratch, thread * factors.scratchPairs);
  for (let patch = getInt(slab.stripStarts, strip); patch < getInt(slab.stripStarts, strip + 1); patch++) {
    const first = getInt(slab.patchStarts, patch);
    const end = getInt(slab.patchStarts, patch + 1);
    for (let row = first; row < end; row++) {
      const leading = pairAt(0, (slab.first + row) * (side - 1));
      const last = pairAt(slab.lastPairs, slab.first + row);
      const outLeading = y + leading;
      const outLast = y + last;
      inline.always(setFromImage(side, image, row, coarse, outLeading, outLast));
      inline.always(addRun(side, slab, row, 0, x, y));
      const to = pairAt(work, getInt(factors.places, row) * side);
      v128.store(to, differenceAt(b, y, leading));
      v128.store(to, differenceAt(b, y, leading + 16), 16);
      if (side === 4) v128.store(to, differenceAt(b, y, leading + 32), 32);
      v128.store(to + 16 * (side - 1), differenceAt(b, y, last));
    }
    inline.always(solvePatch(side, factors, first, end, work));
    for (let row = first; row < end; row++) {
      const from = pairAt(work, getInt(factors.places, row) * side);
      const leading = pairAt(x, (slab.first + row) * (side - 1));
      v128.store(leading, v128.load(from));
      v128.store(leading, v128.load(from, 16), 16);
      if (side === 4) v128.store(leading, v128.load(from, 32), 32);
      v128.store(pairAt(x + slab.lastPairs, slab.first + row), v128.load(from + 16 * (side - 1)));
      if (withImage) inline.always(finishRow(side, slab, row, x, y));
    }
  }
}

/**
 * One Gauss–Seidel sweep over the patches for A (x − P coarse) = b, from x = 0. While a patch's blocks are in cache
 * their transposes are applied too, so that `withImage` y becomes A (x − P coarse) at no further memory traffic.
 */
export function sweepPaired(
  chunk: i32,
  _chunks: i32,
  slab: Slab,
  factors: Factors,
  image: Image,
  coarse: usize,
  b: usize,
  x: usize,
  y: usize,
  withImage: bool,
): void {
  const strip = enterStrip(slab, chunk);
  if (slab.side === 3) inline.always(sweepStrip(3, slab, factors, image, strip, coarse, b, x, y, withImage));
  else inline.always(sweepStrip(4, slab, factors, image, strip, coarse, b, x, y, withImage));
  leaveStrip(slab, strip);
}

import { addDouble, addProduct, chunkStart, doubleAt, getDouble, getInt, setDouble, setInt, thread } from "./common";

// A patch's matrix L Lᵀ is kept as W = L⁻¹ in single precision, so that its inverse Wᵀ W stays positive definite
// and loses only the root of its condition number. Four rows at a time are stored as 4 × 4 tiles up to the diagonal.

/** Relative to its diagonal entry, the least pivot that is more than round-off. */
const LEAST_PIVOT: f64 = 1e-13;

/** Overwrites the lower triangle of `dense`, row by row, with W. Rows are `stride` apart, an even number. */
function invertFactor(dense: usize, size: i32, stride: i32, work: usize): void {
  for (let i = 0; i < size; i++) {
    const row = doubleAt(dense, i * stride);
    const diagonal = getDouble(row, i);
    // Row i of L is W times row i of the matrix, which is sparse.
    for (let k = 0; k < i; k++) setDouble(work, k, 0);
    for (let j = 0; j < i; j++) {
      const entry = getDouble(row, j);
      if (entry === 0) continue;
      for (let k = j; k < i; k++) addDouble(work, k, entry * getDouble(dense, k * stride + j));
    }
    let pivot = diagonal;
    for (let k = 0; k < i; k++) pivot -= getDouble(work, k) * getDouble(work, k);
    const scale = diagonal > 0 ? 1 / Math.sqrt(max(pivot, LEAST_PIVOT * diagonal)) : 0;
    for (let j = 0; j < stride; j += 2) v128.store(doubleAt(row, j), f64x2.splat(0));
    for (let k = 0; k < i; k++) {
      if (getDouble(work, k) === 0) continue;
      const factor = f64x2.splat(-scale * getDouble(work, k));
      const earlier = doubleAt(dense, k * stride);
      for (let j = 0; j <= k; j += 2) {
        const to = doubleAt(row, j);
        v128.store(to, addProduct(v128.load(to), factor, v128.load(doubleAt(earlier, j))));
      }
    }
    setDouble(row, i, scale);
  }
}

function storeTiles(dense: usize, stride: i32, out: usize): void {
  let to = out;
  for (let i = 0; i < stride; i += 4) {
    for (let j = 0; j <= i; j += 4) {
      for (let k = 0; k < 4; k++, to += 16) {
        const from = doubleAt(dense, (i + k) * stride + j);
        v128.store64_lane(to, f32x4.demote_f64x2_zero(v128.load(from)), 0);
        v128.store64_lane(to, f32x4.demote_f64x2_zero(v128.load(from, 16)), 0, 8);
      }
    }
  }
}

/** Factors each patch of a symmetric positive definite matrix. `marks` is zero and has `rows` entries a thread. */
export function factorPatches(
  chunk: i32,
  chunks: i32,
  patches: i32,
  patchStarts: usize,
  patchNodes: usize,
  tileStarts: usize,
  tiles: usize,
  block: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  values: usize,
  marks: usize,
  scratch: usize,
  scratchLength: i32,
): void {
  const local = marks + (usize(thread * rows) << 2);
  const dense = doubleAt(scratch, thread * scratchLength);
  const last = chunkStart(chunk + 1, chunks, patches);
  for (let patch = chunkStart(chunk, chunks, patches); patch < last; patch++) {
    const nodes = patchNodes + (usize(getInt(patchStarts, patch)) << 2);
    const count = getInt(patchStarts, patch + 1) - getInt(patchStarts, patch);
    const stride = (count * block + 3) & ~3;
    for (let k = 0; k < stride * stride; k += 2) v128.store(doubleAt(dense, k), f64x2.splat(0));
    for (let i = 0; i < count; i++) {
      const row = getInt(nodes, i);
      setInt(local, row, i + 1);
      const end = getInt(starts, row + 1);
      for (let k = getInt(starts, row); k < end; k++) {
        const j = getInt(local, getInt(indices, k)) - 1;
        if (j < 0) continue;
        for (let b = 0; b < block; b++) {
          for (let a = 0; a < block; a++) {
            setDouble(dense, (i * block + a) * stride + j * block + b, getDouble(values, (k * block + b) * block + a));
          }
        }
      }
    }
    for (let i = 0; i < count; i++) setInt(local, getInt(nodes, i), 0);
    invertFactor(dense, count * block, stride, doubleAt(dense, stride * stride));
    storeTiles(dense, stride, tiles + (usize(getInt(tileStarts, patch)) << 6));
  }
}

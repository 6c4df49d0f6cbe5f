import { addDouble, addProduct, chunkStart, doubleAt, getDouble, getInt, setDouble, setInt, thread } from "./common";

/** Counts the blocks in each row of A B. `marks` is zero and has `width` entries for each thread. */
export function countProduct(
  chunk: i32,
  chunks: i32,
  rows: i32,
  aStarts: usize,
  aIndices: usize,
  bStarts: usize,
  bIndices: usize,
  marks: usize,
  width: i32,
  counts: usize,
): void {
  const seen = marks + (usize(thread * width) << 2);
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    let count = 0;
    const aEnd = getInt(aStarts, row + 1);
    for (let a = getInt(aStarts, row); a < aEnd; a++) {
      const middle = getInt(aIndices, a);
      const bEnd = getInt(bStarts, middle + 1);
      for (let b = getInt(bStarts, middle); b < bEnd; b++) {
        const column = getInt(bIndices, b);
        count += i32(getInt(seen, column) !== row + 1);
        setInt(seen, column, row + 1);
      }
    }
    setInt(counts, row, count);
  }
}

export function addScaled(size: i32, scale: f64, block: usize, out: usize): void {
  let k = 0;
  for (; k + 1 < size; k += 2) {
    const to = doubleAt(out, k);
    v128.store(to, addProduct(v128.load(to), f64x2.splat(scale), v128.load(doubleAt(block, k))));
  }
  if (k < size) addDouble(out, k, scale * getDouble(block, k));
}

/** out += left right, for the 2 × 2 blocks that multigrid mostly meets. */
function addSquares(left: usize, right: usize, out: usize): void {
  const first = v128.load(left);
  const second = v128.load(left, 16);
  const upper = addProduct(f64x2.mul(first, v128.load64_splat(right)), second, v128.load64_splat(right, 8));
  const lower = addProduct(f64x2.mul(first, v128.load64_splat(right, 16)), second, v128.load64_splat(right, 24));
  v128.store(out, f64x2.add(v128.load(out), upper));
  v128.store(out, f64x2.add(v128.load(out, 16), lower), 16);
}

/** out += left right, for a 3 × 3 block and one column. */
function addColumn(left: usize, right: usize, out: usize): void {
  let upper = addProduct(v128.load(out), v128.load(left), v128.load64_splat(right));
  upper = addProduct(upper, v128.load(left, 24), v128.load64_splat(right, 8));
  v128.store(out, addProduct(upper, v128.load(left, 48), v128.load64_splat(right, 16)));
  const lower = load<f64>(left, 16) * load<f64>(right) + load<f64>(left, 40) * load<f64>(right, 8);
  store<f64>(out, load<f64>(out, 16) + lower + load<f64>(left, 64) * load<f64>(right, 16), 16);
}

/** out += left right, for blocks of height × inner and inner × width. */
export function addBlockProduct(height: i32, inner: i32, width: i32, left: usize, right: usize, out: usize): void {
  if (height === 2 && inner === 2 && width === 2) inline.always(addSquares(left, right, out));
  else if (height === 3 && inner === 3 && width === 3) {
    inline.always(addColumn(left, right, out));
    inline.always(addColumn(left, right + 24, out + 24));
    inline.always(addColumn(left, right + 48, out + 48));
  } else {
    for (let j = 0; j < width; j++) {
      for (let k = 0; k < inner; k++)
        addScaled(height, getDouble(right, j * inner + k), doubleAt(left, k * height), doubleAt(out, j * height));
    }
  }
}

/** Fills A B, for blocks of height × inner and inner × width. A block of size 1 stands for a multiple of I. */
export function fillProduct(
  chunk: i32,
  chunks: i32,
  rows: i32,
  aStarts: usize,
  aIndices: usize,
  aValues: usize,
  aSize: i32,
  bStarts: usize,
  bIndices: usize,
  bValues: usize,
  bSize: i32,
  height: i32,
  width: i32,
  marks: usize,
  columns: i32,
  starts: usize,
  indices: usize,
  values: usize,
): void {
  const placed = marks + (usize(thread * columns) << 2);
  const inner = aSize / height;
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const first = getInt(starts, row);
    let next = first;
    const aEnd = getInt(aStarts, row + 1);
    for (let a = getInt(aStarts, row); a < aEnd; a++) {
      const middle = getInt(aIndices, a);
      const left = doubleAt(aValues, a * aSize);
      const bEnd = getInt(bStarts, middle + 1);
      for (let b = getInt(bStarts, middle); b < bEnd; b++) {
        const column = getInt(bIndices, b);
        let position = getInt(placed, column) - 1;
        if (position < first || position >= next) {
          position = next++;
          setInt(placed, column, next);
          setInt(indices, position, column);
        }
        const right = doubleAt(bValues, b * bSize);
        const out = doubleAt(values, position * height * width);
        if (aSize * bSize === 1) store<f64>(out, load<f64>(out) + load<f64>(left) * load<f64>(right));
        else if (aSize === 1) inline.always(addScaled(bSize, load<f64>(left), right, out));
        else if (bSize === 1) inline.always(addScaled(aSize, load<f64>(right), left, out));
        else inline.always(addBlockProduct(height, inner, width, left, right, out));
      }
    }
  }
}

/** Writes the transpose, whose rows start at `cursors`. */
export function fillTranspose(
  _chunk: i32,
  _chunks: i32,
  rows: i32,
  height: i32,
  width: i32,
  starts: usize,
  indices: usize,
  values: usize,
  cursors: usize,
  outIndices: usize,
  outValues: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const end = getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      const column = getInt(indices, k);
      const position = getInt(cursors, column);
      setInt(cursors, column, position + 1);
      setInt(outIndices, position, row);
      const from = doubleAt(values, k * height * width);
      const to = doubleAt(outValues, position * height * width);
      for (let j = 0; j < width; j++) {
        for (let i = 0; i < height; i++) setDouble(to, i * width + j, getDouble(from, j * height + i));
      }
    }
  }
}

/** Writes the diagonal of a matrix of square blocks. */
export function readDiagonal(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  values: usize,
  out: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      if (getInt(indices, k) !== row) continue;
      for (let i = 0; i < size; i++) setDouble(out, row * size + i, getDouble(values, (k * size + i) * size + i));
    }
  }
}

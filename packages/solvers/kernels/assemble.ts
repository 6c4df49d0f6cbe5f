import { addDouble, addProduct, doubleAt, getDouble, getInt, setDouble, setInt, thread } from "./common";
import { findColumn } from "./pattern";

// A product is five integers: its slot in a block, its number of points, and where in `data` its weights, its
// left table and its right table start. See src/sparse/products.ts.
const PRODUCT_BYTES: usize = 20;

/** Adds Σ scales[t] × (row t of the tables) to one slot of the blocks at `positions`, four columns at a time. */
function addRows(count: i32, scales: usize, tables: usize, columns: i32, positions: usize, slot: usize): void {
  for (let j = 0; j < columns; j += 4) {
    let low = f64x2.splat(0);
    let high = f64x2.splat(0);
    for (let t = 0; t < count; t++) {
      const scale = v128.load64_splat(doubleAt(scales, t));
      const row = doubleAt(usize(getInt(tables, t)), j);
      low = addProduct(low, scale, v128.load(row));
      high = addProduct(high, scale, v128.load(row, 16));
    }
    addDouble(slot, getInt(positions, j), f64x2.extract_lane(low, 0));
    if (j + 1 < columns) addDouble(slot, getInt(positions, j + 1), f64x2.extract_lane(low, 1));
    if (j + 2 < columns) addDouble(slot, getInt(positions, j + 2), f64x2.extract_lane(high, 0));
    if (j + 3 < columns) addDouble(slot, getInt(positions, j + 3), f64x2.extract_lane(high, 1));
  }
}

/**
 * Adds the local matrices of some entities. Rows are dealt to the chunks, a power of two, in short runs; each entry
 * is thus summed in one order whatever their number.
 */
export function addProducts(
  chunk: i32,
  chunks: i32,
  entities: i32,
  rowNodes: usize,
  rows: i32,
  columnNodes: usize,
  columns: i32,
  products: usize,
  productCount: i32,
  factors: usize,
  data: usize,
  starts: usize,
  indices: usize,
  values: usize,
  blockSize: i32,
  scratch: usize,
  scratchLength: i32,
): void {
  const scales = doubleAt(scratch, 2 * scratchLength * thread);
  const tables = doubleAt(scales, scratchLength);
  const positions = tables + (usize(scratchLength) << 2);
  for (let entity = 0; entity < entities; entity++) {
    for (let i = 0; i < rows; i++) {
      const row = getInt(rowNodes, entity * rows + i);
      if (((row >> 6) & (chunks - 1)) !== chunk) continue;
      const first = getInt(starts, row);
      const last = getInt(starts, row + 1);
      for (let j = 0; j < columns; j++) {
        const position = inline.always(findColumn(indices, first, last, getInt(columnNodes, entity * columns + j)));
        if (position < 0) unreachable();
        setInt(positions, j, position * blockSize);
      }
      let count = 0;
      let previousRight: usize = 0;
      for (let k = 0; k < productCount; k++) {
        const product = products + k * PRODUCT_BYTES;
        const points = getInt(product, 1);
        const weights = doubleAt(data, getInt(product, 2));
        const right = doubleAt(data, getInt(product, 4));
        const factor = getDouble(factors, k);
        if (points === 0) {
          const scale = factor * getDouble(weights, entity);
          setDouble(scales, count, scale);
          setInt(tables, count, i32(doubleAt(right, i * columns)));
          count += i32(scale !== 0);
          previousRight = 0;
        } else {
          // Products with one right table share its rows.
          const shared = right === previousRight;
          if (shared) count -= points;
          const left = doubleAt(data, getInt(product, 3) + i);
          for (let q = 0; q < points; q++, count++) {
            const scale = factor * getDouble(weights, entity * points + q) * getDouble(left, q * rows);
            setDouble(scales, count, shared ? getDouble(scales, count) + scale : scale);
            setInt(tables, count, i32(doubleAt(right, q * columns)));
          }
          previousRight = right;
        }
        const slot = getInt(product, 0);
        if (count > 0 && (k + 1 === productCount || getInt(product + PRODUCT_BYTES, 0) !== slot)) {
          inline.always(addRows(count, scales, tables, columns, positions, doubleAt(values, slot)));
          count = 0;
          previousRight = 0;
        }
      }
    }
  }
}

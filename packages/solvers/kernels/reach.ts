// The strength of a block matrix's links. It costs more than a conductance matrix's, and holds on the distorted coarse spaces of DG.

import { addDouble, chunkStart, getDouble, getInt, setDouble, setInt, thread } from "./common";

// Arrays called `pulls` and `reach` have one number for each block and component.

/** The share of a row's strongest link that makes a link strong. */
const STRONG: f64 = 0.5;
/** A first step along a link below this share of the row's strongest is not followed. In wide rows that is most of them. */
const FAINT: f64 = 0.03;

/**
 * How hard each component of each block pulls, and each diagonal. Summing a block's row cancels any exchange between
 * the components, which says nothing about smoothness in space.
 */
export function measurePulls(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  values: usize,
  pulls: usize,
  diagonals: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      for (let i = 0; i < size; i++) {
        let sum: f64 = 0;
        for (let j = 0; j < size; j++) sum += getDouble(values, (k * size + j) * size + i);
        if (getInt(indices, k) === row) setDouble(diagonals, row * size + i, sum);
        else setDouble(pulls, k * size + i, -sum);
      }
    }
  }
}

/**
 * How far two Jacobi steps carry a value along each link that pulls, and each row's greatest such reach. The second
 * step cancels the false links that stretched quadrilaterals and hexahedra have across their long axis.
 */
export function measureReach(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  pulls: usize,
  diagonals: usize,
  marks: usize,
  reach: usize,
  greatest: usize,
): void {
  const entryOf = marks + (usize(thread * rows) << 2);
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const first = getInt(starts, row);
    const end = getInt(starts, row + 1);
    for (let k = first; k < end; k++) setInt(entryOf, getInt(indices, k), k + 1);
    for (let i = 0; i < size; i++) {
      let least: f64 = 0;
      for (let k = first; k < end; k++) least = max(least, FAINT * getDouble(pulls, k * size + i));
      for (let k = first; k < end; k++) {
        const middle = getInt(indices, k);
        const diagonal = getDouble(diagonals, middle * size + i);
        if (abs(getDouble(pulls, k * size + i)) <= least || !(diagonal > 0)) continue;
        const share = getDouble(pulls, k * size + i) / diagonal;
        const beyond = getInt(starts, middle + 1);
        for (let m = getInt(starts, middle); m < beyond; m++) {
          const entry = getInt(entryOf, getInt(indices, m)) - 1;
          if (entry >= first && entry < end) addDouble(reach, entry * size + i, share * getDouble(pulls, m * size + i));
        }
      }
      let most: f64 = 0;
      for (let k = first; k < end; k++) {
        const pull = getDouble(pulls, k * size + i);
        const value = pull > 0 ? 2 * pull + getDouble(reach, k * size + i) : 0;
        setDouble(reach, k * size + i, value);
        if (value > most) most = value;
      }
      setDouble(greatest, row * size + i, most);
    }
  }
}

/**
 * Each link's strength, as a byte: positive if it is strong for both of its nodes, negative if only for its row, else zero.
 * It must be so in every component.
 */
export function classifyByReach(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  indices: usize,
  reach: usize,
  greatest: usize,
  strengths: usize,
): void {
  const last = chunkStart(chunk + 1, chunks, rows);
  for (let row = chunkStart(chunk, chunks, rows); row < last; row++) {
    const end = getInt(starts, row + 1);
    for (let k = getInt(starts, row); k < end; k++) {
      let mutual: f64 = 1;
      let own = mutual;
      for (let i = 0; i < size; i++) {
        const value = getDouble(reach, k * size + i);
        const here = getDouble(greatest, row * size + i);
        const there = getDouble(greatest, getInt(indices, k) * size + i);
        const ofBoth = value > 0 && there > 0 ? value / Math.sqrt(here * there) : 0;
        const ofRow = value > 0 ? value / here : 0;
        if (ofBoth < mutual) mutual = ofBoth;
        if (ofRow < own) own = ofRow;
      }
      store<i8>(strengths + k, i32((mutual >= STRONG ? mutual : own >= STRONG ? -own : 0) * 127));
    }
  }
}

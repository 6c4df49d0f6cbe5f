import { getInt } from "../common";

// Every number of a paired matrix is a pair, one lane for each of its two systems. A block has side × side pairs by
// rows, then the cross pair, and the Schur pair, by which the Schur complement approximation differs from the last
// component's. A vector has side − 1 leading pairs for each node, then each node's last pair.

/** The rows of a paired matrix that one memory holds. src/paired/slab.ts writes this record. */
@unmanaged
export class Slab {
  side: i32;
  /** In bytes, where a vector's last pairs begin. */
  lastPairs: usize;
  first: i32;
  rows: i32;
  patchStarts: usize;
  /** For each row, when its patch is swept. */
  turns: usize;
  /** Each row has three runs of blocks, `rows` apart: to earlier patches, within its own, and to later slabs. */
  starts: usize;
  indices: usize;
  values: usize;
  /** The first patch of each strip. */
  stripStarts: usize;
  /** The strips in the order of the sweep. */
  order: usize;
  /** For each strip, 64 bits: the strips that must be done before it. */
  waits: usize;
  done: usize;
}

export function blockBytes(side: i32): usize {
  return usize(16 * (side * side + 2));
}

/** The run that holds a block, or -1 if only its transpose is stored. `row` counts from the slab's first. */
export function runOf(slab: Slab, row: i32, column: i32): i32 {
  const own = column - slab.first;
  if (u32(own) >= u32(slab.rows)) return own < 0 ? row : 2 * slab.rows + row;
  const later = getInt(slab.turns, own) - getInt(slab.turns, row);
  return later < 0 ? row : later === 0 && own <= row ? slab.rows + row : -1;
}

/** A chunk's strip, once the earlier strips that touch its nodes are done. Chunks are claimed in order. */
export function enterStrip(slab: Slab, chunk: i32): i32 {
  const strip = getInt(slab.order, chunk);
  // Bit by bit: built by Node 20's baseline compiler, a loop over the set bits alone lets a strip start too soon.
  for (let other = 0; other < 64; other++) {
    if (((getInt(slab.waits, 2 * strip + (other >> 5)) >> (other & 31)) & 1) === 0) continue;
    const flag = slab.done + (usize(other) << 2);
    for (let spin = 0; atomic.load<i32>(flag) === 0; spin++) if (spin > 200_000) atomic.wait<i32>(flag, 0, -1);
  }
  return strip;
}

export function leaveStrip(slab: Slab, strip: i32): void {
  const flag = slab.done + (usize(strip) << 2);
  atomic.store<i32>(flag, 1);
  atomic.notify(flag, -1);
}

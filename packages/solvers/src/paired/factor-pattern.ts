import type { Workspace } from "../runtime/workspace.ts";
import { countsToStarts } from "../sparse/pattern.ts";
import type { Slab } from "./slab.ts";

/** The most entries that any patch has in a list with these starts for its rows; without them, its most rows. */
function mostInPatch({ heap, patchStarts }: Slab, starts: Int32Array | null): number {
  return heap.run("mostInPatch", 1, patchStarts.length - 1, patchStarts, starts);
}

/** The order of each of a slab's patches, and where its factor has blocks. See kernels/paired/factor.ts. */
export class FactorPattern {
  readonly places: Int32Array;
  readonly starts: Int32Array;
  readonly fill: Int32Array;
  readonly enclosed: Uint8Array;
  /** What a thread needs to factor or solve any patch. */
  readonly scratchPairs: number;

  constructor({ threadCount }: Workspace, slab: Slab, enclosed?: Uint8Array) {
    const { heap, rows, side, patchStarts } = slab;
    this.enclosed = heap.uninitialized<Uint8Array>(Uint8Array, rows).fill(0);
    if (enclosed) this.enclosed.set(enclosed.subarray(slab.first, slab.first + rows));
    const largest = mostInPatch(slab, null);
    const length = largest * (Math.ceil(largest / 64) + 1) + 16;
    const scratch = heap.f64(length * threadCount);
    const order = (fill: Int32Array | null): void =>
      slab.run("orderPatches", 64 * rows, patchStarts.length - 1, this.places, this.starts, fill, scratch, length);
    this.places = heap.i32(rows);
    this.starts = heap.i32(rows + 1);
    order(null);
    this.fill = heap.i32(countsToStarts(heap, this.starts));
    order(this.fill);
    heap.free(scratch);
    this.scratchPairs = side * (largest + side * mostInPatch(slab, this.starts)) + 8;
  }
}

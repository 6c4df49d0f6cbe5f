import { type KernelArgument, written } from "../runtime/heap.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { Slab } from "./slab.ts";

/** The nodes of other slabs that a slab's blocks reach. */
function haloOf({ indices, first, rows }: Slab): Int32Array {
  const found = new Set<number>();
  for (let k = 0; k < indices.length; k++) if (indices[k] < first || indices[k] >= first + rows) found.add(indices[k]);
  return Int32Array.from(found);
}

/** Brings the three vectors b, x and y to a slab in a memory of its own. For a slab in the main one it does nothing. */
export class Exchange {
  private readonly slab: Slab;
  private readonly nodes: number;
  private readonly halo: Int32Array | undefined;
  /** As long as whole vectors, but only the pages of the slab's rows and its halo are ever mapped. */
  private readonly mirrors: Record<"b" | "x" | "y", Float64Array> | undefined;

  constructor(workspace: Workspace, slab: Slab, nodes: number) {
    this.slab = slab;
    this.nodes = nodes;
    if (slab.heap === workspace.main) return;
    const mirror = (): Float64Array => slab.heap.uninitialized(Float64Array, 2 * slab.side * nodes);
    this.halo = haloOf(slab);
    this.mirrors = { b: mirror(), x: mirror(), y: mirror() };
  }

  /** What a kernel takes for a vector. */
  argument(name: "b" | "x" | "y", vector: Float64Array): KernelArgument {
    return written(this.mirrors?.[name] ?? vector);
  }

  sendRows(name: "b" | "x", vector: Float64Array): void {
    if (this.mirrors) this.copyRows(vector, this.mirrors[name]);
  }

  receiveRows(name: "x" | "y", vector: Float64Array): void {
    if (this.mirrors) this.copyRows(this.mirrors[name], vector);
  }

  sendHalo(x: Float64Array): void {
    const { halo, mirrors } = this;
    if (!halo || !mirrors) return;
    const leading = 2 * (this.slab.side - 1);
    const last = leading * this.nodes;
    for (let k = 0; k < halo.length; k++) {
      const node = halo[k];
      for (let i = leading * node; i < leading * (node + 1); i++) mirrors.x[i] = x[i];
      for (let i = last + 2 * node; i < last + 2 * node + 2; i++) mirrors.x[i] = x[i];
    }
  }

  /** Completes the slab's rows of y = A x once all of x is known, and hands them over. */
  finishProduct(x: Float64Array, y: Float64Array): void {
    if (!this.mirrors) return;
    this.sendHalo(x);
    this.slab.run("addLaterSlabs", 4 * this.slab.rows, this.mirrors.x, this.mirrors.y);
    this.receiveRows("y", y);
  }

  private copyRows(from: Float64Array, to: Float64Array): void {
    const { side, first, rows } = this.slab;
    const leading = 2 * (side - 1);
    const last = leading * this.nodes + 2 * first;
    to.set(from.subarray(leading * first, leading * (first + rows)), leading * first);
    to.set(from.subarray(last, last + 2 * rows), last);
  }
}

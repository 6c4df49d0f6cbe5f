import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** y = a x + b y. A zero factor leaves its vector unread. */
export function combine(workspace: Workspace, a: number, x: Float64Array, b: number, y: Float64Array): void {
  if (a !== 0 && x.length < y.length) throw new RangeError("The vectors differ in length");
  workspace.main.run("combine", chunksFor(y.length), y.length, a, x, b, written(y));
}

import { type Block, type Box, boxWindow, checkBox } from "../box/box.ts";
import { recounted, UNCOUNTED } from "../ranks.ts";
import type { Mesh, Ranks } from "../types.ts";
import { bisectBlock, brickCount } from "./bisection.ts";
import { subMesh } from "./subset.ts";

function widened({ from, to }: Block, layers: number, divisions: readonly number[]): Block {
  return {
    from: from.map((start) => Math.max(0, start - layers)),
    to: to.map((end, axis) => Math.min(divisions[axis], end + layers)),
  };
}

/** Visits each brick that is in both blocks, with its index in `window` and in the whole box. */
function forEachBrick(
  block: Block,
  window: Block,
  divisions: readonly number[],
  visit: (local: number, global: number) => void,
): void {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const [offset, end] = [window.from[axis] ?? 0, window.to[axis] ?? 1];
    const [from, to] = [Math.max(offset, block.from[axis] ?? 0), Math.min(end, block.to[axis] ?? 1)];
    return { from, to, offset, size: end - offset, total: divisions[axis] ?? 1 };
  });
  for (let k = z.from; k < z.to; k++) {
    for (let j = y.from; j < y.to; j++) {
      const local = ((k - z.offset) * y.size + j - y.offset) * x.size - x.offset;
      for (let i = x.from; i < x.to; i++) visit(local + i, (k * y.total + j) * x.total + i);
    }
  }
}

/**
 * This rank's block of `boxMesh(box)` with two layers of ghosts, made without the rest. Refine it if need be, and then
 * call `trimPart`. If there are more ranks than bricks, the last ranks get no cells. Collective.
 */
export function boxPart(box: Box, ranks: Ranks): Mesh {
  checkBox(box);
  const { divisions } = box;
  const whole = { from: divisions.map(() => 0), to: divisions };
  const widths = box.lengths.map((length, axis) => length / divisions[axis]);
  const blocks = bisectBlock(whole, Math.min(ranks.size, brickCount(whole)), widths);
  const own = blocks.at(ranks.rank);
  const window = widened(own ?? whole, 2, divisions);
  const mesh = own ? boxWindow(box, window) : subMesh(boxWindow(box, window), new Int32Array(0));
  const { cellCount } = mesh;
  const perBrick = cellCount / brickCount(window);
  const [owners, origins] = [new Int32Array(cellCount), new Float64Array(cellCount)];
  for (const [rank, block] of blocks.entries()) {
    forEachBrick(block, window, divisions, (local, global) => {
      for (let cell = 0; cell < perBrick; cell++) {
        owners[local * perBrick + cell] = rank;
        origins[local * perBrick + cell] = global * perBrick + cell;
      }
    });
  }
  const rim = new Uint8Array(cellCount).fill(1);
  forEachBrick(widened(own ?? whole, 1, divisions), window, divisions, (local) => {
    rim.fill(0, local * perBrick, (local + 1) * perBrick);
  });
  const places = new Int32Array(cellCount);
  return recounted({ ...mesh, part: { ranks, owners, origins, places, rim, ...UNCOUNTED } });
}

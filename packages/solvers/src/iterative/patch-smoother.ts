import { type KernelArgument, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import type { Pattern } from "../sparse/pattern.ts";

/** Sets of block rows: patch `k` has `nodes[starts[k] .. starts[k + 1]]`. They may overlap. A row that is in none is left as it is. */
export interface Patches {
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
}

function singleNodes(count: number): Patches {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i <= count; i++) starts[i] = i;
  return { starts, nodes: starts.subarray(0, count) };
}

/** The patches that hold a node which passes a test. */
export function patchesWhere({ starts, nodes }: Patches, passes: (node: number) => boolean): Patches {
  const kept = { starts: new Int32Array(starts.length), nodes: new Int32Array(nodes.length) };
  let count = 0;
  for (let patch = 0; patch + 1 < starts.length; patch++) {
    const members = nodes.subarray(starts[patch], starts[patch + 1]);
    if (!members.some(passes)) continue;
    kept.nodes.set(members, kept.starts[count]);
    kept.starts[count + 1] = kept.starts[count++] + members.length;
  }
  return { starts: kept.starts.subarray(0, count + 1), nodes: kept.nodes.subarray(0, kept.starts[count]) };
}

/** Whether patches that do not overlap hold all of a matrix's blocks, so that solving them is exact. */
export function holdAll({ starts, nodes }: Patches, { rows, indices }: Pattern): boolean {
  let blocks = 0;
  for (let patch = 1; patch < starts.length; patch++) blocks += (starts[patch] - starts[patch - 1]) ** 2;
  return nodes.length === rows && blocks === indices.length;
}

/** Block Gauss–Seidel and Jacobi on patches of a symmetric positive definite matrix. */
export class PatchSmoother {
  /** Whether some node is in two patches, which rules out `jacobi`. */
  readonly overlapping: boolean;
  private readonly matrix: BlockMatrix;
  private readonly count: number;
  private readonly starts: Int32Array;
  private readonly nodes: Int32Array;
  private readonly tileStarts: Int32Array;
  private readonly tiles: Float32Array;
  private readonly largest: number;
  private readonly scratch: Float64Array;
  /** Patches are swept in strips; those of one colour touch none of each other's unknowns, so they run at once. */
  private readonly stripCount: number;
  private colours: Int32Array[] | undefined;

  constructor(matrix: BlockMatrix, { starts, nodes }: Patches = singleNodes(matrix.pattern.rows)) {
    const { heap, height, workspace } = matrix;
    this.matrix = matrix;
    this.count = starts.length - 1;
    this.starts = heap.copy(starts);
    this.nodes = heap.copy(nodes);
    const uses = new Uint8Array(matrix.pattern.rows);
    this.overlapping = nodes.some((node) => uses[node]++ > 0);
    const tileStarts = heap.i32(starts.length);
    let mostBands = 0;
    for (let patch = 0; patch < this.count; patch++) {
      const bands = ((starts[patch + 1] - starts[patch]) * height + 3) >> 2;
      if (bands === 0) throw new RangeError(`Patch ${patch} is empty`);
      tileStarts[patch + 1] = tileStarts[patch] + ((bands * (bands + 1)) >> 1);
      mostBands = Math.max(mostBands, bands);
    }
    this.tileStarts = tileStarts;
    this.tiles = heap.f32(16 * tileStarts[this.count]);
    this.largest = 4 * mostBands;
    this.scratch = heap.f64((2 * this.largest + 16) * workspace.threadCount);
    this.stripCount = chunksFor((matrix.values.length + this.tiles.length) / 2);
    this.refactor();
  }

  /** Takes up new values of the matrix. */
  refactor(): void {
    const { heap, height, workspace, pattern, values } = this.matrix;
    const marks = heap.i32(pattern.rows * workspace.threadCount);
    const length = this.largest * (this.largest + 1) + 16;
    const dense = heap.f64(length * workspace.threadCount);
    const matrix = [height, pattern.rows, pattern.starts, pattern.indices, values];
    heap.run("factorPatches", chunksFor(8 * this.tiles.length), ...this.patches(), ...matrix, marks, dense, length);
    heap.free(marks, dense);
  }

  /** x = scale × D⁻¹ (b − less), where D holds the patches' blocks. */
  jacobi(b: Float64Array, x: Float64Array, scale = 1, less?: Float64Array): void {
    if (this.overlapping) throw new RangeError("Jacobi needs patches that do not overlap");
    this.relax(this.stripCount, null, 1, [null, null, less ?? null], b, x, scale);
  }

  /** Improves x towards A⁻¹ b, patch by patch. A sweep forwards and one backwards make a symmetric operator. */
  sweep(b: Float64Array, x: Float64Array, direction: "forwards" | "backwards"): void {
    const { heap, pattern, values } = this.matrix;
    this.colours ??= this.colourStrips();
    const colours = direction === "forwards" ? this.colours : [...this.colours].reverse();
    const [load, result] = [b, x].map((v) => (heap.holds(v) ? v : heap.copy(v)));
    for (const strips of colours) {
      this.relax(
        strips.length,
        strips,
        direction === "forwards" ? 1 : -1,
        [pattern.starts, pattern.indices, values],
        load,
        result,
        1,
      );
    }
    if (load !== b) heap.free(load);
    if (result !== x) {
      x.set(result);
      heap.free(result);
    }
  }

  private patches(): KernelArgument[] {
    return [this.count, this.starts, this.nodes, this.tileStarts, this.tiles];
  }

  private relax(
    chunks: number,
    strips: Int32Array | null,
    step: number,
    matrix: KernelArgument[],
    b: Float64Array,
    x: Float64Array,
    scale: number,
  ): void {
    const { heap, height, workspace, rowCount } = this.matrix;
    if (b.length < rowCount || x.length < rowCount) throw new RangeError("A vector is shorter than the matrix");
    heap.run(
      "sweepPatches",
      chunks,
      ...[strips, this.stripCount, step, ...this.patches(), height, ...matrix],
      ...[b, written(x), scale, this.scratch, this.scratch.length / workspace.threadCount],
    );
  }

  private colourStrips(): Int32Array[] {
    const { stripCount: strips, count, starts, nodes } = this;
    const { heap, pattern } = this.matrix;
    const writers = heap.f64(pattern.rows);
    const conflicts = heap.i32(strips * strips);
    heap.run("markWriters", 1, strips, count, starts, nodes, writers);
    heap.run("findConflicts", strips, count, starts, nodes, pattern.starts, pattern.indices, writers, conflicts);
    const colours: number[][] = [];
    for (let strip = 0; strip < strips; strip++) {
      const clashes = (other: number): boolean =>
        conflicts[strip * strips + other] + conflicts[other * strips + strip] > 0;
      const free = colours.find((members) => !members.some(clashes));
      if (free) free.push(strip);
      else colours.push([strip]);
    }
    heap.free(writers, conflicts);
    return colours.map((members) => Int32Array.from(members));
  }
}

import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { BlockMatrix } from "./block-matrix.ts";
import { countsToStarts } from "./pattern.ts";

/** Aᵀ, as a new matrix in the same workspace. */
export function transpose(matrix: BlockMatrix): BlockMatrix {
  const { workspace, height, width, values } = matrix;
  const { rows, columns, starts, indices } = matrix.pattern;
  const { main } = workspace;
  const cursors = main.i32(columns + 1);
  main.run("countLinks", 1, indices, indices.length, 1, cursors);
  countsToStarts(main, cursors);
  const pattern = { rows: columns, columns: rows, starts: main.copy(cursors), indices: main.i32(indices.length) };
  const result = new BlockMatrix(workspace, pattern, width, height);
  const out = [cursors, result.pattern.indices, result.values];
  result.heap.run("fillTranspose", 1, rows, height, width, starts, indices, values, ...out);
  main.free(cursors);
  return result;
}

/** A B. The entries of a scalar matrix stand for multiples of the identity. Rows come out unsorted. */
export function multiplyMatrices(a: BlockMatrix, b: BlockMatrix): BlockMatrix {
  const { workspace } = a;
  const [aSize, bSize] = [a.height * a.width, b.height * b.width];
  if (a.pattern.columns !== b.pattern.rows || (aSize > 1 && bSize > 1 && a.width !== b.height)) {
    throw new RangeError("The matrices do not fit together");
  }
  const { rows } = a.pattern;
  const { columns } = b.pattern;
  const left = [a.pattern.starts, a.pattern.indices];
  const right = [b.pattern.starts, b.pattern.indices];
  const chunks = chunksFor((4 * a.pattern.indices.length * b.pattern.indices.length) / Math.max(1, b.pattern.rows));
  const { main } = workspace;
  const marks = main.i32(columns * workspace.threadCount);
  const starts = main.i32(rows + 1);
  main.run("countProduct", chunks, rows, ...left, ...right, marks, columns, written(starts));
  const pattern = { rows, columns, starts, indices: main.i32(countsToStarts(main, starts)) };
  const height = aSize > 1 ? a.height : b.height;
  const width = bSize > 1 ? b.width : a.width;
  const result = new BlockMatrix(workspace, pattern, height, width);
  result.heap.run(
    "fillProduct",
    chunks,
    ...[rows, ...left, a.values, aSize, ...right, b.values, bSize, height, width, marks.fill(0), columns],
    ...[result.pattern.starts, result.pattern.indices, result.values],
  );
  main.free(marks);
  return result;
}

/** R A P: the Galerkin coarse matrix of multigrid. */
export function tripleProduct(restriction: BlockMatrix, matrix: BlockMatrix, prolongation: BlockMatrix): BlockMatrix {
  const half = multiplyMatrices(restriction, matrix);
  const result = multiplyMatrices(half, prolongation);
  half.free({ pattern: true });
  return result;
}

import { fail, type Items, numberAt } from "./scanner.ts";

/** The cells of an Eclipse grid along x, y and z. */
export type GridSize = readonly [nx: number, ny: number, nz: number];

/** A block of a grid's cells: the first, from 0, and how many, along each axis. */
export interface Box {
  readonly first: readonly number[];
  readonly size: readonly number[];
}

export function product(size: readonly number[]): number {
  return size[0] * size[1] * size[2];
}

/** A cell's i, j and k, from 0. */
export function indicesOf(cell: number, [nx, ny]: GridSize): number[] {
  return [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
}

/** A cell as Eclipse names it. */
export function cellText(cell: number, grid: GridSize): string {
  const indices = indicesOf(cell, grid).map((index) => index + 1);
  return `(${indices.join(", ")})`;
}

/** The box of a record's six items. A limit that is left to default is the grid's. */
export function boxOf(record: Items | undefined, grid: GridSize): Box {
  if (!record) return { first: [0, 0, 0], size: grid };
  // `PERMX 0,5 /` would be a zero from i = 5 on.
  if (record.items.length === 1 || record.items.length > 6) {
    fail(record, `${record.keyword} needs six limits for a box. A comma separates items; write decimals with a point`);
  }
  const ranges = grid.map((cells, axis) => {
    const [low, high] = [numberAt(record, 2 * axis, 1), numberAt(record, 2 * axis + 1, cells)];
    if (Number.isInteger(low) && Number.isInteger(high) && low >= 1 && low <= high && high <= cells) return [low, high];
    return fail(
      record,
      `${record.keyword} has ${"ijk"[axis]} from ${low} to ${high}; the grid's runs from 1 to ${cells}`,
    );
  });
  return { first: ranges.map(([low]) => low - 1), size: ranges.map(([low, high]) => high - low + 1) };
}

export function firstCell({ first: [i, j, k] }: Box, [nx, ny]: GridSize): number {
  return i + nx * (j + ny * k);
}

/** Visits a box's cells, i fastest, with each one's index in the grid and in the box. */
export function forEachCell(box: Box, grid: GridSize, visit: (cell: number, index: number) => void): void {
  const [nx, ny] = grid;
  const start = firstCell(box, grid);
  for (let k = 0, index = 0; k < box.size[2]; k++) {
    for (let j = 0; j < box.size[1]; j++) {
      for (let i = 0; i < box.size[0]; i++) visit(start + i + nx * (j + ny * k), index++);
    }
  }
}

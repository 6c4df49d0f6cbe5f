import { holds, type ReferenceCell } from "./reference.ts";

/** Every list of `dim` whole numbers from 0 to `largest`, the first running fastest. */
export function gridIndices(dim: number, largest: number): number[][] {
  const side = largest + 1;
  return Array.from({ length: side ** dim }, (_, flat) =>
    Array.from({ length: dim }, (_, axis) => Math.floor(flat / side ** axis) % side),
  );
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** The whole-number points of the reference cell scaled by `order`: its vertices, then the rest with x fastest. */
export function latticeIndices(cell: ReferenceCell, order: number): number[][] {
  const inside = gridIndices(cell.dim, order).filter((index) => holds(cell, index, order));
  const isVertex = (index: number[]): boolean => index.every((step) => step === 0 || step === order);
  return [...inside.filter(isVertex), ...inside.filter((index) => !isVertex(index))];
}

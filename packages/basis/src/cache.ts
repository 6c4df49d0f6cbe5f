import { type ReferenceCell, referenceCell, type Shape } from "./reference.ts";

/** Remembers what `build` makes for each shape and whole number. `quantity` names the number in errors. */
export function cachedByShape<T>(
  quantity: string,
  build: (cell: ReferenceCell, degree: number) => T,
): (shape: Shape, degree: number) => T {
  const built = new Map<Shape, T[]>();
  return (shape: Shape, degree: number): T => {
    const known = built.get(shape)?.[degree];
    if (known) return known;
    if (!Number.isInteger(degree) || degree < 0) {
      throw new RangeError(`${quantity} must be a whole number, 0 or more, but it is ${degree}.`);
    }
    const list = built.get(shape) ?? [];
    list[degree] = build(referenceCell(shape), degree);
    built.set(shape, list);
    return list[degree];
  };
}

import { FormatError } from "../../errors.ts";
import { type GridSize, product } from "./box.ts";
import { fail, numberAt } from "./scanner.ts";
import type { Script } from "./script.ts";

export const MOST_VALUES = 100_000_000;

/** The size of the grid by DIMENS or SPECGRID, which must agree with each other and with `given`; or else `given`. */
export function sizeOf(script: Script, given?: GridSize): GridSize | undefined {
  let size = given;
  for (const keyword of ["DIMENS", "SPECGRID"]) {
    const record = script.keywords.get(keyword);
    if (!record) continue;
    const stated: GridSize = [numberAt(record, 0, 1), numberAt(record, 1, 1), numberAt(record, 2, 1)];
    const subject = `${keyword} gives a grid of ${stated.join(" × ")} cells`;
    if (!stated.every((cells) => Number.isInteger(cells) && cells > 0)) fail(record, `${subject}, which cannot be`);
    if (size && size.join() !== stated.join()) fail(record, `${subject}, not ${size.join(" × ")}`);
    size = stated;
  }
  if (size && product(size) > MOST_VALUES) {
    throw new FormatError(script.fileName, `the grid has ${product(size)} cells; the limit is ${MOST_VALUES}`);
  }
  return size;
}

import {
  type Coefficient,
  coefficient,
  type Expression,
  NOT_NEGATIVE,
  POSITIVE,
  ProblemError,
  required,
} from "@dualpore/fem";
import { type BlockShape, requireShape } from "./block-modes.ts";
import type { FlowProblem } from "./problem.ts";

/** A problem's blocks as expressions. */
export interface BlockRock {
  readonly shape: BlockShape;
  /** k/a², where a is half their size. */
  readonly transfer: Expression;
  /** The transfer coefficient of their coating, if they have one. */
  readonly coating: Expression | undefined;
}

/** How well blocks conduct, over the square of half their size. `path` leads to them. */
export function overSquaredRadius(conducting: Expression, size: Coefficient, path: readonly string[]): Expression {
  const width = required(coefficient(size), POSITIVE, [...path, "size"]);
  const range = { ...POSITIVE, complaint: () => "is too small or too large to compute with; check its units" };
  return required(conducting.times(4).over(width.times(width)), range, [...path, "size"]);
}

/** Throws a ProblemError for blocks in a network that conducts. */
export function blocksOf({ macro, micro, transfer }: FlowProblem): BlockRock | undefined {
  const path = ["micro", "blocks"];
  if (macro.blocks)
    throw new ProblemError(["macro", "blocks"], "the blocks lie between the fissures, and belong to micro");
  if (!micro.blocks) return undefined;
  if (micro.permeability !== 0)
    throw new ProblemError(
      ["micro", "permeability"],
      "must be 0 with blocks, as no water passes from one block to the next",
    );
  const { shape, size, permeability } = micro.blocks;
  requireShape(shape, path);
  return {
    shape,
    transfer: overSquaredRadius(required(coefficient(permeability), POSITIVE, [...path, "permeability"]), size, path),
    coating: transfer === Infinity ? undefined : required(coefficient(transfer), NOT_NEGATIVE, ["transfer"]),
  };
}

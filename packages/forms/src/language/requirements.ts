import type { Side } from "../assembly/side.ts";
import { formatPoint, ProblemError } from "../errors.ts";
import { type Expression, operation } from "./expression.ts";
import { scalarOf, type Tensor } from "./tensors.ts";

/** A condition on values, and how to word its failure. */
export interface Requirement {
  readonly holds: (value: number) => boolean;
  readonly complaint: (value: number) => string;
}

function shown(value: number): string {
  return Number.isNaN(value) ? "not a number" : String(Number(value.toPrecision(6)));
}

export const FINITE: Requirement = {
  holds: Number.isFinite,
  complaint: (value: number): string => `must be finite, but is ${shown(value)}`,
};
export const POSITIVE: Requirement = {
  holds: (value: number): boolean => value > 0 && value < Number.POSITIVE_INFINITY,
  complaint: (value: number): string => `must be positive and finite, but is ${shown(value)}`,
};
export const NOT_NEGATIVE: Requirement = {
  holds: (value: number): boolean => value >= 0 && value < Number.POSITIVE_INFINITY,
  complaint: (value: number): string => `must be zero or more, and finite, but is ${shown(value)}`,
};

/** The scalar `value`, after a check wherever it is evaluated. A failure is a ProblemError that names the point. */
export function required(value: Expression, { holds, complaint }: Requirement, path: readonly string[]): Expression {
  const checked = operation([value], (side: Side, tensor: Tensor): Tensor => {
    const scalar = scalarOf(tensor.entries[0]);
    const { factor, data } = scalar;
    if (!data && !holds(factor)) throw new ProblemError(path, complaint(factor));
    for (let i = 0; data && i < data.length; i++) {
      if (holds(factor * data[i])) continue;
      const place = formatPoint(side.placeOf(i, side.math.varies(scalar)));
      throw new ProblemError(path, `${complaint(factor * data[i])} at ${place}`);
    }
    return tensor;
  });
  return { ...checked, zero: value.zero && holds(0) };
}

import { formatPoint, ProblemError } from "../errors.ts";
import { Expression, isZero, OPAQUE, operation } from "./expression.ts";
import { scalarOf } from "./tensors.ts";

/** The range that values must lie in, and how to word its failure. */
export interface Requirement {
  readonly least: number;
  readonly most: number;
  readonly complaint: (value: number) => string;
}

function shown(value: number): string {
  return Number.isNaN(value) ? "not a number" : String(Number(value.toPrecision(6)));
}

/** Any number but an infinite one or NaN. */
export const FINITE: Requirement = {
  least: -Number.MAX_VALUE,
  most: Number.MAX_VALUE,
  complaint: (value) => `must be finite, but is ${shown(value)}`,
};
/** Finite and above zero. */
export const POSITIVE: Requirement = {
  least: Number.MIN_VALUE,
  most: Number.MAX_VALUE,
  complaint: (value) => `must be positive and finite, but is ${shown(value)}`,
};
/** Finite, and zero or more. */
export const NOT_NEGATIVE: Requirement = {
  least: 0,
  most: Number.MAX_VALUE,
  complaint: (value) => `must be zero or more, and finite, but is ${shown(value)}`,
};

/** The scalar `value`, after a check wherever it is evaluated. A failure is a ProblemError that names the point. */
export function required(
  value: Expression,
  { least, most, complaint }: Requirement,
  path: readonly string[],
): Expression {
  const holds = (x: number): boolean => x >= least && x <= most;
  const check = operation((side, tensor) => {
    const scalar = scalarOf(tensor.entries[0]);
    const { factor, data } = scalar;
    if (!data && !holds(factor)) throw new ProblemError(path, complaint(factor));
    const index = data ? side.math.scratch.firstOutside(factor, data, least, most) : -1;
    if (!data || index < 0) return tensor;
    const place = formatPoint(side.placeOf(index, side.math.varies(scalar)));
    throw new ProblemError(path, `${complaint(factor * data[index])} at ${place}`);
  });
  return new Expression(
    {
      ...check,
      ...OPAQUE,
      variation: (_, [change]) => change,
      infer: ([x]) => ({
        zero: isZero(x) && holds(0),
        constant: holds(x.traits.constant ?? Number.NaN) ? x.traits.constant : undefined,
      }),
    },
    [value],
  );
}

/** `value`, once some checks, such as those of `required`, have been evaluated at the same points. */
export function after(checks: readonly Expression[], value: Expression): Expression {
  return new Expression({ ...operation((_, first) => first), ...OPAQUE, variation: (_, [change]) => change }, [
    value,
    ...checks,
  ]);
}

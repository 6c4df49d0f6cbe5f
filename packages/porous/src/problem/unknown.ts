import type { Coefficient, Expression, Term } from "@dualpore/fem";
import { placeholder } from "@dualpore/fem/internal";

/** What a process says of an unknown of its own. */
export interface UnknownOptions {
  /** Its key in a solution's `scalars` or `fields`. */
  readonly name: string;
  /** One number, such as the level of a lake; or a function in the space of p₁, which needs the direct solver. */
  readonly kind: "scalar" | "field";
  /** Whether it is the pressure of some water, whose balance its test function multiplies. The budget then includes that water. */
  readonly isPressure?: boolean;
  /**
   * Its value at t = 0, and where Newton's method starts. For a scalar it may be terms in the networks' pressures, which are
   * summed. Default: its value in the steady state from which the networks start.
   */
  readonly initial?: Coefficient | readonly Term[];
}

/** An unknown that a process brings. The terms that hold its `test` function are its equation. */
export interface Unknown extends UnknownOptions {
  readonly value: Expression;
  readonly test: Expression;
}

/** A new unknown, for a process to list and to write its terms in. */
export function unknown(options: UnknownOptions): Unknown {
  if (options.kind !== "scalar" && options.kind !== "field")
    throw new RangeError(`The kind of the unknown "${options.name}" must be scalar or field, not ${options.kind}`);
  return { ...options, value: placeholder("trial"), test: placeholder("test") };
}

import type { Coefficient, Expression } from "@dualpore/fem";
import { Remembered } from "@dualpore/fem/internal";

/** A process's data, of which those that are functions of position are worked out once, until `forget`. */
export class Samples {
  private readonly remembered = new Remembered();

  /** `read` is `coefficient` or `boundaryValue`. */
  of(source: Coefficient, read: (source: Coefficient) => Expression): Expression {
    return typeof source === "number" || source instanceof Float64Array
      ? read(source)
      : this.remembered.of(read(source));
  }

  forget(): void {
    this.remembered.forget();
  }
}

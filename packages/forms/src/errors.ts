/** A problem that is ill-posed as stated. */
export class ProblemError extends Error {
  override readonly name = "ProblemError";
  /** The keys that lead to the cause, such as `["macro", "permeability"]`. */
  readonly path: readonly string[];

  constructor(path: readonly string[], message: string) {
    super(message);
    this.path = path;
  }
}

/** A point as users would write it, for messages. */
export function formatPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (value) => Number(value.toPrecision(9))).join(", ")})`;
}

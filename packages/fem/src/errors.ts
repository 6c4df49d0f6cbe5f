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

/** The ProblemErrors that some checks throw. `run` is given a function that makes one check, and says if it passed. */
export function collectErrors(run: (passes: (check: () => unknown) => boolean) => void): ProblemError[] {
  const errors: ProblemError[] = [];
  run((check) => {
    try {
      check();
      return true;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      errors.push(error);
      return false;
    }
  });
  return errors;
}

/** PETSc cannot be used here, or one of its calls has failed. */
export class PetscError extends Error {
  override readonly name = "PetscError";
  /** `missing`: no library could be loaded. `unfit`: it is of the wrong kind. Else a call has returned an error code. */
  readonly reason: "missing" | "unfit" | "memory" | "call";

  constructor(reason: PetscError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

/** Thrown by a collective call on the ranks that are sound, once another has failed. */
export class RankFailure extends Error {
  override readonly name = "RankFailure";
}

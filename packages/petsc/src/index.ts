export { PetscError, RankFailure } from "./errors.ts";
export { type Petsc, startPetsc } from "./session.ts";
export type { KrylovOutcome, KrylovSolver, MatrixRows, SystemShare } from "./solver.ts";
export type { Message, World } from "./world.ts";

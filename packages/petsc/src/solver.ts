import type { LinearOperator } from "@dualpore/solvers";
import { CONSTANTS } from "./declarations.ts";
import { PetscError } from "./errors.ts";
import type { Library } from "./library.ts";
import type { Options } from "./options.ts";
import type { World } from "./world.ts";

/** A rank's rows of a matrix. Row `i` has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface MatrixRows {
  readonly starts: Int32Array;
  /** Global numbers, ascending in each row. Rank 0's unknowns come first, then rank 1's. */
  readonly columns: Int32Array | Float64Array;
  readonly values: Float64Array;
}

/** A rank's share of a square system, and how to solve it unless PETSc's options say otherwise. */
export interface SystemShare {
  /** The number of this rank's rows, which may be 0. */
  readonly size: number;
  /** Called if the preconditioner is one of PETSc's. */
  rows(): MatrixRows;
  /** Called instead if `pc_type` is `shell`. The operators take and give this rank's part of a vector. */
  shell?(): { readonly operator: LinearOperator; readonly preconditioner: LinearOperator };
  readonly symmetric?: boolean;
  /** Unknowns that belong together, for multigrid. Default: 1. */
  readonly blockSize?: number;
  /** The sizes of consecutive parts of this rank's rows, by name, for `pc_type fieldsplit`. */
  readonly splits?: Readonly<Record<string, number>>;
  /** Put before the names of this solver's options, such as `coarse_`. */
  readonly prefix?: string;
  /** Options without dash or prefix, such as `{ ksp_type: "cg" }`. The user's own take precedence. */
  readonly defaults?: Readonly<Record<string, string>>;
}

/** How a solve ended. */
export interface KrylovOutcome {
  readonly iterations: number;
  /** PETSc's name for a breakdown. Running out of iterations is none. */
  readonly breakdown?: string;
}

/** What a solver needs from the running library. */
export interface Context {
  readonly library: Library;
  readonly world: World;
  readonly options: Options;
  readonly comm: bigint;
  readonly released: Set<KrylovSolver>;
}

const { PETSC_DETERMINE } = CONSTANTS;

/** One of PETSc's Krylov solvers, set up for one matrix. */
export class KrylovSolver {
  /** The method and the preconditioner as PETSc names them, such as `gmres` and `hypre`, or `mumps`. */
  readonly method: string;
  readonly preconditioner: string;
  /** What `ksp_rtol` and `ksp_max_it` came to. */
  readonly tolerance: number;
  readonly maxIterations: number;
  private readonly context: Context;
  private readonly size: number;
  private readonly ksp: bigint;
  private readonly matrix: bigint;
  private readonly vectors: bigint[];
  /** The absolute tolerance and the factor that counts as divergence. */
  private readonly bounds: number[];
  private readonly callbacks: bigint[] = [];
  private readonly views = new Map<bigint, Float64Array>();

  /** @internal Within `World.collectively`, and with the defaults in place. */
  constructor(context: Context, share: SystemShare, source: MatrixRows | ReturnType<Required<SystemShare>["shell"]>) {
    const { library, comm } = context;
    this.context = context;
    this.size = share.size;
    this.vectors = [0, 1].map((): bigint => library.create("VecCreateMPI", comm, share.size, PETSC_DETERMINE));
    this.matrix = "operator" in source ? this.shellMatrix(source.operator) : this.sparseMatrix(source, share);
    if (share.symmetric) library.call("MatSetOption", this.matrix, CONSTANTS.MAT_SYMMETRIC, 1);
    const ksp = library.create("KSPCreate", comm);
    this.ksp = ksp;
    if (share.prefix) library.call("KSPSetOptionsPrefix", ksp, share.prefix);
    library.call("KSPSetOperators", ksp, this.matrix, this.matrix);
    library.call("KSPSetFromOptions", ksp);
    const pc = library.create("KSPGetPC", ksp);
    const type = library.text("PCGetType", pc);
    if ("operator" in source) library.call("PCShellSetApply", pc, this.wrap(source.preconditioner));
    if (type === "fieldsplit") this.split(pc, share.splits ?? {});
    library.call("KSPSetUp", ksp);
    this.method = library.text("KSPGetType", ksp);
    this.preconditioner = type === "lu" || type === "cholesky" ? library.text("PCFactorGetMatSolverType", pc) : type;
    const reals = [0, 1, 2].map((): Float64Array => new Float64Array(1));
    const maxIterations = library.integer("KSPGetTolerances", ksp, ...reals);
    const [tolerance, ...bounds] = reals.map(([value]: Float64Array): number => value);
    // PETSc does not read these for `preonly`, but a caller that refines the solution still needs them.
    const given = (name: string): number => Number(context.options.get(`${share.prefix ?? ""}${name}`));
    this.tolerance = given("ksp_rtol") || tolerance;
    this.maxIterations = given("ksp_max_it") || maxIterations;
    this.bounds = bounds;
  }

  /** Overwrites `x` with the solution for `b`, starting from zero. Collective. */
  solve(
    b: Float64Array,
    x: Float64Array,
    tolerance = this.tolerance,
    maxIterations = this.maxIterations,
  ): KrylovOutcome {
    const { library, world } = this.context;
    const { ksp, vectors } = this;
    if (b.length !== this.size || x.length !== this.size) {
      throw new RangeError(`This rank has ${this.size} rows, but the vectors have ${b.length} and ${x.length}`);
    }
    return world.collectively((): KrylovOutcome => {
      this.access(vectors[0], "", (load: Float64Array): void => load.set(b));
      library.call("KSPSetTolerances", ksp, tolerance, ...this.bounds, maxIterations);
      library.call("KSPSolve", ksp, ...vectors);
      this.access(vectors[1], "Read", (solution: Float64Array): void => x.set(solution));
      const iterations = library.integer("KSPGetIterationNumber", ksp);
      const reason = library.integer("KSPGetConvergedReason", ksp);
      if (reason > 0 || reason === CONSTANTS.KSP_DIVERGED_ITS) return { iterations };
      return { iterations, breakdown: library.text("KSPGetConvergedReasonString", ksp) };
    });
  }

  /** Lets PETSc's objects go when the next solver is made. It does not wait for other ranks, so it suits a `finally`. */
  release(): void {
    this.context.released.add(this);
  }

  /** @internal */
  destroy(): void {
    const { library, world } = this.context;
    world.collectively((): void => {
      library.destroy("KSPDestroy", this.ksp);
      library.destroy("MatDestroy", this.matrix);
      for (const vector of this.vectors) library.destroy("VecDestroy", vector);
    });
    for (const callback of this.callbacks) library.koffi.unregister(callback);
  }

  /** Lends a vector's own memory. */
  private access(vector: bigint, mode: "" | "Read", use: (entries: Float64Array) => void): void {
    const { library } = this.context;
    const address = library.create(`VecGetArray${mode}`, vector);
    let view = this.views.get(address);
    if (!view) {
      view = this.size === 0 ? new Float64Array(0) : new Float64Array(library.koffi.view(address, 8 * this.size));
      this.views.set(address, view);
    }
    use(view);
    library.call(`VecRestoreArray${mode}`, vector, BigUint64Array.of(address));
  }

  private wrap(operator: LinearOperator): bigint {
    const callback = this.context.library.callback("OnApply", (_: unknown, from: bigint, to: bigint): number => {
      this.access(from, "Read", (x: Float64Array): void =>
        this.access(to, "", (y: Float64Array): void => operator.apply(x, y)),
      );
      return 0;
    });
    this.callbacks.push(callback);
    return callback;
  }

  private shellMatrix(operator: LinearOperator): bigint {
    const { library, comm } = this.context;
    const matrix = library.create("MatCreateShell", comm, this.size, this.size, PETSC_DETERMINE, PETSC_DETERMINE, null);
    library.call("MatShellSetOperation", matrix, CONSTANTS.MATOP_MULT, this.wrap(operator));
    return matrix;
  }

  private sparseMatrix({ starts, columns, values }: MatrixRows, { size, blockSize = 1 }: SystemShare): bigint {
    const { library, comm, world } = this.context;
    const matrix = library.create("MatCreate", comm);
    library.call("MatSetSizes", matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE);
    library.call("MatSetBlockSize", matrix, blockSize);
    library.call("MatSetType", matrix, "aij");
    const fill = world.size === 1 ? "MatSeqAIJSetPreallocationCSR" : "MatMPIAIJSetPreallocationCSR";
    library.call(fill, matrix, library.integers(starts), library.integers(columns), values);
    return matrix;
  }

  private split(pc: bigint, splits: Readonly<Record<string, number>>): void {
    const { library, comm } = this.context;
    const start = new BigUint64Array(1);
    library.call("VecGetOwnershipRange", this.vectors[0], start, null);
    let first = Number(start[0]);
    for (const [name, count] of Object.entries(splits)) {
      const rows = library.create("ISCreateStride", comm, count, first, 1);
      library.call("PCFieldSplitSetIS", pc, name, rows);
      library.destroy("ISDestroy", rows);
      first += count;
    }
  }
}

export function createSolver(context: Context, share: SystemShare): KrylovSolver {
  const { library, world, options } = context;
  const { prefix = "", defaults = {} } = share;
  for (const solver of context.released) solver.destroy();
  context.released.clear();
  const total = world.gather(share.size).reduce((sum: number, size: number): number => sum + size);
  if (library.integerBytes === 4 && total >= 2 ** 31) {
    throw new PetscError("unfit", `${total} unknowns need a PETSc that is built --with-64-bit-indices`);
  }
  const isShell = (options.get(`${prefix}pc_type`) ?? defaults.pc_type) === "shell";
  const source = isShell && share.shell ? share.shell() : share.rows();
  return world.collectively(
    (): KrylovSolver =>
      options.withDefaults(prefix, defaults, (): KrylovSolver => new KrylovSolver(context, share, source)),
  );
}

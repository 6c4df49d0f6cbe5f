import { CONSTANTS } from "./declarations.ts";
import { PetscError } from "./errors.ts";
import { Library, loadKoffi } from "./library.ts";
import { Options } from "./options.ts";
import { createSolver, type KrylovSolver, type SystemShare } from "./solver.ts";
import { World } from "./world.ts";

/** A running PETSc. */
export interface Petsc {
  /** Such as `3.18.5`. */
  readonly version: string;
  readonly integerBits: number;
  readonly world: World;
  /** Whether PETSc was built with a package, such as `hypre` or `mumps`. */
  has(name: string): boolean;
  /** The value that the user has given an option, named without its dash. */
  option(name: string): string | undefined;
  /** Collective. */
  createSolver(share: SystemShare): KrylovSolver;
  /** The options, without their dashes, that nothing has asked for yet. They may be misspelt. */
  unusedOptions(): string[];
  /** Ends PETSc and MPI. Collective, and due before the process exits. */
  finish(): void;
}

const OLDEST = [3, 15];

let started = false;

/** Reads what kind of PETSc this is from the library itself. None of these calls needs it to be running. */
function identify(library: Library): string {
  const parts = [0, 1, 2].map((): Int32Array => new Int32Array(2));
  library.call("PetscGetVersionNumber", ...parts, null);
  const [major, minor, patch] = parts.map(([low]: Int32Array): number => low);
  const version = `${major}.${minor}.${patch}`;
  if (major !== OLDEST[0] || minor < OLDEST[1]) {
    throw new PetscError("unfit", `PETSc ${version} was found, but ${OLDEST.join(".")} or a later 3.x is needed`);
  }
  library.integerBytes = library.integer("PetscDataTypeGetSize", CONSTANTS.PETSC_INT);
  return version;
}

function hasRealDoubles(library: Library): boolean {
  const type = new Int32Array(1);
  return library.integer("PetscDataTypeFromString", "scalar", type) !== 0 && type[0] === CONSTANTS.PETSC_DOUBLE;
}

/** Settings that MPI's libraries read as they load, unless the user has chosen otherwise. */
function fitMpiToNode(): void {
  const { env } = process;
  // Open MPI's handler prints a backtrace, which can deadlock after a fault in malloc and leave all ranks waiting.
  env.OMPI_MCA_opal_signal ??= "";
  // UCX tries out its memory hooks by growing the C heap by a page and shrinking it again. Now and then V8's code lies
  // just above the heap. The growth then fails unnoticed, and the shrinking takes a page that is in use.
  env.UCX_MEM_EVENTS ??= "no";
}

/** Options such as `-log_view` count only if they are there from the start, which the environment allows. */
function initialize(library: Library, options: string): void {
  const { env } = process;
  const earlier = env.PETSC_OPTIONS;
  // V8 needs SIGSEGV for WebAssembly's bounds checks.
  env.PETSC_OPTIONS = `-no_signal_handler ${earlier ?? ""} ${options}`;
  try {
    library.call("PetscInitializeNoArguments");
  } finally {
    if (earlier === undefined) delete env.PETSC_OPTIONS;
    else env.PETSC_OPTIONS = earlier;
  }
}

/** Later releases of PETSc list unused options as they end, which would repeat what `unusedOptions` has told. */
function finish(library: Library): void {
  const options = new Options(library);
  if (options.get("options_left") === undefined) options.set("options_left", "0");
  library.call("PetscFinalize");
}

/**
 * Loads the system's PETSc and starts it, with MPI, once in a process. `options` are as on PETSc's command line.
 * What PETSc prints goes to standard error.
 * @throws {PetscError} that says what to install, if there is no PETSc with real, double-precision scalars.
 */
export async function startPetsc(options = ""): Promise<Petsc> {
  const koffi = await loadKoffi();
  if (started) throw new PetscError("unfit", "MPI can be started only once in a process");
  fitMpiToNode();
  const library = new Library(koffi);
  const version = identify(library);
  library.captureErrors();
  started = true;
  initialize(library, options);
  if (!hasRealDoubles(library)) {
    finish(library);
    throw new PetscError("unfit", `this PETSc ${version} is not built with real, double-precision scalars`);
  }
  koffi.encode(library.variable("PETSC_STDOUT"), "void *", koffi.decode(library.variable("PETSC_STDERR"), "void *"));
  const comm = BigInt(koffi.decode(library.variable("PETSC_COMM_WORLD"), "uintptr_t"));
  const context = {
    library,
    comm,
    world: new World(library, comm),
    options: new Options(library),
    released: new Set<KrylovSolver>(),
  };
  return {
    version,
    integerBits: 8 * library.integerBytes,
    world: context.world,
    has: (name: string): boolean => library.integer("PetscHasExternalPackage", name) !== 0,
    option: (name: string): string | undefined => context.options.get(name),
    createSolver: (share: SystemShare): KrylovSolver => createSolver(context, share),
    unusedOptions: (): string[] => context.options.unused(),
    finish: (): void => finish(library),
  };
}

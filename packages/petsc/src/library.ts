import { existsSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import type * as Koffi from "koffi";
import { CALLBACKS, CONSTANTS, ENUMERATIONS, FUNCTIONS } from "./declarations.ts";
import { PetscError } from "./errors.ts";

type Ffi = typeof Koffi.default;
export type FunctionName = keyof typeof FUNCTIONS;
export type Argument = number | bigint | string | ArrayBufferView | null;

const HOW_TO_INSTALL =
  "On Debian or Ubuntu: apt-get install libpetsc-real-dev openmpi-bin. " +
  "For a build of your own, set PETSC_DIR and PETSC_ARCH, or DUALPORE_PETSC to the path of its libpetsc.so";

/** koffi runs C on a stack of its own, and Fortran packages such as MUMPS count on the system's usual size. */
const STACK_BYTES = 8 * 2 ** 20;

function firstLine(error: unknown): string {
  return String((error as Error).message).split("\n")[0];
}

export async function loadKoffi(): Promise<Ffi> {
  let koffi: Ffi;
  try {
    koffi = (await import("koffi")).default;
  } catch (error) {
    const cause = `PETSc is called through the optional package koffi, which did not load (${firstLine(error)})`;
    throw new PetscError("missing", `${cause}. Install it with: npm install koffi`);
  }
  try {
    koffi.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // The host program uses koffi too, and has fixed its settings.
  }
  return koffi;
}

/** A library that the user has chosen is never passed over for another. */
function candidates({ DUALPORE_PETSC, PETSC_DIR, PETSC_ARCH = "" }: NodeJS.ProcessEnv): string[] {
  const suffix = process.platform === "darwin" ? "dylib" : "so";
  if (DUALPORE_PETSC) return [DUALPORE_PETSC];
  const files = ["libpetsc_real", "libpetsc", "libpetsc64_real"].map((stem: string): string => `${stem}.${suffix}`);
  return PETSC_DIR ? files.map((file: string): string => join(PETSC_DIR, PETSC_ARCH, "lib", file)) : files;
}

/**
 * koffi unloads its libraries as Node ends, while Open MPI's hooks in `munmap` still lead into them. A second reference,
 * which is never given back, keeps them in place.
 */
function loadForGood(koffi: Ffi, file: string): Koffi.LibraryHandle {
  // Open MPI's plug-ins look for its symbols in the global scope.
  const handle = koffi.load(file, { global: true });
  handle.func("dlopen", "void *", ["const char *", "int"])(file, constants.dlopen.RTLD_LAZY);
  return handle;
}

/** How the loader says that a version or a symbol of C++'s standard library is lacking. */
const OLD_CXX = /(GLIBCXX|CXXABI)_[\d.]+' not found|undefined symbol: (_Z[A-Z]*St|__cxa_)/;

/** Node has loaded the system's C++ library before PETSc asks for its own, and a process can hold only one. */
function loadFailure(file: string, cause: string): string {
  const found = `PETSc was found at ${file}, but did not load (${cause})`;
  if (!OLD_CXX.test(cause)) return found;
  const beside = join(dirname(file), "libstdc++.so.6");
  const newer = existsSync(beside) ? beside : "/path/to/its/libstdc++.so.6";
  return `${found}. It needs a newer libstdc++ than the system's, which Node has loaded already. Start the run with LD_PRELOAD=${newer}`;
}

function loadPetsc(koffi: Ffi): Koffi.LibraryHandle {
  const files = candidates(process.env);
  const causes: string[] = [];
  for (const file of files) {
    try {
      return loadForGood(koffi, file);
    } catch (error) {
      causes.push(firstLine(error).replace(/^Failed to load shared library: /, ""));
    }
  }
  const found = files.findIndex((file: string, i: number): boolean => existsSync(file) || OLD_CXX.test(causes[i]));
  if (found >= 0) throw new PetscError("missing", loadFailure(files[found], causes[found]));
  throw new PetscError("missing", `PETSc was not found (${files[0]}: ${causes[0]}). ${HOW_TO_INSTALL}`);
}

/** The PETSc library and the MPI that it is linked with. Every call's error code is checked. */
export class Library {
  readonly koffi: Ffi;
  /** The size of a PetscInt. Calls that pass one by value must wait until it is known. */
  integerBytes = 0;
  private readonly handle: Koffi.LibraryHandle;
  private readonly bound = new Map<FunctionName, (...args: Argument[]) => number>();
  /** The first cause of the error code that is on its way up. */
  private cause: unknown;

  constructor(koffi: Ffi) {
    this.koffi = koffi;
    this.handle = loadPetsc(koffi);
  }

  call(name: FunctionName, ...args: Argument[]): void {
    const code = this.bind(name)(...args);
    if (code === 0) return;
    const { cause } = this;
    this.cause = undefined;
    if (cause instanceof Error) throw cause;
    if (code === CONSTANTS.PETSC_ERR_MEM && !name.startsWith("MPI_"))
      throw new PetscError("memory", `PETSc ran out of memory in ${name}`);
    throw new PetscError("call", `PETSc failed in ${name}: ${cause ?? `error code ${code}`}`);
  }

  /** Calls a function whose last parameter receives a handle or an address. */
  create(name: FunctionName, ...args: Argument[]): bigint {
    const result = new BigUint64Array(1);
    this.call(name, ...args, result);
    return result[0];
  }

  /** Calls a function whose last parameter receives an `int`, a PetscBool, or a PetscInt that fits an `int`. */
  integer(name: FunctionName, ...args: Argument[]): number {
    return Number(BigInt.asIntN(32, this.create(name, ...args)));
  }

  /** Calls a function whose last parameter receives a string. */
  text(name: FunctionName, ...args: Argument[]): string {
    const result = new BigUint64Array(1);
    this.call(name, ...args, result);
    return this.koffi.decode(result, "const char *") ?? "";
  }

  destroy(name: FunctionName, object: bigint): void {
    this.call(name, BigUint64Array.of(object));
  }

  /** Whole numbers as an array of PetscInt. */
  integers(values: Int32Array | Float64Array): Int32Array | BigInt64Array {
    if (this.integerBytes === 8) return BigInt64Array.from(values, BigInt);
    return values instanceof Int32Array ? values : new Int32Array(values);
  }

  /** The address of a global variable. */
  variable(name: string): bigint {
    return this.handle.symbol(name);
  }

  /** A function that PETSc can call. What it throws unwinds PETSc as an error code, and is thrown again by `call`. */
  callback<Args extends unknown[]>(kind: keyof typeof CALLBACKS, body: (...args: Args) => number): bigint {
    const guarded = (...args: Args): number => {
      try {
        return body(...args);
      } catch (error) {
        this.cause ??= error;
        return CONSTANTS.PETSC_ERR_USER;
      }
    };
    const { koffi } = this;
    return koffi.register(guarded, koffi.pointer(koffi.proto("int", this.parameters(CALLBACKS[kind]))));
  }

  /** Keeps PETSc's error messages for `call` to throw, in place of a traceback from every rank. */
  captureErrors(): void {
    const keep = (...[, , , , code, kind, message]: [...unknown[]]): number => {
      if (kind === CONSTANTS.PETSC_ERROR_INITIAL) this.cause ??= String(message).trim();
      return code as number;
    };
    this.call("PetscPushErrorHandler", this.callback("OnError", keep), null);
  }

  private bind(name: FunctionName): (...args: Argument[]) => number {
    let bound = this.bound.get(name);
    if (bound) return bound;
    try {
      bound = this.handle.func(name, "int", this.parameters(FUNCTIONS[name]));
    } catch (error) {
      throw new PetscError("unfit", `the library is not PETSc with MPI (${firstLine(error)}). ${HOW_TO_INSTALL}`);
    }
    this.bound.set(name, bound);
    return bound;
  }

  private parameters(list: string): string[] {
    return (list === "" ? [] : list.split(", ")).map((type: string): string => {
      if (type === "const char *" || type === "int" || type === "size_t") return type;
      if (type.endsWith("*")) return "void *";
      if (type === "PetscInt") return `int${8 * this.integerBytes}`;
      if (type === "PetscReal") return "double";
      // An enumeration or, in later releases, C's one-byte bool. An int of 0 or 1 passes for both.
      if (type === "PetscBool") return "int";
      return ENUMERATIONS.includes(type) ? "int" : "uintptr_t";
    });
  }
}

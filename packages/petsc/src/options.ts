import type { Library } from "./library.ts";

const LONGEST_VALUE = 256;
/** Options that mean the same to every Krylov method. */
const COMMON = ["ksp_rtol", "ksp_atol", "ksp_max_it"];

/** PETSc's options database. Names are given without their dash. */
export class Options {
  private readonly library: Library;

  constructor(library: Library) {
    this.library = library;
  }

  get(name: string): string | undefined {
    const value = Buffer.alloc(LONGEST_VALUE);
    const found = this.library.integer("PetscOptionsGetString", 0, null, `-${name}`, value, LONGEST_VALUE);
    return found ? value.toString("utf8", 0, value.indexOf(0)) : undefined;
  }

  set(name: string, value: string): void {
    this.library.call("PetscOptionsSetValue", 0, `-${name}`, value);
  }

  /**
   * Runs `work` with defaults for the options that the user has not set. But for tolerances, those that start with
   * `ksp_` or `pc_` belong to the default type, and are left out where the user has chosen another.
   */
  withDefaults<Result>(prefix: string, defaults: Readonly<Record<string, string>>, work: () => Result): Result {
    const applies = (name: string): boolean => {
      const type = `${name.split("_")[0]}_type`;
      const fits = COMMON.includes(name) || (this.get(prefix + type) ?? defaults[type]) === defaults[type];
      return fits && this.get(prefix + name) === undefined;
    };
    const names = Object.keys(defaults).filter(applies);
    for (const name of names) this.set(prefix + name, defaults[name]);
    try {
      return work();
    } finally {
      for (const name of names) this.library.call("PetscOptionsClearValue", 0, `-${prefix}${name}`);
    }
  }

  /** The options that nothing has asked for yet. */
  unused(): string[] {
    const { library } = this;
    const [count, names, values] = [0, 1, 2].map((): BigUint64Array => new BigUint64Array(1));
    library.call("PetscOptionsLeftGet", 0, count, names, values);
    const left: string[] = count[0] > 0 ? library.koffi.decode(names[0], "const char *", Number(count[0])) : [];
    library.call("PetscOptionsLeftRestore", 0, count, names, values);
    return left;
  }
}

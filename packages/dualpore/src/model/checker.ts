import { FormatError } from "@dualpore/io";
import { MeshError } from "@dualpore/mesh";
import type { CasePath, Fault } from "../case/issues.ts";
import { AXES, type Expression } from "../expression/graph.ts";
import { plural } from "../words.ts";

/** Gathers a case's faults and warnings while it is applied to a mesh, so that all are reported at once. */
export class Checker {
  readonly faults: Fault[] = [];
  readonly warnings: string[] = [];

  fail(path: CasePath, message: string, inKey = false): undefined {
    this.faults.push({ path, message, inKey });
    return undefined;
  }

  /** Runs a step that may refuse a file or a mesh, and blames the value at `path` if it does. */
  attempt<Result>(path: CasePath, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (error instanceof FormatError || error instanceof MeshError) return this.fail(path, error.message);
      throw error;
    }
  }

  /** Whether a list has one entry for each axis. */
  fits(list: readonly unknown[], dim: number, path: CasePath): boolean {
    if (list.length === dim) return true;
    const hint = list.length > dim ? ". Decimals take a point, not a comma" : "";
    this.fail(path, `has ${plural(list.length, "value")}, but the mesh is ${dim}D${hint}`);
    return false;
  }

  /** Whether an expression uses only the axes that the mesh has. */
  inSpace(expression: Expression, dim: number, path: CasePath): boolean {
    const stray = AXES.slice(dim).find((axis) => expression.variables.includes(axis));
    if (stray) this.fail(path, `uses ${stray}, but the mesh is ${dim}D, with only ${AXES.slice(0, dim).join(" and ")}`);
    return !stray;
  }
}

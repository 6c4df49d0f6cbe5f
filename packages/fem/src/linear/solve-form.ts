import type { NodalField } from "@dualpore/mesh";
import { Workspace, type WorkspaceOptions } from "@dualpore/solvers";
import { FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { lhs, rhs } from "../language/substitution.ts";
import type { Term } from "../language/terms.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import type { DirectSolution } from "./direct.ts";
import { type FormOptions, formSolver } from "./form-solver.ts";

/** An iterative solve takes at least this much memory for each unknown and axis. */
const LEAST_BYTES = 200;

/** What `solveForm` finds. */
export interface FormSolution extends DirectSolution {
  /** The solution, field by field. */
  readonly fields: readonly NodalField[];
}

/**
 * Assembles and solves `bilinear = linear`, or an equation `terms = 0`, by default with a sparse factorization. Constraints
 * index the vector that `new Unknowns(fields)` lays out.
 */
export function solveForm(
  fields: readonly Field[],
  form: { readonly bilinear: readonly Term[]; readonly linear: readonly Term[] } | readonly Term[],
  options: FormOptions & Pick<WorkspaceOptions, "threads"> = {},
): FormSolution {
  const { bilinear, linear } = "bilinear" in form ? form : { bilinear: lhs(form), linear: rhs(form) };
  const unknowns = new Unknowns(fields);
  const workspace = new Workspace({ threads: options.threads });
  if (options.solver === "iterative") workspace.expect(LEAST_BYTES * unknowns.size * unknowns.mesh.dim);
  try {
    const solver = formSolver(new FormMatrix(workspace, unknowns, bilinear), options);
    const found = solver.solve(assembleVector(unknowns, linear));
    return { ...found, fields: fields.map((field) => unknowns.extract(found.solution, field)) };
  } finally {
    workspace.dispose();
  }
}

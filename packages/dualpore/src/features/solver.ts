import type { FlowSolverOptions } from "@dualpore/porous";
import * as z from "zod/mini";
import type { Feature, Run } from "../core/feature.ts";
import * as v from "../input/values.ts";

export const SOLVER_KINDS = ["auto", "direct", "iterative", "petsc"] as const;

const schema = z.strictObject({
  kind: v.optional("Default: auto, which chooses by size.", z.enum(SOLVER_KINDS)),
  tolerance: v.optional(
    "The scaled residual at which iterations stop, relative to the load. Default: 1e-9, or 1e-8 with primal.",
    v.constant({ words: "between 0 and 1", holds: (value) => value > 0 && value < 1 }),
  ),
  maxIterations: v.optional(
    "The most iterations in one solve. Default: 1000.",
    v.constant(v.wholeNumbers(1, 1_000_000)),
  ),
  petscOptions: v.optional("For kind petsc: options as on PETSc's command line.", z.string()),
});

const keys = { solver: v.optional("The linear solver.", schema) };

export type SolverSpec = v.SpecOf<typeof keys>;

export function solverOptions({
  model: { spec, document },
  options,
}: Pick<Run<SolverSpec>, "model" | "options">): FlowSolverOptions {
  const { threads, memoryLimit, onProgress, cluster } = options;
  const { kind, tolerance, maxIterations } = spec.solver ?? {};
  const settings = { tolerance, maxIterations, threads, memoryLimit, onProgress, cluster };
  if (kind !== "petsc") return { ...settings, kind };
  if (cluster) return settings;
  throw document.error([{ path: ["solver", "kind"], message: "petsc needs the command line, or runCaseFile in Node" }]);
}

/** Warns of each of the case's PETSc options that no rank has used. Collective. */
function warnOfUnusedOptions({ model, options: { cluster }, warnings }: Run<SolverSpec>): undefined {
  if (!cluster) return;
  const given = (model.spec.solver?.petscOptions ?? "").split(/\s+/);
  const [first, ...others] = cluster.world.gather(cluster.unusedOptions());
  // PETSc reads these only as it ends.
  const late = /^(log_|options_|memory_view|malloc_|objects_dump|citations)/;
  for (const name of first) {
    if (given.includes(`-${name}`) && !late.test(name) && others.every((unused) => unused.includes(name))) {
      warnings.add(`PETSc did not use the option -${name}; it may be misspelt.`);
    }
  }
}

/** The flow's linear solver. */
export const solver = { keys, measure: warnOfUnusedOptions } satisfies Feature<SolverSpec>;

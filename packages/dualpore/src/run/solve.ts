import type { FieldName, FlowSolution } from "@dualpore/forms";
import type { Line } from "@dualpore/io";
import { fromAllRanks, type Mesh, type NodalField } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { type CasePath, pathText } from "../case/issues.ts";
import type { ParsedCase } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import { countCells, optionWarnings } from "../cluster/share.ts";
import { loadModel } from "../model/model.ts";
import { linesOf } from "../model/observations.ts";
import { lineFileNames } from "../output/names.ts";
import type { Breakthrough } from "./breakthrough.ts";
import { measureFlow } from "./measure.ts";
import { type SolveOptions, solveSteady } from "./steady.ts";
import type { Summary } from "./summary.ts";
import { solveTransient } from "./transient.ts";

/** What `solve` gives. */
export interface Result {
  /** The case file's name, if it was read from one. */
  readonly fileName: string | undefined;
  readonly summary: Summary;
  /** The mesh that the fields live on: in an adaptive run, the last; on a cluster, this rank's part. */
  readonly mesh: Mesh;
  /** With transport they are those at the end, and include c. */
  readonly fields: Readonly<Record<FieldName, NodalField> & { c?: NodalField }>;
  /** With transport. */
  readonly breakthrough?: Breakthrough;
  /** For the functions of `@dualpore/forms`. */
  readonly solution: FlowSolution;
  /** The case's lines. */
  readonly lines: ReadonlyMap<string, Line>;
}

function refuseNonFinite(value: unknown, path: CasePath): void {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new SolverError(
      "diverged",
      `${pathText(path)} came to ${value}: the case's numbers are too large or too small`,
    );
  }
  if (typeof value !== "object" || value === null) return;
  for (const [key, child] of Object.entries(value)) refuseNonFinite(child, [...path, key]);
}

/**
 * Solves a case, given as a plain object or by `parseCase`.
 * @throws {CaseError} for mistakes in the case or its files, all at once.
 * @throws {SolverError} if the solver does not converge or runs out of memory.
 */
export async function solve(input: Case | ParsedCase, options: SolveOptions = {}): Promise<Result> {
  const start = performance.now();
  options.onProgress?.({ stage: "mesh" });
  const loaded = await loadModel(input, options);
  const transient = loaded.transport && (await solveTransient(loaded, options));
  const { model, solution, errors, steps, seconds } = transient ?? solveSteady(loaded, options);
  const { spec, mesh, checker, document } = model;
  const measured = measureFlow(model, solution);
  const lines = linesOf(spec);
  const summary: Summary = {
    formatVersion: 1,
    ...(spec.title !== undefined && { title: String(spec.title) }),
    cells: countCells(mesh),
    unknowns: solution.unknowns,
    solver: solution.solver,
    seconds: { ...seconds, total: (transient?.earlierSeconds ?? 0) + (performance.now() - start) / 1000 },
    ...measured,
    ...(transient && {
      probes: measured.probes.map((probe, i) => ({ ...probe, c: transient.breakthrough.probes[i].at(-1) })),
      transport: transient.transport,
    }),
    ...(errors && { errors }),
    ...(steps && { adapt: steps }),
    ...(lines.size > 0 && { lines: lineFileNames(lines.keys()) }),
    warnings: [
      ...new Set([
        ...fromAllRanks(mesh, mesh.warnings).flat(),
        ...checker.warnings,
        ...(transient ?? solution).warnings,
        ...optionWarnings(spec, options.cluster),
      ]),
    ],
  };
  refuseNonFinite(summary, []);
  const { p1, p2, u1, u2 } = solution;
  const result = { fileName: document.fileName, summary, mesh, fields: { p1, p2, u1, u2 }, solution, lines };
  if (!transient) return result;
  return { ...result, fields: { ...result.fields, c: transient.c }, breakthrough: transient.breakthrough };
}

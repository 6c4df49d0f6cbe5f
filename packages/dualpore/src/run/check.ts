import type { Mesh } from "@dualpore/mesh";
import type { ParsedCase } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import { type LoadOptions, loadModel, problemFaults } from "../model/model.ts";

/** What `checkCase` gives for a sound case. */
export interface CheckResult {
  readonly mesh: Mesh;
  readonly warnings: readonly string[];
}

/**
 * Reads a case's files and finds all that is wrong with it, short of solving.
 * @throws {CaseError} with every mistake found.
 */
export async function checkCase(input: Case | ParsedCase, options: LoadOptions = {}): Promise<CheckResult> {
  const model = await loadModel(input, options);
  const { document, checker, mesh } = model;
  const faults = problemFaults(model);
  if (faults.length > 0) throw document.error(faults);
  return { mesh, warnings: [...mesh.warnings, ...checker.warnings] };
}

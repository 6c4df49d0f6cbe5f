import { fieldAt } from "@dualpore/mesh";
import { pressureAt, saturatedAt, waterTableAt } from "@dualpore/porous";
import type { Run } from "../../core/feature.ts";

/** What a probe in a section or a solid reads beside the fields. */
export function levelNames({ model, fields }: Run<object>): string[] {
  return model.problem.waterTable === true ? [1, 2].flatMap((k) => (fields[`h${k}`] ? `waterTable${k}` : [])) : [];
}

/** A head, a saturated thickness or the water table's height at a point, if the case has a water table. Collective. */
export function readWaterTable(run: Run<object>, name: string, at: readonly number[]): number[] | undefined {
  const { model, fields, solution } = run;
  const { mesh, problem } = model;
  const [, kind, k] = /^(h|saturated|waterTable)([12])$/.exec(name) ?? [];
  if (!kind || !problem.waterTable) return undefined;
  const headAt = (point: readonly number[]): number | undefined =>
    solution ? pressureAt(solution, k === "1" ? "macro" : "micro", point) : fieldAt(fields[`h${k}`], point)?.[0];
  const head = headAt(at);
  if (head === undefined) return undefined;
  if (problem.waterTable === true) return [kind === "h" ? head : waterTableAt(mesh, at, headAt)];
  return [saturatedAt(problem, at, head)[kind === "h" ? "head" : "thickness"]];
}

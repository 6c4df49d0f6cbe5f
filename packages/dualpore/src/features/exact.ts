import { errorNorms, ProblemError } from "@dualpore/fem";
import type { Table } from "@dualpore/plot";
import type { FieldName, FlowSolution } from "@dualpore/porous";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { FieldErrors, Summary } from "../core/types.ts";
import { derivative } from "../expression/derivative.ts";
import { bindExpression } from "../expression/evaluate.ts";
import { AXES, Expression } from "../expression/graph.ts";
import * as v from "../input/values.ts";
import { fieldNames } from "../model/form.ts";

const scalar = z.optional(v.expression(v.SPACE_AND_TIME));
const vector = z.optional(z.array(v.expression(v.SPACE_AND_TIME)));
const schema = z.strictObject({ p1: scalar, p2: scalar, h1: scalar, h2: scalar, u1: vector, u2: vector });
const keys = {
  exact: v.optional(
    "An exact solution: expressions for p1, p2, h1 or h2, and lists of them for u1 and u2. The summary then has errors.",
    schema,
  ),
};

export type ExactSpec = v.SpecOf<typeof keys>;

/** An adaptive run asks for its last solution's errors twice. */
const measured = new WeakMap<FlowSolution, FieldErrors>();

export function measureErrors({ model, solution, time }: Run<ExactSpec>): FieldErrors | undefined {
  const { spec, mesh, document } = model;
  if (!spec.exact || measured.has(solution)) return measured.get(solution);
  const errors: FieldErrors = {};
  for (const [field, name] of fieldNames(model) as [FieldName, keyof FieldErrors][]) {
    const exact = spec.exact[name];
    if (!exact) continue;
    const values = [exact].flat().map((part) => bindExpression(part, { time }));
    const gradient = Array.isArray(exact)
      ? undefined
      : AXES.slice(0, mesh.dim).map((axis) => bindExpression(derivative(exact, axis), { time }));
    try {
      errors[name] = errorNorms(solution[field], values, gradient);
    } catch (error) {
      throw error instanceof ProblemError ? document.error([{ path: ["exact", name], message: error.message }]) : error;
    }
  }
  measured.set(solution, errors);
  return errors;
}

function table({ errors = {} }: Summary): Table {
  const rows = Object.entries(errors).map(([name, { l2, h1 }]) => [name, l2, h1 ?? null]);
  return { columns: ["Error of", "L2", "H1 seminorm"], rows };
}

/** The fields' distance from an exact solution. */
export const exact = {
  keys,
  check(spec, { dim }, checker) {
    for (const [name, value] of Object.entries(spec.exact ?? {})) {
      const path = ["exact", name];
      if (value instanceof Expression) checker.inSpace(value, dim, path);
      else if (checker.fits(value, dim, path)) {
        for (const [axis, part] of value.entries()) checker.inSpace(part, dim, [...path, axis]);
      }
    }
  },
  measure: (run) => run.model.spec.exact && { errors: measureErrors(run) },
  table,
  report: ({ summary }) => [
    { place: 80, heading: "Errors against the exact solution", blocks: tableBlock(table(summary)) },
  ],
} satisfies Feature<ExactSpec>;

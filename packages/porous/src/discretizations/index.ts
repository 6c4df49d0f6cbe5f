import { flowForm } from "../model/form.ts";
import { buildModel, type FlowModel } from "../model/model.ts";
import { mediumOf } from "../problem/medium.ts";
import { completeMethod } from "../problem/method.ts";
import type { FlowMethod, FlowProblem, FlowSolution } from "../problem/problem.ts";
import { saturationOf } from "../water-table/saturation.ts";
import { mixed } from "./mixed/index.ts";
import { primal } from "./primal/index.ts";

const FAMILIES = { dg: mixed, cg: mixed, primal };

const models = new WeakMap<FlowMethod, FlowModel>();

/** A new model of a problem by a method. If it is `stepped`, what its processes store counts. Collective on a part. */
export function flowModel(problem: FlowProblem, given: FlowMethod, stepped = false): FlowModel {
  const family = given.family ?? (problem.waterTable && "primal");
  const method = { ...completeMethod(problem.mesh, { ...given, family }), form: given.form ?? flowForm };
  const medium = mediumOf(problem, saturationOf(problem, method));
  const model = buildModel(problem, method, medium, FAMILIES[method.family](problem, method, medium), stepped);
  models.set(method, model);
  return model;
}

/** The model that a solution solves. */
export function modelOf({ problem, method }: Pick<FlowSolution, "problem" | "method">): FlowModel {
  const made = models.get(method);
  return made?.problem === problem ? made : flowModel(problem, method);
}

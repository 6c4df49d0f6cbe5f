import { BlockExchange } from "../model/block-exchange.ts";
import type { Discretization } from "../model/discretization.ts";
import { flowForm } from "../model/form.ts";
import { buildModel, type FlowModel } from "../model/model.ts";
import { surfaceOf } from "../model/site.ts";
import { symbolsOf } from "../model/symbols.ts";
import { type Medium, mediumOf, requireNetworks } from "../problem/medium.ts";
import { completeMethod } from "../problem/method.ts";
import type { FlowMethod, FlowProblem, FlowSolution } from "../problem/problem.ts";
import { saturationOf } from "../water-table/saturation.ts";
import type { WellSetting } from "../wells/column.ts";
import { mixed } from "./mixed/index.ts";
import { primal } from "./primal/index.ts";

const FAMILIES = { dg: mixed, cg: mixed, primal };

const models = new WeakMap<FlowMethod, FlowModel>();

function discretized(problem: FlowProblem, given: FlowMethod): [Required<FlowMethod>, Medium, Discretization] {
  requireNetworks(problem);
  const family = given.family ?? (problem.waterTable && "primal");
  const method = { ...completeMethod(problem.mesh, { ...given, family }), form: given.form ?? flowForm };
  const medium = mediumOf(problem, saturationOf(problem, method));
  return [method, medium, FAMILIES[method.family](problem, method, medium)];
}

/** A new model of a problem by a method. If it is `stepped`, what its processes store counts. Collective on a part. */
export function flowModel(problem: FlowProblem, given: FlowMethod, stepped = false): FlowModel {
  const model = buildModel(problem, ...discretized(problem, given), stepped);
  models.set(model.method, model);
  return model;
}

/** What the wells of a problem's model would know of it, without the cost of that model. Collective on a part. */
export function wellSetting(problem: FlowProblem, given: FlowMethod): WellSetting {
  const [method, medium, discretization] = discretized(problem, given);
  const blocks = BlockExchange.of(problem, medium, discretization, false);
  const symbols = { ...symbolsOf(problem, method, medium, discretization, new Map()), ...blocks?.symbols };
  return surfaceOf(problem, symbols).setting;
}

/** The model that a solution solves. */
export function modelOf({ problem, method }: Pick<FlowSolution, "problem" | "method">): FlowModel {
  const made = models.get(method);
  return made?.problem === problem ? made : flowModel(problem, method);
}

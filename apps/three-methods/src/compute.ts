import { CELLS, div, integrateEach, known } from "@dualpore/fem";
import { cellField, type NodalField } from "@dualpore/mesh";
import { type FlowMethod, type FlowProblem, solveFlow } from "@dualpore/porous";
import {
  type ExactFlow,
  type FieldErrors,
  fieldErrors,
  LAYERED_SOLUTION,
  layeredProblem,
  smoothProblem,
  smoothSolution,
  unitBox,
} from "app-kit";
import { type Flow, solveRaviartThomas } from "./raviart-thomas.ts";

export type Method = "DG" | "CG" | "RT";
export const METHODS: readonly Method[] = ["DG", "CG", "RT"];

export interface Benchmark {
  problem(divisions: number): FlowProblem;
  readonly exact: readonly ExactFlow[];
  readonly penalties: FlowMethod;
}

export const SMOOTH: Benchmark = {
  problem: (divisions: number): FlowProblem => smoothProblem(unitBox(2, divisions)),
  exact: smoothSolution(2),
  penalties: { velocityPenalty: 10, pressurePenalty: 1 },
};

export const LAYERED: Benchmark = {
  problem: (divisions: number): FlowProblem => layeredProblem([divisions, divisions]),
  exact: LAYERED_SOLUTION,
  penalties: { velocityPenalty: 100, pressurePenalty: 100 },
};

export interface Run {
  readonly method: Method;
  readonly order: number;
  readonly flow: Flow;
  /** The processor's time to assemble and solve, which other programs disturb less than the clock's. */
  readonly seconds: number;
  readonly errors: FieldErrors;
  /** ∮ (u₁ + u₂)·n of each cell, and the largest size of it. */
  readonly net: NodalField;
  readonly imbalance: number;
}

export function run(
  { problem: build, exact, penalties }: Benchmark,
  method: Method,
  order: number,
  divisions: number,
): Run {
  const problem = build(divisions);
  const start = process.cpuUsage();
  const flow =
    method === "RT"
      ? solveRaviartThomas(problem, order)
      : solveFlow(problem, { ...penalties, family: method === "DG" ? "dg" : "cg", order }, { kind: "direct" });
  const { user, system } = process.cpuUsage(start);
  const [net] = integrateEach(problem.mesh, CELLS, [div(known(flow.u1)).plus(div(known(flow.u2)))]);
  return {
    method,
    order,
    flow,
    seconds: (user + system) / 1e6,
    errors: fieldErrors(flow, exact),
    net: cellField(problem.mesh, net),
    imbalance: net.reduce((most: number, value: number): number => Math.max(most, Math.abs(value)), 0),
  };
}

/** The order of convergence between the last two runs, of which the second has cells of half the size. */
export function rate(runs: readonly Run[], field: keyof FieldErrors): number {
  const [coarse, fine] = runs.slice(-2);
  return Math.log2(coarse.errors[field] / fine.errors[field]);
}

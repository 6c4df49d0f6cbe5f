// The numbers that people read from a flow: what each is judged against, and its derivative by the unknowns.

import { lagrangeBasis } from "@dualpore/basis";
import { assembleVector, type Field, lhs, replace, test, trial } from "@dualpore/fem";
import { rangeOverRanks, sumScalarRows } from "@dualpore/fem/internal";
import { cellShape, locatePoint } from "@dualpore/mesh";
import { blend } from "@dualpore/solvers/internal";
import { lineOf } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { outflowsOf } from "../model/outflows.ts";
import { flowBudget, grossFlows } from "../postprocess/budget.ts";
import { pressureAt } from "../postprocess/near-wells.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { Unknown } from "../problem/unknown.ts";
import type { FlowSolver } from "../solver/solve.ts";

export interface Answer {
  /** Where it stands in a solution's `wells`, its budget, or the list of probes. */
  readonly path: readonly (string | number)[];
  /** The size beside which its error is large or small. */
  readonly scale: number;
  /** An error that it has at every order. */
  readonly least?: number;
  valueIn(solution: FlowSolution): number;
  /** Adds a multiple of its derivative to a load of the richer problem. */
  addDerivative?(load: Float64Array, factor: number): void;
}

/** A flow counts as at least this share of all the inflow, and a drawdown as this share of the pressures' range. */
const LEAST = { flow: 1e-3, drawdown: 0.02 };
/** The share of its drawdown by which the near field of a well at a point is off, whatever the mesh. */
const NEAR_FIELD = 0.002;

function rowOf(model: FlowModel, scalar: Unknown): number {
  const { all, ofProcesses } = model.fields();
  return all.offsetOf(ofProcesses.get(scalar) as Field);
}

function pressureRange({ mesh, symbols }: FlowModel, { p1, p2 }: FlowSolution): number {
  let [low, high] = [Infinity, -Infinity];
  for (const { values } of symbols.hasMicro ? [p1, p2] : [p1]) {
    for (let i = 0; i < values.length; i++) [low, high] = [Math.min(low, values[i]), Math.max(high, values[i])];
  }
  [low, high] = rangeOverRanks(mesh, low, high);
  return high - low;
}

/** The total inflow, and each line of the budget. A line is judged against all that it moves, in and out. */
function flows(model: FlowModel, richer: FlowSolution): Answer[] {
  const inflow = flowBudget(richer).in;
  const lines = Array.from(
    grossFlows(richer),
    ([name, gross]): Answer => ({
      path: ["budget", "terms", name],
      scale: Math.max(gross, LEAST.flow * inflow),
      valueIn: (solution) => flowBudget(solution).terms[name] ?? 0,
      addDerivative(load, factor) {
        const fields = model.fields();
        const own = lhs(model.linearized.filter((term) => lineOf(term) === name));
        const transposed = fields.all.fields.map((field) => [trial(field), test(field)] as const);
        const outflows = assembleVector(fields.all, replace(fields.bind(outflowsOf(model, own)), transposed));
        blend(load, 1, load, -factor, sumScalarRows(fields.all, outflows));
      },
    }),
  );
  return [...lines, { path: ["budget", "in"], scale: inflow, valueIn: (solution) => flowBudget(solution).in }];
}

/** A well's pressure is judged against the drawdown that the wells cause there, which a regional flow does not enlarge. */
function wellPressures(solver: FlowSolver, richer: FlowSolution, range: number): Answer[] {
  const { model } = solver;
  const pressureOf = (name: string, { wells }: FlowSolution): number => wells?.[name].pressure ?? 0;
  const pumping = new Float64Array(model.fields().all.size);
  for (const { process, head } of model.wells) pumping[rowOf(model, head)] = richer.wells?.[process.name].rate ?? 0;
  const drawdowns = model.wells.length > 0 ? solver.responseTo(pumping) : pumping;
  return model.wells.map(({ process: { name }, head, disc }): Answer => {
    const row = rowOf(model, head);
    return {
      path: ["wells", name, "pressure"],
      scale: pumping[row] === 0 ? range : Math.max(Math.abs(drawdowns[row]), LEAST.drawdown * range),
      least: disc && NEAR_FIELD * Math.abs(drawdowns[row]),
      valueIn: (solution) => pressureOf(name, solution),
      addDerivative(load, factor) {
        load[row] += factor;
      },
    };
  });
}

function probePressures(model: FlowModel, probes: readonly (readonly number[])[], range: number): Answer[] {
  const { mesh } = model;
  const { all, pressures } = model.fields();
  return probes.flatMap((at, index) =>
    pressures.map(
      ({ field, component }, i): Answer => ({
        path: ["probes", index, `p${i + 1}`],
        scale: range,
        valueIn: (solution) => pressureAt(solution, NETWORKS[i], at) ?? 0,
        addDerivative(load, factor) {
          const found = locatePoint(mesh, at);
          if (!found) return;
          const { orders, cellNodes, cellOffsets } = field.space;
          const { values } = lagrangeBasis(cellShape(mesh, found.cell), orders[found.cell]).tabulate(found.reference);
          for (const [k, value] of values.entries())
            all.part(load, field)[cellNodes[cellOffsets[found.cell] + k] * field.components + component] +=
              factor * value;
        },
      }),
    ),
  );
}

/** The answers of a solver's latest solution. Collective on a part. */
export function answersOf(solver: FlowSolver, richer: FlowSolution, probes: readonly (readonly number[])[]): Answer[] {
  const { model } = solver;
  const range = pressureRange(model, richer);
  return [...wellPressures(solver, richer, range), ...flows(model, richer), ...probePressures(model, probes, range)];
}

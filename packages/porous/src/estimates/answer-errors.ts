// The error of an answer is its residual weighted by its adjoint. By duality that is what the answer gains in a richer space,
// so one solve there serves all answers, and an adjoint is needed only to say where the error arises.
// See docs/methods/estimates.md.

import { grad, integral, interpolate, known, scalarField } from "@dualpore/fem";
import { largestCell, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import { modelOf } from "../discretizations/index.ts";
import { flowAccuracy } from "../postprocess/accuracy.ts";
import type { FlowSolution, FlowSolverOptions } from "../problem/problem.ts";
import { FlowSolver } from "../solver/solve.ts";
import { type Answer, answersOf } from "./answers.ts";
import { cutCellErrors } from "./cut-cells.ts";
import { interpolatedInto, richerBytes, richerMethod } from "./richer.ts";

/** Options of `answerErrors`. */
export interface AnswerOptions extends Pick<FlowSolverOptions, "threads" | "cluster" | "memoryLimit"> {
  /** The points at which the pressures count as answers, beside those of the wells and the budget's flows. */
  readonly probes?: readonly (readonly number[])[];
  /** The relative error above which an answer steers `byCell`. Default: 0.05. */
  readonly tolerance?: number;
  /** Whether to give no estimate where it would take more than a second or two. Default: false. */
  readonly onlyIfQuick?: boolean;
}

/** How far the answers of a steady flow are likely to be from the exact ones. */
export interface AnswerErrors {
  /** The absolute error of a number that is read from the solution; or of each number in a list or a record. */
  of<Numbers>(read: (solution: FlowSolution) => Numbers): Numbers;
  /** That of each well's pressure. Unlike `of`, it counts the error of the near field of a well at a point. */
  readonly wells: Readonly<Record<string, number>>;
  /**
   * The answer with the largest relative error. Its path is such as `["wells", name, "pressure"]` or `["probes", 0, "p1"]`.
   * `["contacts"]` is the flow through cells within which the rock changes sharply, whose error `of` does not see.
   */
  readonly worst: { readonly path: readonly (string | number)[]; readonly relative: number };
  /** Whether even the richer problem is far from resolved, so that the errors may be larger than they are estimated to be. */
  readonly isUnresolved: boolean;
  /** In proportion to each cell's part of the errors that exceed the tolerance; if none does, of the flow's. */
  readonly byCell: Float64Array;
  /** The centre of the cell with the largest part. */
  readonly worstAt: readonly number[];
}

/**
 * One order more removes about half of the error that a corner or the tip of a line causes. It removes far less where even the
 * richer flow is `unresolved`, by its own estimate.
 */
const SAFETY = { least: 2, most: 5, unresolved: 2.5 };
/** It starts from the solution, and only the first digits of the difference count. */
const TOLERANCE = 1e-7;
/** A solution whose flow has so small an estimate is exact but for round-off. */
const EXACT = 1e-16;
/** The bytes of a richer problem that is solved in a second or two. The primal family does more work on each. */
const QUICK = { dg: 4e8, cg: 4e8, primal: 1.5e8 };
/** From this error on, contacts within cells put all the estimates in doubt. */
const UNSEEN = 0.05;
const ITERATING = { kind: "iterative", maxIterations: 300 } as const;

function distances<Numbers>(a: Numbers, b: Numbers, factor: number): Numbers {
  if (typeof a === "number") return (factor * Math.abs(a - Number(b ?? 0))) as Numbers;
  if (typeof a !== "object" || a === null) return a;
  const between = (key: string | number): unknown =>
    distances(a[key as keyof Numbers], b[key as keyof Numbers], factor);
  if (Array.isArray(a)) return a.map((_, i) => between(i)) as Numbers;
  return Object.fromEntries(Object.keys(a).map((key) => [key, between(key)])) as Numbers;
}

/**
 * Each cell's residual, weighted by what the solution's own elements cannot follow of the adjoint of some answers together.
 * The Jacobian stands for its transpose, which it is unless a process breaks the symmetry.
 */
function weightedResiduals(
  solution: FlowSolution,
  solver: FlowSolver,
  goals: readonly [Answer, number][],
): Float64Array {
  const { mesh, symbols, discretization } = modelOf(solution);
  const fields = solver.model.fields();
  const load = new Float64Array(fields.all.size);
  for (const [answer, weight] of goals) answer.addDerivative?.(load, weight);
  const adjoint = fields.extract(solver.responseTo(load));
  const energies = symbols.networks.map(({ K }, i) => {
    const name = i === 0 ? "p1" : "p2";
    const followed = interpolate(scalarField(discretization.spaceOf(name)), known(adjoint[name]));
    const slope = grad(known(adjoint[name])).minus(grad(known(followed)));
    return integral(solver.model.symbols.cells, slope.dot(K.times(slope)));
  });
  const [weights] = sharesOfCells(mesh, [energies]);
  return flowAccuracy(solution).byCell.map((gap, cell) => Math.sqrt(Math.abs(gap * weights[cell])));
}

function againstRicher(
  solution: FlowSolution,
  options: AnswerOptions & { tolerance: number },
): Omit<AnswerErrors, "worstAt"> {
  const { probes = [], tolerance, onlyIfQuick, threads, cluster, memoryLimit } = options;
  const { problem } = solution;
  const flow = flowAccuracy(solution);
  if (sumOverCells(problem.mesh, flow.byCell) < EXACT) {
    const worst = { path: ["budget", "in"], relative: 0 };
    return {
      byCell: flow.byCell,
      wells: {},
      worst,
      isUnresolved: false,
      of: (read) => distances(read(solution), read(solution), 0),
    };
  }
  // A problem that is too large to factor must not fall back on that for the sake of a quick estimate.
  const limits = onlyIfQuick && solution.solver.iterations > 0 ? ITERATING : {};
  const solver = new FlowSolver(problem, richerMethod(modelOf(solution)), {
    ...limits,
    tolerance: TOLERANCE,
    threads,
    cluster,
    memoryLimit,
  });
  try {
    const guess = interpolatedInto(solver.model, solution);
    const richer = solver.solve({ guess, defersVelocities: true, isHasty: onlyIfQuick });
    const doubt = flow.flow > 1 ? flowAccuracy(richer).flow / SAFETY.unresolved : 0;
    const factor = Math.max(SAFETY.least, SAFETY.most * Math.min(1, doubt));
    let worst: AnswerErrors["worst"] = { path: ["budget", "in"], relative: 0 };
    const wells: [string | number, number][] = [];
    const goals: [Answer, number][] = [];
    for (const answer of answersOf(solver, richer, probes)) {
      const { path, scale, least = 0 } = answer;
      const change = answer.valueIn(richer) - answer.valueIn(solution);
      const error = Math.max(factor * Math.abs(change), least);
      const relative = scale && error / scale;
      if (path[0] === "wells") wells.push([path[1], error]);
      if (relative > worst.relative) worst = { path, relative };
      // With the signs of their errors, the answers' adjoints do not cancel each other.
      if (relative > tolerance && answer.addDerivative) goals.push([answer, Math.sign(change) / scale]);
    }
    const weighted = goals.length > 0 ? weightedResiduals(solution, solver, goals) : undefined;
    const byCell = weighted && sumOverCells(problem.mesh, weighted) > 0 ? weighted : flow.byCell;
    const of: AnswerErrors["of"] = (read) => distances(read(solution), read(richer), factor);
    return { of, wells: Object.fromEntries(wells), worst, isUnresolved: doubt >= 1, byCell };
  } finally {
    solver.dispose();
  }
}

/**
 * Estimates the error of each answer of a steady flow, by solving its problem again one order higher. Throws a SolverError or a
 * ProblemError if that cannot be done. Collective on a part.
 */
export function answerErrors(solution: FlowSolution, options: AnswerOptions = {}): AnswerErrors | undefined {
  const { tolerance = 0.05, onlyIfQuick } = options;
  const { mesh } = solution.problem;
  if (onlyIfQuick && richerBytes(solution) > QUICK[solution.method.family]) return undefined;
  const errors = againstRicher(solution, { ...options, tolerance });
  const byCell = cutCellErrors(solution);
  const relative = sumOverCells(mesh, byCell);
  if (!(relative > errors.worst.relative)) return { ...errors, worstAt: largestCell(mesh, errors.byCell) };
  const isUnresolved = errors.isUnresolved || relative > UNSEEN;
  return {
    ...errors,
    worst: { path: ["contacts"], relative },
    isUnresolved,
    byCell,
    worstAt: largestCell(mesh, byCell),
  };
}

import { type Linearization, largestSize, type RowSums } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { applyDatum } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import { CLOSED, flowBudget, openShare, recordBudget } from "../postprocess/budget.ts";
import type { FlowSolution, FlowSolverOptions } from "../problem/problem.ts";
import { Chord } from "./chord.ts";
import { imbalanceOf } from "./imbalance.ts";
import type { FlowSystem, Solved } from "./system.ts";
import type { Tangent } from "./tangent.ts";

/** What one solve of a flow asks for. */
export interface Aims extends Pick<FlowSolverOptions, "tolerance" | "repeated" | "onProgress"> {
  /** The least flow that the budget's discrepancy is taken relative to. With Infinity the budget is not looked at. */
  readonly leastFlow: number;
  readonly reduction: number | undefined;
  /** Under a water table, whether the last solve's Jacobian may serve for a start. */
  readonly keepsJacobian?: boolean;
  solutionOf(x: Float64Array, solved: Solved): FlowSolution;
}

const MOST_CORRECTIONS = 6;
/** A tolerance that the user has loosened allows a discrepancy of this many times itself. */
const PER_TOLERANCE = 1000;
/** The errors of inflow and outflow may cancel, so the cells' imbalances count too, with this weight. */
const CELLS_WEIGHT = 1e-3;
/** Beside water that goes missing, the weight of water that is only in the wrong place. */
const MOVED_WEIGHT = 0.2;
/** The tolerance of the linear solves within a stage in time under a water table. */
const STEP_OF_CHORD = 1e-4;
/** Beside the pressure, a shift to the datum that changes nothing else. */
const NEGLIGIBLE_SHIFT = 1e-9;

/**
 * One solve of a flow, as Newton's method sees it. A linear solver's tolerance is relative to the load, which says nothing of
 * a trickle through a barrier, so a result stands only once its budget closes.
 */
export class FlowIteration implements Linearization {
  solution: FlowSolution | undefined;
  /** The greatest flow that a step's linearized equations have left out, as they do where a drain starts to run. */
  missed = 0;
  readonly warnings: string[] = [];
  readonly restrain: Linearization["restrain"];
  readonly measure: Linearization["measure"];
  private readonly chord: Chord | undefined;
  private solved: Solved | undefined;
  private iterations = 0;
  /** How open the budget was before each correction, and the gain that the next should bring. */
  private readonly opens: number[] = [];
  private gain: number | undefined;
  private isAtDatum = true;
  private leastOpen = Infinity;

  constructor(
    private readonly model: FlowModel,
    private readonly system: FlowSystem,
    private readonly tangent: Tangent | undefined,
    private readonly aims: Aims,
  ) {
    const chord = model.problem.waterTable && new Chord(model, system, aims.keepsJacobian ?? false);
    this.chord = chord;
    this.restrain = chord?.restrain.bind(chord);
    const isCompiled = chord || (model.storage && model.nonlinear?.latest.size === 0);
    this.measure = isCompiled ? this.residualAfterStep.bind(this) : undefined;
  }

  relocate(x: Float64Array): boolean {
    return !this.chord && (this.tangent?.moveTo(x) ?? false);
  }

  residual(x: Float64Array): Float64Array {
    return this.system.residual(x);
  }

  solve(x: Float64Array, isSettled: boolean): void {
    const { model, system, solved: last, gain } = this;
    this.gain = undefined;
    if (last && !isSettled) this.aims.onProgress?.({ stage: "assemble" });
    try {
      // In a correction, the pin of a floating piece holds its pressure where it is.
      const isCorrection = isSettled || (system.floating.length > 0 && model.nonlinear);
      const solved = this.chord
        ? this.stepBy(this.chord, x, gain)
        : isCorrection
          ? system.correct(x, { tolerance: gain })
          : system.solve(x, { reduction: this.aims.reduction });
      this.iterations += solved.iterations;
      this.solved = { ...solved, ...(isSettled && last && { name: last.name, residual: last.residual }) };
    } catch (error) {
      if (!(error instanceof SolverError) || gain === undefined) throw error;
    }
    if (system.floating.length === 0 || !this.feelsLevel) return;
    const { p1, p2 } = system.fields.extract(x);
    const size = maxOverRanks(model.mesh, largestSize(p1.values));
    this.isAtDatum = applyDatum(model, system.floating, [p1, p2]) <= NEGLIGIBLE_SHIFT * size;
    system.fields.insert(x, [p1.values, p2.values]);
  }

  accepts(x: Float64Array, norms: readonly number[]): boolean {
    const { model, system, aims, opens } = this;
    if (!this.isAtDatum || (this.chord && !this.balances(this.chord))) return false;
    const { unbalanced, balancing, ...report } = this.solved as Solved;
    const { ofPressures, all } = system.fields;
    const left = ofPressures.fields.reduce(
      (sum, field) => sum + (norms[all.fields.indexOf(field)] ?? 0),
      this.chord ? 0 : unbalanced,
    );
    // The linear solves of a stage are rough, and say less than what is left of its equations.
    const residual = this.chord && model.storage ? this.chord.imbalance.gross : report.residual;
    const solution = aims.solutionOf(x, {
      ...report,
      residual,
      iterations: this.iterations,
      unbalanced: left,
      balancing,
    });
    if (system.floating.length > 0 && !this.feelsLevel) applyDatum(model, system.floating, [solution.p1, solution.p2]);
    if (this.tangent) this.tangent.isExact = norms.every((norm) => norm === 0);
    this.solution = solution;
    if (aims.leastFlow === Infinity) return true;

    if (aims.repeated) recordBudget(solution, (line) => system.outflowOf(line, x));
    const budget = flowBudget(solution);
    const target = Math.max(CLOSED, PER_TOLERANCE * (aims.tolerance ?? 0));
    const discrepancy = openShare(budget, aims.leastFlow, balancing);
    const inCells = budget.discrepancy && (CELLS_WEIGHT * left) / Math.max(budget.in, budget.out, aims.leastFlow);
    const open = Math.max(discrepancy, inCells);
    // As a cell fills, each step gains only a factor of four.
    const mayGoOn = this.chord || opens.length < MOST_CORRECTIONS;
    if (open > target && open <= (opens.at(-1) ?? Infinity) / 2 && mayGoOn) {
      opens.push(open);
      this.gain = Math.max(1e-8, (0.1 * target) / open);
      return false;
    }
    if (discrepancy > target)
      this.warnings.push(
        "Round-off keeps the budget from closing, and the flow is off by about its discrepancy. That flow is tiny beside what these pressures would drive through the most permeable ground.",
      );
    return true;
  }

  private residualAfterStep(x: Float64Array): RowSums {
    const { chord, system } = this;
    const sums = chord?.residualAt(x) ?? system.beyondTangent(x);
    const { net, gross, flows } = chord?.imbalance ?? imbalanceOf(system.fields, sums);
    this.missed = Math.max(this.missed, flows * Math.max(Math.abs(net), MOVED_WEIGHT * gross));
    return sums;
  }

  private stepBy(chord: Chord, x: Float64Array, gain: number | undefined): Solved {
    const { system, tangent, aims } = this;
    chord.residualAt(x);
    chord.lagged = chord.lags;
    if (!chord.lags) {
      if (tangent?.moveTo(x)) chord.moved();
      system.assembleJacobian();
    }
    const residual = chord.aimAt(x);
    chord.moved();
    return system.correct(x, { tolerance: gain ?? (aims.reduction && STEP_OF_CHORD) }, residual);
  }

  /** Whether a stage in time loses no water, or no step can do better. */
  private balances(chord: Chord): boolean {
    const { net, gross } = chord.imbalance;
    const [open, before] = [Math.max(Math.abs(net), CELLS_WEIGHT * gross), this.leastOpen];
    if (!this.model.storage || open <= CLOSED / 4) return true;
    this.leastOpen = Math.min(open, before);
    if (open < before / 2) return false;
    chord.lags = false;
    // Where the heads cross the aquifer's top one after another, even a fresh Jacobian gains little at a time.
    return !chord.lagged && open > 0.9 * before;
  }

  /** Whether a shift of the networks' pressures may change anything else, so that it must be solved for again. */
  private get feelsLevel(): boolean {
    return this.model.nonlinear !== undefined || this.model.unknowns.length > 0;
  }
}

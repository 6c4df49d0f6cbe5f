// Newton's method with a backtracking line search. After a step that solves the linearized equations, the residual is just
// what the linearization has left out, so only the nonlinear terms are assembled to measure it.

import { fromAllRanks, sumOverRanks } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { assembleVector } from "../assembly/vector.ts";
import type { RowSums } from "../compiled/residual.ts";
import { formatPoint } from "../errors.ts";
import { hasKinks } from "../language/functions.ts";
import { replace } from "../language/substitution.ts";
import { stateIn } from "../language/terminals.ts";
import type { Term } from "../language/terms.ts";
import { sumOfSizes } from "../lists.ts";
import { clearGhosts, sumScalarRows } from "../ranks/rows.ts";
import type { Unknowns } from "../spaces/field.ts";

/** Newton's method has not converged. A shorter step in time may help. */
export class NewtonError extends SolverError {}

/** The linear algebra of some equations. */
export interface Linearization {
  /**
   * Linearizes the equations about `x`, and overwrites it with their solution. If it `isSettled`, the nonlinear terms have
   * converged and the last result was only not accepted.
   */
  solve(x: Float64Array, isSettled: boolean): void;
  /** The residual at `x` of the equations as they were last linearized. */
  residual(x: Float64Array): Float64Array;
  /** Is shown `x` before each new linearization. It may move it to where that is possible, and says whether it has. */
  relocate?(x: Float64Array): boolean;
  /** In place of the line search: cuts back, entry by entry, a step from `from` to `x` that goes too far. Says whether it has. */
  restrain?(from: Float64Array, x: Float64Array): boolean;
  /** The residual at `x`, if the last step may not have solved the linearized equations, or if there is a quicker way to it. */
  measure?(x: Float64Array): RowSums;
  /** Whether a result with a small residual may stand. The `norms` are each field's sum of what the linearization has left out. */
  accepts?(x: Float64Array, norms: readonly number[]): boolean;
}

/** When Newton's method ends. */
export interface NewtonOptions {
  /** On each field's residual, relative to its nonlinear terms; or on its last change, relative to its range. Default: 1e-9. */
  readonly tolerance?: number;
  /** Default: 50. */
  readonly maxIterations?: number;
  /** Is told the largest of the fields' relative residuals after each step, and the share of the step that was taken. */
  onIteration?(iteration: number, residual: number, damping: number): void;
}

interface ScaledOptions extends NewtonOptions {
  /** For each field, the least size that its residual is taken relative to. */
  readonly leastSizes?: readonly number[];
}

/** A point of the iteration. Norms are sums of absolute values, one for each field. */
interface Iterate {
  readonly residual: Float64Array;
  readonly norms: readonly number[];
  /** The norms of the nonlinear terms. */
  readonly sizes: readonly number[];
}

const MOST_HALVINGS = 10;
/** A step across a kink, as when a drain starts to run, raises the residual and yet is right. So many may, and by so much. */
const AT_KINKS = { rises: 2, growth: 1e6 };

function isFiniteAt({ norms }: Iterate): boolean {
  return norms.every(Number.isFinite);
}

/** Armijo's test. Fields differ in their units, so one must gain, and the others must stay within their own scale. */
function improves(next: Iterate, last: Iterate, damping: number): boolean {
  const bounds = last.norms.map((norm, k) => 2 * (norm + last.sizes[k]) || Infinity);
  const gains = next.norms.some((norm, k) => norm < (1 - 1e-4 * damping) * last.norms[k]);
  return gains && next.norms.every((norm, k) => norm < bounds[k]);
}

/**
 * Whether each field whose residual is not small has ceased to change. While another field still moves, that one may just
 * have crossed a kink in this one's equation, so its residual must not have leapt.
 */
function hasStalled(
  changes: readonly number[],
  tolerance: number,
  isSmall: readonly boolean[],
  next: Iterate,
  last?: Iterate,
): boolean {
  const isStill = changes.every((change) => change <= tolerance);
  const isOld = (k: number): boolean => last !== undefined && next.norms[k] <= 10 * last.norms[k];
  return isStill || changes.every((change, k) => isSmall[k] || (change <= tolerance && isOld(k)));
}

function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The one loop that solves some equations again and again. Linear ones take one step. Collective on a part. */
export class Newton {
  private readonly state: Float64Array;
  private readonly terms: readonly Term[];
  private readonly tangent: readonly Term[];

  /** `tangent` is the linearization of the nonlinear `terms` that the solves use. */
  constructor(
    private readonly unknowns: Unknowns,
    terms: readonly Term[],
    tangent: readonly Term[],
    private readonly isKinked: boolean = hasKinks(terms.map(({ integrand }) => integrand)),
  ) {
    this.state = new Float64Array(terms.length > 0 ? unknowns.size : 0);
    const values = terms.length > 0 ? stateIn(unknowns, this.state) : [];
    [this.terms, this.tangent] = [replace(terms, values), replace(tangent, values)];
  }

  /** Overwrites `x`, which holds the start, with the solution. If it throws, `x` is the start again. */
  solve(x: Float64Array, system: Linearization, options: ScaledOptions = {}): { iterations: number; residual: number } {
    const { tolerance = 1e-9, maxIterations = 50, leastSizes = [] } = options;
    const isLinear = this.terms.length === 0;
    const [start, from] = [0, 1].map(() => (isLinear ? this.state : x.slice()));
    const measured = (at: Float64Array): Iterate => this.iterateOf(system.measure?.(at)) ?? this.measure(at);
    let last: Iterate | undefined;
    let [isSettled, rises, residual] = [false, this.isKinked ? AT_KINKS.rises : 0, 0];
    try {
      for (let iterations = 1; iterations <= maxIterations; iterations++) {
        if (!isSettled && system.relocate?.(x)) last = undefined;
        if (!isLinear) from.set(x);
        this.step(system, x, from, isSettled, iterations);
        if (system.restrain?.(from, x)) {
          [last, isSettled, residual] = [undefined, false, 1];
          options.onIteration?.(iterations, residual, 1);
          continue;
        }
        let [next, damping] = [measured(x), 1];
        const relative = ({ norms, sizes }: Iterate): number[] =>
          norms.map((norm, k) => norm && norm / Math.max(sizes[k], leastSizes[k] ?? 0));
        const isSmall = relative(next).map((share) => share <= tolerance);
        isSettled =
          isSmall.every(Boolean) ||
          (isFiniteAt(next) && hasStalled(this.changes(from, x), tolerance, isSmall, next, last));
        const isWithin = (norms: readonly number[]): boolean => sumOf(next.norms) < AT_KINKS.growth * sumOf(norms);
        if (!isSettled && !system.restrain && !(last && improves(next, last, 1))) {
          // The nonlinear terms at the start are far quicker to assemble than its residual.
          if (rises > 0 && isWithin(last?.norms ?? [...measured(from).sizes, ...leastSizes])) rises--;
          else {
            last ??= this.measure(from, system.residual(from));
            if (rises > 0 && isWithin(last.norms)) rises--;
            else if (!improves(next, last, 1)) [next, damping] = this.search(x, from, next, last, iterations);
          }
        }
        [last, residual] = [next, Math.max(0, ...relative(next))];
        if (!isLinear) options.onIteration?.(iterations, residual, damping);
        if (isSettled && (system.accepts?.(x, next.norms) ?? true)) return { iterations, residual };
      }
      if (!last) {
        last = this.iterateOf(system.measure?.(x)) ?? this.measure(x, system.residual(x));
        residual = Math.max(...last.norms.map((norm, k) => norm / (last?.sizes[k] || Infinity)));
      }
      const cause = `after ${maxIterations} steps the residual is still ${residual.toExponential(1)} of the nonlinear terms`;
      throw new NewtonError("diverged", `Newton's method did not converge: ${cause}${this.whereLargest(x, last)}`);
    } catch (error) {
      if (!isLinear) x.set(start);
      throw error;
    }
  }

  private step(system: Linearization, x: Float64Array, from: Float64Array, isSettled: boolean, count: number): void {
    try {
      system.solve(x, isSettled);
    } catch (error) {
      if (!(error instanceof SolverError) || error.reason === "memory" || this.terms.length === 0) throw error;
      const here = this.measure(from);
      const cause = isFiniteAt(here)
        ? `the linearized equations were not solved, as ${error.message}`
        : `a value or a derivative is not finite${this.whereLargest(from, here)}`;
      const advice = count === 1 ? "; another start may help" : "";
      throw new NewtonError(error.reason, `Newton's method failed in step ${count}: ${cause}${advice}`);
    }
  }

  /** Halves a step until it improves. If none does, as at a kink, the longest with finite terms is the best that can be done. */
  private search(x: Float64Array, from: Float64Array, full: Iterate, last: Iterate, count: number): [Iterate, number] {
    const to = x.slice();
    const at = (damping: number): [Iterate, number] => {
      blend(x, 1 - damping, from, damping, to);
      const linear = last.residual.map((value) => (1 - damping) * value);
      return [this.measure(x, linear), damping];
    };
    let longest = isFiniteAt(full) ? 1 : 0;
    for (let damping = 1 / 2, halvings = 1; halvings <= 6 * MOST_HALVINGS; damping /= 2) {
      const [next] = at(damping);
      if (improves(next, last, damping)) return [next, damping];
      if (isFiniteAt(next)) longest ||= damping;
      // A step that is still far too long, as an exponential makes it, is halved further.
      if (sumOf(next.norms) < AT_KINKS.growth * sumOf(last.norms) || sumOf(last.norms) === 0) halvings += 5;
      halvings++;
    }
    if (longest > 0) return at(longest);
    const cause = `a value is not finite${this.whereLargest(to, full)}, however short the step`;
    throw new NewtonError("diverged", `Newton's method failed in step ${count}: ${cause}`);
  }

  private assemble(terms: readonly Term[], x: Float64Array): Float64Array {
    this.state.set(x);
    return sumScalarRows(this.unknowns, assembleVector(this.unknowns, terms));
  }

  private normsOf(vector: Float64Array): number[] {
    const { unknowns } = this;
    clearGhosts(unknowns, vector);
    return sumOverRanks(
      unknowns.mesh,
      unknowns.fields.map((field) => sumOfSizes(unknowns.part(vector, field))),
    );
  }

  private iterateOf(sums: RowSums | undefined): Iterate | undefined {
    if (!sums) return undefined;
    const [residual, gross] = [sums.net.slice(), sums.gross.slice()];
    return { residual, norms: this.normsOf(residual), sizes: this.normsOf(gross) };
  }

  /** The residual at `x`, given that of the linearized equations if it is not zero. */
  private measure(x: Float64Array, linear?: Float64Array): Iterate {
    if (this.terms.length === 0) return { residual: this.state, norms: [], sizes: [] };
    const [residual, values] = [this.assemble(this.tangent, x), this.assemble(this.terms, x)];
    blend(residual, 1, values, -1, residual);
    if (linear) blend(residual, 1, residual, 1, linear);
    return { residual, norms: this.normsOf(residual), sizes: this.normsOf(values) };
  }

  /** Each field's largest change relative to its range, or where that is tiny, to a thousandth of its size. */
  private changes(from: Float64Array, x: Float64Array): number[] {
    const { unknowns } = this;
    const own = unknowns.fields.map((field) => {
      const [before, after] = [unknowns.part(from, field), unknowns.part(x, field)];
      let [change, low, high] = [0, Number.MAX_VALUE, -Number.MAX_VALUE];
      for (let i = 0; i < after.length; i++) {
        change = Math.max(change, Math.abs(after[i] - before[i]));
        low = Math.min(low, after[i]);
        high = Math.max(high, after[i]);
      }
      return [change, -low, high];
    });
    const all = fromAllRanks(unknowns.mesh, own);
    return own.map((_, k) => {
      const [change, below, high] = [0, 1, 2].map((i) => Math.max(...all.map((rank) => rank[k][i])));
      const size = Math.max(below, high);
      return change <= 1e-14 * size ? 0 : change / Math.max(high + below, 1e-3 * size);
    });
  }

  /** Words for the place with the worst residual, and for the term that is largest there. */
  private whereLargest(x: Float64Array, iterate: Iterate | undefined): string {
    if (!iterate || this.terms.length === 0) return "";
    const { unknowns } = this;
    const { mesh } = unknowns;
    const size = (value: number): number => (Number.isFinite(value) ? Math.abs(value) : Number.MAX_VALUE);
    const largest = (values: ArrayLike<number>): number =>
      Array.from(values).reduce((best, value, i) => (size(value) > size(values[best]) ? i : best), 0);
    const row = largest(iterate.residual);
    const field = unknowns.fields.findLast((each) => unknowns.offsetOf(each) <= row) ?? unknowns.fields[0];
    const { cellNodes, cellOffsets, isGlobal } = field.space;
    const slot = cellNodes.indexOf(Math.floor((row - unknowns.offsetOf(field)) / field.components));
    const cell = Math.max(0, cellOffsets.findIndex((offset) => offset > slot) - 1);
    const centre = formatPoint(mesh.cellCentres.subarray(cell * mesh.dim, (cell + 1) * mesh.dim));
    const term = this.terms[largest(this.terms.map((each) => this.assemble([each], x)[row]))];
    const words = `, in ${term.name ?? "a term"} ${isGlobal ? "for a scalar unknown" : `near ${centre}`}`;
    const all = fromAllRanks(mesh, { words, size: size(iterate.residual[row] ?? 0) });
    return all[largest(all.map((rank) => rank.size))].words;
  }
}

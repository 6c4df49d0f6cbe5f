import {
  assembleVector,
  clamp,
  derivative,
  type Expression,
  type FormMatrix,
  integral,
  known,
  max,
  min,
  ProblemError,
  parameter,
  type Term,
} from "@dualpore/fem";
import { holdsAny, largestSize, Newton, sumOfSizes } from "@dualpore/fem/internal";
import { fromAllRanks, maxOverRanks } from "@dualpore/mesh";
import type { LinearOperator, LinearSolver } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { inCells, MASS_DOMAIN, type SoluteEquation } from "../equation.ts";
import type { SoluteProcess } from "../process.ts";
import type { Scheme } from "./scheme.ts";

/** The Jacobian is kept for as long as each of Newton's steps leaves at most this share of the residual. */
const CONTRACTION = 0.02;
/** Newton's method ends at this residual beside the reactions, or beside the share `FAINT` of the load if they are less. */
const TOLERANCE = 1e-9;
const FAINT = 1e-3;
/** A c below this share of the largest counts as a trace. */
const TRACE = 1e-12;

/** Improves c until a linear operator's image of it and the reactions add up to the load. */
export type ReactionSolve = (c: Float64Array, load: Float64Array) => void;

function refusal(name: string, cause: string): ProblemError {
  return new ProblemError(["transport", "processes", name], `the process "${name}" cannot be used: ${cause}`);
}

/** A process's terms. Throws a TypeError unless they are those of a reaction. */
function reactionTerms(equation: SoluteEquation, process: SoluteProcess, values: readonly Expression[]): Term[] {
  if ("stored" in process) throw new TypeError("stored terms are not supported; give the solute a retardation");
  const terms = equation
    .termsOf(process)
    .map(({ domain, integrand }) =>
      integral({ ...domain, degree: domain.degree ?? MASS_DOMAIN.degree }, integrand, `"${process.name}"`),
    );
  if (inCells(terms).length < terms.length) throw new TypeError("its terms must lie in cells, and not on facets");
  if (
    equation.model.blocks &&
    terms.some((term) => holdsAny(term, [equation.symbols.micro.c, equation.symbols.micro.v]))
  )
    throw new TypeError("it uses micro, whose blocks take no reaction but decay");
  try {
    // A product has no gradient in the language, so this fails too if c or v is differentiated.
    assembleVector(
      equation.unknowns,
      equation.substitute(terms, ({ v }, k) => ({ c: values[k].times(1), v: v.times(1) })),
    );
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    throw new TypeError("each term must be a test function v times a scalar rate, with no gradient of c or v", {
      cause,
    });
  }
  // The tangent at a trace of c would carry on past a switch at zero, as if it were not there.
  for (const layer of values.keys()) {
    const [none, trace, some] = [0, 1e-200, 1].map((c) =>
      assembleVector(
        equation.unknowns,
        equation.substitute(terms, (_, k) => ({ c: k === layer ? c : 1 })),
      ),
    );
    const jumps = none.some(
      (rate, i) => Math.abs(trace[i] - rate) > 1e-9 * (Math.abs(rate) + Math.abs(some[i]) + 1e-50),
    );
    if (fromAllRanks(equation.symbols.mesh, jumps).includes(true))
      throw new TypeError("its rate jumps at c = 0; write k c / (K + c) with a small K for a rate k that stops there");
  }
  return terms;
}

/**
 * The added processes, for Newton's method. Below a trace of c, where iterates and undershoots may lie, each rate follows
 * its tangent, so that c / (K + c) is never evaluated near its pole, nor √c where its slope is infinite.
 */
export class Reactions {
  /** Each process's terms and their derivative, at the result of the latest solve. */
  readonly processes: readonly { readonly name: string; readonly terms: Term[]; readonly slopes: Term[] }[];
  /** The derivative of all the terms, at the c at which a solver's matrix was last assembled. */
  readonly jacobian: readonly Term[];
  private isStale = true;
  private readonly given: Term[] = [];
  private readonly latest: Float64Array;
  private readonly linearized: Float64Array;
  private readonly values: Record<"latest" | "linearized" | "unknown", readonly Expression[]>;
  private traceLevel = 0;
  private readonly trace = parameter(() => this.traceLevel);
  /** What the reactions take from each layer where its c is at the `edge` of a range, and the other layer's is within that. */
  private readonly atEdge: readonly Term[];
  private range = { edge: 0, low: 0, high: 0 };

  constructor(private readonly equation: SoluteEquation) {
    [this.latest, this.linearized] = [0, 1].map(() => new Float64Array(equation.unknowns.size));
    const [latest, linearized] = [this.latest, this.linearized].map((values) => equation.fieldsOf(values).map(known));
    const unknown = equation.symbols.solutes.map(({ c }) => c);
    this.values = { latest, linearized, unknown };
    this.processes = equation.model.processes.map((process) => {
      try {
        const terms = reactionTerms(equation, process, latest);
        this.given.push(...terms);
        return { name: process.name, terms: this.at(terms, latest), slopes: this.slopeOf(terms, latest, unknown) };
      } catch (error) {
        throw error instanceof TypeError || error instanceof RangeError ? refusal(process.name, error.message) : error;
      }
    });
    this.jacobian = this.slopeOf(this.given, linearized, unknown);
    const [edge, low, high] = (["edge", "low", "high"] as const).map((key) => parameter(() => this.range[key]));
    this.atEdge = latest.flatMap((own) =>
      equation.substitute(this.given, (_, k) =>
        latest[k] === own ? { c: edge } : { c: clamp(latest[k], low, high), v: 0 },
      ),
    );
  }

  /**
   * Starts afresh from a scheme's c, so that the solves that follow depend on no earlier one. Returns the greatest rate at
   * which the reactions make a change of c grow, which is an eigenvalue of their Jacobian at a node. Collective.
   */
  restart({ values: c, capacities, ghosts }: Pick<Scheme, "values" | "capacities" | "ghosts">, time: number): number {
    const { equation } = this;
    const { mesh, solutes } = equation.symbols;
    this.latest.set(c);
    this.linearizeAt(c);
    this.isStale = true;
    equation.time = time;
    for (const { name, terms, slopes } of this.processes) {
      const moments = assembleVector(equation.unknowns, [...terms, ...equation.lossOf(slopes)]);
      if (fromAllRanks(mesh, moments.every(Number.isFinite)).includes(false))
        throw refusal(name, `its rate, or the rate's derivative by c, is not finite at t = ${time}`);
    }
    const slopes = this.processes.flatMap((process) => process.slopes);
    const own = solutes.flatMap((layer) =>
      equation.substitute(slopes, (solute) => (solute === layer ? { c: -1 } : { c: 0, v: 0 })),
    );
    const [diagonal, crossing] = [own, equation.crossingOf(slopes)].map((terms) =>
      assembleVector(equation.unknowns, terms).map((moment, i) => moment / capacities[i]),
    );
    for (const rates of [diagonal, crossing]) ghosts.clear(rates);
    let most = 0;
    for (let i = 0, twin = c.length - c.length / solutes.length; twin < c.length; i++, twin++) {
      const discriminant = (diagonal[i] - diagonal[twin]) ** 2 + 4 * crossing[i] * crossing[twin];
      most = Math.max(most, (diagonal[i] + diagonal[twin] + Math.sqrt(Math.max(0, discriminant))) / 2);
    }
    return maxOverRanks(mesh, most);
  }

  /**
   * The least and greatest c to which the reactions can lead from a range of values. An end of the range holds if they do not
   * push c outward there. Otherwise zero is the least, unless they take solute even where there is none. Collective.
   */
  limitsFrom(least: number, high: number): [floor: number, ceiling: number] {
    const { unknowns } = this.equation;
    const holds = (edge: number, outward: number): boolean => {
      this.range = { edge, low: Math.max(0, Math.min(edge, least)), high };
      const losses = assembleVector(unknowns, this.atEdge);
      return fromAllRanks(
        unknowns.mesh,
        losses.every((loss) => outward * loss >= 0),
      ).every(Boolean);
    };
    if (least < -TRACE * high) return [-Infinity, Infinity];
    const floor = least > 0 && holds(least, -1) ? least : holds(0, -1) ? 0 : -Infinity;
    return [floor, holds(high, 1) ? high : Infinity];
  }

  /**
   * Makes a modified Newton method, which keeps its Jacobian while it converges fast. `weighted` puts terms as they stand
   * in a scheme's equations, beside the `linear` ones. The solver's `matrix` holds `jacobian` weighted so.
   */
  newton(
    weighted: (terms: readonly Term[]) => Term[],
    linear: LinearOperator,
    matrix: FormMatrix,
    solver: LinearSolver,
  ): ReactionSolve {
    const { unknowns } = this.equation;
    const { latest, linearized, unknown } = this.values;
    const atLatest = weighted(this.processes.flatMap(({ terms }) => terms));
    const change = weighted(
      this.slopeOf(
        this.given,
        linearized,
        unknown.map((c, k) => c.minus(latest[k])),
      ),
    );
    const newton = new Newton(unknowns, weighted(this.at(this.given, unknown)), [...atLatest, ...change]);
    const [residual, step] = [0, 1].map(() => matrix.workspace.vector(unknowns.size));
    return (c, load) => {
      let [before, isTrusted] = [1, false];
      const solve = (): void => {
        this.latest.set(c);
        if (this.isStale) {
          this.linearizeAt(c);
          matrix.reassemble();
          solver.update();
        }
        linear.apply(c, residual);
        blend(residual, 1, assembleVector(unknowns, atLatest, residual), -1, load);
        solver.solve(residual, step.fill(0));
        blend(c, 1, c, -1, step);
      };
      const onIteration = (_: number, left: number): void => {
        // A small step shows nothing if it comes from an old Jacobian that is far too steep.
        isTrusted = this.isStale || left <= TOLERANCE;
        [this.isStale, before] = [left > CONTRACTION * before, left];
      };
      const leastSizes = Array(latest.length).fill(FAINT * maxOverRanks(unknowns.mesh, sumOfSizes(load)));
      const system = { solve, residual: () => residual.slice(), accepts: () => isTrusted };
      newton.solve(c, system, { tolerance: TOLERANCE, leastSizes, onIteration });
      this.latest.set(c);
    };
  }

  private linearizeAt(c: Float64Array): void {
    this.linearized.set(c);
    this.traceLevel = TRACE * maxOverRanks(this.equation.symbols.mesh, largestSize(c));
  }

  /** The terms at some values of c, continued along their tangent below the trace. */
  private at(terms: readonly Term[], values: readonly Expression[]): Term[] {
    const below = this.slopeOf(
      terms,
      values,
      values.map((value) => min(value.minus(this.trace), 0)),
    );
    return [...this.equation.substitute(terms, (_, k) => ({ c: max(values[k], this.trace) })), ...below];
  }

  /** The derivative of the terms in some directions, at some values of c or at the trace where those are less. */
  private slopeOf(terms: readonly Term[], values: readonly Expression[], directions: readonly Expression[]): Term[] {
    const points = values.map((value) => max(value, this.trace));
    const atPoints = this.equation.substitute(terms, (_, k) => ({ c: points[k] }));
    return points.flatMap((point, k) => derivative(atPoints, point, { direction: directions[k] }));
  }
}

import {
  assembleVector,
  derivative,
  type Expression,
  type FormMatrix,
  integral,
  known,
  max,
  min,
  ProblemError,
  type Term,
} from "@dualpore/fem";
import { Newton } from "@dualpore/fem/internal";
import { fromAllRanks, maxOverRanks } from "@dualpore/mesh";
import type { LinearSolver } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { inCells, MASS_DOMAIN, type SoluteEquation } from "../equation.ts";
import type { SoluteProcess } from "../process.ts";
import type { Scheme } from "./scheme.ts";

/** The Jacobian is kept for as long as each of Newton's steps leaves at most this share of the residual. */
const CONTRACTION = 0.02;

/** Improves c until the reactions balance the linear terms, whose residual at that c `linear` writes. */
export type ReactionSolve = (c: Float64Array, linear: (out: Float64Array) => void) => void;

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
  return terms;
}

/**
 * The added processes, for Newton's method. Below c = 0, where iterates and undershoots may lie, each rate follows its
 * tangent at zero, so that a law such as c / (K + c) is never evaluated near its pole.
 */
export class Reactions {
  /** Each one's terms and their derivative, at the result of the latest solve. */
  readonly processes: readonly { readonly name: string; readonly terms: Term[]; readonly slopes: Term[] }[];
  /** The derivative of them all, at the c at which a solver's matrix was last assembled. */
  readonly jacobian: readonly Term[];
  /** Makes the next solve assemble its matrix anew, so that its result depends on no earlier one. */
  isStale = true;
  private readonly given: Term[] = [];
  private readonly latest: Float64Array;
  private readonly linearized: Float64Array;
  private readonly values: Record<"latest" | "linearized" | "unknown", readonly Expression[]>;
  /** What they take from each layer where that layer's c is zero. */
  private readonly atZero: readonly Term[];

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
    this.atZero = latest.flatMap((own) =>
      equation.substitute(this.given, (_, k) => (latest[k] === own ? { c: 0 } : { c: max(latest[k], 0), v: 0 })),
    );
  }

  /** The greatest rate at which they make a change of c grow: an eigenvalue of their Jacobian at a node. Collective. */
  growthRate(
    { values: c, capacities, ghosts }: Pick<Scheme, "values" | "capacities" | "ghosts">,
    time: number,
  ): number {
    const { equation } = this;
    const { mesh, solutes } = equation.symbols;
    this.latest.set(c);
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

  /** Whether they take solute even where there is none, and so may rightly make c negative. Collective. */
  takeFromNothing(): boolean {
    const { unknowns } = this.equation;
    return fromAllRanks(
      unknowns.mesh,
      assembleVector(unknowns, this.atZero).some((loss) => loss > 0),
    ).includes(true);
  }

  /**
   * Makes a modified Newton method, which keeps its Jacobian while it converges fast. `weighted` puts terms as they stand
   * in a scheme's equations, and `matrix`, which is the solver's, holds `jacobian` so.
   */
  newton(weighted: (terms: readonly Term[]) => Term[], matrix: FormMatrix, solver: LinearSolver): ReactionSolve {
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
    return (c, linear) => {
      const solve = (): void => {
        this.latest.set(c);
        if (this.isStale) {
          this.linearized.set(c);
          matrix.reassemble();
          solver.update();
        }
        linear(residual);
        solver.solve(assembleVector(unknowns, atLatest, residual), step.fill(0));
        blend(c, 1, c, -1, step);
      };
      let before = 1;
      const onIteration = (_: number, left: number): void => {
        [this.isStale, before] = [left > CONTRACTION * before, left];
      };
      newton.solve(c, { solve, residual: () => residual.slice() }, { onIteration });
      this.latest.set(c);
    };
  }

  /** The terms at some values of c, continued along their tangent below zero. */
  private at(terms: readonly Term[], values: readonly Expression[]): Term[] {
    const below = this.slopeOf(
      terms,
      values,
      values.map((value) => min(value, 0)),
    );
    return [...this.equation.substitute(terms, (_, k) => ({ c: max(values[k], 0) })), ...below];
  }

  /** The derivative of the terms in some directions, at some values of c or at zero where those are negative. */
  private slopeOf(terms: readonly Term[], values: readonly Expression[], directions: readonly Expression[]): Term[] {
    const points = values.map((value) => max(value, 0));
    const atPoints = this.equation.substitute(terms, (_, k) => ({ c: points[k] }));
    return points.flatMap((point, k) => derivative(atPoints, point, { direction: directions[k] }));
  }
}

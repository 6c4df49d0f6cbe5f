import { add, type Expression } from "../language/expression.ts";
import { Inputs } from "../language/inputs.ts";
import { lhs, replace, substitution } from "../language/substitution.ts";
import { parameter } from "../language/terminals.ts";
import { mapTerms, type Term } from "../language/terms.ts";
import { combined, type Stage } from "./tr-bdf2.ts";

/** No stage looks back on more states than this. */
const MOST_STATES = 3;

/** Gives a check that throws a `fault` once the data in some stored terms have changed, as earlier values of M would change too. */
export function guardStored(stored: readonly Term[], fault: (message: string) => Error): () => void {
  const hasChanged = new Inputs().watch(stored);
  hasChanged();
  return () => {
    if (hasChanged())
      throw fault("what is stored may change only through the unknowns, but its data have changed in time");
  };
}

/**
 * The rate d/dt M(u) of some stored terms, as an implicit stage takes it: M(u) less a weighted sum of earlier values of M,
 * over a length of time. As it is M that is differenced and not u, what is stored is conserved.
 */
export class BackwardDifference<T extends Term> {
  /** The part of M that is linear. */
  readonly mass: readonly T[];
  /** Its rate, which is that of u − `before`. */
  readonly linear: readonly T[];
  /** The rate of the rest of M. */
  readonly nonlinear: readonly T[];
  /** The weighted sum of the earlier states. */
  readonly before: Float64Array;
  /** One over the stage's length. */
  inverseLength = 1;
  private readonly states: readonly Float64Array[];
  private readonly weights = new Float64Array(MOST_STATES);

  /** `stateIn` pairs each unknown with what stands for its values in a vector of this `size`. */
  constructor(stored: readonly T[], size: number, stateIn: (vector: Float64Array) => Map<Expression, Expression>) {
    const curved = stored.filter(({ integrand }) => integrand.traits.nonlinear);
    const perTime = parameter(() => this.inverseLength);
    this.mass = lhs(stored.filter((term) => !curved.includes(term)));
    this.before = new Float64Array(size);
    const rises = Array.from(stateIn(this.before), ([unknown, before]) => [unknown, unknown.minus(before)] as const);
    this.linear = mapTerms(replace(this.mass, rises), (rise) => rise.times(perTime));
    this.states = Array.from({ length: curved.length > 0 ? MOST_STATES : 0 }, () => new Float64Array(size));
    const [inFirst, ...inOthers] = this.states.map((state) => substitution(stateIn(state)));
    const weights = inOthers.map((_, k) => parameter(() => this.weights[k + 1]));
    // The weights add up to one, and differences from the first state vanish exactly where nothing changes.
    this.nonlinear = mapTerms(curved, (amount) => {
      const departures = inOthers.map((inOther, k) => inOther(amount).minus(inFirst(amount)).times(weights[k]));
      return amount
        .minus(inFirst(amount))
        .minus(add(...departures))
        .times(perTime);
    });
  }

  /** Takes up a stage. */
  set({ length, history }: Pick<Stage, "length" | "history">): void {
    this.inverseLength = 1 / length;
    combined(history, this.before);
    for (const [k, state] of this.states.entries()) {
      state.set((history[k] ?? history[0]).state.subarray(0, state.length));
      this.weights[k] = history[k]?.weight ?? 0;
    }
  }
}

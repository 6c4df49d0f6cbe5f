// Steps in time by TR-BDF2, which is L-stable and of second order. Its two stages have one length, and so can share a matrix.

import { type Mesh, maxOverRanks } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { NewtonError } from "../nonlinear/newton.ts";

/** Earlier states with weights that add up to one. */
export type History = readonly { readonly weight: number; readonly state: Float64Array }[];

/** The equation (M(u) − Σ weight × M(state)) / length + F(u, time) = 0. */
export interface Stage {
  readonly time: number;
  readonly length: number;
  readonly history: History;
  /** The first stage is a trapezoidal step, or without a slope to go by an Euler step. The last ends the step. */
  readonly role: "trapezoidal" | "euler" | "last";
}

/** Equations d/dt M(u) + F(u, t) = 0, as far as a stepper needs them. */
export interface Evolution {
  readonly mesh: Mesh;
  /** Whether M is linear, so that a history may be summed into one state. */
  readonly isLinear: boolean;
  /** The runs of a state whose errors are judged, each against its own change. */
  readonly judged: readonly (readonly [from: number, to: number])[];
  readonly tolerance: number;
  /** The times at which the data jump or bend. */
  readonly breakpoints: readonly number[];
  /** The entries whose errors do not count in a step between two states. */
  exempt?(start: Float64Array, end: Float64Array): Iterable<number>;
  /** Whether the last two stages were nearly linear. Only then is diffusion sure to damp a step's error. Default: they were. */
  wasNearlyLinear?(): boolean;
  /** Returns the state that solves a stage, in a new array. */
  solve(stage: Stage): Float64Array;
}

/** How long a step is to be. */
export interface StepOptions {
  /** At t = 0 and after a jump in the data, the step's length. It is cut if its error would still show at the limit. */
  readonly first?: number;
  /**
   * The time at which the state is next read, by when diffusion has damped the errors of earlier steps. With it, steps are long
   * while that is far off, and they try to keep their pace across a jump before they take a short first step.
   */
  readonly readAt?: number;
  readonly longest?: number;
  /** A step is not cut below this length for its error. */
  readonly shortest?: number;
  /** Whether the step ends at its limit, or at a breakpoint before that, whatever its error. */
  readonly fixed?: boolean;
  /** Whether a `fixed` step from a jump repeats one that kept its pace, and so takes the same scheme. */
  readonly atPace?: boolean;
}

/** Where a stepper stands. `length` and `history` are those of its last stage. */
export interface StepperState extends Pick<Stage, "time" | "length" | "history"> {
  /** The length that the next step should have. */
  readonly next: number;
  readonly wasFirst: boolean;
  /** The greatest change so far, in each run that is judged. */
  readonly scales: readonly number[];
}

/** The share of a step that each stage treats implicitly, and the weight of each earlier slope. */
const IMPLICIT = 1 - Math.SQRT1_2;
const EXPLICIT = Math.SQRT1_2 / 2;
/** Data are read this share of the time early, so that a switch at the end of a step counts for the next. */
export const EARLY = 1e-12;
/** A step grows by one of these factors or not at all, as every change costs a new factorization. */
const GROWTH = { least: 2, most: 4, afterFirst: 16 };
/** An error is judged against the present change, so that a recession is followed too, but down to this share of the greatest so far. */
const LEAST_SCALE = 0.1;
/** No step is shorter than this share of the time reached, and only so many in a row may be that short. */
const SHORTEST = { share: 10 * EARLY, count: 1000 };
/** A first step that errs too much is cut by this factor at most. After a sudden change all do, so only so often. */
const FIRST_CUT = { factor: 100, most: 3 };
/** The share of the way to its limit that a first step takes, unless it is told. */
const FIRST_SHARE = 1e-5;

/** Steps keep their pace across a jump only if so many of them reach the limit. A short first step gets there as soon. */
const MOST_AT_PACE = 4;
/** What is left of such a step's error falls at least as the square of the steps since. No more than this many are counted on. */
const MOST_DAMPING = 32;
const LEAST_DAMPING = 4;

/**
 * Whatever the rates of diffusion, the error that a step leaves n steps later is under 0.054 / n³ of the change that it follows. So
 * a step that takes no more than this share of the time to the next reading needs no estimate.
 */
function harmlessShare(tolerance: number): number {
  return 2 * Math.cbrt(tolerance);
}

/** A way to take a step in two stages of one length. All its numbers are shares of the step. */
interface Scheme {
  readonly role: Stage["role"];
  readonly length: number;
  /** The weights of the slopes at the start, in the first stage and at the end: in the step itself, and in its error. */
  readonly weights: readonly number[];
  readonly error: readonly number[];
}

const TR_BDF2: Scheme = {
  role: "trapezoidal",
  length: IMPLICIT,
  weights: [EXPLICIT, EXPLICIT, IMPLICIT],
  error: [(4 * EXPLICIT - 1) / 3, -1 / 3, (2 * IMPLICIT) / 3],
};
/** Two Euler steps need no slope at the start, and cannot overshoot. They err by about as much as they differ. */
const EULER: Scheme = { role: "euler", length: 1 / 2, weights: [0, 1 / 2, 1 / 2], error: [0, -1 / 2, 1 / 2] };
/**
 * Alexander's scheme needs no such slope either, and has the order, the damping and the matrix of TR-BDF2. However fast a mode
 * decays, its error after a jump is under a quarter of its distance from the step of first order that has the same stages.
 */
const SDIRK: Scheme = {
  role: "euler",
  length: IMPLICIT,
  weights: [0, 1 - IMPLICIT, IMPLICIT],
  error: [0, -IMPLICIT / 4, IMPLICIT / 4],
};

/** The weighted sum of a history's states, or of as much of them as `out` holds. */
export function combined(
  history: History,
  out: Float64Array = new Float64Array(history[0].state.length),
): Float64Array {
  const [{ state: first }, ...others] = history;
  out.set(first.subarray(0, out.length));
  for (const { weight, state } of others) for (let i = 0; i < out.length; i++) out[i] += weight * (state[i] - first[i]);
  return out;
}

/**
 * A step's largest error, by its slopes at the `start`, in the `middle` and at the end, which is `reached` less `before` over the
 * stage's length; and the largest change since the `initial` values. The `weights` make the error of those three.
 */
function measureStep(
  weights: readonly number[],
  [start, middle, before, reached, initial]: readonly Float64Array[],
): [error: number, change: number] {
  const [ofStart, ofMiddle, ofEnd] = weights;
  let error = 0;
  let change = 0;
  for (let i = 0; i < reached.length; i++) {
    error = Math.max(error, Math.abs(ofStart * start[i] + ofMiddle * middle[i] + ofEnd * (reached[i] - before[i])));
    // The solver's own error must not pass for a change.
    change = Math.max(change, Math.abs(reached[i] - initial[i]), Math.abs(3e-6 * reached[i]));
  }
  return [error, change];
}

interface Attempt extends Omit<StepperState, "next" | "wasFirst"> {
  readonly error: number;
  /** Whether diffusion will damp that error. */
  readonly fades: boolean;
  readonly weights: readonly number[];
  readonly values: Float64Array;
  /** The state after the first stage. */
  readonly middle: { readonly time: number; readonly values: Float64Array };
}

/** Follows some equations from t = 0, in steps as long as their error allows. Collective on a part. */
export class TrBdf2 {
  state: StepperState;
  values: Float64Array;
  /** In the last step M has changed by −F at its start, at its first stage and at its end, times these. */
  weights: readonly number[] = [0, 0, 0];
  /** Whether the last step kept its pace across a jump. */
  keptPace = false;
  /** The states at the start of the last step and within it. */
  private earlier: readonly Attempt["middle"][] = [];
  /** How many steps in a row have been as short as can be. */
  private stalls = 0;
  private readonly room: readonly Float64Array[];

  constructor(
    private readonly system: Evolution,
    private readonly initial: Float64Array,
  ) {
    const history = [{ weight: 1, state: initial }];
    this.state = { time: 0, length: 0, history, next: 0, wasFirst: false, scales: system.judged.map(() => 0) };
    this.values = initial;
    this.room = [0, 1].map(() => new Float64Array(Math.max(0, ...system.judged.map(([, to]) => to))));
  }

  /** Takes one step, no further than `end` or the next breakpoint. */
  step(end: number, options: StepOptions = {}): void {
    const { first: given, readAt, longest = Infinity, shortest: unjudged = 0, fixed = false } = options;
    const { time, next: planned, wasFirst } = this.state;
    const harmless = harmlessShare(this.system.tolerance) * ((readAt ?? time) - time);
    let shortest = Math.max(unjudged, harmless);
    if (!(end > time && end < Infinity)) throw new RangeError(`Cannot step from ${time} to ${end}`);
    const { breakpoints } = this.system;
    const isAt = (point: number, now: number): boolean => Math.abs(point - now) <= SHORTEST.share * now;
    const limit = breakpoints.reduce(
      (to, at) => (at > time && !isAt(at, time) && !isAt(at, end) ? Math.min(to, at) : to),
      end,
    );
    const isFirst = given !== undefined || time === 0 || breakpoints.some((at) => isAt(at, time));
    const mayKeepPace = isFirst && readAt !== undefined && !fixed && time > 0;
    this.keptPace = mayKeepPace && this.stepAtPace(limit, { planned, longest, harmless }, readAt);
    if (this.keptPace) return;
    const ofFirst = fixed && options.atPace ? SDIRK : EULER;
    let wanted = Math.min(longest, isFirst ? (given ?? FIRST_SHARE * (limit - time)) : Math.max(planned, shortest));
    const least = SHORTEST.share * (time || wanted);
    for (let cuts = 0; ; ) {
      wanted = Math.max(wanted, least);
      // Equal steps to the limit, if it is near, share one matrix.
      const count = fixed ? 1 : Math.ceil((limit - time) / wanted - 0.1);
      const length = count <= 4 ? (limit - time) / Math.max(1, count) : wanted;
      const isForced = fixed || wanted === least;
      let attempt: Attempt;
      try {
        attempt = this.attempt(length, count <= 1 ? limit : time + length, isFirst ? ofFirst : TR_BDF2);
      } catch (error) {
        if (!(error instanceof NewtonError)) throw error;
        if (isForced) throw new NewtonError(error.reason, `in the step from t = ${time}, ${error.message}`);
        wanted = length / GROWTH.most;
        continue;
      }
      if (!attempt.fades && shortest > unjudged) {
        shortest = unjudged;
        const usual = Math.min(longest, Math.max(planned, shortest));
        if (!isFirst && !isForced && wanted > usual && attempt.error > 1) {
          wanted = usual;
          continue;
        }
      }
      // Diffusion has at least as long again to damp the error of a step that ends before halfway to the reading.
      const isEarly = attempt.fades && !isFirst && readAt !== undefined && readAt - time >= 1.99 * length;
      const error = attempt.error / (isEarly ? LEAST_DAMPING : 1);
      // Where its caller has chosen it, a first step need only be right at the limit, by when diffusion has damped its error.
      const lasting = given === undefined ? error : (error * (length / (limit - time)) ** 2) / 4;
      if (isFirst && !isForced && lasting > 1 && cuts++ < FIRST_CUT.most) {
        wanted = length / Math.min(FIRST_CUT.factor, 2 * Math.sqrt(lasting));
        continue;
      }
      const factor = isFirst ? Math.max(1, 0.9 / Math.sqrt(error)) : 0.9 * error ** (-1 / 3);
      // The slope after a first step that could not grow is too rough to judge the second by.
      const isTrusted = isForced || isFirst || wasFirst || wanted <= shortest;
      if (isTrusted || error <= 1.5) {
        this.stalls = wanted === least ? this.stalls + 1 : 0;
        if (this.stalls > SHORTEST.count)
          throw new SolverError("diverged", `the steps stall at t = ${time}: even the shortest miss their tolerance`);
        const allowed = Math.min(factor, isFirst ? GROWTH.afterFirst : GROWTH.most);
        const grown = allowed >= GROWTH.least || (error > 1 && !isTrusted) ? length * allowed : length;
        // A step that the limit has cut short says little of the next.
        const next = factor >= 1 ? Math.max(grown, Math.min(wanted, length * factor)) : grown;
        this.accept(attempt, next, isFirst && allowed < GROWTH.least);
        return;
      }
      wanted = Math.max(length * Math.max(0.2, factor), Math.min(wanted, shortest));
    }
  }

  /** Goes on from a state that a stepper of the same equations had. Its last stage is solved again. */
  restore(state: StepperState): void {
    this.values = state.time > 0 ? this.solve({ ...state, role: "last" }) : this.initial;
    [this.state, this.earlier] = [state, []];
  }

  /** The state at a time within the last step, by the parabola through its three states. */
  at(time: number): Float64Array {
    const known = [...this.earlier, { time: this.state.time, values: this.values }];
    if (!(time >= known[0].time && time <= this.state.time))
      throw new RangeError(`t = ${time} is outside the last step, from ${known[0].time} to ${this.state.time}`);
    const weightOf = (own: number): number =>
      known.reduce(
        (product, other) => (other.time === own ? product : (product * (time - other.time)) / (own - other.time)),
        1,
      );
    return combined(known.map(({ time: own, values }) => ({ weight: weightOf(own), state: values })));
  }

  /** Tries to go on from a jump with about the `planned` length, and says whether the error allowed that. */
  private stepAtPace(
    limit: number,
    lengths: Record<"planned" | "longest" | "harmless", number>,
    readAt: number,
  ): boolean {
    const { time } = this.state;
    const { planned, longest, harmless } = lengths;
    const countFor = (length: number): number =>
      Math.max(1, Math.ceil((limit - time) / Math.min(length, longest) - 0.1));
    const enough = countFor(harmless);
    for (let count = Math.min(enough, countFor(planned)); count <= MOST_AT_PACE; ) {
      const length = (limit - time) / count;
      let attempt: Attempt;
      try {
        attempt = this.attempt(length, count === 1 ? limit : time + length, SDIRK);
      } catch (error) {
        if (error instanceof NewtonError) return false;
        throw error;
      }
      const stepsLeft = attempt.fades ? Math.max(1, (readAt - limit) / length) : 1;
      const lasting = attempt.error / Math.min(MOST_DAMPING, stepsLeft) ** 2;
      if (lasting <= 1 || (attempt.fades && count >= enough)) {
        const allowed = (0.9 * length) / lasting;
        const grown = allowed >= GROWTH.least * length ? GROWTH.least * length : length;
        this.accept(attempt, Math.max(grown, Math.min(planned, allowed)), attempt.error > 1);
        return true;
      }
      // Just after a jump the error hardly falls with the length, but more steps damp it.
      count = Math.min(attempt.fades ? enough : Infinity, Math.ceil(count * Math.sqrt(lasting)));
    }
    return false;
  }

  private accept(
    { error: _, fades: __, values, middle, weights, ...reached }: Attempt,
    next: number,
    wasFirst: boolean,
  ): void {
    [this.earlier, this.weights] = [[{ time: this.state.time, values: this.values }, middle], weights];
    [this.state, this.values] = [{ ...reached, next, wasFirst }, values];
  }

  private solve(stage: Stage): Float64Array {
    return this.system.solve({ ...stage, time: stage.time * (1 - EARLY) });
  }

  private historyOf(history: History): History {
    return this.system.isLinear && history.length > 1 ? [{ weight: 1, state: combined(history) }] : history;
  }

  private attempt(span: number, time: number, scheme: Scheme): Attempt {
    const { values: start, state, initial, system } = this;
    const [hasSlope, wanted] = [scheme === TR_BDF2, scheme.length * span];
    const length = Math.abs(wanted / state.length - 1) < 1e-9 ? state.length : wanted;
    // The slope at the start is that of the last stage: the state less its history, over its length.
    const lead = hasSlope ? length / state.length : 0;
    const behind = hasSlope ? state.history.map((each) => ({ ...each, weight: -lead * each.weight })) : [];
    const opening = this.historyOf([{ weight: 1 + lead, state: start }, ...behind]);
    const halfTime = state.time + (hasSlope ? 2 : 1) * length;
    const halfway = this.solve({ time: halfTime, length, history: opening, role: scheme.role });
    const ahead = scheme.weights[1] / scheme.length;
    const closing = [
      { weight: 1 - ahead, state: start },
      { weight: ahead, state: halfway },
    ];
    const history = this.historyOf(ahead === 1 ? closing.slice(1) : closing);
    const values = this.solve({ time, length, history, role: "last" });

    const [slope, middle] = this.room;
    combined(opening, slope);
    blend(middle, 1 / length, halfway, -1 / length, slope);
    blend(slope, 1 / length, slope, -1 / length, start);
    const vectors = [slope, middle, history.length > 1 ? combined(history) : history[0].state, values, initial].map(
      (vector) => (system.exempt ? vector.slice() : vector),
    );
    for (const entry of system.exempt?.(start, values) ?? []) for (const vector of vectors) vector[entry] = 0;
    const ofError = [scheme.error[0] * span, scheme.error[1] * span, scheme.error[2] / scheme.length];
    const scales = [...state.scales];
    let error = 0;
    for (const [k, [from, to]] of system.judged.entries()) {
      const parts = vectors.map((vector) => vector.subarray(from, to));
      const [worst, change] = measureStep(ofError, parts).map((own) => maxOverRanks(system.mesh, own));
      scales[k] = Math.max(scales[k], change);
      const scale = Math.max(change, LEAST_SCALE * scales[k]);
      error = Math.max(error, scale === 0 ? 0 : worst / (scale * system.tolerance));
    }
    if (Number.isNaN(error)) throw new SolverError("diverged", `the solution overflowed at t = ${time}`);
    const weights = scheme.weights.map((share) => share * span);
    const fades = system.wasNearlyLinear?.() ?? true;
    return {
      error,
      fades,
      weights,
      values,
      middle: { time: halfTime, values: halfway },
      time,
      length,
      history,
      scales,
    };
  }
}

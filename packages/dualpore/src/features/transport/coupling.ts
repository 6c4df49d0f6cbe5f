import { linearSampler } from "@dualpore/fem/internal";
import { type NodalField, sumOverRanks } from "@dualpore/mesh";
import type { TransportSolver } from "@dualpore/porous";
import type { Run } from "../../core/feature.ts";
import type { RunState } from "../../core/types.ts";

/** The c that the flow reads, its rate of change in the last step, and how often the steps are halved. */
type CouplingState = NonNullable<RunState["coupling"]>;

/** How far the c that a flow was solved with may be from the c that it gives, relative to c's spread. */
const TOLERANCE = 2e-3;
/** The most that c may change in half a step, on the same scale. A small plume's spread counts as the second's share of its range. */
const CHANGE = { most: 1 / 4, leastSpread: 0.2 };
/** A spread of c below this moves no water, so the far tail of a storm halves no step. */
const NEGLIGIBLE = 1e-12;
/** A step that needs more rounds is longer than the flow takes to answer, and is halved. */
const ROUNDS = 4;
/** The rounds of a step that cannot be halved, and the most halvings of one that can. */
const MOST_ROUNDS = 20;
const MOST_HALVINGS = 20;

/**
 * Iterates a solute and a flow that depends on it within each step. The flow is that of the step's middle, which makes
 * the step one of second order; or if it stores water, that of the step's end.
 */
export class Coupling {
  /** What the flow reads: each c, end to end. */
  private readonly seen: Float64Array;
  private readonly weight: number;
  private state: Omit<CouplingState, "seen">;

  constructor(
    private readonly run: Run,
    private readonly solute: TransportSolver,
    /** Takes the solute to a time, with the flow of the time `at`. */
    private readonly carry: (time: number, at: number) => void,
  ) {
    const { bindings, timeline } = run.model;
    const { seen = solute.save().values, ...state } = run.saved?.coupling ?? {};
    this.seen = seen.slice();
    this.state = { slope: new Float64Array(seen.length), halvings: 0, solves: 0, ...state };
    this.weight = timeline?.stores ? 1 : 1 / 2;
    const { length } = solute.field.values;
    const copies = solute.fields.map(
      (field, k): NodalField => ({ ...field, values: this.seen.subarray(k * length, (k + 1) * length) }),
    );
    [bindings.concentration, bindings.micro = bindings.concentration] = copies.map(linearSampler);
  }

  /** The flow solves that it has asked for. */
  get solves(): number {
    return this.state.solves;
  }

  save(): CouplingState {
    return { ...this.state, seen: this.seen.slice() };
  }

  advance(time: number): void {
    const { solute, state, run } = this;
    const from = solute.time;
    const mayHalve = this.weight < 1;
    for (let done = 0; done < 1; ) {
      const next = done + 2 ** -state.halvings;
      const isLastResort = !mayHalve || state.halvings === MOST_HALVINGS;
      const start = solute.save();
      const rounds = this.iterate(next === 1 ? time : from + next * (time - from), isLastResort);
      if (!rounds && !isLastResort) {
        solute.restore(start);
        state.halvings++;
        continue;
      }
      if (!rounds)
        run.warnings.add(
          "The flow and the solute did not settle on each other in some steps; give a shorter time.step.",
        );
      const { values, time: now } = solute.save();
      state.slope = values.map((value, i) => (value - start.values[i]) / (now - start.time));
      done = next;
      // Only a whole number of longer steps may be left.
      if (rounds && rounds <= 2 && state.halvings > 0 && done % 2 ** (1 - state.halvings) === 0) state.halvings--;
      if (mayHalve) this.seen.set(values);
    }
  }

  /** Takes the solute to `time`. Returns the rounds that that took, or zero if the step is too long. */
  private iterate(time: number, isLastResort: boolean): number {
    const { solute, seen, weight, state } = this;
    const start = solute.save();
    const lead = weight * (time - start.time);
    for (let i = 0; i < seen.length; i++)
      seen[i] = Math.max(start.min, Math.min(start.max, start.values[i] + lead * state.slope[i]));
    for (let round = 1; ; round++) {
      state.solves++;
      this.carry(time, start.time + lead);
      const reached = solute.save().values.map((value, i) => start.values[i] + weight * (value - start.values[i]));
      const { min, max } = solute.statistics;
      const { gap, change, spread } = this.distances(reached, start.values);
      if (!isLastResort && change > CHANGE.most * Math.max(spread, CHANGE.leastSpread * (max - min))) return 0;
      if (gap <= TOLERANCE * spread) return round;
      if (round === (isLastResort ? MOST_ROUNDS : ROUNDS)) return 0;
      seen.set(reached);
      solute.restore(start);
    }
  }

  /** How far some values are from those seen, from those at the start, and from their mean, as root mean squares. */
  private distances(values: Float64Array, start: Float64Array): Record<"gap" | "change" | "spread", number> {
    const sums = [0, 0, 0, 0, values.length];
    for (let i = 0; i < values.length; i++) {
      sums[0] += (values[i] - this.seen[i]) ** 2;
      sums[1] += (values[i] - start[i]) ** 2;
      sums[2] += values[i] ** 2;
      sums[3] += values[i];
    }
    const totals = sumOverRanks(this.run.model.mesh, sums);
    const [gap, change, square, mean] = totals.map((sum) => sum / totals[4]);
    // A uniform c has no spread but round-off.
    return {
      gap: Math.sqrt(gap),
      change: Math.sqrt(change),
      spread: Math.sqrt(Math.max(square - mean ** 2, 1e-10 * square, NEGLIGIBLE ** 2)),
    };
  }
}

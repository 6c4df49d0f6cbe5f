import { combined, largestSize, type Stage } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import type { BlockExchange } from "../model/block-exchange.ts";
import type { Fields } from "../model/discretization.ts";
import { ModeStep, modesOf, shortestShare, steadyFactor } from "../problem/block-modes.ts";

/** The pressures within the blocks at each node, as modes. They lie node by node at the end of a stepper's state. */
export class BlockHeads {
  /** How many numbers they add to a state. */
  readonly size: number;
  private readonly step: ModeStep;
  /** The modes from which the present stage starts. */
  private before: Float64Array;
  /** τ at each node in that stage. */
  private times: Float64Array;

  /** Collective on a part. */
  constructor(
    private readonly exchange: BlockExchange,
    resolution: number | undefined,
  ) {
    const { shape, space, times, yields, unconfined } = exchange;
    const longest = largestSize(times) + (yields && unconfined ? largestSize(yields) * unconfined.steepest : 0);
    const modes = modesOf(shape, shortestShare(resolution, maxOverRanks(space.mesh, longest)));
    this.times = times;
    this.step = new ModeStep(modes);
    this.size = times.length * modes.rates.length;
    this.before = new Float64Array(this.size);
  }

  /** Writes the modes of a steady flow into a state. That is a stage without end. */
  settle(steady: Fields, state: Float64Array): void {
    this.finish(steady, state);
  }

  /** Condenses the modes for a stage, which starts from some `heads`. Collective on a part. */
  begin(
    { length, history }: Pick<Stage, "length" | "history">,
    heads: readonly Float64Array[],
    rockVaries = false,
  ): void {
    const { exchange, step, size } = this;
    if (rockVaries) exchange.measure();
    const own = history.map(({ weight, state }) => ({ weight, state: state.subarray(-size) }));
    const before = own.length > 1 ? combined(own) : own[0].state;
    const { times: elastic, yields, unconfined, shares, gains, lags } = exchange;
    const times = (yields && unconfined?.slopes(heads).map((slope, i) => elastic[i] + slope * yields[i])) ?? elastic;
    const [{ kept }, factor, inverseLength] = [step, steadyFactor(exchange.shape), 1 / length];
    for (let node = 0, at = 0; node < times.length; node++) {
      step.set(times[node] * inverseLength);
      let lag = 0;
      for (let k = 0; k < kept.length; k++) lag += kept[k] * before[at++];
      lags[node] = lag;
      gains[node] = 1 / (1 - shares[node] + shares[node] * factor * step.resistance);
    }
    [this.before, this.times, exchange.inverseLength] = [before, times, inverseLength];
  }

  /** Writes the modes that go with the stage's pressures into a state. */
  finish(solved: Fields, state: Float64Array): void {
    const { exchange, step, before, times } = this;
    const [face, mean, ofPotential] = [solved.p1.values, solved.p2.values, exchange.unconfined?.differences(solved)];
    const { shares, gains, lags, inverseLength } = exchange;
    const [{ kept, gained }, factor, after] = [step, steadyFactor(exchange.shape), state.subarray(-this.size)];
    for (let node = 0, at = 0; node < times.length; node++) {
      step.set(times[node] * inverseLength);
      const difference = ofPotential ? ofPotential[node] : face[node] - mean[node];
      const flow = factor * shares[node] * gains[node] * (difference - lags[node]);
      for (let k = 0; k < kept.length; k++, at++) after[at] = kept[k] * before[at] + gained[k] * flow;
    }
  }
}

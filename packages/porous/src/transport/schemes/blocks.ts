import { integrateEach } from "@dualpore/fem";
import { largestSize } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import type { Ranges } from "@dualpore/solvers";
import { ModeStep, modesOf, ratios, shortestShare } from "../../problem/block-modes.ts";
import { MASS_DOMAIN } from "../equation.ts";
import type { SoluteBlockRock } from "../model.ts";
import type { LinearCells } from "./cells.ts";

/** The diagonal of the two-stage, second-order, L-stable implicit Runge–Kutta method. */
export const GAMMA = 1 - Math.SQRT1_2;
/** Its second stage starts this many times as far from the sub-step's start as the first has gone. */
const AHEAD = 1 / GAMMA - 1;

/** The three implicit solves of a sub-step: a backward Euler step over all of it, and then the two stages. */
export type SubStage = "guess" | "first" | "second";

/**
 * The solute within the blocks at each node, as modes. They are condensed, so that in each implicit solve c₂ gains
 * rate × (c₁ − c₂ − lag). Each cell has one kind of block. See docs/methods/flow.md.
 */
export class BlockConcentrations {
  /** Node by node, the flow into the blocks and then their modes. */
  readonly state: Float64Array;
  /** For each cell, the rate in sub-steps of the present length. The caller may lower it. */
  readonly rates: Float64Array;
  /** For each cell: τ = R a²/d, τ λ, and the resistance of the coating beside a²/(θ d). */
  private readonly times: Float64Array;
  private readonly decays: Float64Array;
  private readonly coatings: Float64Array;
  private readonly stage: ModeStep;
  /** For each mode, what a sub-step keeps of it and gains from each stage's flow, and what the first stage keeps. */
  private readonly carried: Float64Array;
  private length = 0;
  private readonly lags: Record<SubStage, Float64Array>;
  /** The flows of each stage, and the c₂ that the second has given. */
  private readonly flows: Record<"first" | "second", Float64Array>;
  private readonly unlimited: Float64Array;
  /** For each cell, what a unit flow in the first stage adds to the second's lag. */
  private readonly echoes: Float64Array;
  private readonly vectors: readonly Float64Array[];

  /** It takes over the modes of `earlier` blocks. Collective on a part. */
  constructor(
    private readonly cells: LinearCells,
    { shape, conductance, coating }: SoluteBlockRock,
    resolution: number | undefined,
    earlier?: BlockConcentrations,
  ) {
    const { mesh, equation, workspace } = cells;
    const { capacity, decay } = equation.model.layers[1];
    const measures = [capacity, capacity.times(decay), conductance, coating ?? 0];
    const [held, decaying, open, coated] = integrateEach(mesh, MASS_DOMAIN, measures);
    [this.times, this.decays] = [ratios(held, open), ratios(decaying, open)];
    this.coatings = coating ? ratios(open, coated) : coated;
    const [longest, steepest] = [this.times, this.decays].map((values) => maxOverRanks(mesh, largestSize(values)));
    const modes = earlier?.stage.modes ?? modesOf(shape, Math.min(shortestShare(resolution, longest), 1 / steepest));
    this.stage = new ModeStep(modes);
    this.carried = new Float64Array(4 * modes.rates.length);
    const nodal = (): Float64Array => new Float64Array(cells.size / 2);
    this.state = earlier?.state ?? new Float64Array((cells.size / 2) * (modes.rates.length + 1));
    this.lags = { guess: nodal(), first: nodal(), second: nodal() };
    this.flows = { first: nodal(), second: nodal() };
    this.unlimited = nodal();
    [this.rates, this.echoes] = [0, 1].map(() => new Float64Array(mesh.cellCount));
    this.vectors = [0, 1].map(() => workspace.vector(cells.size).fill(0));
  }

  /** Readies it for sub-steps of a length. */
  prepare(length: number): void {
    const { stage, times, coatings, rates, echoes } = this;
    this.length = length;
    for (let cell = 0; cell < rates.length; cell++) {
      this.select(cell);
      rates[cell] = 1 / (times[cell] * (coatings[cell] + stage.resistance));
      let echo = 0;
      for (let k = 0; k < stage.kept.length; k++) echo += this.carried[4 * k + 1];
      echoes[cell] = echo;
    }
    this.sweep();
  }

  /** Adds to the load of a solve the solute that the lag holds back in the time `step`. */
  addLoad(which: SubStage, step: number, load: Float64Array): void {
    const { offsets, mass } = this.cells;
    const { rates } = this;
    const [lags, [change, moments]] = [this.lags[which], this.vectors];
    const half = lags.length;
    for (let cell = 0; cell < rates.length; cell++)
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) change[half + i] = step * rates[cell] * lags[i];
    mass.apply(change, moments);
    for (let i = 0; i < half; i++) {
      load[i] += moments[half + i];
      load[half + i] -= moments[half + i];
    }
  }

  /** Takes up the c that a solve has given. */
  follow(which: SubStage, c: Float64Array): void {
    if (which === "guess") return;
    const { offsets } = this.cells;
    const { rates, times, echoes } = this;
    const [flows, lags, { second }] = [this.flows[which], this.lags[which], this.lags];
    for (let cell = 0; cell < rates.length; cell++) {
      const conductance = rates[cell] * times[cell];
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        flows[i] = conductance * (c[i] - c[flows.length + i] - lags[i]);
        second[i] += echoes[cell] * flows[i];
      }
    }
    if (which === "second") this.unlimited.set(c.subarray(flows.length));
  }

  /** Each layer moves towards the other's c, shifted by the lag. This widens each cell's range by `time` × its `exchange` of that. */
  widen(ranges: Ranges, exchange: Float64Array, time: number): void {
    const { offsets, mesh } = this.cells;
    const { guess, first } = this.lags;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      let most = 0;
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++)
        most = Math.max(most, Math.abs(guess[i]), Math.abs(first[i]));
      for (let twin = cell; twin < exchange.length; twin += mesh.cellCount) {
        const reach = Math.min(1, time * exchange[twin]) * most;
        ranges.include(twin, ranges.low(twin) - reach, ranges.high(twin) + reach);
      }
    }
  }

  /** Makes `stage` and `carried` those of a cell, whose neighbours mostly have the same. */
  private select(cell: number): void {
    const { stage, carried } = this;
    if (!stage.set(this.times[cell] / (GAMMA * this.length), this.decays[cell])) return;
    const { kept, gained } = stage;
    for (let k = 0; k < kept.length; k++) {
      carried[4 * k] = kept[k] * (1 + AHEAD * (kept[k] - 1));
      carried[4 * k + 1] = AHEAD * kept[k] * gained[k];
      carried[4 * k + 2] = gained[k];
      carried[4 * k + 3] = kept[k];
    }
  }

  /** With the `c` that the limiter has left, takes the modes through the sub-step. In the same pass it finds the lags of the next. */
  sweep(c?: Float64Array): void {
    const { offsets } = this.cells;
    const { state, carried, rates, times, echoes, flows, unlimited } = this;
    const { guess, first, second } = this.lags;
    const { length } = carried;
    for (let cell = 0, at = 0; cell < rates.length; cell++) {
      this.select(cell);
      const inertia = times[cell] / (GAMMA * this.length);
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        if (c) state[at] = flows.second[i];
        const latest = state[at++];
        const earlier = flows.first[i];
        // What the limiter moves must pass the face too. Spread over a whole block, it would outlast the true tail.
        const flow = c ? latest + inertia * (c[unlimited.length + i] - unlimited[i]) : 0;
        let ofFirst = 0;
        let ofSecond = 0;
        for (let k = 0; k < length; k += 4, at++) {
          const share = carried[k];
          const mode = c ? share * state[at] + carried[k + 1] * earlier + carried[k + 2] * flow : state[at];
          state[at] = mode;
          ofFirst += carried[k + 3] * mode;
          ofSecond += share * mode;
        }
        first[i] = ofFirst;
        second[i] = ofSecond;
        // The guess ends when the second stage does, and takes the first stage's flow to be the latest.
        guess[i] = ofSecond + echoes[cell] * latest;
      }
    }
  }
}

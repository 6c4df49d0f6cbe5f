import { assembleVector } from "@dualpore/fem";
import { largestSize, netAndGross, sharesOfCells } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { statesOf } from "../model/fields.ts";
import { type FloatingPiece, floatingPieces, onNetworks, raisePiece } from "../model/floating.ts";
import type { ProcessTerm } from "../model/form.ts";
import type { FlowModel, NonlinearPart } from "../model/model.ts";
import { inState, tested } from "../model/outflows.ts";
import type { FlowSystem } from "./system.ts";

/** Above any river's bed or drain. */
const VERY_HIGH = 1e100;
/** The search for a piece's level widens by this factor so many times, and then halves its interval as often. */
const SEARCH = { growth: 4, steps: 36 };

/**
 * Where no term responds to the pressure, as below all drains or above all that evaporates, Newton's method has no slope to
 * follow. This shifts such a piece to where a little more leaves than enters, by bisection, and says whether there is such a place.
 */
function shiftToBalance(model: FlowModel, nonlinear: NonlinearPart, piece: FloatingPiece, x: Float64Array): boolean {
  const { mesh, symbols } = model;
  const state = model.fields().extract(x);
  const pressures = [state.p1, state.p2];
  const outflowOf = (terms: readonly ProcessTerm[]): (() => number[]) | undefined => {
    const own = tested(symbols, inState(symbols, onNetworks(model, terms), statesOf(model, state)), piece.networks);
    return own.length > 0 ? () => netAndGross(mesh, sharesOfCells(mesh, [own])[0], piece.cells) : undefined;
  };
  const varying = outflowOf(nonlinear.terms);
  if (!varying) return false;
  const [fixed, flow] = outflowOf(model.linearized.filter((term) => !nonlinear.tangent.includes(term)))?.() ?? [0, 0];
  const base = pressures.map(({ values }) => values.slice());
  const excessAt = (rise: number): number => {
    for (const [i, { values }] of pressures.entries()) values.set(base[i]);
    raisePiece(piece, pressures, rise);
    return fixed + varying()[0] - 1e-12 * flow;
  };
  const isHigh = excessAt(0) > 0;
  let [near, far] = [0, (isHigh ? -1e-3 : 1e-3) * (maxOverRanks(mesh, largestSize(base[0])) || 1)];
  for (let step = 0; excessAt(far) > 0 === isHigh; step++) {
    if (step === SEARCH.steps) return false;
    [near, far] = [far, SEARCH.growth * far];
  }
  let [low, high] = isHigh ? [far, near] : [near, far];
  for (let step = 0, excess = Infinity; step < SEARCH.steps && excess > 1e-3 * flow; step++) {
    const middle = (low + high) / 2;
    const there = excessAt(middle);
    if (there > 0) [high, excess] = [middle, there];
    else low = middle;
  }
  excessAt(high);
  model.fields().insert(
    x,
    pressures.map(({ values }) => values),
  );
  return true;
}

/** Moves the point about which a model's nonlinear terms are linearized. Collective on a part. */
export class Tangent {
  /** Whether the tangent was exact at the last solution, as that of drains is once they have ceased to switch. */
  isExact = false;
  /** How often it has been taken. */
  count = 0;
  private readonly dataHaveChanged: () => boolean;
  /** Whether some pressure would float without the nonlinear terms. */
  private readonly mayFloat: boolean;

  constructor(
    private readonly model: FlowModel,
    private readonly nonlinear: NonlinearPart,
    private readonly system: FlowSystem,
  ) {
    const linear = model.linearized.filter((term) => !nonlinear.tangent.includes(term));
    this.dataHaveChanged = system.inputs.watch(nonlinear.terms);
    this.mayFloat = floatingPieces(model, linear).length > 0;
  }

  /** Takes the tangent at `x`, and says whether it has had to move `x` first. */
  moveTo(x: Float64Array): boolean {
    const { model, nonlinear, system } = this;
    // Keeping an exact tangent keeps the Jacobian, and so its factors.
    const stays = this.isExact && system.floating.length === 0;
    const isStale = maxOverRanks(model.mesh, Number(this.dataHaveChanged())) > 0;
    this.isExact = false;
    if (stays && !isStale) return false;
    this.take(x);
    const moved = system.floating.map((piece) => shiftToBalance(model, nonlinear, piece, x)).includes(true);
    if (moved) this.take(x);
    return moved;
  }

  private take(x: Float64Array): void {
    const { model, nonlinear, system } = this;
    nonlinear.point.set(x);
    const isFirst = this.count === 0;
    this.count++;
    if (nonlinear.latest.size > 0 && !(isFirst && this.startsHigh(x))) {
      const { p1, p2 } = system.fields.extract(x);
      for (const [i, { values }] of nonlinear.latest) values.set([p1, p2][i].values);
    }
    // Under a water table, a piece that storage holds at the first stage is taken to stay held.
    const isKnown = model.problem.waterTable && model.storage && !isFirst && system.floating.length === 0;
    if (this.mayFloat && !isKnown) system.floating = floatingPieces(model);
  }

  /** Makes each `latest` very high, and says whether the terms stay moderate, as they do if it only switches them. */
  private startsHigh(x: Float64Array): boolean {
    const { nonlinear, system, model } = this;
    for (const { values } of nonlinear.latest.values()) values.fill(VERY_HIGH);
    const uneven = x.map((value, i) => value + Math.sin(i));
    const terms = assembleVector(system.fields.all, system.fields.bind(nonlinear.tangent, uneven));
    return maxOverRanks(model.mesh, Number(!(largestSize(terms) < Math.sqrt(VERY_HIGH)))) === 0;
  }
}

import { AT_VERTICES, clamp, coordinate, type Expression, max, mul, neg, sub } from "@dualpore/fem";
import { differentiable, leastInCell, type WithSlopes } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import { highestOrder } from "../problem/method.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import { CONFINED, type Saturation } from "../problem/saturation.ts";
import { checkWaterTable } from "./check.ts";
import { Drainage } from "./drainage.ts";
import { fromCorners, givenLayer, type Layer, layerOf } from "./layer.ts";
import { girinskiiPotential, RESIDUAL, saturatedThickness } from "./thickness.ts";

/** Water that is fewer smoothing widths deep than this counts as all but gone. */
export const FILM = 100;

/** The share of a conductance by which the level in a dry well follows the head in the rock. */
export const FAINT = 1e-7;

/** The saturation under a water table, with what its discretization needs. */
export interface Unconfined extends Saturation {
  readonly floor: Expression;
  readonly layer: Layer;
  readonly drainage: Drainage;
  /** The head at which a point begins to fill, and how much higher it is full. */
  readonly span: readonly Expression[];
  /** That of the heads. */
  readonly order: number;
  /** The saturated thickness or share, with the residual one that dry rock keeps. */
  conducting(p: Expression): Expression;
}

/** The head at which a point begins to fill, and how much higher it is full. */
function spanOf(waterTable: NonNullable<FlowProblem["waterTable"]>, layer: Layer, order: number): Expression[] {
  const [bottom, thickness] = [layer.bottoms, layer.thicknesses].map((values) => fromCorners(layer, values));
  // A bottom that the heads could not follow would have a film run dry between the nodes.
  if (order === 1) return [bottom, thickness];
  if (waterTable !== true) return givenLayer(waterTable);
  // Higher orders resolve the water table within a cell.
  const band = thickness.over(2 * order);
  return [coordinate(layer.layout.mesh.dim - 1).minus(band.over(2)), band];
}

/** Collective on a part. */
export function saturationOf(problem: FlowProblem, method: Required<FlowMethod>): Saturation {
  const { mesh, waterTable } = problem;
  checkWaterTable(problem, method);
  if (!waterTable) return CONFINED;
  const [layer, isUpright] = [layerOf(problem), waterTable === true];
  const order = maxOverRanks(mesh, highestOrder(method, ["p1"]));
  const [bottom, thickness] = spanOf(waterTable, layer, order);
  const drainage = new Drainage(layer);
  const { width } = drainage;
  const floor = isUpright ? coordinate(mesh.dim - 1) : bottom;
  const scaled = (value: Expression): Expression => (isUpright ? value.over(thickness) : value);
  const of = (apply: WithSlopes, p: Expression): Expression =>
    differentiable(apply, [p.minus(bottom)], [thickness, width]);
  const depthAt = (p: Expression): Expression => max(p.minus(floor), 0);
  const unconfined: Unconfined = {
    floor,
    layer,
    drainage,
    isUpright,
    order,
    span: [bottom, thickness],
    within: (p, value) => scaled(of(saturatedThickness, p)).times(value),
    drainable(p, value) {
      const share = scaled(of(saturatedThickness, p));
      if (!isUpright || order > 1) return share.times(value);
      const lowness = sub(1, floor.minus(bottom).times(2).over(thickness));
      return mul(share, value, sub(1, share).times(lowness).plus(1));
    },
    conducting: (p) => scaled(of(saturatedThickness, p).plus(mul(RESIDUAL, width))),
    potential: (p) => scaled(of(girinskiiPotential, p)),
    excess: (p, level) =>
      isUpright
        ? depthAt(p).minus(depthAt(level)).plus(p.minus(level).times(FAINT))
        : of(girinskiiPotential, p).minus(of(girinskiiPotential, level)),
    wetted: (p) => max(p, floor),
    whileWet: (p, value) => (isUpright ? value : value.times(clamp(p.minus(floor).over(FILM * layer.width), 0, 1))),
  };
  return unconfined;
}

/** The saturation of a problem that is known to have a water table. */
export function unconfined(saturation: Saturation): Unconfined {
  return saturation as Unconfined;
}

/** The symbols with a map's mobilities times the greatest thickness in each cell, at some known heads. */
export function saturatedSymbols(symbols: FlowSymbols, heads: readonly { p: Expression }[]): FlowSymbols {
  const { isUpright, conducting } = unconfined(symbols.saturation);
  if (isUpright) return symbols;
  const networks = symbols.networks.map((network, i) => {
    const share = neg(leastInCell(neg(conducting(heads[i].p)), AT_VERTICES));
    const K = network.K.times(share);
    return { ...network, K, kappa: network.kappa === network.K ? K : network.kappa.times(share) };
  });
  return { ...symbols, networks, macro: networks[0], micro: networks[1] ?? symbols.micro };
}

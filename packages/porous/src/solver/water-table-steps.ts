// What Newton's method and the steps in time need where ground falls dry. See docs/methods/flow.md.

import { coefficient, type Expression, type Field, neg } from "@dualpore/fem";
import { Ghosts, indicesWhere, memo, valuesAtNodes } from "@dualpore/fem/internal";
import { boundingBox, maxOverRanks } from "@dualpore/mesh";
import type { FlowModel } from "../model/model.ts";
import { sharedSpace } from "../model/spaces.ts";
import { NETWORKS } from "../problem/medium.ts";
import { orderOf } from "../problem/method.ts";
import type { Layer } from "../water-table/layer.ts";
import { FILM, unconfined } from "../water-table/saturation.ts";
import { RESIDUAL } from "../water-table/thickness.ts";

/** A step may leave this share of a depth of water, until that is only a few smoothing widths. */
const FALL = { share: 0.1, widths: 10 };
/** As shares of the mesh's diameter: the first guess at the water's depth, and the first fall of a head in dry ground. */
const FIRST = { depth: 0.005, fall: 0.01 };

/** For each node, two heads between which a term rises, and beyond which it is level. */
type Ramp = readonly Float64Array[];

/** What the steps must heed at each node of the heads. */
interface Levels {
  /** The head below which it carries nothing sideways. */
  readonly floors: Float64Array;
  /** Those of each network: of the cells round the node, and of evaporation. */
  readonly ramps: readonly (readonly Ramp[])[];
}

/** Discontinuous heads are tied to each other, so the nodes at one place must be cut back alike. */
function leastAtNodes({ mesh, method, discretization }: FlowModel, value: Expression): Float64Array {
  const own = discretization.spaceOf("p1");
  const space = own.continuous ? own : sharedSpace(mesh, orderOf(method, "p1"), { continuous: true });
  const least = new Float64Array(space.nodeCount).fill(Infinity);
  const [values = []] = valuesAtNodes(space, value);
  for (let slot = 0; slot < values.length; slot++)
    least[space.cellNodes[slot]] = Math.min(least[space.cellNodes[slot]], values[slot]);
  Ghosts.ofSpace(space).update(least);
  if (space === own) return least;
  const spread = new Float64Array(own.nodeCount);
  for (let slot = 0; slot < values.length; slot++) spread[own.cellNodes[slot]] = least[space.cellNodes[slot]];
  return spread;
}

function rampBetween(model: FlowModel, low: Expression, high: Expression): Ramp {
  return [leastAtNodes(model, low), leastAtNodes(model, neg(high)).map((value) => -value)];
}

/** The bottom of the upright edges under each node; or of the mesh, where a node has no such edges. */
function bases(model: FlowModel): Float64Array {
  const { layer, order } = unconfined(model.symbols.saturation);
  const space = model.discretization.spaceOf("p1");
  const { cellNodes, nodeCount } = space;
  const lowest = boundingBox(model.mesh).min[model.mesh.dim - 1];
  if (order > 1 || !layer.hasPlanEdges) return new Float64Array(nodeCount).fill(lowest);
  const floors = new Float64Array(nodeCount).fill(Infinity);
  for (const corner of layer.layout.cellNodes.toSorted((a, b) => layer.bottoms[a] - layer.bottoms[b])) {
    const node = cellNodes[corner];
    floors[node] = Math.min(floors[node], layer.bottoms[corner], floors[cellNodes[layer.partners[corner]]]);
  }
  Ghosts.ofSpace(space).update(floors);
  return floors;
}

const levelLists = new WeakMap<FlowModel, Levels>();

/** Collective on a part, when it is first asked for. */
function levelsOf(model: FlowModel): Levels {
  return memo(levelLists, model, () => {
    const { span, isUpright } = unconfined(model.symbols.saturation);
    const filling = rampBetween(model, span[0], span[0].plus(span[1]));
    const ramps = NETWORKS.map((network) => {
      const { evaporation } = model.problem[network];
      if (!evaporation) return [filling];
      const surface = coefficient(evaporation.surface);
      return [filling, rampBetween(model, surface.minus(coefficient(evaporation.depth)), surface)];
    });
    return { floors: isUpright ? bases(model) : filling[0], ramps };
  });
}

/** A level at which all the ground is wet, so that Newton's method comes down on the water table from above. */
export function floodLevel({ problem, symbols, mesh }: FlowModel, level: number): number {
  if (!problem.waterTable) return level;
  const { bottoms, thicknesses, diameter } = unconfined(symbols.saturation).layer;
  const filled = (corner: number): number =>
    problem.waterTable === true ? thicknesses[corner] * 1.01 : Math.min(FIRST.depth * diameter, thicknesses[corner]);
  return maxOverRanks(
    mesh,
    bottoms.reduce((most, bottom, corner) => Math.max(most, bottom + filled(corner)), level),
  );
}

/**
 * Where a step between two heights above the floor should end instead. The flow is nearer to linear in Girinskii's potential than
 * in the head, so a large rise is taken in that. A large fall is spread over several steps.
 */
function restrained(from: number, to: number, { width, diameter }: Layer): number {
  if (to < from)
    return Math.max(to, from > FALL.widths * width ? FALL.share * from : 2 * Math.min(from, 0) - FIRST.fall * diameter);
  const depth = Math.max(0, from);
  if (to <= 2 * depth + FALL.widths * width) return to;
  const residual = (1 + RESIDUAL) * width;
  const potential = residual * to + depth * (to - depth / 2);
  return Math.sqrt(residual * residual + 2 * potential) - residual;
}

/** Keeps each well's head from leaping across its bottom, and returns how many it has held back. */
function restrainWells(model: FlowModel, from: Float64Array, x: Float64Array): number {
  const [fields, { layer }] = [model.fields(), unconfined(model.symbols.saturation)];
  let cuts = 0;
  for (const { head, bottom = 0 } of model.wells) {
    const row = fields.all.offsetOf(fields.ofProcesses.get(head) as Field);
    const [height, wanted] = [from[row] - bottom, x[row] - bottom];
    const reached =
      wanted > height ? restrained(height, wanted, layer) : Math.max(wanted, height > 0 ? -layer.width : wanted);
    if (reached === wanted) continue;
    x[row] = bottom + reached;
    cuts++;
  }
  return cuts;
}

/** Where a step from a head would leap over a whole ramp, the step to its middle. */
function stepWithin(ramps: readonly Ramp[], node: number, head: number, wanted: number): number {
  let step = wanted;
  for (let k = 0; k < ramps.length; k++) {
    const low = ramps[k][0][node];
    const high = ramps[k][1][node];
    if (head + Math.min(0, step) < low && head + Math.max(0, step) > high) step = (low + high) / 2 - head;
  }
  return step;
}

/** Cuts back the steps of one solve by Newton's method, node by node. Collective on a part. */
export class StepLimiter {
  private readonly levels: Levels;
  private readonly layer: Layer;
  /** Each head's last step, and the longest that it may take. */
  private readonly last: Float64Array;
  private readonly reach: Float64Array;

  constructor(private readonly model: FlowModel) {
    this.levels = levelsOf(model);
    this.layer = unconfined(model.symbols.saturation).layer;
    this.last = new Float64Array(model.fields().ofPressures.size);
    this.reach = new Float64Array(this.last.length).fill(Infinity);
  }

  /** Forgets the steps so far. */
  reset(): void {
    this.last.fill(0);
    this.reach.fill(Infinity);
  }

  /** Says whether it has cut the step from `from` to `x`. */
  restrain(from: Float64Array, x: Float64Array): boolean {
    const { model } = this;
    const fields = model.fields();
    let cuts = restrainWells(model, from, x);
    for (const network of fields.pressures.keys())
      cuts += this.restrainNetwork(network, fields.pressuresIn(from), fields.pressuresIn(x));
    return maxOverRanks(model.mesh, cuts) > 0;
  }

  private restrainNetwork(network: number, before: Float64Array, after: Float64Array): number {
    const { layer, last, reach } = this;
    const [{ floors }, ramps] = [this.levels, this.levels.ramps[network]];
    const stride = after.length / floors.length;
    let cuts = 0;
    for (let node = 0, i = network; node < floors.length; node++, i += stride) {
      const height = before[i] - floors[node];
      const wanted = after[i] - floors[node];
      const step = stepWithin(ramps, node, before[i], restrained(height, wanted, layer) - height);
      // A head that swings to and fro, as across a kink, closes in by halves.
      reach[i] = step * last[i] < 0 ? Math.max(Math.abs(last[i]) / 2, layer.width) : 2 * reach[i];
      last[i] = Math.abs(step) > reach[i] ? Math.sign(step) * reach[i] : step;
      if (last[i] === wanted - height) continue;
      after[i] = before[i] + last[i];
      cuts++;
    }
    return cuts;
  }
}

/**
 * The entries of a stepper's state whose errors do not count in a step. The heads amid dry cells follow no law in time. And when the
 * last pores of a cell fill, the heads in full rock jump, so that step is judged at the water table alone. Collective on a part.
 */
export function unjudgedEntries(model: FlowModel): (start: Float64Array, end: Float64Array) => Int32Array {
  const [empty, full] = levelsOf(model).ramps[0][0];
  const film = FILM * unconfined(model.symbols.saturation).layer.width;
  const { size } = model.fields().ofPressures;
  return (start, end) => {
    const fills = indicesWhere(size, (i) => start[i] < full[i % full.length] !== end[i] < full[i % full.length]);
    const jumps = maxOverRanks(model.mesh, fills.length) > 0;
    return indicesWhere(size, (i) => {
      const node = i % full.length;
      return Math.min(start[i], end[i]) < empty[node] + film || (jumps && Math.max(start[i], end[i]) >= full[node]);
    });
  };
}

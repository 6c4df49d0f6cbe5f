import { type NodalField, ownsCell } from "@dualpore/mesh";
import { integrateEach } from "../assembly/integrate.ts";
import type { Ghosts } from "../distributed/ghosts.ts";
import { rangeOverRanks } from "../distributed/sums.ts";
import { ProblemError } from "../errors.ts";
import type { FlowSolution } from "../flow/problem.ts";
import { Advection, type Supply } from "./advection.ts";
import { LocalBounds, Ranges } from "./bounds.ts";
import { blend, LinearCells } from "./cells.ts";
import { Diffusion } from "./diffusion.ts";
import { ImbalanceTree } from "./imbalance.ts";
import { projectInitial } from "./initial.ts";
import { Limiter } from "./limiter.ts";
import { atTime, givenValue, type SolutePart, STEP_INSET, type TransportModel } from "./model.ts";
import type { Ledger, Scheme } from "./problem.ts";
import { Vertices } from "./sampling.ts";

/** The problem's data at one time. */
interface Data {
  readonly supply: Supply;
  /** Diffusion's load, by boundary facet. */
  readonly given: Float64Array;
  /** The concentrations that each boundary facet is given, or lets in. */
  readonly offered: Ranges;
}

/** The diagonal of the two-stage, second-order, L-stable implicit Runge–Kutta method. */
const GAMMA = 1 - Math.SQRT1_2;
/** Beyond this D Δt / (φ h²), diffusion reaches past a cell's neighbours, and only the overall bounds apply. */
const FAR_REACHING = 0.25;
/** An inflow below this share of a cell's throughflow, as where fluid runs along an open side, only dilutes it. */
const TRICKLE = 1e-3;
/** Diffusion that stays below this D Δt / (φ h²) over several sub-steps is done for them all in the middle one. */
const FAINT = 1e-3;
const MOST_STRIDE = 16;
const MOST_SUBSTEPS = 1e8;

/**
 * Upwind DG of order 1. A sub-step is Heun's method for advection and sources, whose changes drive an implicit
 * method for diffusion; each of its two stages ends with the limiter.
 */
export class ConservativeScheme implements Scheme {
  readonly field: NodalField;
  readonly capacities: Float64Array;
  readonly ghosts: Ghosts;
  readonly bounds: Float64Array;
  private readonly cells: LinearCells;
  private readonly tree: ImbalanceTree;
  private readonly diffusion: Diffusion | undefined;
  private readonly local: LocalBounds;
  private readonly overall = new Ranges(1);
  private readonly limiter: Limiter;
  private readonly held: ReadonlyMap<SolutePart, Vertices>;
  private readonly nodal: readonly Float64Array[];
  private readonly cellwise: readonly Float64Array[];
  private readonly courant: Float64Array;
  private readonly diffused: Float64Array;
  private readonly midGiven: Float64Array;
  private advection!: Advection;
  private steadyData: Data | undefined;

  constructor(private readonly model: TransportModel) {
    const { mesh, parts } = model;
    const cells = new LinearCells(mesh, model.porosity);
    const { values, bounds } = projectInitial(model, cells);
    const { orders, cellOffsets, cellNodes } = cells.unknowns.fields[0].space;
    this.field = { mesh, components: 1, orders, cellOffsets, cellNodes, values };
    this.capacities = cells.capacities;
    this.ghosts = cells.ghostNodes;
    this.bounds = bounds;
    this.cells = cells;
    this.tree = new ImbalanceTree(mesh, cells.ghostCells);
    this.diffusion = Diffusion.of(model, cells);
    this.local = new LocalBounds(cells);
    this.limiter = new Limiter(cells, this.local.ofSites, this.local.sites);
    this.held = new Map(
      parts
        .filter(({ given }: SolutePart): boolean => given === "concentration")
        .map((part: SolutePart): [SolutePart, Vertices] => [part, new Vertices(mesh, part.domain.subset)]),
    );
    this.nodal = Array.from({ length: 5 }, (): Float64Array => new Float64Array(cells.size));
    this.cellwise = Array.from({ length: 3 }, (): Float64Array => new Float64Array(mesh.cellCount));
    this.courant = new Float64Array(mesh.cellCount);
    this.diffused = new Float64Array(mesh.boundary.count);
    this.midGiven = cells.facetArray();
  }

  setFlow(flow: FlowSolution): void {
    this.advection = new Advection(this.model, this.cells, this.tree, flow);
    this.steadyData = undefined;
  }

  advance(from: number, to: number, ledger: Ledger): number {
    const { longestStep } = this.advection;
    const count = Math.max(1, Math.ceil((to - from) / longestStep));
    if (!(count <= MOST_SUBSTEPS)) {
      throw new ProblemError(
        ["transport", "time", "step"],
        `the flow replaces a cell's fluid in about ${longestStep.toExponential(1)}, so this step would take ${count.toExponential(1)} sub-steps; check the units`,
      );
    }
    const step = (to - from) / count;
    const stride = Math.max(1, Math.min(MOST_STRIDE, Math.floor(FAINT / (step * (this.diffusion?.fastest ?? 0)))));
    const inset = STEP_INSET * (to - from);
    let start = this.dataAt(from + inset);
    for (let k = 1; k <= count; k++) {
      const end = this.dataAt(k === count ? to - inset : from + k * step);
      const first = k - ((k - 1) % stride);
      const group = Math.min(stride, count + 1 - first);
      this.findBounds([start, end], step);
      this.substep(start, end, step, k === first + (group >> 1) ? group * step : 0, ledger);
      start = end;
    }
    return count;
  }

  private dataAt(time: number): Data {
    if (this.steadyData) return this.steadyData;
    const { mesh, timed } = this.model;
    const supply = this.advection.supplyAt(time);
    const offered = new Ranges(mesh.boundary.count);
    const { entering: fluid, rates } = this.advection;
    for (let at = 0; at < fluid.length; at++) {
      const facet = Math.floor(at / this.cells.shapes.length);
      const cell = mesh.boundary.cells[facet];
      const isInlet = fluid[at] > TRICKLE * rates[cell] * this.cells.poreVolumes[cell];
      if (isInlet) offered.include(facet, supply.entering[at] / fluid[at]);
    }
    for (const [part, vertices] of this.held) {
      const [integrals, areas] = integrateEach(mesh, part.domain, [givenValue(part, time), 1]);
      for (const facet of part.domain.subset) offered.include(facet, integrals[facet] / areas[facet]);
      vertices.forEach(
        atTime(part.data, time),
        (value: number, _cell: number, _vertex: number, facet: number): void => {
          if (Number.isFinite(value)) offered.include(facet, value);
        },
      );
    }
    const data = { supply, offered, given: this.diffusion?.givenAt(time) ?? this.midGiven };
    if (!timed) this.steadyData = data;
    return data;
  }

  /** What c can become in a sub-step, near each vertex and overall. */
  private findBounds([start, end]: readonly Data[], step: number): void {
    const { overall, courant, capacities } = this;
    const { offsets, mesh } = this.cells;
    const { dilution, rates } = this.advection;
    const { ofCells, fed } = this.local;
    const c = this.field.values;
    const [low, high] = rangeOverRanks(mesh, this.bounds[0], this.bounds[1]);
    const [first, second] = [start.supply.total, end.supply.total];
    overall.clear();
    overall.include(0, low, high);
    ofCells.clear();
    fed.fill(0);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (!ownsCell(mesh, cell)) continue;
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        ofCells.include(cell, c[i]);
        if (dilution[i] === 0 && first[i] === 0 && second[i] === 0) continue;
        const kept = 1 - (step * dilution[i]) / capacities[i];
        const least = (step * Math.min(first[i], second[i])) / capacities[i];
        const most = (step * Math.max(first[i], second[i])) / capacities[i];
        ofCells.include(cell, kept * c[i] + least, kept * c[i] + most);
        overall.include(0, kept * low + least, kept * high + most);
      }
      const reach = this.diffusion ? step * this.diffusion.rates[cell] : 0;
      if (reach > FAR_REACHING) ofCells.include(cell, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
      courant[cell] = step * rates[cell] + reach;
    }
    for (const { offered } of [start, end]) {
      for (let facet = 0; facet < mesh.boundary.count; facet++) {
        if (offered.low[facet] > offered.high[facet]) continue;
        fed[mesh.boundary.cells[facet]] = 1;
        ofCells.include(mesh.boundary.cells[facet], offered.low[facet], offered.high[facet]);
        overall.include(0, offered.low[facet], offered.high[facet]);
      }
    }
    overall.include(0, ...rangeOverRanks(mesh, overall.low[0], overall.high[0]));
    this.local.spread(c, courant, overall);
  }

  /** Advects for the time `step`, and meanwhile diffuses as much as in the time `span`. */
  private substep(start: Data, end: Data, step: number, span: number, ledger: Ledger): void {
    const { cells, advection, diffused, midGiven, bounds } = this;
    const diffusion = span > 0 ? this.diffusion : undefined;
    const c = this.field.values;
    const [first, second, guess, target, stage] = this.nodal;
    const [means, sound, scratch] = this.cellwise;

    cells.means(c, means);
    advection.change(c, means, start.supply, step, first);
    advection.book(c, start.supply, step / 2, ledger);
    blend(guess, 1, c, 1, first);
    cells.means(guess, sound);
    if (diffusion) {
      target.set(guess);
      diffusion.solve(target, end.given, span, guess);
      diffusion.addOutflow(guess, end.given, span, diffused.fill(0));
    }
    this.limit(guess, sound, scratch, diffusion && 1 / 2, ledger);

    advection.change(guess, sound, end.supply, step, second);
    advection.book(guess, end.supply, step / 2, ledger);
    // The mean of c and of two Euler steps from it: within bounds, and short of diffusion alone.
    cells.means(second, scratch);
    for (let cell = 0; cell < sound.length; cell++) sound[cell] = (means[cell] + sound[cell] + scratch[cell]) / 2;
    if (diffusion) {
      blend(midGiven, 1 - GAMMA, start.given, GAMMA, end.given);
      for (let i = 0; i < c.length; i++) target[i] = c[i] + GAMMA * ((1 - GAMMA) * first[i] + GAMMA * second[i]);
      blend(stage, 1 - GAMMA, c, GAMMA, guess);
      diffusion.solve(target, midGiven, GAMMA * span, stage);
      for (let i = 0; i < c.length; i++) target[i] = c[i] + (1 / GAMMA - 1) * (stage[i] - c[i]) + GAMMA * second[i];
      c.set(guess);
      diffusion.solve(target, end.given, GAMMA * span, c);
      blend(diffused, -1 / 2, diffused, 0, diffused);
      diffusion.addOutflow(stage, midGiven, (1 - GAMMA) * span, diffused);
      diffusion.addOutflow(c, end.given, GAMMA * span, diffused);
    } else for (let i = 0; i < c.length; i++) c[i] += (first[i] + second[i]) / 2;
    this.limit(c, sound, scratch, diffusion && 1, ledger);

    for (let i = 0; i < c.length; i++) {
      if (c[i] < bounds[0]) bounds[0] = c[i];
      if (c[i] > bounds[1]) bounds[1] = c[i];
    }
  }

  /**
   * Ends a stage. `sound` holds the cells' means without its diffusion, and then their final ones.
   * `weight` is the share of its diffusion, if it has any, that counts in the sub-step.
   */
  private limit(
    c: Float64Array,
    sound: Float64Array,
    means: Float64Array,
    weight: number | undefined,
    ledger: Ledger,
  ): void {
    this.cells.means(c, means);
    if (weight) {
      this.limiter.limitMeans(sound, means, this.diffused);
      blend(ledger.outflow, 1, ledger.outflow, weight, this.diffused);
    }
    this.limiter.limitNodes(c, means, sound);
    this.cells.ghostNodes.update(c);
    this.cells.ghostCells.update(sound);
  }
}

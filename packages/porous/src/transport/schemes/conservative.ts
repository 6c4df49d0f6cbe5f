import { type Ghosts, indicesWhere, multiples, rangeOverRanks } from "@dualpore/fem/internal";
import { combine, Ranges, type Workspace } from "@dualpore/solvers";
import { blend, combineThree } from "@dualpore/solvers/internal";
import type { FlowSolution } from "../../problem/problem.ts";
import type { SoluteEquation } from "../equation.ts";
import type { Ledger } from "../ledger.ts";
import { atTime, stepInset, type TransportModel } from "../model.ts";
import type { Water } from "../water.ts";
import { Advection, type Supply } from "./advection.ts";
import { BlockConcentrations, GAMMA, type SubStage } from "./blocks.ts";
import { LocalBounds } from "./bounds.ts";
import { LinearCells } from "./cells.ts";
import { type Data, dataSampler } from "./data.ts";
import type { FastCells } from "./fast-cells.ts";
import { ImbalanceTree } from "./imbalance.ts";
import { ImplicitTerms } from "./implicit.ts";
import { projectInitial } from "./initial.ts";
import { Limiter } from "./limiter.ts";
import { divide } from "./pace.ts";
import { ReactionLosses } from "./reaction-losses.ts";
import { Reactions } from "./reactions.ts";
import type { Scheme } from "./scheme.ts";
import { OF_STAGES, OF_STEPS, StepControl } from "./step-control.ts";

/** How a step is cut into sub-steps, and whether advection is implicit in them. */
interface Division {
  readonly span: number;
  readonly count: number;
  readonly isImplicit: boolean;
  readonly fast?: FastCells;
}

/** What the sub-steps of one step share. */
interface Pace {
  readonly division: Division;
  /** How much of each cell the solute crosses. */
  readonly courant: Float64Array;
  /** The cells from which the solute reaches past their neighbours. */
  readonly farReaching: Int32Array;
}

/** The implicit stages start from c and the two Euler steps' changes, and from c, the first stage and the second change. */
const FIRST_STAGE = [1, GAMMA * (1 - GAMMA), GAMMA * GAMMA];
const SECOND_STAGE = [2 - 1 / GAMMA, 1 / GAMMA - 1, GAMMA];
const HALVES = [1 / 2, 1 / 2, 1 / 2];
/** Beyond this D Δt / (φ h²), diffusion reaches past a cell's neighbours, and only the overall bounds apply. */
const FAR_REACHING = 0.25;
/** Beyond this Courant number of a node, an implicit sub-step carries the solute past a cell's neighbours. */
const FLUSHED = 1.5;
/** Diffusion that stays below this D Δt / (φ h²) over several sub-steps is done for them all in the middle one. */
const FAINT = 1e-3;
/** Doing so errs by the square of their number, times that D Δt / (φ h²). This bounds the product. */
const SPLITTING = 0.25;
/** Exchange, decay and reactions may be this much faster at a vertex than in the mean of its cell. */
const UNEVEN = 2;
/** An implicit sub-step is taken back if its error is this many times what is aimed at. */
const REJECTED = 2;

/**
 * Upwind DG of order 1. A sub-step is Heun's method for advection and sources, whose changes drive an implicit
 * method for dispersion, exchange, decay and reactions; each of its two stages ends with the limiter.
 */
export class ConservativeScheme implements Scheme {
  readonly values: Float64Array;
  readonly inBlocks: Float64Array | undefined;
  readonly equation: SoluteEquation;
  readonly reactions: Reactions | undefined;
  readonly capacities: Float64Array;
  readonly ghosts: Ghosts;
  readonly bounds: Float64Array;
  readonly control: StepControl | undefined;
  private readonly cells: LinearCells;
  private readonly tree: ImbalanceTree;
  private readonly assembleUpwind: ReturnType<LinearCells["assembler"]>;
  private readonly reacted: ReactionLosses | undefined;
  private readonly blocks: BlockConcentrations | undefined;
  private implicit!: ImplicitTerms;
  private readonly local: LocalBounds;
  private readonly overall = new Ranges(1);
  private readonly limiter: Limiter;
  private sample!: ReturnType<typeof dataSampler>;
  /** c during a step, where the kernels reach it without a copy. */
  private readonly c: Float64Array;
  private readonly nodal: readonly Float64Array[];
  private readonly ofFastCells: readonly Float64Array[];
  private readonly cellwise: readonly Float64Array[];
  private readonly courant: Float64Array;
  /** What the implicit terms take in a stage, and from which cells. The reactions' losses come last. */
  private losses!: Float64Array;
  private sinkCells!: Int32Array;
  private readonly midGiven: Float64Array;
  private advection!: Advection;
  private sampled: { readonly values: readonly unknown[]; readonly data: Data } | undefined;
  private pace: Pace | undefined;
  /** The division of the last step that takes no account of errors. */
  private usual: Division | undefined;

  /** It takes over the values, bounds and blocks of an `earlier` scheme, whose capacities may differ. */
  constructor(
    private readonly model: TransportModel,
    workspace: Workspace,
    { resolution, flowStands }: { resolution?: number; flowStands?: boolean },
    earlier?: ConservativeScheme,
  ) {
    const { mesh } = model;
    const cells = new LinearCells(workspace, model);
    const { values, bounds } = earlier ?? projectInitial(model, cells);
    this.values = values;
    this.equation = cells.equation;
    this.reactions = model.processes.length > 0 ? new Reactions(cells.equation) : undefined;
    this.reacted = this.reactions && new ReactionLosses(cells, this.reactions);
    this.blocks = model.blocks && new BlockConcentrations(cells, model.blocks, resolution, earlier?.blocks);
    this.inBlocks = this.blocks?.state;
    this.capacities = cells.capacities;
    this.ghosts = cells.ghostNodes;
    this.bounds = bounds;
    this.cells = cells;
    this.tree = new ImbalanceTree(mesh, cells.ghostCells, cells.count);
    this.assembleUpwind = cells.assembler();
    this.local = new LocalBounds(cells);
    this.limiter = new Limiter(cells, this.local);
    this.c = workspace.vector(cells.size);
    [this.nodal, this.ofFastCells] = [5, 2].map((length) => Array.from({ length }, () => workspace.vector(cells.size)));
    this.cellwise = Array.from({ length: 3 }, () => workspace.vector(cells.count));
    this.courant = workspace.vector(cells.count);
    this.midGiven = cells.facetMoments([]);
    this.control = flowStands && !mesh.thin && !this.reactions ? StepControl.of(cells) : undefined;
  }

  setFlow(flow: FlowSolution, water: Water): void {
    const advection = new Advection(this.cells, this.tree, this.assembleUpwind, flow, water);
    if (!this.implicit) {
      // The first flow tells where the walls are.
      this.implicit = new ImplicitTerms(this.cells, water, this.reactions, this.blocks);
      const reacting = multiples(this.reactions ? this.model.mesh.cellCount : 0);
      this.sinkCells = Int32Array.from([...this.implicit.sinkCells, ...reacting]);
      this.losses = new Float64Array(this.sinkCells.length);
      this.sample = dataSampler(this.cells, this.implicit);
    }
    this.advection?.free();
    this.advection = advection;
    this.implicit.setFlow(water, advection);
    this.sampled = undefined;
    [this.usual, this.pace] = [undefined, undefined];
  }

  advance(from: number, to: number, ledger: Ledger): number {
    // Equal steps differ in their last digits.
    const span = Number((to - from).toPrecision(9));
    const { cells, control, implicit } = this;
    if (this.usual?.span !== span)
      this.usual = {
        span,
        isImplicit: Boolean(cells.mesh.thin),
        ...divide(cells, this.advection, span, implicit.decay),
      };
    const { usual } = this;
    for (let count = 0; control && !implicit.isEmpty; ) {
      count = control.countFor(span, usual.count) ?? 0;
      if (count === 0) break;
      const lists = [this.values, this.bounds, ledger.outflow, this.inBlocks ?? new Float64Array(0)];
      const saved = lists.map((list) => list.slice());
      const last = this.pace?.division;
      const isSame = last?.isImplicit && last.span === span && last.count === count;
      if (this.takeSubSteps(from, to, isSame ? last : { span, count, isImplicit: true }, ledger)) return count;
      for (const [k, list] of lists.entries()) list.set(saved[k]);
      ledger.discard();
    }
    this.takeSubSteps(from, to, usual, ledger);
    return usual.count;
  }

  /** Returns false as soon as an implicit one errs too much. */
  private takeSubSteps(from: number, to: number, division: Division, ledger: Ledger): boolean {
    if (this.pace?.division !== division) this.pace = this.paceOf(division);
    const { c, implicit, pace, control } = this;
    const { span, count, isImplicit } = division;
    const step = (to - from) / count;
    const reach = step * implicit.fastest;
    const stride = Math.max(1, Math.floor(Math.min(count, FAINT / reach, Math.cbrt(SPLITTING / reach))));
    const inset = stepInset(from, to);
    this.blocks?.prepare(span / count);
    implicit.prepare(step);
    implicit.carries = isImplicit;
    let [start, error] = [this.dataAt(from + inset), 0];
    c.set(this.values);
    this.local.measure(c, this.bounds);
    for (let k = 1; k <= count && error <= REJECTED; k++) {
      const time = k === count ? to - inset : from + k * step;
      const end = this.dataAt(time);
      const first = k - ((k - 1) % stride);
      const group = Math.min(stride, count + 1 - first);
      this.findBounds(start, end, step, pace);
      if (isImplicit) error = this.stepImplicitly(start, end, time, step, ledger);
      else if (!implicit.isEmpty && k === first + (group >> 1))
        this.advectAndDiffuse(start, end, time, step, group * step, ledger);
      else this.advect(start, end, step, ledger);
      if (control && !isImplicit && count - k < 3) this.limiter.means(c, control.means[2 + k - count]);
      this.local.measure(c, this.bounds);
      // Data that is sampled again may read c.
      if (k === count || this.model.timed.length > 0) this.values.set(c);
      start = end;
    }
    control?.note(step, isImplicit ? error : count < 3 ? Infinity : control.errorOf(OF_STEPS, this.bounds));
    return error <= REJECTED;
  }

  private paceOf(division: Division): Pace {
    const { span, count, fast, isImplicit } = division;
    const step = span / count;
    const reach = (cell: number): number => step * this.implicit.rates[cell];
    const { courant } = this;
    for (let cell = 0; cell < courant.length; cell++) courant[cell] = step * this.advection.rates[cell] + reach(cell);
    const isFlushed = (cell: number): boolean => isImplicit && courant[cell] > FLUSHED;
    const diffusing = indicesWhere(courant.length, (cell) => reach(cell) > FAR_REACHING || isFlushed(cell));
    return {
      division,
      courant,
      farReaching: Int32Array.from(
        [diffusing, fast?.cells, this.advection.backflow?.cells].flatMap((list) => [...(list ?? [])]),
      ),
    };
  }

  /** Data that are numbers or have a revision, as a pulse's do, need sampling only when they change. */
  private dataAt(time: number): Data {
    const values = this.model.timed.flatMap((timed) => {
      const value = atTime(timed, time);
      const revision = typeof value === "object" && "revision" in value ? value.revision?.() : undefined;
      // NaN equals nothing, so a value that cannot tell is always sampled.
      return [value, typeof value === "number" ? 0 : (revision ?? Number.NaN)];
    });
    const last = this.sampled;
    if (last && values.every((value, i) => value === last.values[i])) return last.data;
    this.sampled = { values, data: this.sample(time, this.advection) };
    return this.sampled.data;
  }

  /** What c can become in a sub-step, near each vertex and overall. */
  private findBounds(start: Data, end: Data, step: number, { courant, farReaching }: Pace): void {
    const { overall, capacities, c } = this;
    const { cellOfNode, mesh } = this.cells;
    const { dilution, transferred } = this.advection;
    const { exchange, decay } = this.implicit;
    const { ofCells } = this.local;
    const [low, high] = rangeOverRanks(mesh, this.bounds[0], this.bounds[1]);
    overall.clear();
    overall.include(0, low, high);
    for (const { supply, offered, inlets, fed } of start === end ? [start] : [start, end]) {
      const { nodes, total } = supply;
      for (let k = 0; k < nodes.length; k++) {
        const i = nodes[k];
        // No more than all of a node's fluid is replaced, however fast its cell.
        const share = step / Math.max(capacities[i], step * dilution[i]);
        const kept = 1 - share * dilution[i];
        const brought = share * total[i];
        ofCells.include(cellOfNode[i], kept * c[i] + brought);
        overall.include(0, kept * low + brought, kept * high + brought);
      }
      for (let k = 0; k < inlets.length; k++) {
        ofCells.include(fed[k], offered.low(inlets[k]), offered.high(inlets[k]));
        overall.include(0, offered.low(inlets[k]), offered.high(inlets[k]));
      }
    }
    for (const rates of [transferred, exchange]) if (rates) this.local.exchange(rates, UNEVEN * step);
    if (exchange) this.blocks?.widen(ofCells, exchange, UNEVEN * step);
    if (decay) {
      const kept = 1 - this.local.decay(decay, UNEVEN * step);
      // A layer that is tied to the other follows its decay.
      if (exchange) this.local.exchange(exchange, UNEVEN * step);
      overall.include(0, kept * overall.low(0), kept * overall.high(0));
    }
    for (let k = 0; k < farReaching.length; k++) {
      ofCells.include(farReaching[k], Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
    }
    overall.include(0, ...rangeOverRanks(mesh, overall.low(0), overall.high(0)));
    this.local.spread(c, courant, [start.fed, end.fed], overall);
  }

  /** Writes `scale` × the change of c in a forward Euler step, plus `plus`, which may be `out`. Books half of the step. */
  private euler(
    c: Float64Array,
    supply: Supply,
    step: number,
    ledger: Ledger,
    out: Float64Array,
    scale = 1,
    plus?: Float64Array,
  ): void {
    const { advection, cells } = this;
    const fast = this.pace?.division.fast;
    const [leaving, change] = this.ofFastCells;
    fast?.solve(c, supply.rates, step, leaving, advection.backflow);
    advection.book(fast ? leaving : c, supply, step / 2, ledger);
    if (!fast) {
      advection.change(c, supply, scale * step, out, plus);
      return;
    }
    advection.change(leaving, supply, step, change);
    fast.change(c, change);
    if (plus && plus !== out) out.set(plus);
    combine(cells.workspace, scale, change, plus ? 1 : 0, out);
  }

  /** A sub-step without diffusion. */
  private advect(start: Data, end: Data, step: number, ledger: Ledger): void {
    const { cells, c } = this;
    const [guess] = this.nodal;
    this.euler(c, start.supply, step, ledger, guess, 1, c);
    combine(cells.workspace, 1 / 2, guess, 1 / 2, c);
    this.limiter.limitNodes(guess);
    this.euler(guess, end.supply, step, ledger, c, 1 / 2, c);
    this.limiter.limitNodes(c);
  }

  /** Advects for the duration `step` up to `time`, and meanwhile takes the implicit terms through the duration `span`. */
  private advectAndDiffuse(start: Data, end: Data, time: number, step: number, span: number, ledger: Ledger): void {
    const { midGiven, c, limiter } = this;
    const { workspace } = this.cells;
    const [first, second, guess, target, stage] = this.nodal;
    const [means, sound, scratch] = this.cellwise;

    limiter.means(c, means);
    this.euler(c, start.supply, step, ledger, first);
    guess.set(c);
    combine(workspace, 1, first, 1, guess);
    limiter.means(guess, sound);
    this.scaleLosses(0);
    this.solveStage("guess", guess, end.given, time, span, span, guess);
    this.limitStage(guess, sound, scratch, 1 / 2, ledger);

    this.euler(guess, end.supply, step, ledger, second);
    // The mean of c and of two Euler steps from it is within bounds, and lacks only a part of the implicit terms.
    limiter.means(second, scratch);
    combineThree(workspace, sound, HALVES, means, sound, scratch);
    blend(midGiven, 1 - GAMMA, start.given, GAMMA, end.given);
    combineThree(workspace, target, FIRST_STAGE, c, first, second);
    stage.set(c);
    combine(workspace, GAMMA, guess, 1 - GAMMA, stage);
    this.scaleLosses(-1 / 2);
    this.solveStage("first", target, midGiven, time - (1 - GAMMA) * step, GAMMA * span, (1 - GAMMA) * span, stage);
    combineThree(workspace, target, SECOND_STAGE, c, stage, second);
    c.set(guess);
    this.solveStage("second", target, end.given, time, GAMMA * span, GAMMA * span, c);
    this.limitStage(c, sound, scratch, 1, ledger);
    this.blocks?.sweep(c);
  }

  /** A sub-step in which advection is implicit too. A fracture's water may be replaced thousands of times in it. Returns its error. */
  private stepImplicitly(start: Data, end: Data, time: number, step: number, ledger: Ledger): number {
    const { midGiven, c, advection, control } = this;
    const { workspace } = this.cells;
    const [target, stage] = this.nodal;
    const [means, scratch] = this.cellwise;
    const [early, late] = [(1 - GAMMA) * step, GAMMA * step];

    this.limiter.means(c, means);
    control?.means[0].set(means);
    this.scaleLosses(0);
    blend(midGiven, 1 - GAMMA, start.given, GAMMA, end.given);
    blend(target, (1 - GAMMA) * late, start.supply.rates, GAMMA * late, end.supply.rates);
    combine(workspace, 1, c, 1, target);
    stage.set(c);
    this.solveStage("first", target, midGiven, time - early, late, early, stage);
    advection.book(stage, start.supply, (1 - GAMMA) * early, ledger);
    advection.book(stage, end.supply, GAMMA * early, ledger);
    blend(target, SECOND_STAGE[0], c, SECOND_STAGE[1], stage);
    blend(target, 1, target, late, end.supply.rates);
    this.solveStage("second", target, end.given, time, late, late, c);
    advection.book(c, end.supply, late, ledger);
    this.limitStage(c, means, scratch, 1, ledger);
    this.blocks?.sweep(c);
    if (!control) return 0;
    this.limiter.means(stage, control.means[1]);
    control.means[2].set(means);
    return control.errorOf(OF_STAGES, this.bounds);
  }

  private scaleLosses(factor: number): void {
    blend(this.losses, factor, this.losses, 0, this.losses);
    this.reacted?.scale(factor);
  }

  /** Takes a backward Euler step from `start` to `c`, and adds the losses that its rates cause in the `duration`. */
  private solveStage(
    which: SubStage,
    start: Float64Array,
    given: Float64Array,
    time: number,
    step: number,
    duration: number,
    c: Float64Array,
  ): void {
    this.equation.time = time;
    this.implicit.solve(which, start, given, step, c);
    this.implicit.addLosses(c, given, duration, this.losses);
    this.reacted?.add(duration, this.overall);
  }

  /**
   * Ends a stage that has implicit terms. `sound` holds the cells' means without them, and then their final ones.
   * `weight` is the share of their losses that counts in the sub-step.
   */
  private limitStage(c: Float64Array, sound: Float64Array, means: Float64Array, weight: number, ledger: Ledger): void {
    const { limiter, implicit, losses, reacted, overall } = this;
    const netReacted = losses.subarray(implicit.sinkCells.length);
    limiter.means(c, means);
    if (reacted) {
      this.local.react(c, reacted.ofNodes, UNEVEN, reacted.limits, overall);
      reacted.restoreOverdrawn(means);
      netReacted.set(reacted.net());
    }
    if (implicit.carries) limiter.clipMeans(sound, means);
    else limiter.limitMeans(sound, means, losses, this.sinkCells);
    implicit.book(losses, weight, ledger);
    reacted?.book(netReacted, weight, ledger);
    limiter.limitNodes(c, sound);
  }
}

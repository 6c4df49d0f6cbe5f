import { assembleVector, indicator, integral, mul, ProblemError, type Sampler } from "@dualpore/fem";
import { linearSampler, memo, rangeOverRanks, sumOverBoundary } from "@dualpore/fem/internal";
import { maxOverRanks, type NodalField } from "@dualpore/mesh";
import { type ClusterSolvers, SolverError, type Threads, Workspace } from "@dualpore/solvers";
import { conducts } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import { wetShares } from "../water-table/readings.ts";
import { Ledger } from "./ledger.ts";
import { positivePart, requireConservedFlux, type TransportModel, transportModel } from "./model.ts";
import type { SoluteBalance, SoluteBudget, TransportProblem, TransportState, TransportStatistics } from "./problem.ts";
import { ConservativeScheme } from "./schemes/conservative.ts";
import type { Reactions } from "./schemes/reactions.ts";
import type { Scheme } from "./schemes/scheme.ts";
import { SupgScheme } from "./schemes/supg.ts";
import { type Water, waterOf } from "./water.ts";

/** A step is halved if reactions make c grow by more than this exponent in a sub-step, for an implicit one would miss that. */
const MOST_GROWTH = 0.5;
const MOST_HALVINGS = 20;

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Moves a solute through time with the flows that it is given. It throws a ProblemError for bad data. */
export class TransportSolver {
  /** c now, or c₁ and c₂. `advance` changes their values in place. */
  readonly fields: readonly NodalField[];
  /** The same as coefficients, from which to make a viscosity or a density. */
  readonly concentrations: readonly Sampler[];
  /** The first of `fields`. */
  readonly field: NodalField;
  /** The first of `concentrations`. */
  readonly concentration: Sampler;
  private model: TransportModel;
  private workspace: Workspace;
  private scheme: Scheme;
  private readonly ledger: Ledger;
  private initial: readonly number[];
  private readonly threads: Threads | undefined;
  /** Under a water table, the `wetShares` of each concentration. */
  private wet: readonly Float64Array[] | undefined;
  /** What `waterLeaving` has given for the present flow. */
  private readonly leaving = new Map<string, Float64Array>();
  private now = 0;
  private mostPresent = 0;
  private seen = { min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY, massError: 0, substeps: 0 };
  private water: Water | undefined;

  /**
   * On a part of a mesh, all ranks must make the same calls, and SUPG needs `cluster`. `resolution` is how soon after a change
   * blocks must be followed, by default within a millionth of the time that it takes to cross them. `flowStands` says that
   * each flow serves many steps, so that the factors of implicit advection may pay.
   */
  constructor(
    private readonly problem: TransportProblem,
    options: { cluster?: ClusterSolvers; threads?: Threads; resolution?: number; flowStands?: boolean } = {},
  ) {
    const { cluster, threads } = options;
    const model = transportModel(problem);
    this.model = model;
    this.threads = threads;
    this.workspace = new Workspace({ threads });
    this.scheme =
      problem.scheme === "supg"
        ? new SupgScheme(model, cluster)
        : new ConservativeScheme(model, this.workspace, options);
    this.fields = this.scheme.equation.fieldsOf(this.scheme.values);
    this.concentrations = this.fields.map((field) => linearSampler(field));
    [this.field, this.concentration] = [this.fields[0], this.concentrations[0]];
    this.ledger = new Ledger(problem.mesh, model.layers.length);
    this.initial = this.present();
    this.observe();
  }

  get time(): number {
    return this.now;
  }

  get statistics(): TransportStatistics {
    return { ...this.seen };
  }

  get balance(): SoluteBalance {
    const { supplied, withdrawn, decayed } = this.ledger.totals;
    const [initial, present, outflow] = [this.initial, this.present(), this.outflows()].map(sum);
    const lost = initial + supplied - outflow - withdrawn - decayed - present;
    return { initial, present, outflow, supplied, withdrawn, decayed, lost };
  }

  /** The account of each of `fields`. */
  get budgets(): SoluteBudget[] {
    const outflows = this.outflows();
    return this.present().map((present, k) => {
      const terms = Object.fromEntries([...this.ledger.gains].map(([name, gains]) => [name, gains[k]]));
      const [initial, outflow] = [this.initial[k], outflows[k]];
      const exchanged = outflows.length > 1 ? present - initial + outflow - sum(Object.values(terms)) : 0;
      return { initial, present, outflow, exchanged, terms };
    });
  }

  /**
   * The solute that has left through some boundary facets since t = 0, in all or from one of `fields`. What has entered
   * counts as negative.
   */
  outflowThrough(facets: Int32Array, field?: number): number {
    const outflows = this.outflows(facets);
    return field === undefined ? sum(outflows) : outflows[field];
  }

  /** The mean c of the water that now leaves through some boundary facets, or by a named process. Zero if none does. */
  effluent(where: Int32Array | string): number {
    const { ghosts, values } = this.scheme;
    const key = typeof where === "string" ? `by ${where}` : `through ${where}`;
    const weights = memo(this.leaving, key, () => this.waterLeaving(where));
    const water = ghosts.sum(weights);
    return water > 0 ? ghosts.dot(weights, values) / water : 0;
  }

  /** Sets the flow for the steps that follow. It reads the flow's samplers, so call it before c or they change. */
  setFlow(flow: FlowSolution): void {
    if (flow.problem.mesh !== this.problem.mesh) throw new RangeError("The flow and the solute must share one mesh");
    const { thickness, axisymmetric } = flow.problem;
    if (thickness !== this.problem.thickness || Boolean(axisymmetric) !== Boolean(this.problem.axisymmetric))
      throw new RangeError("The flow and the solute must have the same thickness, and both be axisymmetric or neither");
    if (flow.problem.fractures !== this.problem.fractures)
      throw new RangeError("The flow and the solute must have the same fractures");
    if (this.model.blocks && conducts(flow.problem, "micro"))
      throw new ProblemError(["transport", "micro", "blocks"], "need a micro network that does not conduct");
    if (Boolean(flow.problem.waterTable) !== Boolean(this.problem.waterTable))
      throw new RangeError("The flow and the solute must both have a water table, or neither");
    requireConservedFlux(this.problem, flow.method);
    this.setHeads(flow);
    const water = waterOf(this.model, flow);
    this.scheme.setFlow(flow, water);
    this.water = water;
    this.leaving.clear();
  }

  /**
   * Moves the water table, as `setFlow` does. Every c stays, so what the saturated part gains or loses is booked as storage.
   * Call it with the heads at t = 0 if the first flow is a later one.
   */
  setHeads({ p1, p2 }: Pick<FlowSolution, "p1" | "p2">): void {
    const { problem, ledger, fields } = this;
    if (!problem.waterTable) return;
    const [before, isFirst] = [this.present(), !this.wet];
    this.rewet([p1, p2].slice(0, fields.length).map((heads) => wetShares(problem, heads)));
    if (isFirst) [this.initial, this.mostPresent] = [this.present(), 0];
    for (const [layer, amount] of this.present().entries())
      if (!isFirst && !problem.mesh.part?.ranks.rank)
        ledger.add({ account: "withdrawn", name: "storage", layer }, before[layer] - amount);
    ledger.settle();
  }

  /** Takes one step, to `time`. The conservative scheme divides it as the flow requires. */
  advance(time: number): void {
    if (!this.water) throw new RangeError("Call setFlow before advance");
    if (!(time > this.now && Number.isFinite(time))) throw new RangeError(`Cannot advance from ${this.now} to ${time}`);
    if (this.scheme.reactions) this.react(this.scheme.reactions, time, 0);
    else this.accept(time, this.scheme.advance(this.now, time, this.ledger));
  }

  /** A copy of the state. It does not hold the flow. */
  save(): TransportState {
    const { outflow, totals, gains } = this.ledger;
    return {
      ...this.seen,
      time: this.now,
      values: this.scheme.values.slice(),
      ...(this.scheme.inBlocks && { blocks: this.scheme.inBlocks.slice() }),
      outflow: outflow.slice(),
      ...totals,
      gains: structuredClone(Object.fromEntries(gains)),
      mostPresent: this.mostPresent,
      bounds: [...this.scheme.bounds],
      ...(this.scheme.control && { implicitStep: this.scheme.control.length }),
      ...(this.wet && { wet: this.wet, initial: this.initial }),
    };
  }

  /** Goes back, or on, to a state that a solver of the same problem saved. */
  restore(state: TransportState): void {
    const { values, outflow, supplied, withdrawn, decayed = 0, gains = {}, min, max, massError, substeps } = state;
    if (values.length !== this.scheme.values.length || outflow.length !== this.ledger.outflow.length) {
      throw new RangeError("The state is that of another mesh or scheme");
    }
    if (state.wet) this.rewet(state.wet);
    this.initial = state.initial ?? this.initial;
    if (state.blocks?.length !== this.scheme.inBlocks?.length)
      throw new RangeError("The state is that of other blocks");
    this.scheme.inBlocks?.set(state.blocks ?? []);
    this.scheme.values.set(values);
    this.scheme.bounds.set(state.bounds);
    if (this.scheme.control) this.scheme.control.length = state.implicitStep ?? 0;
    this.ledger.discard();
    this.ledger.outflow.set(outflow);
    this.ledger.totals = { supplied, withdrawn, decayed };
    this.ledger.gains = new Map(Object.entries(gains).map(([name, amounts]) => [name, [...amounts]]));
    this.seen = { min, max, massError, substeps };
    this.now = state.time;
    this.mostPresent = state.mostPresent;
  }

  /** Stops its threads, if it was given any. */
  dispose(): void {
    this.workspace.dispose();
  }

  /** A scheme's matrices rest on its capacities, so it is made anew. It then needs a flow again. */
  private rewet(wet: readonly Float64Array[]): void {
    const isSame = wet.every((own, k) => own.every((share, cell) => share === this.wet?.[k][cell]));
    if (maxOverRanks(this.problem.mesh, Number(!isSame)) === 0) return;
    this.workspace.dispose();
    this.workspace = new Workspace({ threads: this.threads });
    this.model = transportModel(this.problem, wet);
    this.scheme = new ConservativeScheme(this.model, this.workspace, {}, this.scheme as ConservativeScheme);
    [this.wet, this.water] = [wet, undefined];
  }

  private accept(time: number, substeps: number): void {
    this.seen.substeps += substeps;
    this.ledger.settle();
    this.now = time;
    this.observe();
  }

  /** Takes a step with reactions, in halves if they grow too fast or Newton's method fails. */
  private react(reactions: Reactions, time: number, halvings: number): void {
    const { scheme, now } = this;
    const [saved, before] = [this.save(), reactions.restart(scheme, now)];
    try {
      const substeps = scheme.advance(now, time, this.ledger);
      const rate = Math.max(before, reactions.restart(scheme, time));
      if ((rate * (time - now)) / substeps > MOST_GROWTH)
        throw new SolverError("diverged", `c grows at the rate ${rate.toPrecision(3)}`);
      this.accept(time, substeps);
    } catch (error) {
      this.restore(saved);
      if (!(error instanceof SolverError)) throw error;
      const names = reactions.processes.map(({ name }) => `"${name}"`).join(", ");
      if (halvings === MOST_HALVINGS)
        throw new SolverError(
          "diverged",
          `no step of ${(time - now).toPrecision(3)} or more follows ${names} from t = ${now}: ${error.message}`,
        );
      for (const end of [(now + time) / 2, time]) this.react(reactions, end, halvings + 1);
    }
  }

  /** Moments of the water that leaves, by node. */
  private waterLeaving(where: Int32Array | string): Float64Array {
    const { equation } = this.scheme;
    const { unknowns, symbols } = equation;
    const { layers = [], sinks = [] } = this.water ?? {};
    if (typeof where === "string") {
      const own = equation.withdrawn(sinks.filter(({ name }) => name === where));
      return assembleVector(unknowns, equation.lossOf(own.flatMap(({ terms }) => terms)));
    }
    const there = indicator(this.problem.mesh, { kind: "boundary", subset: where });
    return assembleVector(
      unknowns,
      layers.flatMap(({ pieces }, k) =>
        pieces.map(({ domain, outward }) => integral(domain, mul(there, positivePart(outward), symbols.solutes[k].v))),
      ),
    );
  }

  private present(): number[] {
    const { ghosts, capacities, values } = this.scheme;
    const { length } = this.field.values;
    return this.fields.map((field, k) => {
      const own = new Float64Array(values.length);
      own.set(field.values, k * length);
      return ghosts.dot(capacities, own);
    });
  }

  private outflows(facets?: Int32Array): number[] {
    const { mesh } = this.problem;
    const { count } = mesh.boundary;
    return this.fields.map((_, k) =>
      sumOverBoundary(mesh, this.ledger.outflow.subarray(k * count, (k + 1) * count), facets),
    );
  }

  private observe(): void {
    const { seen } = this;
    const { values, capacities, ghosts } = this.scheme;
    let { min, max } = seen;
    const sizes = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) {
      if (values[i] < min) min = values[i];
      if (values[i] > max) max = values[i];
      sizes[i] = Math.abs(values[i]);
    }
    [seen.min, seen.max] = rangeOverRanks(this.problem.mesh, min, max);
    const gross = ghosts.dot(capacities, sizes);
    if (!Number.isFinite(gross)) throw new SolverError("diverged", `the concentration overflowed at t = ${this.now}`);
    this.mostPresent = Math.max(this.mostPresent, gross);
    if (this.mostPresent > 0) seen.massError = Math.max(seen.massError, Math.abs(this.balance.lost) / this.mostPresent);
  }
}

import type { Sampler } from "@dualpore/fem";
import { linearSampler, rangeOverRanks, sumOverBoundary } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { type ClusterSolvers, SolverError, type Threads, Workspace } from "@dualpore/solvers";
import type { FlowSolution } from "../problem/problem.ts";
import { ConservativeScheme } from "./conservative.ts";
import { requireConservedFlux, transportModel } from "./model.ts";
import type {
  Ledger,
  Scheme,
  SoluteBalance,
  TransportProblem,
  TransportState,
  TransportStatistics,
} from "./problem.ts";
import { SupgScheme } from "./supg.ts";

/** Moves a solute through time with the flows that it is given. It throws a ProblemError for bad data. */
export class TransportSolver {
  /** c now. `advance` changes its values in place. */
  readonly field: NodalField;
  /** c as a coefficient, from which to make a viscosity. */
  readonly concentration: Sampler;
  private readonly workspace: Workspace;
  private readonly scheme: Scheme;
  private readonly ledger: Ledger;
  private readonly initial: number;
  private now = 0;
  private mostPresent = 0;
  private seen = { min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY, massError: 0, substeps: 0 };
  private hasFlow = false;

  /** On a part of a mesh, all ranks must make the same calls, and SUPG needs `cluster`. */
  constructor(
    private readonly problem: TransportProblem,
    { cluster, threads }: { cluster?: ClusterSolvers; threads?: Threads } = {},
  ) {
    const model = transportModel(problem);
    this.workspace = new Workspace({ threads });
    this.scheme =
      problem.scheme === "supg" ? new SupgScheme(model, cluster) : new ConservativeScheme(model, this.workspace);
    this.field = this.scheme.field;
    this.concentration = linearSampler(this.field);
    this.ledger = { outflow: new Float64Array(problem.mesh.boundary.count), supplied: 0, withdrawn: 0 };
    this.initial = this.scheme.ghosts.dot(this.scheme.capacities, this.field.values);
    this.observe();
  }

  get time(): number {
    return this.now;
  }

  get statistics(): TransportStatistics {
    return { ...this.seen };
  }

  get balance(): SoluteBalance {
    const { initial } = this;
    const { supplied, withdrawn } = this.ledger;
    const present = this.scheme.ghosts.dot(this.scheme.capacities, this.field.values);
    const outflow = sumOverBoundary(this.problem.mesh, this.ledger.outflow);
    return { initial, present, outflow, supplied, withdrawn, lost: initial + supplied - outflow - withdrawn - present };
  }

  /** The solute that has left through some boundary facets since t = 0. What has entered counts as negative. */
  outflowThrough(facets: Int32Array): number {
    return sumOverBoundary(this.problem.mesh, this.ledger.outflow, facets);
  }

  /** Sets the flow for the steps that follow. It reads the flow's samplers, so call it before c or they change. */
  setFlow(flow: FlowSolution): void {
    if (flow.problem.mesh !== this.problem.mesh) throw new RangeError("The flow and the solute must share one mesh");
    requireConservedFlux(this.problem, flow.method);
    this.scheme.setFlow(flow);
    this.hasFlow = true;
  }

  /** Takes one step, to `time`. The conservative scheme divides it as the flow requires. */
  advance(time: number): void {
    if (!this.hasFlow) throw new RangeError("Call setFlow before advance");
    if (!(time > this.now && Number.isFinite(time))) throw new RangeError(`Cannot advance from ${this.now} to ${time}`);
    this.seen.substeps += this.scheme.advance(this.now, time, this.ledger);
    this.now = time;
    this.observe();
  }

  /** A copy of the state. It does not hold the flow. */
  save(): TransportState {
    const { outflow, supplied, withdrawn } = this.ledger;
    return {
      ...this.seen,
      time: this.now,
      values: this.field.values.slice(),
      outflow: outflow.slice(),
      supplied,
      withdrawn,
      mostPresent: this.mostPresent,
      bounds: [...this.scheme.bounds],
    };
  }

  /** Goes back, or on, to a state that a solver of the same problem saved. */
  restore(state: TransportState): void {
    const { values, outflow, supplied, withdrawn, min, max, massError, substeps } = state;
    if (values.length !== this.field.values.length || outflow.length !== this.ledger.outflow.length) {
      throw new RangeError("The state is that of another mesh or scheme");
    }
    this.field.values.set(values);
    this.scheme.bounds.set(state.bounds);
    this.ledger.outflow.set(outflow);
    Object.assign(this.ledger, { supplied, withdrawn });
    this.seen = { min, max, massError, substeps };
    this.now = state.time;
    this.mostPresent = state.mostPresent;
  }

  /** Stops its threads, if it was given any. */
  dispose(): void {
    this.workspace.dispose();
  }

  private observe(): void {
    const { seen } = this;
    const { values } = this.field;
    const { capacities, ghosts } = this.scheme;
    for (let i = 0; i < values.length; i++) {
      seen.min = Math.min(seen.min, values[i]);
      seen.max = Math.max(seen.max, values[i]);
    }
    [seen.min, seen.max] = rangeOverRanks(this.problem.mesh, seen.min, seen.max);
    const gross = ghosts.dot(capacities, values.map(Math.abs));
    if (!Number.isFinite(gross)) throw new SolverError("diverged", `the concentration overflowed at t = ${this.now}`);
    this.mostPresent = Math.max(this.mostPresent, gross);
    if (this.mostPresent > 0) seen.massError = Math.max(seen.massError, Math.abs(this.balance.lost) / this.mostPresent);
  }
}

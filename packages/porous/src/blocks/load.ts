import { replace, scalarField, test, trial, Unknowns } from "@dualpore/fem";
import { holdsAny, type Inputs, MassMatrix } from "@dualpore/fem/internal";
import type { Workspace } from "@dualpore/solvers";
import type { BlockExchange } from "../model/block-exchange.ts";
import type { ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { exchange } from "../processes/exchange.ts";

/** What the blocks' lag adds to a stage's load. The lag changes at every stage, so this is a product, and no assembly. */
export class LagLoad {
  /** The model's linearized terms without that load. */
  readonly others: readonly ProcessTerm[];
  private readonly matrix: MassMatrix;
  private readonly vectors: readonly Float64Array[];

  constructor(
    workspace: Workspace,
    private readonly model: FlowModel,
    inputs: Inputs,
  ) {
    const { symbols, linearized, nonlinear, discretization } = model;
    const { macro, micro, lag } = symbols;
    const own = linearized.filter(
      (term) => term.process === exchange && holdsAny(term, [lag]) && !nonlinear?.tangent.includes(term),
    );
    this.others = linearized.flatMap((term) => (own.includes(term) ? replace([term], [[lag, 0]]) : term));
    const field = scalarField(discretization.spaceOf("p2"));
    const terms = replace(own, [
      [lag, trial(field)],
      [micro.q, test(field)],
      ...[macro.p, micro.p, macro.q].map((symbol) => [symbol, 0] as const),
    ]);
    this.matrix = new MassMatrix(workspace, new Unknowns([field]), terms, inputs);
    this.vectors = [0, 1].map(() => workspace.vector(field.space.nodeCount));
  }

  /** Adds it to the pressures' part of a load, in which each node has p₁ and then p₂. */
  addTo(load: Float64Array): void {
    const { lags } = this.model.blocks as BlockExchange;
    const [[given, passed], { sign }] = [this.vectors, this.model.fields()];
    given.set(lags);
    this.matrix.apply(given, passed);
    for (let node = 0; node < lags.length; node++) {
      load[2 * node] += sign * passed[node];
      load[2 * node + 1] -= sign * passed[node];
    }
  }
}

import { AT_VERTICES, FormMatrix, type Unknowns } from "@dualpore/fem";
import { assembleLumped } from "@dualpore/fem/internal";
import { combine, type Workspace } from "@dualpore/solvers";
import { ConductanceMatrix } from "@dualpore/solvers/internal";
import { isLumpedStorage, type ProcessTerm } from "../model/form.ts";
import { NETWORKS } from "../problem/medium.ts";
import { STALE, type Stale } from "./switching.ts";

function addProducts(out: Float64Array, stride: number, factors: Float64Array, values: Float64Array): void {
  for (let node = 0; node < values.length; node++) out[node * stride] += factors[node * stride] * values[node];
}

/** Adds to two sums what each node stores as it rises from `before`, with its sign and without. */
function addUptakes(
  sums: number[],
  stride: number,
  factors: Float64Array,
  x: Float64Array,
  before: Float64Array,
): void {
  let [net, gross] = sums;
  for (let node = 0; node < before.length; node++) {
    const uptake = factors[node * stride] * (x[node * stride] - before[node]);
    net += uptake;
    gross += Math.abs(uptake);
  }
  sums.splice(0, 2, net, gross);
}

/** The primal family's matrix as a `ConductanceMatrix`: lumped terms are its leaks and exchange, and all others its links. */
export class FlowNetwork {
  readonly matrix: ConductanceMatrix;
  /** How often the links have been assembled. */
  revision = 0;
  private readonly links: FormMatrix;
  private readonly lumped: readonly ProcessTerm[];
  private readonly storage: readonly ProcessTerm[];
  /** The leaks that storage makes, and the others. */
  private readonly stored: Float64Array;
  private readonly leaked: Float64Array;

  constructor(workspace: Workspace, unknowns: Unknowns, terms: readonly ProcessTerm[]) {
    const others = terms.filter(({ domain }) => domain.degree !== AT_VERTICES);
    this.storage = terms.filter(isLumpedStorage);
    this.lumped = terms.filter((term) => !others.includes(term) && !isLumpedStorage(term));
    this.links = new FormMatrix(workspace, unknowns, others, { assemble: false, asLinks: true });
    this.matrix = new ConductanceMatrix(this.links.couplings[0].matrix);
    [this.stored, this.leaked] = [0, 1].map(() => workspace.vector(unknowns.size));
  }

  /** Samples the coefficients, and says whether the terms make a network. */
  assemble(stale: Stale): boolean {
    const { links, stored, leaked, matrix } = this;
    const { workspace, unknowns } = links;
    const { leaks, exchange } = matrix;
    if (stale === STALE.all) {
      links.reassemble();
      this.revision++;
    }
    if (stale >= STALE.lumped) {
      if (!links.symmetric || !assembleLumped(unknowns, this.lumped, leaked.fill(0), exchange.fill(0))) return false;
      combine(workspace, 0, exchange, -1, exchange);
      combine(workspace, -1, exchange, 1, leaked.subarray(0, exchange.length));
    }
    assembleLumped(unknowns, this.storage, stored.fill(0), exchange);
    combine(workspace, 1, leaked, 0, leaks);
    combine(workspace, 1, stored, 1, leaks);
    matrix.refresh();
    return true;
  }

  /** Adds the load of the lumped storage terms. */
  addStored(load: Float64Array): void {
    for (const { lane, before } of this.stores())
      addProducts(load.subarray(lane), this.matrix.links.height, this.stored.subarray(lane), before);
  }

  /** What those terms take, net and gross, if there are any. */
  uptakes(x: Float64Array): [net: number, gross: number] | undefined {
    const sums: [number, number] = [0, 0];
    for (const { lane, before } of this.stores())
      addUptakes(sums, this.matrix.links.height, this.stored.subarray(lane), x.subarray(lane), before);
    return this.storage.length > 0 ? sums : undefined;
  }

  private stores(): { lane: number; before: Float64Array }[] {
    const all = this.storage.flatMap(({ process }) => process.since ?? []);
    return all.map(({ network, before }) => ({ lane: NETWORKS.indexOf(network), before: before.values }));
  }
}

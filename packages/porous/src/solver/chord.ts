// Under a water table nearly every term is nonlinear, but the Jacobian changes slowly. So in time its factors serve for as long as
// they still gain enough, which is the chord method.

import type { Field } from "@dualpore/fem";
import { clearGhosts, memo, type RowSums, sumOf, sumOfSizes } from "@dualpore/fem/internal";
import { sumOverRanks } from "@dualpore/mesh";
import type { FlowModel } from "../model/model.ts";
import type { FlowSystem } from "./system.ts";
import { StepLimiter } from "./water-table-steps.ts";

/** An old Jacobian is renewed once a step leaves more than this share of the residual. */
const CONTRACTION = 0.25;

/** How far the water balances are from being met: all together, with its sign, and one by one. Both are shares of the flows in them. */
interface Imbalance {
  readonly net: number;
  readonly gross: number;
}

/** Where an old Jacobian has a drain wrong, water goes missing, and each of its steps leaves the same share of that. */
function losesWater({ net, gross }: Imbalance): boolean {
  return Math.abs(net) > gross / 100;
}

/** For each model, one for the steps with a fresh Jacobian, and one for those with an old one, which are judged each alone. */
const limiters = new WeakMap<FlowModel, StepLimiter[]>();

/** The residuals of one solve, and what they say of its Jacobian. Collective on a part. */
export class Chord {
  /** Whether the next step takes the Jacobian as it was last assembled, and whether the last did. */
  lags: boolean;
  lagged = false;
  imbalance: Imbalance = { net: Infinity, gross: Infinity };
  private steps = 0;
  /** What an old Jacobian's step is multiplied by, which is Aitken's acceleration. */
  private stretch = 1;
  private mayLag: boolean;
  private sums: RowSums | undefined;
  private readonly limiters: readonly StepLimiter[];

  constructor(
    model: FlowModel,
    private readonly system: FlowSystem,
    keepsJacobian: boolean,
  ) {
    this.mayLag = model.storage !== undefined;
    this.lags = keepsJacobian && system.floating.length === 0;
    this.limiters = memo(limiters, model, () => [new StepLimiter(model), new StepLimiter(model)]);
    this.limiters[0].reset();
    system.nonlinearResidual.refresh();
  }

  /** The residual at `x`, which must be that of the last call unless it has `moved` since. */
  residualAt(x: Float64Array): RowSums {
    if (this.sums) return this.sums;
    const earlier = this.imbalance;
    this.sums = this.system.nonlinearResidual.at(x);
    const now = this.imbalanceOf(this.sums);
    this.imbalance = now;
    const gain = (1 - now.net / earlier.net) / this.stretch;
    const isRegular = this.lagged && this.steps > 1 && losesWater(earlier) && losesWater(now);
    this.stretch = isRegular && gain > 1 / 2 && gain < 2 ? 1 / gain : 1;
    if (earlier.gross < Infinity)
      this.lags = this.mayLag && this.system.floating.length === 0 && now.gross < CONTRACTION * earlier.gross;
    return this.sums;
  }

  /** The residual at `x` that the next step is to remove. */
  aimAt(x: Float64Array): Float64Array {
    const { net } = this.residualAt(x);
    if (!this.lagged) this.stretch = 1;
    this.steps++;
    return this.stretch === 1 ? net : net.map((value) => value * this.stretch);
  }

  moved(): void {
    this.sums = undefined;
  }

  /** Where ground dries or wets, an old Jacobian is off by orders of magnitude. So its step is taken back, if it must be cut. */
  restrain(from: Float64Array, x: Float64Array): boolean {
    const limiter = this.limiters[Number(this.lagged)];
    if (this.lagged) limiter.reset();
    const isCut = limiter.restrain(from, x);
    if (isCut && this.lagged) x.set(from);
    if (isCut) this.lags = this.mayLag = false;
    return isCut;
  }

  private imbalanceOf(sums: RowSums): Imbalance {
    const { all, ofPressures, ofProcesses } = this.system.fields;
    const ofWells = Array.from(ofProcesses).flatMap(([{ isPressure }, field]): Field[] => (isPressure ? [field] : []));
    const [net, gross] = [sums.net, sums.gross].map((rows) => (all.mesh.part ? clearGhosts(all, rows.slice()) : rows));
    const totals = [0, 0, 0];
    for (const field of [...ofPressures.fields, ...ofWells]) {
      totals[0] += sumOf(all.part(net, field));
      totals[1] += sumOfSizes(all.part(net, field));
      totals[2] += sumOf(all.part(gross, field));
    }
    const [left, unmet, flows] = sumOverRanks(all.mesh, totals);
    return { net: left && left / flows, gross: unmet && unmet / flows };
  }
}

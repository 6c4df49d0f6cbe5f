// Under a water table nearly every term is nonlinear, but the Jacobian changes slowly. So in time its factors serve for as long as
// they still gain enough, which is the chord method.

import type { Field } from "@dualpore/fem";
import { clearGhosts, type RowSums, sumOf, sumOfSizes } from "@dualpore/fem/internal";
import { sumOverRanks } from "@dualpore/mesh";
import type { FlowModel } from "../model/model.ts";
import type { FlowSystem } from "./system.ts";
import { stepLimiter } from "./water-table-steps.ts";

/** An old Jacobian is renewed once a step leaves more than this share of the residual. */
const CONTRACTION = 0.25;

/** How far the water balances are from being met: all together, and one by one. Both are shares of the flows in them. */
interface Imbalance {
  readonly net: number;
  readonly gross: number;
}

/** The residuals of one solve, and what they say of its Jacobian. Collective on a part. */
export class Chord {
  /** Whether the next step takes the Jacobian as it was last assembled, and whether the last did. */
  lags: boolean;
  lagged = false;
  imbalance: Imbalance = { net: Infinity, gross: Infinity };
  private mayLag: boolean;
  private sums: RowSums | undefined;
  private readonly limit: ReturnType<typeof stepLimiter>;

  constructor(
    private readonly model: FlowModel,
    private readonly system: FlowSystem,
    keepsJacobian: boolean,
  ) {
    this.mayLag = model.storage !== undefined;
    this.lags = keepsJacobian && system.floating.length === 0;
    this.limit = stepLimiter(model);
    system.nonlinearResidual.refresh();
  }

  /** The residual at `x`, which must be that of the last call unless it has `moved` since. */
  residualAt(x: Float64Array): RowSums {
    if (this.sums) return this.sums;
    const before = this.imbalance.gross;
    this.sums = this.system.nonlinearResidual.at(x);
    this.imbalance = this.imbalanceOf(this.sums);
    if (before < Infinity)
      this.lags = this.mayLag && this.system.floating.length === 0 && this.imbalance.gross < CONTRACTION * before;
    return this.sums;
  }

  moved(): void {
    this.sums = undefined;
  }

  /** Where ground dries or wets, an old Jacobian is off by orders of magnitude. So its step is taken back, if it must be cut. */
  restrain(from: Float64Array, x: Float64Array): boolean {
    const isCut = (this.lagged ? stepLimiter(this.model) : this.limit)(from, x);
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
    return { net: left && Math.abs(left) / flows, gross: unmet && unmet / flows };
  }
}

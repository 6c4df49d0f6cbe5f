import { memo, type RowSums } from "@dualpore/fem/internal";
import type { FlowModel } from "../model/model.ts";
import { type Imbalance, imbalanceOf } from "./imbalance.ts";
import type { FlowSystem } from "./system.ts";
import { StepLimiter } from "./water-table-steps.ts";

/** An old Jacobian is renewed once a step leaves more than this share of the residual. */
const CONTRACTION = 0.25;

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
  imbalance: Imbalance = { net: Infinity, gross: Infinity, flows: 0 };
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
    const now = imbalanceOf(this.system.fields, this.sums);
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
}

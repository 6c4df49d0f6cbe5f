import { type Expression, ProblemError, parameter, type Term } from "@dualpore/fem";
import type { Varying } from "./problem.ts";

/** What fixes a body's pressure, and how it meets the rock. */
export interface BodyOptions {
  /** What is pumped into it. Without it `pressure` is given. */
  readonly rate?: () => number;
  readonly pressure?: () => number;
  /** Its volume per pressure. */
  readonly storage?: number;
  readonly skin?: number;
  /** Terms q × weight, by which its water is shared out if the rock's pressure is even. For a well they sum to 2π K L. */
  readonly shares: readonly Term[];
  /** If its terms hold the rate and not `face`: the rise from the rock's mean pressure to its own, as a skin. */
  readonly nearField?: number;
  /** Whether it meets the rock through a resistance that is like the rock's own, and not through a penalty. */
  readonly isLoose?: boolean;
  /** Is called when the rock may have changed. */
  refresh?(): void;
}

/** A function that gives a value now, or throws a ProblemError at `path`. */
export function finite(value: Varying, path: readonly string[]): () => number {
  return () => {
    const now = typeof value === "number" ? value : value();
    if (!Number.isFinite(now)) throw new ProblemError(path, `must be finite, but is ${now}`);
    return now;
  };
}

/** Water of one pressure beside the rock: that in a well, or behind a boundary with a total rate. The solver moves it. */
export class Body {
  /** The pressure at its face. */
  level = 0;
  /** `level`, for terms. */
  readonly face: Expression = parameter(() => this.level);
  /** The integral of its shares. */
  total = 1;
  /** Within a step in time, it stores storage × inverseStep × (pressure − before). */
  stage = { inverseStep: 0, before: 0 };
  /** What the rock received from it in the latest solve. */
  inflow = 0;

  constructor(readonly options: BodyOptions) {}

  /** The rise of the pressure across its skin, per inflow. */
  get resistance(): number {
    return (this.options.skin ?? 0) / this.total;
  }

  get pressure(): number {
    return this.level + this.resistance * this.inflow;
  }

  /** What it takes into storage per time, for each unit that its pressure rises. */
  get uptake(): number {
    return (this.options.storage ?? 0) * this.stage.inverseStep;
  }

  /** What its own storage gives, per time. */
  get release(): number {
    return this.uptake * (this.stage.before - this.pressure);
  }

  /** The pump's. */
  get rate(): number {
    return this.options.rate === undefined ? this.inflow - this.release : this.options.rate();
  }

  /** Whether it can take up whatever the rock sends, and so keeps the rock's pressure from floating. */
  get holds(): boolean {
    return this.options.rate === undefined || this.uptake > 0;
  }
}

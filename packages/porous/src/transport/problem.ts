import type { Coefficient } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import type { BlockShape } from "../problem/block-modes.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { SoluteProcess } from "./process.ts";

/** A coefficient, or one for each time. What `at` returns is used before the next call for another time. */
export type TimedCoefficient = Coefficient | { at(time: number): Coefficient };

/** c itself, the c of the water that enters, or the total outward flux (u c − D∇c)·n. */
export type SoluteCondition =
  | { readonly concentration: TimedCoefficient }
  | { readonly inflow: TimedCoefficient }
  | { readonly flux: TimedCoefficient };

/** Blocks into which a solute diffuses: R (∂c/∂t + λc) = d ∇²c. Their faces have c₁, and c₂ is their mean. */
export interface SoluteBlocks {
  readonly shape: BlockShape;
  /** A block's full width, which is the spacing of the fissures. */
  readonly size: Coefficient;
  /** d, in a block's water. */
  readonly diffusion: Coefficient;
}

/** The solute in one network: θR (∂c/∂t + λc) + div(u c − θD∇c) = s, beside what it exchanges with the other. */
export interface SoluteNetwork {
  /** θ, per volume of rock. */
  readonly porosity: Coefficient;
  /** Along the flow and across it. In 1D the first is enough. Default: 0. */
  readonly dispersivity?: readonly Coefficient[];
  /** In the pore water. Default: 0. */
  readonly diffusion?: Coefficient;
  /** For a `micro` whose water does not flow. The problem's `exchange`, if it has one, is then that of their coating. */
  readonly blocks?: SoluteBlocks;
  /** R. Default: 1. */
  readonly retardation?: Coefficient;
  /** λ, per time. Default: 0. */
  readonly decay?: Coefficient;
  /** Default: 0. */
  readonly initial?: Coefficient;
  /** s, per volume and time. Default: 0. */
  readonly source?: TimedCoefficient;
  /** By name; `rest` is all that is not named. Elsewhere solute leaves with the flow, and clean fluid enters. */
  readonly boundary?: Readonly<Record<string, SoluteCondition>>;
}

/**
 * A solute from t = 0. With `macro` and `micro`, each network has its own c. Otherwise the water of both has one, and
 * without `macro` φ ∂c/∂t + div(u c − D∇c) = s, by the keys from `diffusivity` to `boundary`.
 */
export interface TransportProblem {
  readonly mesh: Mesh;
  /** As in the flow. Amounts of solute are totals over them. */
  readonly thickness?: Coefficient;
  readonly axisymmetric?: boolean;
  readonly fractures?: FlowProblem["fractures"];
  /** As in the flow. The solute is then in the saturated part. */
  readonly waterTable?: FlowProblem["waterTable"];
  readonly macro?: SoluteNetwork;
  readonly micro?: SoluteNetwork;
  /** ω, per time: ω (c₁ − c₂) passes from `macro` to `micro`. Default: 0. */
  readonly exchange?: Coefficient;
  /** The c of the water that processes bring to a network, such as wells, `recharge` and `source`, by their names. Default: 0. */
  readonly inflows?: Readonly<Partial<Record<NetworkName, Readonly<Record<string, TimedCoefficient>>>>>;
  /** D. Default: 0. */
  readonly diffusivity?: Coefficient;
  /** φ. Default: 1. */
  readonly porosity?: Coefficient;
  /** Default: 0. */
  readonly initial?: Coefficient;
  /** s, per volume and time. Default: 0. */
  readonly source?: TimedCoefficient;
  /** By name; `rest` is all that is not named. Elsewhere solute leaves with the flow, and clean fluid enters. */
  readonly boundary?: Readonly<Record<string, SoluteCondition>>;
  /** Reactions, whose terms are added to the equation. */
  readonly processes?: readonly SoluteProcess[];
  /** Default: `conservative`. */
  readonly scheme?: "conservative" | "supg";
}

/** The solute's account since t = 0. */
export interface SoluteBalance {
  readonly initial: number;
  readonly present: number;
  /** Net, through all of the boundary. */
  readonly outflow: number;
  /** By the solute source, and with the water that processes bring. */
  readonly supplied: number;
  /** With the fluid that sinks and storage take. */
  readonly withdrawn: number;
  /** By decay and by the added `processes`. What those make counts as negative. */
  readonly decayed: number;
  /** initial + supplied − outflow − withdrawn − decayed − present: what the scheme has lost. */
  readonly lost: number;
}

/** The account of one concentration since t = 0: present = initial − outflow + exchanged + Σ terms. */
export interface SoluteBudget {
  readonly initial: number;
  readonly present: number;
  /** Net, through all of the boundary. */
  readonly outflow: number;
  /** Net, from the other network. */
  readonly exchanged: number;
  /** The net gain by `source`, `decay`, each process of the flow and each of the added `processes`. */
  readonly terms: Readonly<Record<string, number>>;
}

/** What has been seen since t = 0. */
export interface TransportStatistics {
  /** The extremes of c at the ends of steps. */
  readonly min: number;
  readonly max: number;
  /** The worst |lost|, relative to the most solute that had been present by then. */
  readonly massError: number;
  readonly substeps: number;
}

/** All that a `TransportSolver` needs to go on exactly as the one that saved it would. */
export interface TransportState extends TransportStatistics {
  readonly time: number;
  readonly values: Float64Array;
  /** The solute's profile within any blocks. */
  readonly blocks?: Float64Array;
  /** Through each boundary facet. */
  readonly outflow: Float64Array;
  readonly supplied: number;
  readonly withdrawn: number;
  readonly decayed?: number;
  /** What each concentration has gained, by the name of the process. */
  readonly gains?: Readonly<Record<string, readonly number[]>>;
  /** The most of ∫ φ |c| so far. */
  readonly mostPresent: number;
  /** The range of the data so far. */
  readonly bounds: readonly number[];
  /** Under a water table: how wet each cell is for each concentration, and the solute that each had at t = 0. */
  readonly wet?: readonly Float64Array[];
  readonly initial?: readonly number[];
  /** The length that implicit sub-steps may have. */
  readonly implicitStep?: number;
}

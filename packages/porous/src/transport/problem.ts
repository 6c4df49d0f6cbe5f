import type { Coefficient } from "@dualpore/fem";
import type { Ghosts } from "@dualpore/fem/internal";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { FlowSolution } from "../problem/problem.ts";

/** A coefficient, or one for each time. What `at` returns is used before the next call for another time. */
export type TimedCoefficient = Coefficient | { at(time: number): Coefficient };

/** c itself, or the total outward flux (u c − D∇c)·n. */
export type SoluteCondition = { readonly concentration: TimedCoefficient } | { readonly flux: TimedCoefficient };

/** φ ∂c/∂t + div(u c − D∇c) = s, from t = 0. Flow sources carry clean fluid in and the local c out. */
export interface TransportProblem {
  readonly mesh: Mesh;
  /** D, which may be zero. */
  readonly diffusivity: Coefficient;
  /** φ. Default: 1. */
  readonly porosity?: Coefficient;
  /** Default: 0. */
  readonly initial?: Coefficient;
  /** s, per volume and time. Default: 0. */
  readonly source?: TimedCoefficient;
  /** By name; `rest` is all that is not named. Elsewhere solute leaves with the flow, and clean fluid enters. */
  readonly boundary?: Readonly<Record<string, SoluteCondition>>;
  /** Default: `conservative`. */
  readonly scheme?: "conservative" | "supg";
}

/** The solute's account since t = 0. */
export interface SoluteBalance {
  readonly initial: number;
  readonly present: number;
  /** Net, through all of the boundary. */
  readonly outflow: number;
  /** By the solute source. */
  readonly supplied: number;
  /** With the fluid that sinks take. */
  readonly withdrawn: number;
  /** initial + supplied − outflow − withdrawn − present: what the scheme has lost. */
  readonly lost: number;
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
  /** Through each boundary facet. */
  readonly outflow: Float64Array;
  readonly supplied: number;
  readonly withdrawn: number;
  /** The most of ∫ φ |c| so far. */
  readonly mostPresent: number;
  /** The range of the data so far. */
  readonly bounds: readonly number[];
}

/** Amounts of solute, which a scheme adds to as it moves them. */
export interface Ledger {
  /** Through each boundary facet. */
  readonly outflow: Float64Array;
  supplied: number;
  withdrawn: number;
}

/** A discretization of the transport equation. */
export interface Scheme {
  /** c, which `advance` changes in place. */
  readonly field: NodalField;
  /** ∫ φ ψ of each node's function ψ. */
  readonly capacities: Float64Array;
  /** The nodes that other ranks own. */
  readonly ghosts: Ghosts;
  /** The least and greatest c that the data has allowed so far, if the scheme heeds them. */
  readonly bounds: Float64Array;
  setFlow(flow: FlowSolution): void;
  /** Returns the number of sub-steps. */
  advance(from: number, to: number, ledger: Ledger): number;
}

import type { Coefficient, Order } from "@dualpore/fem";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { ClusterSolvers, LinearOperator, SaddleBlocks, Threads } from "@dualpore/solvers";
import type { FlowForm, FlowSymbols, Process } from "./process.ts";

/** The fissures, and the matrix between them. */
export type NetworkName = "macro" | "micro";
/** Each network's velocity and pressure. */
export type FieldName = "u1" | "p1" | "u2" | "p2";

/** The pressure on a boundary, or the velocity out through it. */
export type BoundaryCondition = { readonly pressure: Coefficient } | { readonly normalVelocity: Coefficient };

/** One pore network. */
export interface Network {
  /** A scalar, or the rows of a symmetric positive definite matrix. */
  readonly permeability: Coefficient | readonly (readonly Coefficient[])[];
  /** Water added, per volume and time. */
  readonly source?: Coefficient;
  /** Conditions by boundary name. `rest` is what this network has not named, and is closed by default. */
  readonly boundary?: Readonly<Record<string, BoundaryCondition>>;
}

/** Steady flow through two pore networks. */
export interface FlowProblem {
  readonly mesh: Mesh;
  readonly viscosity: Coefficient;
  /** The dimensionless transfer coefficient β. */
  readonly transfer: Coefficient;
  /** Per volume. */
  readonly bodyForce?: readonly Coefficient[];
  readonly macro: Network;
  readonly micro: Network;
  /** p₁ at a point, where no boundary gives a pressure. Without it p₁ has mean zero. */
  readonly datum?: { readonly at: readonly number[]; readonly pressure: number };
  /** More physics, beside the Darcy flow, exchange, sources and boundary conditions that the other keys state. */
  readonly processes?: readonly Process[];
}

/** The discretization. */
export interface FlowMethod {
  /** Default: `dg`. */
  readonly family?: "dg" | "cg";
  /** `robust` has penalties that hold on flat cells and at sharp contrasts. Default: `paper`. */
  readonly variant?: "paper" | "robust";
  /** Default: 1. */
  readonly order?: Order | Readonly<Record<FieldName, Order>>;
  /** η_u. Default: 10. */
  readonly velocityPenalty?: number;
  /** η_p. Default: 1, or 4 if the variant is `robust`. */
  readonly pressurePenalty?: number;
  /** Default: `subfacets` for DG. CG always takes `multipliers`. */
  readonly hangingNodes?: "subfacets" | "multipliers";
  /** Replaces the form that the problem's own keys state. To add to it, `processes` is simpler. Default: `flowForm`. */
  readonly form?: (symbols: FlowSymbols) => FlowForm;
}

/** Where a solve has got to. */
export interface FlowProgress {
  readonly stage: "assemble" | "factor" | "precondition" | "iterate";
  readonly iteration?: number;
  readonly residual?: number;
}

/** How the linear system is solved. */
export interface FlowSolverOptions {
  /** Default: `auto`, which chooses by size and falls back on the other when one fails. */
  readonly kind?: "auto" | "direct" | "iterative";
  /** On the scaled residual, relative to the scaled load. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** Default: one thread. `nodeThreads(n)` of `@dualpore/solvers/node` gives more. */
  readonly threads?: Threads;
  /** Needed for a part of a mesh, whatever the `kind`: the result of `startPetsc` in `@dualpore/petsc`. */
  readonly cluster?: ClusterSolvers;
  /** Bytes that the solve may take. A problem estimated to need more is refused before assembly. */
  readonly memoryLimit?: number;
  /** Replaces the iterative solver's preconditioner. The matrix is then kept in blocks, which is slower. */
  readonly preconditioner?: (blocks: SaddleBlocks) => LinearOperator;
  readonly onProgress?: (progress: FlowProgress) => void;
}

/** Which solver ran, and how far it got. The residual is relative to the load. */
export interface SolverReport {
  readonly name: string;
  readonly iterations: number;
  readonly converged: boolean;
  readonly residual: number;
}

/** The four fields of a solved flow. */
export interface FlowSolution extends Readonly<Record<FieldName, NodalField>> {
  readonly problem: FlowProblem;
  readonly method: Required<FlowMethod>;
  /** The four fields' unknowns, without virtual nodes and multipliers. */
  readonly unknowns: number;
  /** Each field's Lagrange multipliers: one for each tie and component. Empty without ties. */
  readonly multipliers: Readonly<Record<FieldName, Float64Array>>;
  readonly solver: SolverReport;
  /** The water per time that the solve has left out of balance, summed over the cells without signs. */
  readonly unbalanced?: number;
  readonly seconds: { readonly assemble: number; readonly solve: number };
  /** What the user should know, such as a piece of the mesh that got a datum of its own. */
  readonly warnings: readonly string[];
}

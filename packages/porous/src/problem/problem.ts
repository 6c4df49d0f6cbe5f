import type { Coefficient, Order } from "@dualpore/fem";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { ClusterSolvers, LinearOperator, SaddleBlocks, Threads } from "@dualpore/solvers";
import type { BlockShape } from "./block-modes.ts";
import type { FlowForm, FlowSymbols, Process } from "./process.ts";

/** The fissures, and the matrix between them. */
export type NetworkName = "macro" | "micro";
/** Each network's velocity and pressure. */
export type FieldName = "u1" | "p1" | "u2" | "p2";

/** A number, or a function that gives it at each solve. */
export type Varying = number | (() => number);

/**
 * Water that leaves at the rate C (p − pressure), with C the `conductance`. A river's `bottom` is the least p that counts.
 * A drain takes C (p − drain), and gives nothing back.
 */
export type Leak = { readonly conductance: Coefficient } & (
  | { readonly pressure: Coefficient; readonly bottom?: Coefficient }
  | { readonly drain: Coefficient }
);

/** The pressure on a boundary, or the velocity out through it. */
export type BoundaryCondition = { readonly pressure: Coefficient } | { readonly normalVelocity: Coefficient };

/** The blocks of a matrix, within which the pressure varies. Their faces have p₁, and p₂ is their mean. */
export interface Blocks {
  readonly shape: BlockShape;
  /** A block's full width, which is the spacing of the fissures. */
  readonly size: Coefficient;
  /** That of the rock within a block. */
  readonly permeability: Coefficient;
}

/** One pore network. */
export interface Network {
  /**
   * A scalar, or the rows of a symmetric positive definite matrix. With 0, `micro` stores and exchanges water but does not
   * conduct it, and has no velocity unknowns. If the transfer is 0 too it is absent, and its fields are zero.
   */
  readonly permeability: Coefficient | readonly (readonly Coefficient[])[];
  /** For a `micro` that does not conduct. The problem's `transfer` is then that of their coating, or Infinity without one. */
  readonly blocks?: Blocks;
  /** Water added, per volume and time. */
  readonly source?: Coefficient;
  /** In place of the problem's, where this network's water has a density of its own. The water in wells keeps that. */
  readonly bodyForce?: readonly Coefficient[];
  /** Conditions by boundary name. `rest` is what this network has not named, and is closed by default. */
  readonly boundary?: Readonly<Record<string, BoundaryCondition>>;
  /** Boundaries that leak, per area; that have one unknown pressure and let out a total `rate`; or that are seepage faces. */
  readonly outlets?: Readonly<Record<string, Leak | { readonly rate: Varying } | { readonly seepage: true }>>;
  /**
   * Leaks in cells by name, per area of a map and per volume in 3D. Without a `region` one acts in all cells. With a
   * `line` it acts on that interface or boundary instead: per length in a map, and per area in 3D. With `at` it acts at
   * that point, and its conductance is a total.
   */
  readonly leakage?: Readonly<
    Record<string, Leak & { readonly region?: string; readonly line?: string; readonly at?: readonly number[] }>
  >;
  /** Water added per area of the map: in the cells of a map, and on the upper faces of a solid. */
  readonly recharge?: Coefficient;
  /** The mesh's interfaces that this network cannot cross. */
  readonly walls?: readonly string[];
  /** Water stored per volume and pressure. It acts in a `TransientFlow`. */
  readonly storage?: Coefficient;
  /** The water that a falling water table releases, per volume of rock. It acts in a `TransientFlow`. */
  readonly specificYield?: Coefficient;
  /** It takes `rate` per area of the map where the pressure reaches `surface`, and nothing from `depth` below that. */
  readonly evaporation?: Readonly<Record<"rate" | "surface" | "depth", Coefficient>>;
  /** The pressure at which a `TransientFlow` starts, by default the steady state with every well off. Newton's method starts there too. */
  readonly initial?: Coefficient;
}

/** A fracture or a fault. It acts as a thin zone of its aperture would. Each value is read at the centre of each thin cell. */
export interface Fracture {
  readonly aperture: Coefficient;
  /** Where two cross, the higher lies over the lower. It orders names that are numbers, which an object sorts. Default: 0. */
  readonly level?: number;
  /** One for all directions, or that along it and that across it. */
  readonly permeability: Coefficient | readonly [along: Coefficient, across: Coefficient];
  /** Of its filling, as are the others. Default: 0. */
  readonly storage?: Coefficient;
  /** Default: 1. */
  readonly porosity?: Coefficient;
  /** Along the flow. Default: 0. */
  readonly dispersivity?: Coefficient;
  /** Default: that of the rock. */
  readonly retardation?: Coefficient;
}

/** A well, with one pressure. Give `at` and `radius`, or `boundary`; and `rate` or `pressure`. */
export interface Well {
  /** x and y of a vertical well that the mesh need not resolve. */
  readonly at?: readonly number[];
  readonly radius?: number;
  /** In 3D, the bottom and top of its open part. Default: all the way. */
  readonly screen?: readonly number[];
  /** The boundary of the mesh that is its face. */
  readonly boundary?: string;
  /** Positive injects, and negative pumps. */
  readonly rate?: Varying;
  /** Under a body force, that in the middle of its screen. */
  readonly pressure?: Varying;
  /** Its pump is cut back as far as keeps it at this pressure. Default: none, or with a water table its bottom. */
  readonly minimumPressure?: number;
  /** The volume that it holds per pressure. Default: 0. */
  readonly storage?: number;
  /** Default: 0. */
  readonly skin?: number;
  /** C, by which its pressure lies C Q² further from the rock's, where Q is what passes between them. Default: 0. */
  readonly quadraticLoss?: number;
  /** With `storage`, its pressure at t = 0. Default: that round it. */
  readonly initial?: number;
  /** While this is 0 its pump is off, whatever its `rate` or `pressure`. Default: 1. */
  readonly active?: Varying;
  /** Those to which it is open. Default: `macro`. */
  readonly networks?: "macro" | "both";
}

/** What a well does in a solution. */
export interface WellState {
  readonly pressure: number;
  /** The pump's. */
  readonly rate: number;
  /** What the rock receives, which differs by what the well's own storage gives. */
  readonly inflow: number;
  /** Whether the pump gives less than its rate, to keep its lowest level. */
  readonly isCut?: boolean;
}

/** Flow through two pore networks. */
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
  /** The extent that a 1D or 2D mesh leaves out. Rates are totals over it, and velocities stay Darcy's. Default: 1. */
  readonly thickness?: Coefficient;
  /**
   * Makes the pressures heads, and the rock dry above them. A map or a line gives its aquifer's `bottom`, and perhaps its `top`,
   * in place of a thickness. With `true`, the mesh's last axis is up.
   */
  readonly waterTable?: true | { readonly bottom: Coefficient; readonly top?: Coefficient };
  /** Whether x is a radius, so that rates are totals round the full circle. */
  readonly axisymmetric?: boolean;
  readonly wells?: Readonly<Record<string, Well>>;
  /**
   * Each network's fractures, by the name of an interface in which `withThinCells` has given the mesh its thin cells. Where two
   * of one `level` cross, the later lies over the earlier.
   */
  readonly fractures?: Readonly<Partial<Record<NetworkName, Readonly<Record<string, Fracture>>>>>;
  /** More physics, beside the Darcy flow, exchange, sources and boundary conditions that the other keys state. */
  readonly processes?: readonly Process[];
}

/** The discretization. */
export interface FlowMethod {
  /** `dg` and `cg` are mixed; `primal` has continuous pressures as its only unknowns. Default: `dg`, or `primal` with a water table. */
  readonly family?: "dg" | "cg" | "primal";
  /**
   * `robust` has penalties that hold on flat cells and at sharp contrasts. Default: `paper`. Case files default to
   * `robust`, so give that to get the numbers of a case.
   */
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
  /** On the scaled residual, relative to the scaled load; and on that of Newton's method, relative to the nonlinear terms. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** Default: one thread. `nodeThreads(n)` of `@dualpore/solvers/node` gives more. */
  readonly threads?: Threads;
  /** Needed for a part of a mesh, whatever the `kind`: the result of `startPetsc` in `@dualpore/petsc`. */
  readonly cluster?: ClusterSolvers;
  /** Bytes that the solve may take. A problem estimated to need more is refused before assembly. */
  readonly memoryLimit?: number;
  /** Whether each matrix will serve several solves, which makes `auto` factor larger ones. */
  readonly repeated?: boolean;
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

/** The four fields of a solved flow. The `primal` family's velocities are Darcy's law in each cell, an order lower. */
export interface FlowSolution extends Readonly<Record<FieldName, NodalField>> {
  readonly problem: FlowProblem;
  readonly method: Required<FlowMethod>;
  /** The four fields' unknowns, without virtual nodes and multipliers. */
  readonly unknowns: number;
  /** Each field's Lagrange multipliers: one for each tie and component. Empty without ties. */
  readonly multipliers: Readonly<Record<FieldName, Float64Array>>;
  readonly solver: SolverReport;
  /** If the problem has wells. */
  readonly wells?: Readonly<Record<string, WellState>>;
  /** The water per time that the solve has left out of balance, summed over the cells without signs. */
  readonly unbalanced?: number;
  /** The processes' own unknowns, by their names. */
  readonly scalars?: Readonly<Record<string, number>>;
  readonly fields?: Readonly<Record<string, NodalField>>;
  /** If a term is nonlinear: the residual after each step of Newton's method, relative to the nonlinear terms. */
  readonly newtonResiduals?: readonly number[];
  readonly seconds: { readonly assemble: number; readonly solve: number };
  /** What the user should know, such as a piece of the mesh that got a datum of its own. */
  readonly warnings: readonly string[];
}

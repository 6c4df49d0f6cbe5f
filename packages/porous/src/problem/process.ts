import type { Domain, Expression, Term } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import type { NetworkMedium } from "./medium.ts";
import type { NetworkName } from "./problem.ts";
import type { Saturation } from "./saturation.ts";
import type { Unknown } from "./unknown.ts";

/**
 * One piece of physics. The flow solves d/dt `stored` + `terms` = 0, summed over all processes. Newton's method, the solvers,
 * the cell balance, the budget and what a solute gains or loses all follow from those terms.
 */
export interface Process {
  /** Its line in the budget. Processes of one name share a line. */
  readonly name: string;
  /** Those that it brings, beside the networks' own. */
  readonly unknowns?: readonly Unknown[];
  /**
   * They may be nonlinear in the unknowns. `integral(where, q.times(rate))` takes water out of a network at that rate, per
   * volume of cells or per area of facets.
   */
  terms(symbols: FlowSymbols): readonly Term[];
  /**
   * `integral(where, q.times(amount))` is water that a network holds. It may be nonlinear, and changes in time through the
   * unknowns alone. It acts in a `TransientFlow`, and counts in the budget's line `storage`.
   */
  stored?(symbols: FlowSymbols): readonly Term[];
  /** The times at which its data jump or bend. A `TransientFlow` ends its steps on them. */
  readonly breakpoints?: readonly number[];
  /** Whether the water that it takes in one place and brings in another is the same, mixed, and so carries a solute along. */
  readonly mixes?: boolean;
  /** Whether the water that it takes leaves its solute behind, as vapour does. */
  readonly leavesSolute?: boolean;
  /** @internal Whether it acts on the water table through the faces that look up, and is no flow of a boundary. */
  readonly fromAbove?: boolean;
}

/** A part of a network's boundary with the value that is given there. */
export interface BoundarySymbols {
  readonly name: string;
  readonly facets: Domain;
  /** The same as `facets`. */
  readonly dataFacets: Domain;
  readonly value: Expression;
}

/** One network's unknowns, test functions and data. */
export interface NetworkSymbols extends NetworkMedium {
  /** The Darcy velocity, times the `extent`. */
  readonly u: Expression;
  /** The pressure. */
  readonly p: Expression;
  /** The velocity's test function. */
  readonly w: Expression;
  /** The pressure's test function, which multiplies the network's water balance. */
  readonly q: Expression;
  /**
   * The pressure of the latest solve, for terms that are linearized by hand and then solved until they settle. Before the first
   * solve it is very high, unless that would make the terms so too.
   * @deprecated Write the nonlinear term in `p`.
   */
  readonly latest: Expression;
  /** On interior facets, zero on a wall and otherwise one. */
  readonly open: Expression;
  /** On interior facets, zero on a line that leaks, where the normal velocity jumps, and otherwise one. */
  readonly tight: Expression;
  /**
   * The term that holds the pressure on some boundary facets at a known value. With water `behind` them, it is held that
   * much above that water's unknown pressure, and what leaves the network enters that water's balance.
   */
  heldAt(facets: Domain, pressure: Expression, behind?: Pick<Unknown, "value" | "test">): Term;
  /** Γᵘ, with the outward normal velocity g. */
  readonly velocityParts: readonly BoundarySymbols[];
  /** Γᵖ, with the pressure p⁰. */
  readonly pressureParts: readonly BoundarySymbols[];
}

/** All that a process is written in. */
export interface FlowSymbols extends Readonly<Record<NetworkName, NetworkSymbols>> {
  readonly mesh: Mesh;
  /** Those that conduct: `macro`, then `micro`. */
  readonly networks: readonly NetworkSymbols[];
  /** The thickness, times 2πx if the mesh is axisymmetric. K, f and the exchange include it. */
  readonly extent: Expression;
  /** How much of the rock is full of water at a pressure. K, f, the exchange and the extent leave that out. */
  readonly saturation: Saturation;
  /** Whether there is a micro network, conducting or still. */
  readonly hasMicro: boolean;
  /** β/μ. With blocks it is that of a steady drain, or in time that of the present stage. */
  readonly exchange: Expression;
  /** With blocks in time, the part of p₁ − p₂ that earlier flows have left within them, and that drives no exchange. Otherwise zero. */
  readonly lag: Expression;
  /** The body force. */
  readonly b: Expression;
  readonly discontinuous: boolean;
  /** Whether the pressures are the only unknowns. Then u is Darcy's law, and w is K∇q, for use on facets. */
  readonly primal: boolean;
  /** The primal family's pressures may jump at these: walls, hanging facets and those between unlike orders. */
  readonly seams: Domain;
  /** Darcy flow in one network, as this discretization has it. */
  darcy(network: NetworkName, stabilization?: number): Process;
  /** The highest order of any field. */
  readonly order: number;
  /** The order of the velocity: one less in the primal family. */
  readonly velocityOrder: number;
  readonly variant: "paper" | "robust";
  readonly velocityPenalty: number;
  readonly pressurePenalty: number;
  /** The cells, with the rule that suits the medium. */
  readonly cells: Domain;
  /** The interior facets. */
  readonly facets: Domain;
  /** The cells with a finer rule, for sources. */
  readonly sourceCells: Domain;
  /**
   * The cells with the rule of storage and exchange. At order 1, with storage or in the primal family, it lumps them at the vertices, so that a
   * sudden change does not push the far side of a cell the wrong way.
   */
  readonly storageCells: Domain;
  /** The cells with the rule of leakage, which the primal family lumps too. */
  readonly leakageCells: Domain;
}

/** The two sides of the flow's equation, `bilinear = linear`. */
export interface FlowForm {
  readonly bilinear: readonly Term[];
  readonly linear: readonly Term[];
}

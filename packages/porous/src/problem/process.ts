import type { Domain, Expression, Term } from "@dualpore/fem";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { Body } from "./body.ts";
import type { NetworkMedium } from "./medium.ts";
import type { NetworkName } from "./problem.ts";

/**
 * One piece of physics. The flow solves the sum of all processes' terms, and the solvers, the cell balance, the budget and
 * what a solute gains or loses all follow from those terms.
 */
export interface Process {
  /** Its line in the budget. Processes of one name share a line. */
  readonly name: string;
  /**
   * Its part of the equation `terms = 0`, linear in the unknowns. `integral(where, q.times(rate))` takes water out of a
   * network at that rate, per volume of cells or per area of facets.
   */
  terms(symbols: FlowSymbols): readonly Term[];
  /** @internal The water that it joins to the rock, if the solver must find that water's pressure. */
  readonly body?: Body;
  /** @internal Is called before each solve, as its data may have changed. */
  forget?(): void;
  /** @internal If its terms are linear in the pressure's rise since this field, as those of storage are. */
  readonly since?: { readonly network: NetworkName; readonly before: NodalField };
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
  /** The pressure of the latest solve, and very high before the first. Terms that use it are solved until they settle. */
  readonly latest: Expression;
  /** On interior facets, zero on a wall and otherwise one. */
  readonly open: Expression;
  /** On interior facets, zero on a line that leaks, where the normal velocity jumps, and otherwise one. */
  readonly tight: Expression;
  /** @internal In the primal family, the factor of a facet's penalty for rock that varies within the cell. */
  readonly steep: Expression;
  /** @internal Likewise the factor of its flux, which is one unless the rock varies greatly. */
  readonly seen: Expression;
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
  /** Whether there is a micro network, conducting or still. */
  readonly hasMicro: boolean;
  /** β/μ. */
  readonly exchange: Expression;
  /** The body force. */
  readonly b: Expression;
  readonly discontinuous: boolean;
  /** Whether the pressures are the only unknowns. Then u is Darcy's law, and w is K∇q, for use on facets. */
  readonly primal: boolean;
  /** The primal family's pressures may jump at these: walls, hanging facets and those between unlike orders. */
  readonly seams: Domain;
  /** @internal Times κ/height, the penalty that a cell needs on its seams. */
  readonly seamPenalty: Expression;
  /** The highest order of any field. */
  readonly order: number;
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
}

/** The two sides of the flow's equation, `bilinear = linear`. */
export interface FlowForm {
  readonly bilinear: readonly Term[];
  readonly linear: readonly Term[];
}

import type { Domain, Expression, Space, Term } from "@dualpore/fem";
import type { Inputs } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import type { LinearSolver, Workspace } from "@dualpore/solvers";
import type { NetworkMedium } from "../problem/medium.ts";
import type { FieldName, FlowSolverOptions } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import type { Nitsche } from "../processes/given-pressure.ts";
import type { FlowFields } from "./fields.ts";
import type { FloatingPiece } from "./floating.ts";
import type { FlowModel } from "./model.ts";

export type Fields = Readonly<Record<FieldName, NodalField>>;

/** All that differs between the families of elements, for one problem. */
export interface Discretization {
  /** Its part of the symbols. */
  readonly symbols: Pick<
    FlowSymbols,
    | "order"
    | "velocityOrder"
    | "discontinuous"
    | "primal"
    | "cells"
    | "facets"
    | "seams"
    | "storageCells"
    | "leakageCells"
    | "darcy"
  >;
  /** The velocities that are unknowns. */
  readonly velocityNames: readonly FieldName[];
  /** The cells, with a rule for the square of a velocity. */
  readonly velocityCells: Domain;
  /** The interior facets across which a pressure may jump, if there are any. */
  readonly jumps: Domain | undefined;
  /** Collective on a part. */
  spaceOf(name: FieldName): Space;
  /** A network's velocity and its test function, and how its pressure is given on a boundary. */
  network(index: number, p: Expression, q: Expression): { u: Expression; w: Expression; nitsche: Nitsche };
  /** What the elements can follow of a given pressure. */
  followed(value: Expression): Expression;
  /** Terms that add up to zero, with which a form shows its fluxes. Throws a ProblemError for a form that it cannot take. */
  completion(symbols: FlowSymbols, terms: readonly Term[]): Term[];
  /** A network's velocity field, from its pressure and from its own unknowns. Without either it is at rest. */
  velocityField(index: number, pressure?: NodalField, solved?: NodalField): NodalField;
  /** The velocity of a solved network, times the extent. For an `estimate`, a cheaper form of it may do. */
  velocityIn(symbols: FlowSymbols, index: number, fields: Fields, p: Expression, estimate: boolean): Expression;
  /** The drag that is left over in Darcy's law. */
  darcyResidual(medium: NetworkMedium, u: Expression, p: Expression, index: number): Expression;
  /** If the terms alone do not balance each cell, what mends that. */
  readonly recovery?: (symbols: FlowSymbols, terms: readonly Term[], index: number, u: Expression) => FluxRecovery;
  /** What a solve will take. */
  size(model: FlowModel, options: FlowSolverOptions): Size;
  /** The ways to hold the Jacobian for an iterative solver, best first. The last takes any terms. */
  iterativeJacobians(equations: Equations): (() => Jacobian)[];
}

/** The flux across facets that balances each cell of one network. */
export interface FluxRecovery {
  /** Its part of û·n⁺. */
  readonly flux: Expression;
  /**
   * Adds to each cell's `gaps` the power that the balance takes where permeable rock is pinched. See
   * docs/methods/estimates.md.
   */
  addPinches(drop: number, gaps: Float64Array): void;
}

export interface Size {
  readonly unknowns: number;
  /** About what an iterative solve takes. */
  readonly bytes: number;
  /** As much of that as the solver's workspace takes on any mesh. */
  readonly surelyUsed: number;
  /** By this factor a factorization pays up to more unknowns, if it is used again and again. */
  readonly repeatedGain: number;
  /** Of a mixed method, the size with the primal family instead. */
  readonly primal?: Size;
}

/** A model's linearized equations in its fields. */
export interface Equations {
  readonly workspace: Workspace;
  readonly model: FlowModel;
  readonly fields: FlowFields;
  readonly options: FlowSolverOptions;
  readonly inputs: Inputs;
  /** The Jacobian's terms, without those of scalar unknowns. */
  readonly bilinear: readonly Term[];
}

/** The Jacobian in one storage, with its solver. The residual that the solver shows is that of the water balances. */
export interface Jacobian {
  /** Assembles it, made regular where a pressure floats. Returns false if the terms do not fit this storage. */
  assemble(floating: readonly FloatingPiece[]): boolean;
  readonly solver: LinearSolver;
  free(): void;
}

import type { Domain, Expression, Term } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";

/** One piece of a solute's physics, such as a reaction. */
export interface SoluteProcess {
  /** Its line in the budgets. Added processes of one name share a line. */
  readonly name: string;
  /**
   * Its part of the equation `d/dt (capacity c, v) + terms = 0`, in which `integral(cells, v.times(rate))` takes solute
   * out at that rate. An added process has terms over cells and without gradients, which may be nonlinear in c.
   */
  terms(symbols: SoluteSymbols): readonly Term[];
}

/** One concentration with its test function and its medium. */
export interface ConcentrationSymbols {
  readonly c: Expression;
  /** The test function, which multiplies the solute's balance. */
  readonly v: Expression;
  /** θ times the `extent`. It multiplies a rate that is given per volume of water. */
  readonly porosity: Expression;
  /** θR times the `extent`. It multiplies a rate of change of c. */
  readonly capacity: Expression;
}

/** All that a solute's process is written in. */
export interface SoluteSymbols {
  readonly mesh: Mesh;
  /** The one concentration, or that of `macro` and then that of `micro`. */
  readonly solutes: readonly ConcentrationSymbols[];
  /** The first of `solutes`. */
  readonly macro: ConcentrationSymbols;
  /** The second of `solutes`. A process that reads it is refused if there is none. */
  readonly micro: ConcentrationSymbols;
  /** All cells, with the quadrature of the capacity. */
  readonly cells: Domain;
  /** The thickness, times 2πx if the mesh is axisymmetric. It multiplies a rate that is given per volume of rock. */
  readonly extent: Expression;
  readonly time: Expression;
}

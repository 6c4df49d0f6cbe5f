import type { Ghosts } from "@dualpore/fem/internal";
import type { FlowSolution } from "../../problem/problem.ts";
import type { SoluteEquation } from "../equation.ts";
import type { Ledger } from "../ledger.ts";
import type { Water } from "../water.ts";
import type { Reactions } from "./reactions.ts";

/** A discretization of the transport equation. */
export interface Scheme {
  /** c, layer after layer, which `advance` changes in place. */
  readonly values: Float64Array;
  /** The profile within any blocks, which `advance` changes in place too. */
  readonly inBlocks?: Float64Array;
  readonly equation: SoluteEquation;
  readonly reactions: Reactions | undefined;
  /** ∫ φ ψ of each node's function ψ. */
  readonly capacities: Float64Array;
  /** The nodes that other ranks own. */
  readonly ghosts: Ghosts;
  /** The least and greatest c that the data has allowed so far, if the scheme heeds them. */
  readonly bounds: Float64Array;
  /** If it chooses implicit sub-steps by their error, the length that it has found for them. */
  readonly control?: { length: number };
  setFlow(flow: FlowSolution, water: Water): void;
  /** Returns the number of sub-steps. */
  advance(from: number, to: number, ledger: Ledger): number;
}

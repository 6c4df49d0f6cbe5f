import { cellField, type NodalField } from "@dualpore/mesh";
import { cellBalance, solveFlow } from "@dualpore/porous";
import { smoothProblem, unitBox } from "app-kit";

export interface Balance {
  readonly family: "dg" | "cg";
  readonly order: number;
  /** ∮ (u₁ + u₂)·n of each cell. */
  readonly net: NodalField;
  /** The largest net outflow and inflow of a cell. */
  readonly outflow: number;
  readonly inflow: number;
  /** The worst imbalance of one network in one cell, by the conserved flux. */
  readonly conserved: number;
}

export function balance(family: "dg" | "cg", order: number): Balance {
  const mesh = unitBox(2, 5);
  const method = { family, order, velocityPenalty: 10, pressurePenalty: 1 };
  const { rawByCell, conserved } = cellBalance(solveFlow(smoothProblem(mesh), method, { kind: "direct" }));
  const [outflow, inflow] = [Math.max(...rawByCell), -Math.min(...rawByCell)];
  return { family, order, net: cellField(mesh, rawByCell), outflow, inflow, conserved };
}

import { dot, type Expression, integrate, jump, known, mul } from "@dualpore/fem";
import { type FlowSolution, solveFlow } from "@dualpore/porous";
import { type FieldErrors, smoothErrors, smoothProblem, unitBox } from "app-kit";

export interface MixedOrders {
  readonly solution: FlowSolution;
  readonly errors: FieldErrors;
  /** The L2 norms of ⟦u₁⟧ and ⟦p₁⟧ on x = 0.5. */
  readonly jumps: { readonly u1: number; readonly p1: number };
}

/** Order 3 for x < 0.5 and order 1 beyond. `divisions` is even. */
export function mixedOrders(divisions: number, velocityPenalty: number, pressurePenalty: number): MixedOrders {
  const mesh = unitBox(2, divisions);
  const order = new Uint8Array(mesh.cellCount).map((_: number, cell: number): number =>
    mesh.cellCentres[2 * cell] < 0.5 ? 3 : 1,
  );
  const solution = solveFlow(smoothProblem(mesh), { order, velocityPenalty, pressurePenalty }, { kind: "direct" });

  const { plus, minus } = mesh.interior;
  const subset = Int32Array.from(plus.cells.keys()).filter(
    (facet: number): boolean => order[plus.cells[facet]] !== order[minus.cells[facet]],
  );
  const norm = (square: Expression): number => Math.sqrt(integrate(mesh, { kind: "interior", subset }, square));
  const [u, p] = [jump(known(solution.u1)), jump(known(solution.p1))];
  return { solution, errors: smoothErrors(solution), jumps: { u1: norm(mul(u, u)), p1: norm(dot(p, p)) } };
}

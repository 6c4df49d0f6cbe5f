import { AT_VERTICES, FormMatrix, replace } from "@dualpore/fem";
import { largestSize, PrecomputedVector, rowsOfUnknowns, unitSlope } from "@dualpore/fem/internal";
import type { LinearSolver } from "@dualpore/solvers";
import { ConductanceMatrix, conductanceMultigrid, preparedConjugateGradients } from "@dualpore/solvers/internal";
import type { Equations, Jacobian } from "../../model/discretization.ts";
import type { FloatingPiece } from "../../model/floating.ts";
import type { ProcessTerm } from "../../model/form.ts";
import { inState, tested, uniformState } from "../../model/outflows.ts";
import { iterativeSolver, krylovSettings } from "../block-jacobian.ts";
import { choosePins } from "../pins.ts";
import { TOLERANCE } from "./multigrid.ts";

function isSymmetric(exchange: Float64Array): boolean {
  for (let i = 0; i < exchange.length; i += 2)
    if (Math.abs(exchange[i] - exchange[i + 1]) > 1e-10 * Math.abs(exchange[i])) return false;
  return true;
}

/**
 * The exchange with blocks changes with the steps' length. As they have no links, the levels depend on it only by round-off, and are
 * made with a faint one that stays, so that a resumed run repeats exactly.
 */
function cycleForAnyExchange(matrix: ConductanceMatrix): ReturnType<typeof conductanceMultigrid> {
  const exchange = matrix.exchange.slice();
  matrix.exchange.fill(1e-30 * largestSize(matrix.links.values));
  const cycle = conductanceMultigrid(matrix);
  matrix.exchange.set(exchange);
  cycle.refresh();
  return cycle;
}

/**
 * The Jacobian at order 1 as a `ConductanceMatrix`. Lumped terms, such as storage and drains, act within each node, and a
 * change in them alone needs no new multigrid levels. All other terms are its links.
 */
export class ConductanceJacobian implements Jacobian {
  readonly solver: LinearSolver;
  private readonly matrix: ConductanceMatrix;
  private readonly links: FormMatrix;
  private readonly linksHaveChanged: () => boolean;
  private readonly leaks: PrecomputedVector;
  private readonly exchange: PrecomputedVector;

  constructor(private readonly equations: Equations) {
    const { workspace, model, fields, inputs } = equations;
    const { symbols, mesh } = model;
    const { unknowns } = fields;
    const hasNoGradient = (term: ProcessTerm): boolean =>
      (["p", "q"] as const).every(
        (key) =>
          replace(
            [term],
            [symbols.macro, symbols.micro].map((own) => [own[key], unitSlope(0)]),
          ).length === 0,
      );
    const lumped = model.bilinear.filter(
      (term) => term.domain.kind === "cells" && term.domain.degree === AT_VERTICES && hasNoGradient(term),
    );
    const others = fields.bind(model.bilinear.filter((term) => !lumped.includes(term)));
    const at = (...pressures: number[]): ProcessTerm[] =>
      inState(
        symbols,
        lumped,
        pressures.map((p) => uniformState(mesh.dim, p)),
      );
    // A node leaks what an even pressure drives out of it. Its exchange is what it gains from the other network's pressure.
    const gains = [
      ...tested(symbols, at(0, -1), [0], symbols.macro.q),
      ...tested(symbols, at(-1, 0), [1], symbols.micro.q),
    ];
    [this.leaks, this.exchange] = [at(1, 1), symbols.hasMicro ? gains : []].map(
      (terms) => new PrecomputedVector(rowsOfUnknowns(unknowns), fields.bind(terms), inputs),
    );
    this.links = new FormMatrix(workspace, unknowns, others, { assemble: false, asLinks: true });
    this.linksHaveChanged = inputs.watch(others);
    const matrix = new ConductanceMatrix(this.links.couplings[0].matrix);
    const solver = iterativeSolver(equations, () => {
      const preconditioner = model.blocks ? cycleForAnyExchange(matrix) : conductanceMultigrid(matrix);
      const settings = { ...krylovSettings(equations, "multigrid CG", TOLERANCE), preconditioner };
      const { solve, refresh } = preparedConjugateGradients(workspace, matrix, unknowns.size, settings);
      return {
        solve,
        refresh(): boolean {
          preconditioner.refresh();
          return refresh();
        },
      };
    });
    this.matrix = matrix;
    this.solver = { ...solver, takesCorrection: true };
  }

  assemble(floating: readonly FloatingPiece[]): boolean {
    const { matrix, links } = this;
    const { pressures } = this.equations.fields;
    if (this.linksHaveChanged()) {
      links.reassemble();
      this.solver.release();
    }
    if (this.exchange.refresh()) {
      this.exchange.addTo(matrix.exchange.fill(0));
      if (!this.equations.model.blocks) this.solver.release();
    }
    if (!links.symmetric || !isSymmetric(matrix.exchange)) return false;
    this.leaks.refresh();
    this.leaks.addTo(matrix.leaks.fill(0));
    matrix.refresh();
    if (floating.length === 0) return true;
    const diagonal = matrix.diagonal(new Float64Array(matrix.leaks.length));
    const pins = choosePins(pressures, (lane, node) => diagonal[node * pressures.length + lane], floating);
    for (const { node, component, stiffness } of pins) matrix.leaks[node * pressures.length + component] += stiffness;
    matrix.refresh();
    return true;
  }

  free(): void {
    this.matrix.links.free({ pattern: true });
  }
}

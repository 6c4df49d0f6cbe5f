import { referenceCell } from "@dualpore/basis";
import { cellShape, fromAllRanks, type Mesh, maxOverRanks, ownsCell } from "@dualpore/mesh";
import { combine, SolverError } from "@dualpore/solvers";
import { integrateEach } from "../assembly/integrate.ts";
import { FormMatrix } from "../assembly/matrix.ts";
import type { Expression } from "../language/expression.ts";
import { add, avg, dot, grad, inv, jump, minus, mul, normal, plus, pointwise, sub } from "../language/operators.ts";
import { cellHeight, coefficient } from "../language/terminals.ts";
import { CELLS, INTERIOR_FACETS, integral, type Term } from "../language/terms.ts";
import type { LinearCells } from "./cells.ts";
import { givenValue, type SolutePart, type TransportModel } from "./model.ts";
import { StepPreconditioners } from "./preconditioners.ts";

/** Times the least penalty that is stable on any affine cell, which leaves room for warped ones. */
const PENALTY_MARGIN = 2;
/** On the error of c, relative to its largest value. */
const TOLERANCE = 1e-11;
const MOST_ITERATIONS = 2000;
/** Times a ghost cell's own stiffness, enough to hold it still. */
const ANCHOR = 1e4;

function penalties(mesh: Mesh): Float64Array {
  return new Float64Array(mesh.cellCount).map((_, cell) => {
    const { facets, simplex, dim } = referenceCell(cellShape(mesh, cell));
    return PENALTY_MARGIN * facets.length * (simplex ? dim : 1);
  });
}

/** A rank preconditions its own rows alone, so ghosts must not follow them. Their own rows are used for nothing else. */
function anchorGhosts({ mesh, c, v }: LinearCells, stiffness: Expression): Term[] {
  if (!mesh.part) return [];
  const subset = Int32Array.from(mesh.cellShapes.keys()).filter((cell) => !ownsCell(mesh, cell));
  return [integral({ ...CELLS, subset }, mul(ANCHOR, stiffness, c, v))];
}

/** −div(D∇c) by symmetric interior penalties, with each cell's mean D, and the solver of its implicit steps. */
export class Diffusion {
  /** For each cell, about D / (φ h²). */
  readonly rates: Float64Array;
  readonly fastest: number;
  private readonly held: readonly SolutePart[];
  private readonly D: Expression;
  private readonly penalty: Expression;
  private readonly matrix: FormMatrix;
  /** With `givenAt`, the flux out through each facet where c is given. */
  private readonly fluxWeights: Float64Array;
  private readonly preconditioners: StepPreconditioners;
  private readonly vectors: readonly Float64Array[];

  /** Nothing if D is zero everywhere. */
  static of(model: TransportModel, cells: LinearCells): Diffusion | undefined {
    const [totals, volumes] = integrateEach(model.mesh, CELLS, [model.diffusivity, 1]);
    const means = totals.map((total, cell) => total / volumes[cell]);
    return fromAllRanks(model.mesh, means.some(Boolean)).includes(true)
      ? new Diffusion(model, cells, coefficient(means))
      : undefined;
  }

  private constructor(
    { mesh, parts }: TransportModel,
    private readonly cells: LinearCells,
    D: Expression,
  ) {
    const { c, v, workspace } = cells;
    this.D = D;
    this.penalty = mul(coefficient(penalties(mesh)), inv(cellHeight));
    this.held = parts.filter(({ given }) => given === "concentration");
    const reciprocal = pointwise((x: number): number => (x > 0 ? 1 / x : 0), avg(D));
    const harmonic = mul(plus(D), reciprocal, minus(D));
    const consistency = add(dot(avg(grad(c)), jump(v)), dot(avg(grad(v)), jump(c)));
    const onBoundary = sub(mul(this.outwardFlux(c), v), mul(D, dot(grad(v), normal), c));
    const squares = cells.shapes.map((shape) => dot(grad(shape), grad(shape)));
    const terms = [
      integral(CELLS, mul(D, dot(grad(c), grad(v)))),
      integral(INTERIOR_FACETS, mul(harmonic, sub(mul(avg(this.penalty), dot(jump(c), jump(v))), consistency))),
      ...this.held.map(({ domain }) => integral(domain, onBoundary)),
      ...anchorGhosts(cells, mul(D, add(...squares))),
    ];
    this.matrix = new FormMatrix(workspace, cells.unknowns, terms);
    this.fluxWeights = cells.facetArray();
    for (const { domain } of this.held) cells.addFacetMoments(domain, this.outwardFlux.bind(this), this.fluxWeights);
    const [stiffness] = integrateEach(mesh, CELLS, [mul(D, add(...squares))]);
    this.rates = stiffness.map((sum, cell) => sum / (2 * cells.poreVolumes[cell]));
    const fastest = this.rates.reduce((most, rate) => Math.max(most, rate), 0);
    this.fastest = maxOverRanks(mesh, fastest);
    this.preconditioners = new StepPreconditioners(cells, this.matrix, terms, this.fastest);
    this.vectors = Array.from({ length: 5 }, () => workspace.vector(cells.size));
  }

  /** The load of the given concentrations, by boundary facet. */
  givenAt(time: number): Float64Array {
    const given = this.cells.facetArray();
    for (const part of this.held) {
      const value = givenValue(part, time);
      const load = (shape: Expression): Expression => mul(value, this.outwardFlux(shape));
      this.cells.addFacetMoments(part.domain, load, given);
    }
    return given;
  }

  /** Adds what diffuses out through each boundary facet in a step. */
  addOutflow(c: Float64Array, given: Float64Array, step: number, out: Float64Array): void {
    this.cells.addOutflow(this.fluxWeights, given, c, step, out);
  }

  /** Takes a backward Euler step from `start`, by conjugate gradients. `c` holds a guess, and then the result. */
  solve(start: Float64Array, given: Float64Array, step: number, c: Float64Array): void {
    const { cells, matrix } = this;
    const [residual, error, direction, product, scratch] = this.vectors;
    const preconditioner = this.preconditioners.for(step);
    const { ghostNodes, mesh, workspace } = cells;
    ghostNodes.update(c);
    scratch.set(start);
    combine(workspace, -1, c, 1, scratch);
    cells.multiplyMass(scratch, residual);
    matrix.apply(c, product);
    combine(workspace, -step, product, 1, residual);
    cells.scatter(given, step, residual);
    for (let iteration = 0, curvature = 0; iteration < MOST_ITERATIONS; iteration++) {
      ghostNodes.clear(residual);
      preconditioner.apply(residual, error);
      ghostNodes.update(error);
      if (isNegligible(mesh, error, c)) return;
      // The flexible form, since a cycle in single precision is not quite symmetric.
      combine(workspace, 1, error, iteration === 0 ? 0 : -ghostNodes.dot(error, product) / curvature, direction);
      matrix.apply(direction, product);
      cells.multiplyMass(direction, scratch);
      combine(workspace, 1, scratch, step, product);
      curvature = ghostNodes.dot(direction, product);
      if (!(curvature > 0)) break;
      const length = ghostNodes.dot(direction, residual) / curvature;
      combine(workspace, length, direction, 1, c);
      combine(workspace, -length, product, 1, residual);
    }
    throw new SolverError(
      "diverged",
      "the solute's diffusion step did not converge; look for cells that are nearly flat",
    );
  }

  /** The numerical flux −D∇c·n + D σ c out through a facet, less the part that the given c makes. */
  private outwardFlux(c: Expression): Expression {
    return mul(this.D, sub(mul(this.penalty, c), dot(grad(c), normal)));
  }
}

function isNegligible(mesh: Mesh, error: Float64Array, c: Float64Array): boolean {
  let worst = 0;
  let largest = 0;
  for (let i = 0; i < c.length; i++) {
    if (!(Math.abs(error[i]) <= worst)) worst = Math.abs(error[i]);
    if (Math.abs(c[i]) > largest) largest = Math.abs(c[i]);
  }
  return maxOverRanks(mesh, worst) <= TOLERANCE * maxOverRanks(mesh, largest);
}

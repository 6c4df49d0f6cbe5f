import { referenceCell } from "@dualpore/basis";
import {
  add,
  avg,
  CELLS,
  cellHeight,
  coefficient,
  dot,
  type Expression,
  FormMatrix,
  grad,
  INTERIOR_FACETS,
  integral,
  integrateEach,
  inv,
  jump,
  minusSide,
  mul,
  normal,
  plusSide,
  pointwise,
  sub,
  type Term,
} from "@dualpore/fem";
import { cellShape, fromAllRanks, type Mesh, maxOverRanks, ownsCell } from "@dualpore/mesh";
import { combine, SolverError } from "@dualpore/solvers";
import { conjugateGradients } from "@dualpore/solvers/internal";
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
    const { facets, taper } = referenceCell(cellShape(mesh, cell));
    return PENALTY_MARGIN * facets.length * taper;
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
    const harmonic = mul(plusSide(D), reciprocal, minusSide(D));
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
    this.vectors = Array.from({ length: 2 }, () => workspace.vector(cells.size));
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
    const { ghostNodes, mesh, workspace, mass } = cells;
    const [residual, scratch] = this.vectors;
    const inverse = this.preconditioners.for(step);
    ghostNodes.update(c);
    scratch.set(start);
    combine(workspace, -1, c, 1, scratch);
    mass.apply(scratch, residual);
    matrix.apply(c, scratch);
    combine(workspace, -step, scratch, 1, residual);
    cells.scatter(given, step, residual);
    const operator = {
      apply(x: Float64Array, y: Float64Array): void {
        matrix.apply(x, y);
        mass.apply(x, scratch);
        combine(workspace, 1, scratch, step, y);
      },
    };
    const preconditioner = {
      apply(x: Float64Array, y: Float64Array): void {
        ghostNodes.clear(x);
        inverse.apply(x, y);
        ghostNodes.update(y);
      },
    };
    const isSolved = (error: Float64Array): boolean => isNegligible(mesh, error, c);
    const options = { preconditioner, isSolved, dot: ghostNodes.dot.bind(ghostNodes), maxIterations: MOST_ITERATIONS };
    if (conjugateGradients(workspace, operator, residual, c, options)) return;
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

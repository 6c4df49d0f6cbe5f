import { referenceCell } from "@dualpore/basis";
import {
  add,
  avg,
  CELLS,
  cellHeight,
  coefficient,
  component,
  difference,
  dot,
  type Expression,
  grad,
  INTERIOR_FACETS,
  integral,
  integrateEach,
  inv,
  matrix,
  minusSide,
  mul,
  normal,
  plusSide,
  pointwise,
  type Term,
} from "@dualpore/fem";
import { cellShape, fromAllRanks, type Mesh, ownsCell } from "@dualpore/mesh";
import type { SoluteLayer, SolutePart } from "../model.ts";
import type { LinearCells } from "./cells.ts";

/** Times the least penalty that is stable on any affine cell, which leaves room for warped ones. */
const PENALTY_MARGIN = 2;
/** Times a ghost cell's own stiffness, enough to hold it still. */
const ANCHOR = 1e4;

function penalties(mesh: Mesh): Float64Array {
  return new Float64Array(mesh.cellCount).map((_, cell) => {
    const { facets, taper } = referenceCell(cellShape(mesh, cell));
    return PENALTY_MARGIN * facets.length * taper;
  });
}

function reciprocal(value: Expression): Expression {
  return pointwise((x: number): number => (x > 0 ? 1 / x : 0), value);
}

/** −div(θD ∇c) in one layer, by symmetric interior penalties, with each cell's mean θD. */
export class Dispersion {
  readonly held: readonly SolutePart[];
  /** Σ ∇ψ · θD ∇ψ over a cell's nodes. */
  readonly stiffness: Expression;
  /** Each cell's θD: one number, or with dispersivities a matrix's rows. */
  private readonly entries: readonly Float64Array[];
  private readonly D: Expression;
  private readonly penalty: Expression;

  /** Nothing if it is zero everywhere, whatever the flow. */
  static of(layer: SoluteLayer, cells: LinearCells): Dispersion | undefined {
    const { mesh } = cells;
    const totals = integrateEach(mesh, CELLS, [layer.diffusivity, add(0, ...layer.dispersivity)]);
    const isSome = totals.map((values) => fromAllRanks(mesh, values.some(Boolean)).includes(true));
    return isSome.includes(true) ? new Dispersion(layer, cells, isSome[1]) : undefined;
  }

  private constructor(
    private readonly layer: SoluteLayer,
    private readonly cells: LinearCells,
    readonly followsFlow: boolean,
  ) {
    const { mesh } = cells;
    const { dim } = mesh;
    this.entries = Array.from({ length: followsFlow ? dim * dim : 1 }, () => new Float64Array(mesh.cellCount));
    const entries = this.entries.map(coefficient);
    const row = (_: unknown, i: number): Expression[] =>
      Array.from({ length: dim }, (_, j) => entries[Math.min(i, j) * dim + Math.max(i, j)]);
    this.D = entries.length > 1 ? matrix(Array.from({ length: dim }, row)) : entries[0];
    this.penalty = mul(coefficient(penalties(mesh)), inv(cellHeight));
    this.held = layer.parts.filter(({ given }) => given === "concentration");
    this.stiffness = add(...cells.shapes.map((shape) => dot(grad(shape), this.D.times(grad(shape)))));
  }

  /** Takes θD = (θd + a_T |u|) I + (a_L − a_T) u uᵀ / |u| from a velocity. */
  setVelocity(u: Expression): void {
    const { mesh } = this.cells;
    const { diffusivity, dispersivity } = this.layer;
    const [along, across = along] = dispersivity;
    const speed = pointwise("sqrt", dot(u, u));
    const entry = (_: unknown, k: number): Expression => {
      if (!this.followsFlow) return diffusivity;
      const [i, j] = [Math.floor(k / mesh.dim), k % mesh.dim];
      const aligned = mul(along.minus(across), component(u, i), component(u, j), reciprocal(speed));
      return i === j ? add(diffusivity, across.times(speed), aligned) : aligned;
    };
    const [volumes, ...totals] = integrateEach(mesh, CELLS, [1, ...this.entries.map(entry)]);
    for (const [k, means] of this.entries.entries()) means.set(totals[k].map((total, cell) => total / volumes[cell]));
  }

  terms(c: Expression, v: Expression, open: Expression): Term[] {
    const { D, penalty } = this;
    const { mesh } = this.cells;
    // Each side's flux is weighted by the other's conductance, so that nothing crosses into a cell that has none.
    const [plus, minus] = [plusSide(this.across()), minusSide(this.across())];
    const share = reciprocal(plus.plus(minus));
    const mean = (w: Expression): Expression =>
      mul(minus, share, plusSide(this.slope(w))).minus(mul(plus, share, minusSide(this.slope(w))));
    const jumps = mul(2, plus, share, minus, avg(penalty), difference(c), difference(v));
    const onBoundary = this.outwardFlux(c).times(v).minus(this.slope(v).times(c));
    // A rank preconditions its own rows alone, so ghosts must not follow them. Their rows are used for nothing else.
    const ghosts = mesh.part && Int32Array.from(mesh.cellShapes.keys()).filter((cell) => !ownsCell(mesh, cell));
    return [
      integral(CELLS, dot(grad(v), D.times(grad(c)))),
      integral(
        INTERIOR_FACETS,
        jumps
          .minus(mean(c).times(difference(v)))
          .minus(mean(v).times(difference(c)))
          .times(open),
      ),
      ...this.held.map(({ domain }) => integral(domain, onBoundary)),
      ...(ghosts ? [integral({ ...CELLS, subset: ghosts }, mul(ANCHOR, this.stiffness, c, v))] : []),
    ];
  }

  /** The numerical flux out through a facet, less the part that the given c makes. */
  outwardFlux(c: Expression): Expression {
    return mul(this.across(), this.penalty, c).minus(this.slope(c));
  }

  private across(): Expression {
    return this.entries.length > 1 ? dot(normal, this.D.times(normal)) : this.D;
  }

  private slope(c: Expression): Expression {
    return dot(grad(c), this.D.times(normal));
  }
}

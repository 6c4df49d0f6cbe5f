import { referenceCell } from "@dualpore/basis";
import {
  add,
  CELLS,
  cellHeight,
  coefficient,
  component,
  type Expression,
  integrateEach,
  matrix,
  mul,
  normal,
  pointwise,
} from "@dualpore/fem";
import { multiples } from "@dualpore/fem/internal";
import { cellShape, fromAllRanks, type Mesh, type ThinCells } from "@dualpore/mesh";
import { alongFractures, inThinCells } from "../../problem/fractures.ts";
import { cappedLeakance, conductancesBeside, thinMatrix } from "../../problem/thin-tensor.ts";
import { reciprocal, type SoluteLayer } from "../model.ts";
import type { DispersionCoefficients } from "../processes/dispersion.ts";

/** The penalty is this many times the least that is stable on any affine cell, which leaves room for warped ones. */
const PENALTY_MARGIN = 2;

/** The dispersivity of a layer's fractures, which is zero elsewhere. */
function ownDispersivity(mesh: Mesh, { fractures }: SoluteLayer): Expression {
  if (!fractures) return add(0);
  return inThinCells(mesh, (cell) => fractures.fillings.findLast(({ ranks }) => ranks[cell])?.dispersivity[cell] ?? 0);
}

/** Each cell's mean of θD = (θd + a_T |u|) I + (a_L − a_T) u uᵀ / |u|, in one layer. */
export class DispersionTensor implements DispersionCoefficients {
  readonly D: Expression;
  readonly across: Expression;
  readonly penalty: Expression;
  /** Each cell's θD is one number, or with dispersivities or fractures the rows of a matrix. */
  private readonly entries: readonly Float64Array[];

  /** Returns nothing if θD is zero everywhere, whatever the flow. */
  static of(mesh: Mesh, layer: SoluteLayer): DispersionTensor | undefined {
    const totals = integrateEach(mesh, CELLS, [
      layer.diffusivity,
      add(0, ...layer.dispersivity, ownDispersivity(mesh, layer)),
    ]);
    const isSome = totals.map((values) => fromAllRanks(mesh, values.some(Boolean)).includes(true));
    return isSome.includes(true) ? new DispersionTensor(mesh, layer, isSome[1]) : undefined;
  }

  private constructor(
    private readonly mesh: Mesh,
    private readonly layer: SoluteLayer,
    readonly followsFlow: boolean,
  ) {
    const { dim, cellCount } = mesh;
    this.entries = Array.from({ length: followsFlow || mesh.thin ? dim * dim : 1 }, () => new Float64Array(cellCount));
    const entries = this.entries.map(coefficient);
    const row = (_: unknown, i: number): Expression[] =>
      Array.from({ length: dim }, (_, j) => entries[Math.min(i, j) * dim + Math.max(i, j)]);
    this.D = entries.length > 1 ? matrix(Array.from({ length: dim }, row)) : entries[0];
    this.across = entries.length > 1 ? normal.dot(this.D.times(normal)) : this.D;
    const penalties = new Float64Array(cellCount).map((_, cell) => {
      const { facets, taper } = referenceCell(cellShape(mesh, cell));
      return PENALTY_MARGIN * facets.length * taper;
    });
    this.penalty = coefficient(penalties).over(cellHeight);
  }

  setVelocity(u: Expression): void {
    const { mesh } = this;
    const { diffusivity, dispersivity } = this.layer;
    const [along = add(0), across = along] = dispersivity;
    const speed = pointwise("sqrt", u.dot(u));
    const entry = (_: unknown, k: number): Expression => {
      if (this.entries.length === 1 && !this.followsFlow) return diffusivity;
      const [i, j] = [Math.floor(k / mesh.dim), k % mesh.dim];
      const aligned = mul(along.minus(across), component(u, i), component(u, j), reciprocal(speed));
      return i === j ? add(diffusivity, across.times(speed), aligned) : aligned;
    };
    const [volumes, ...totals] = integrateEach(mesh, CELLS, [1, ...this.entries.map(entry)]);
    for (const [k, means] of this.entries.entries()) means.set(totals[k].map((total, cell) => total / volumes[cell]));
    if (mesh.thin) this.fillThinCells(mesh.thin, u, volumes);
  }

  /** A fracture disperses by its own dispersivity in all directions. Water that crosses it brings the rock's dispersion along. */
  private fillThinCells({ bulk, width }: ThinCells, u: Expression, volumes: Float64Array): void {
    const { mesh, layer, entries } = this;
    const { aperture } = layer.fractures as NonNullable<SoluteLayer["fractures"]>;
    const [tangential, own] = [alongFractures(mesh, u), ownDispersivity(mesh, layer)];
    const size = (value: Expression): Expression => pointwise("sqrt", value.dot(value));
    const subset = multiples(mesh.cellCount).subarray(bulk.cellCount);
    const [alongs, crossings] = integrateEach(mesh, { ...CELLS, subset }, [
      layer.diffusivity.plus(own.times(size(tangential))),
      size(u.minus(tangential)).times(own.plus(layer.dispersivity[0] ?? 0)),
    ]);
    for (const [k, beside] of conductancesBeside(mesh, this.across).entries()) {
      const cell = bulk.cellCount + k;
      const transmissivity = (alongs[cell] / volumes[cell]) * width;
      const leakance = (transmissivity / aperture[cell] + crossings[cell] / volumes[cell]) / aperture[cell];
      for (const [at, entry] of thinMatrix(
        mesh,
        cell,
        transmissivity,
        cappedLeakance(mesh, cell, transmissivity, leakance, beside),
      ).entries())
        entries[at][cell] = entry;
    }
  }
}

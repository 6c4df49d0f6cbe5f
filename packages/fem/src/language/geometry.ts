import { referenceCell } from "@dualpore/basis";
import type { Embedding } from "@dualpore/mesh";
import { type Arithmetic, constant, type Scalar } from "./scalars.ts";
import type { Rule } from "./tables.ts";
import { determinant, inverse } from "./tensors.ts";

/** The ratio of a facet piece's measure in the reference cell to that of its own reference shape. */
function pieceScale({ corners }: Embedding, dim: number): number {
  const edge = (corner: number, axis: number): number => corners[corner * dim + axis] - corners[axis];
  if (dim === 1) return 1;
  if (dim === 2) return Math.hypot(edge(1, 0), edge(1, 1));
  const cross = (i: number, j: number): number => edge(1, i) * edge(2, j) - edge(1, j) * edge(2, i);
  return Math.hypot(cross(1, 2), cross(2, 0), cross(0, 1));
}

interface FacetGeometry {
  readonly normal: Scalar[];
  readonly stretch: Scalar;
  readonly height: Scalar;
}

/** What follows from the Jacobians of a batch of cells, at the points of a rule. */
export class Geometry {
  private readonly math: Arithmetic;
  private readonly rule: Rule;
  private readonly jacobian: readonly Scalar[];
  private readonly determinant: Scalar;
  private inverted: Scalar[] | undefined;
  private carrier: Scalar[] | undefined;
  private size: Scalar | undefined;
  private onFacet: FacetGeometry | undefined;

  /** `jacobian` is ∂xᵢ/∂ξⱼ, by rows. */
  constructor(math: Arithmetic, rule: Rule, jacobian: readonly Scalar[]) {
    this.math = math;
    this.rule = rule;
    this.jacobian = jacobian;
    this.determinant = determinant(math, jacobian);
  }

  /** ∂ξᵢ/∂xⱼ, by rows. */
  get inverse(): readonly Scalar[] {
    this.inverted ??= inverse(this.math, this.jacobian, this.determinant);
    return this.inverted;
  }

  /** J / |det J|, by rows, which carries a flux from the reference cell. */
  get piola(): readonly Scalar[] {
    this.carrier ??= this.jacobian.map((entry) => this.math.multiply(entry, this.math.reciprocal(this.volume)));
    return this.carrier;
  }

  private get volume(): Scalar {
    this.size ??= this.math.map(this.determinant, "abs");
    return this.size;
  }

  /** What turns the rule's weights into volumes, or on a facet into areas. */
  get measure(): Scalar {
    const { volume } = this;
    return this.rule.embedding ? this.math.multiply(volume, this.facet.stretch) : volume;
  }

  get normal(): readonly Scalar[] {
    return this.facet.normal;
  }

  get height(): Scalar {
    return this.facet.height;
  }

  private get facet(): FacetGeometry {
    this.onFacet ??= this.mapFacet();
    return this.onFacet;
  }

  /** Nanson's formula: J⁻ᵀ takes the reference normal to an outward one, whatever the cell's orientation. */
  private mapFacet(): FacetGeometry {
    const { math } = this;
    const { embedding, shape } = this.rule;
    if (!embedding) throw new TypeError("Only an integral over facets has a normal");
    const reference = referenceCell(shape).normals[embedding.facet];
    const dim = reference.length;
    const sum = (parts: Scalar[]): Scalar => parts.reduce((a, b) => math.add(a, b));
    const axes = [...reference.keys()].filter((axis) => reference[axis] !== 0);
    const direction = reference.map((_, j) =>
      sum(axes.map((i) => math.multiply(constant(reference[i]), this.inverse[i * dim + j]))),
    );
    const parts = direction.filter(({ factor }) => factor !== 0);
    const length =
      parts.length === 1
        ? math.map(parts[0], "abs")
        : math.map(sum(parts.map((part) => math.multiply(part, part))), "sqrt");
    const shrink = math.reciprocal(length);
    return {
      normal: direction.map((part) => math.multiply(part, shrink)),
      stretch: math.multiply(constant(pieceScale(embedding, dim)), length),
      height: math.multiply(constant(Math.abs(reference[axes[0]])), shrink),
    };
  }
}

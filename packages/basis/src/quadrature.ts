import { cachedByShape } from "./cache.ts";
import { gaussJacobi } from "./jacobi.ts";
import { gridIndices } from "./lattice.ts";
import { narrowedBy, narrows, type ReferenceCell, type Shape } from "./reference.ts";
import { symmetricRule } from "./symmetric-rules.ts";

/** Points inside a reference cell, with positive weights that sum to its volume. */
export interface Quadrature {
  readonly size: number;
  /** `dim` numbers for each point. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** A product of Gauss rules. Every shape is a collapsed cube, and the Jacobi weights take up the collapse's Jacobian. */
function productRule(cell: ReferenceCell, degree: number): { point: number[]; weight: number }[] {
  const { dim } = cell;
  const count = (degree >> 1) + 1;
  const lines = Array.from({ length: dim }, (_, axis) => gaussJacobi(count, narrows(cell, axis)));
  const later = lines.map((_, axis) => narrowedBy(cell, axis));
  return gridIndices(dim, count - 1).map((index) => {
    const point = new Array<number>(dim);
    let weight = 1;
    for (let axis = dim - 1; axis >= 0; axis--) {
      const room = later[axis].reduceRight((left, other) => left - point[other], 1);
      point[axis] = room * lines[axis].points[index[axis]];
      weight *= lines[axis].weights[index[axis]];
    }
    return { point, weight };
  });
}

const cachedRule = cachedByShape("A quadrature's degree", (cell: ReferenceCell, degree: number): Quadrature => {
  const symmetric = symmetricRule(cell.shape, degree);
  const rule = symmetric ?? productRule(cell, degree);
  return {
    size: rule.length,
    points: Float64Array.from(rule.flatMap(({ point }) => point)),
    weights: Float64Array.from(rule, ({ weight }) => (symmetric ? weight * cell.volume : weight)),
  };
});

/**
 * A rule that is exact for polynomials of this degree: in all on a simplex, and along each axis on a square or cube.
 * On any shape it is exact for the product of two basis functions whose orders sum to the degree.
 * The result is cached and shared: do not change it.
 */
export function quadrature(shape: Shape, degree: number): Quadrature {
  return cachedRule(shape, degree);
}

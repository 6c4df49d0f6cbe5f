import { boundaryValue, type Domain, type Expression, integrateEach, type Operand, vector } from "@dualpore/fem";
import { isZero, sumOverBoundary, sumOverCells, uniform } from "@dualpore/fem/internal";
import type { FlowSymbols } from "./process.ts";

/** One coordinate of the point. */
export function coordinate(axis: number): Expression {
  return boundaryValue({ sample: (points, out) => out.set(points.coordinate(axis)) });
}

/** The pressure in standing water, above that at the weighted middle of a domain. Collective on a part. */
export function hydrostatic({ mesh, b }: FlowSymbols, domain: Domain, weight: Operand = 1): Expression {
  if (isZero(b)) return uniform(0);
  const position = [0, 1, 2].slice(0, mesh.dim).map(coordinate);
  const sum = domain.kind === "cells" ? sumOverCells : sumOverBoundary;
  const [size, ...moments] = integrateEach(mesh, domain, [weight, ...position.map((x) => x.times(weight))]).map(
    (values) => sum(mesh, values),
  );
  return b.dot(vector(position.map((x, axis) => x.minus(moments[axis] / size))));
}

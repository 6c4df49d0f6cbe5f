import {
  avg,
  cellSize,
  clamp,
  component,
  difference,
  type Expression,
  grad,
  greaterThan,
  integral,
  max,
  minusSide,
  mul,
  neg,
  normal,
  plusSide,
  pointwise,
  sqrt,
} from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import type { Discharge } from "../water-table/discharge.ts";
import { fromCorners } from "../water-table/layer.ts";
import { FILM, type Unconfined, unconfined } from "../water-table/saturation.ts";
import { crossing } from "./primal-darcy.ts";

/** It rises from zero to one as the water's depth grows from two to five times what the head and the floor vary by in the cell. */
function deepness({ layer, floor, isUpright }: Unconfined, p: Expression): Expression {
  const slope = grad(p).dot(grad(p));
  const tilt = grad(fromCorners(layer, layer.bottoms));
  const variation = sqrt(slope.plus(isUpright ? 1 / 4 : tilt.dot(tilt)).plus(1e-12)).times(cellSize);
  return clamp(
    p
      .minus(floor)
      .over(variation.plus(FILM * layer.width))
      .minus(2)
      .over(3),
    0,
    1,
  );
}

/**
 * `primalDarcy` under a water table. Nitsche's method would draw water from dry nodes, so where the water is shallow, cells at a
 * nonconforming facet are joined by their shared vertices alone. Level facets stay joined, for water falls through them.
 */
export function unconfinedDarcy(network: NetworkName, discharge: Discharge, penalty: Expression): Process {
  return {
    name: "Darcy flow",
    terms({ mesh, cells, seams, saturation: given, [network]: symbols }) {
      const { u, p, q } = symbols;
      const inCells = integral(discharge.cells ?? cells, neg(grad(q).dot(u)));
      if (seams.subset?.length === 0 && !mesh.part) return [inCells];
      const [saturation, { conductance, mean }] = [unconfined(given), crossing(symbols)];
      const deep = deepness(saturation, p);
      const isLevel = saturation.isUpright ? greaterThan(pointwise("abs", component(normal, mesh.dim - 1)), 0.7) : 0;
      const joined = max(mul(plusSide(deep), minusSide(deep)), isLevel);
      const held = mul(difference(p), conductance, mean(penalty), max(avg(saturation.conducting(p)), isLevel));
      const across = mean(discharge.atPoints(p)).dot(normal).plus(held);
      return [inCells, integral(seams, mul(difference(q), joined, joined, across))];
    },
  };
}

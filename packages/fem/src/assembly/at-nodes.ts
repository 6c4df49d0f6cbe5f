import { quadrature } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { Expression } from "../language/expression.ts";
import { Rule } from "../language/tables.ts";
import { scalarOf } from "../language/tensors.ts";
import { basisIn, type Space } from "../spaces/space.ts";
import { Sweep } from "./batches.ts";

/** The components of a known value at each cell's nodes in a space, each listed as `cellNodes` is. */
export function valuesAtNodes(space: Space, value: Expression): Float64Array[] {
  const { mesh, orders, cellOffsets, cellNodes } = space;
  const components: Float64Array[] = [];
  const inOrders = new Expression({ orders, evaluate: (side) => side.value(value) }, [value]);
  new Sweep(mesh, CELLS, [inOrders]).run(({ entities, sides }) => {
    const shape = cellShape(mesh, entities[0]);
    const { nodes: points, size } = basisIn(space, entities[0]);
    const rule = new Rule(shape, undefined, { ...quadrature(shape, 0), size, points, weights: new Float64Array(size) });
    const side = sides[0].withRule(rule);
    for (const [c, entry] of side.value(value).entries.entries()) {
      const scalar = scalarOf(entry);
      const [data, varies] = [side.math.dataOf(scalar), side.math.varies(scalar)];
      components[c] ??= new Float64Array(cellNodes.length);
      for (let e = 0; e < entities.length; e++) {
        for (let i = 0; i < size; i++)
          components[c][cellOffsets[entities[e]] + i] = scalar.factor * data[varies ? e * size + i : e];
      }
    }
  });
  return components;
}

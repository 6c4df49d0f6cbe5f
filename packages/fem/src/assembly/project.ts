import type { Mesh, NodalField } from "@dualpore/mesh";
import { AT_VERTICES, CELLS } from "../domains/domain.ts";
import { orderRange } from "../domains/groups.ts";
import { Expression } from "../language/expression.ts";
import { projection } from "../language/projection.ts";
import { scalarOf } from "../language/tensors.ts";
import { multiples, pick } from "../lists.ts";
import { slotOffsets } from "../spaces/sites.ts";
import { Sweep } from "./batches.ts";

/** Where a discontinuous field has its values. */
export type FieldLayout = Omit<NodalField, "values" | "components">;

/** Polynomials of these orders with nodes of their own in each cell, numbered cell by cell. */
export function cellByCell(mesh: Mesh, orders: Uint8Array): FieldLayout {
  const cellOffsets = slotOffsets(mesh, orders);
  return { mesh, orders, cellOffsets, cellNodes: multiples(cellOffsets[mesh.cellCount]) };
}

function scatter(
  out: Float64Array,
  stride: number,
  places: Int32Array,
  factor: number,
  values: Float64Array,
  step: number,
): void {
  for (let k = 0; k < places.length; k++) out[places[k] * stride] = factor * values[k * step];
}

/** The nodal values of the polynomials that are nearest, in each cell, to the components of a known value. */
export function projectInCells(layout: FieldLayout, value: Expression, components: number): Float64Array {
  const { mesh, orders, cellOffsets } = layout;
  const out = new Float64Array(components * cellOffsets[mesh.cellCount]);
  const inOrders = new Expression({ orders, evaluate: (side) => side.value(value) }, [value]);
  new Sweep(mesh, { ...CELLS, degree: 2 * orderRange(orders).highest }, [inOrders]).run(({ math, entities, sides }) => {
    const { toNodes } = projection(sides[0].rule, orders[entities[0]]);
    const size = toNodes.length / math.points;
    const firsts = pick(cellOffsets, entities);
    for (const [c, entry] of sides[0].value(value).entries.entries()) {
      const scalar = scalarOf(entry);
      const varies = math.varies(scalar);
      const nodal = varies
        ? math.scratch.applyTable(toNodes, math.points, math.dataOf(scalar), 1)
        : math.dataOf(scalar);
      for (let i = 0; i < size; i++) {
        const slots = out.subarray(i * components + c);
        scatter(slots, components, firsts, scalar.factor, varies ? nodal.subarray(i) : nodal, varies ? size : 1);
      }
    }
  });
  return out;
}

/** A known scalar just inside each vertex of each cell, in the order of a `cellByCell` layout of order 1. */
export function valuesAtVertices({ mesh, cellOffsets }: FieldLayout, value: Expression): Float64Array {
  const out = new Float64Array(cellOffsets[mesh.cellCount]);
  new Sweep(mesh, { ...CELLS, degree: AT_VERTICES }, [value]).run(({ math, entities, sides }) => {
    const scalar = scalarOf(sides[0].value(value).entries[0]);
    const [firsts, data, step] = [
      pick(cellOffsets, entities),
      math.dataOf(scalar),
      math.varies(scalar) ? math.points : 1,
    ];
    for (let i = 0; i < math.points; i++)
      scatter(out.subarray(i), 1, firsts, scalar.factor, data.subarray(i % step), step);
  });
  return out;
}

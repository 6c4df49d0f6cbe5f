// The pairs of places in a cell between which water flows sideways, each with a thickness of its own.

import { add, CELLS, component, type Expression, grad, integrateEach, vector } from "@dualpore/fem";
import { memo } from "@dualpore/fem/internal";
import { cellShape } from "@dualpore/mesh";
import { fromCorners, type Layer, neighboursIn } from "./layer.ts";

/** One end of a link, as seen from a point of the cell. */
export interface End {
  /** The way there. */
  readonly offset: Expression;
  readonly bottom: Expression;
  readonly thickness: Expression;
}

export interface Link {
  readonly from: End;
  readonly to: End;
  /** Its level direction, which a flow along it multiplies. */
  readonly way: Expression;
}

/** A link along an edge, with the gradients in plan of the linear functions that are one at its two ends. */
export interface Edge extends Link {
  readonly slopes: readonly Expression[];
  /** For each corner, those at its two ends. */
  readonly corners: readonly Int32Array[];
}

/** Per volume, and for a unit thickness. */
export function conductanceOf({ slopes }: Edge, K: Expression): Expression {
  return slopes[0].dot(K.times(slopes[1])).times(-1);
}

/** For each corner, its neighbours in plan. */
function neighboursOf({ layout, partners }: Layer, planDim: number): Int32Array[] {
  const { mesh, cellOffsets } = layout;
  const others = Array.from({ length: planDim }, () => new Int32Array(partners.length));
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const first = cellOffsets[cell];
    const lists = neighboursIn(cellShape(mesh, cell));
    for (let vertex = 0; vertex < lists.length; vertex++) {
      let count = 0;
      for (const other of lists[vertex])
        if (first + other !== partners[first + vertex]) others[count++][first + vertex] = first + other;
    }
  }
  return others;
}

const edges = new WeakMap<Layer, Edge[]>();

/** The edges between each corner and its neighbours in plan. They have a meaning at the corners alone. */
export function edgesOf(layer: Layer, planDim: number): readonly Edge[] {
  return memo(edges, layer, () => findEdges(layer, planDim));
}

function findEdges(layer: Layer, planDim: number): Edge[] {
  const { layout, places } = layer;
  const { dim } = layout.mesh;
  const others = neighboursOf(layer, planDim);
  const field = (value: (corner: number) => number): Expression =>
    fromCorners(
      layer,
      layer.bottoms.map((_, corner) => value(corner)),
    );
  const step = (k: number, axis: number, corner: number): number =>
    places[others[k][corner] * dim + axis] - places[corner * dim + axis];
  const dual = (k: number, axis: number, corner: number): number => {
    if (planDim === 1) return 1 / step(0, 0, corner);
    const area = step(0, 0, corner) * step(1, 1, corner) - step(0, 1, corner) * step(1, 0, corner);
    return ((k === axis ? 1 : -1) * step(1 - k, 1 - axis, corner)) / area;
  };
  const axes = [0, 1, 2].slice(0, dim);
  const neighbours = others.map((other, k) => {
    const steps = axes.map((axis) => field((corner) => step(k, axis, corner)));
    return {
      corners: other,
      offset: vector(steps),
      inPlan: vector(steps.map((each, axis) => (axis < planDim ? each : 0))),
      slope: vector(axes.map((axis) => (axis < planDim ? field((corner) => dual(k, axis, corner)) : 0))),
      bottom: field((corner) => layer.bottoms[other[corner]]),
      thickness: field((corner) => layer.thicknesses[other[corner]]),
    };
  });
  const here = vector(axes.map(() => 0));
  const [bottom, thickness] = [layer.bottoms, layer.thicknesses].map((values) => fromCorners(layer, values));
  const slope = add(here, ...neighbours.map((end) => end.slope)).times(-1);
  const ends = [{ corners: layout.cellNodes, offset: here, inPlan: here, slope, bottom, thickness }, ...neighbours];
  return ends.flatMap((to, j) =>
    ends.slice(0, j).map((from) => ({
      from,
      to,
      way: to.inPlan.minus(from.inPlan),
      slopes: [from.slope, to.slope],
      corners: [from.corners, to.corners],
    })),
  );
}

/** For each axis in plan, a chord through each cell: from the mean of the vertices that a flow along it drains to those it feeds. */
export function chordsOf(layer: Layer, planDim: number): Link[] {
  const { layout, places } = layer;
  const { mesh, cellOffsets, cellNodes: corners } = layout;
  const axes = [0, 1, 2].slice(0, mesh.dim);
  const cellOf = new Int32Array(corners.length);
  for (let cell = 0; cell < mesh.cellCount; cell++) cellOf.fill(cell, cellOffsets[cell], cellOffsets[cell + 1]);
  const gradients = Array.from({ length: 2 ** mesh.dim }, (_, vertex) =>
    grad(
      fromCorners(
        layer,
        Float64Array.from(corners, (corner) => Number(corner - cellOffsets[cellOf[corner]] === vertex)),
      ),
    ),
  );
  return axes.slice(0, planDim).map((axis) => {
    const slopes = integrateEach(
      mesh,
      CELLS,
      gradients.map((gradient) => component(gradient, axis)),
    );
    const [from, to] = [-1, 1].map((sign): End => {
      const meanOf = (value: (corner: number) => number, cell: number): number => {
        let [sum, whole] = [0, 0];
        for (let corner = cellOffsets[cell]; corner < cellOffsets[cell + 1]; corner++) {
          const weight = Math.max(0, sign * slopes[corner - cellOffsets[cell]][cell]);
          [sum, whole] = [sum + weight * value(corner), whole + weight];
        }
        return sum / whole;
      };
      const field = (value: (corner: number) => number, isOffset = false): Expression => {
        const means = new Float64Array(mesh.cellCount).map((_, cell) => meanOf(value, cell));
        return fromCorners(
          layer,
          Float64Array.from(corners, (corner) => means[cellOf[corner]] - (isOffset ? value(corner) : 0)),
        );
      };
      return {
        offset: vector(axes.map((each) => field((corner) => places[corner * mesh.dim + each], true))),
        bottom: field((corner) => layer.bottoms[corner]),
        thickness: field((corner) => layer.thicknesses[corner]),
      };
    });
    return { from, to, way: vector(axes.map((each) => Number(each === axis))) };
  });
}

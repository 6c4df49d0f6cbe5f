import type { Placed } from "../language/side.ts";
import { multiples } from "../lists.ts";

/** At each point, `width` entries of a vector with their weights. */
export interface Stencil {
  readonly width: number;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

/** Shape functions, or a reference derivative of them, in a vector that has node i at i × stride + offset. */
export interface Reading extends Placed {
  readonly derivative: number;
  readonly stride: number;
  readonly offset: number;
}

function readsOneNode({ functions }: Placed): boolean {
  return functions.atNodes || functions.local.length === 1;
}

/** Points that read one node alone are alike if that node is. All others differ. */
export function keysOf(reading: Reading, pointCount: number): Int32Array {
  return readsOneNode(reading) ? reading.nodes : multiples(pointCount);
}

export function stencilAt(reading: Reading, points: Int32Array, perEntity: number): Stencil {
  const { functions, nodes, derivative, stride, offset } = reading;
  const [size, table] = [functions.local.length, functions.table(derivative)];
  const width = readsOneNode(reading) ? 1 : size;
  const [indices, weights] = [new Int32Array(points.length * width), new Float64Array(points.length * width)];
  for (let j = 0; j < points.length; j++) {
    const q = points[j] % perEntity;
    const entity = (points[j] - q) / perEntity;
    for (let k = 0; k < width; k++) {
      const i = functions.atNodes ? q : k;
      indices[j * width + k] = nodes[entity * size + i] * stride + offset;
      weights[j * width + k] = table[q * size + i];
    }
  }
  return { width, indices, weights };
}

/** Lagrange's weights add up to `total`, one or zero. That is kept exact by taking the values relative to the first. */
export function gather(
  { width, indices, weights }: Stencil,
  total: number,
  from: Float64Array,
  out: Float64Array,
): void {
  if (width === 1) {
    for (let j = 0; j < out.length; j++) out[j] = total * from[indices[j]];
    return;
  }
  for (let j = 0; j < out.length; j++) {
    const first = from[indices[j * width]];
    let sum = 0;
    for (let k = j * width + 1; k < (j + 1) * width; k++) sum += weights[k] * (from[indices[k]] - first);
    out[j] = total * first + sum;
  }
}

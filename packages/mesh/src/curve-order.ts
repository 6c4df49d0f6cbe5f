/** The points' indices in the order of a Z-curve through their bounding cube. Points are `stride` numbers apart. */
export function curveOrder(points: Float64Array, dim: number, stride: number = dim): Int32Array {
  const count = points.length / stride;
  const low = new Float64Array(dim).fill(Infinity);
  let side = 0;
  for (let axis = 0; axis < dim; axis++) {
    for (let at = axis; at < points.length; at += stride) low[axis] = Math.min(low[axis], points[at]);
    for (let at = axis; at < points.length; at += stride) side = Math.max(side, points[at] - low[axis]);
  }
  // A point's place on the curve and its index share one double, so that the engine's own sort can do the work.
  const indexBits = Math.ceil(Math.log2(count + 1));
  const indexRange = 2 ** indexBits;
  const bits = Math.min(30, Math.floor((53 - indexBits) / dim));
  const scale = side > 0 ? (2 ** bits - 1) / side : 0;
  // Binary digits read in base 2^dim leave room between them for the other axes.
  const spread = Float64Array.from({ length: 256 }, (_, byte) => Number.parseInt(byte.toString(2), 1 << dim));
  const byteRange = 256 ** dim;
  const keys = new Float64Array(count);
  for (let point = 0; point < count; point++) {
    let code = 0;
    for (let axis = 0; axis < dim; axis++) {
      let steps = ((points[point * stride + axis] - low[axis]) * scale) | 0;
      for (let weight = 1 << axis; steps > 0; steps >>= 8, weight *= byteRange) code += spread[steps & 255] * weight;
    }
    keys[point] = code * indexRange + point;
  }
  keys.sort();
  const order = new Int32Array(count);
  for (let at = 0; at < count; at++) order[at] = keys[at] - Math.floor(keys[at] / indexRange) * indexRange;
  return order;
}

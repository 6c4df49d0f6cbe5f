/**
 * Writes the cofactors of a 3 × 3 matrix and returns its determinant. Both are stored by columns, so column `k` of the
 * cofactors, over the determinant, is row `k` of the inverse.
 */
export function cofactors(m: Float64Array, out: Float64Array): number {
  out[0] = m[4] * m[8] - m[5] * m[7];
  out[1] = m[5] * m[6] - m[3] * m[8];
  out[2] = m[3] * m[7] - m[4] * m[6];
  out[3] = m[7] * m[2] - m[8] * m[1];
  out[4] = m[8] * m[0] - m[6] * m[2];
  out[5] = m[6] * m[1] - m[7] * m[0];
  out[6] = m[1] * m[5] - m[2] * m[4];
  out[7] = m[2] * m[3] - m[0] * m[5];
  out[8] = m[0] * m[4] - m[1] * m[3];
  return m[0] * out[0] + m[1] * out[1] + m[2] * out[2];
}

/** Fills the columns after the first `count` with normals to those, so that one 3 × 3 inverse serves any dimension. */
export function completeColumns(m: Float64Array, count: number): void {
  if (count < 1) {
    m[0] = 1;
    m[1] = m[2] = 0;
  }
  if (count < 2) {
    m[3] = -m[1];
    m[4] = m[0];
    m[5] = 0;
  }
  if (count < 3) {
    m[6] = m[1] * m[5] - m[2] * m[4];
    m[7] = m[2] * m[3] - m[0] * m[5];
    m[8] = m[0] * m[4] - m[1] * m[3];
  }
}

/** The sum of the first `count` columns' magnitudes. */
export function columnsNorm(m: Float64Array, count: number): number {
  let sum = 0;
  for (let at = 0; at < 3 * count; at++) sum += Math.abs(m[at]);
  return sum;
}

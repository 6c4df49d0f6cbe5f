export type Vector = readonly number[];

export function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

/** Σ weights[k] × vectors[k]. */
export function combine(vectors: readonly Vector[], weights: Vector): number[] {
  return vectors[0].map((_, i) => weights.reduce((sum, weight, k) => sum + weight * vectors[k][i], 0));
}

/** A matrix maps its right singular vector `direction` to `image`, σ times the left one. `square` is σ². */
export interface SingularTriplet {
  readonly direction: Vector;
  readonly image: Vector;
  readonly square: number;
}

const MOST_SWEEPS = 60;

/** The singular value decomposition of a matrix with few columns, by Hestenes' rotations of them. */
export function singularValueDecomposition(columns: readonly Vector[]): SingularTriplet[] {
  const images = [...columns];
  const directions = columns.map((_, i): Vector => columns.map((_, j) => Number(i === j)));
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let i = 0; i < images.length; i++)
      for (let j = 0; j < i; j++) {
        const [a, b, cross] = [dot(images[i], images[i]), dot(images[j], images[j]), dot(images[i], images[j])];
        if (Math.abs(cross) <= 1e-13 * Math.sqrt(a) * Math.sqrt(b)) continue;
        turned = true;
        const angle = Math.atan((2 * cross) / (a - b)) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (const list of [images, directions]) {
          const both = [list[i], list[j]];
          [list[i], list[j]] = [combine(both, [cos, sin]), combine(both, [-sin, cos])];
        }
      }
  }
  return images.map((image, i) => ({ image, direction: directions[i], square: dot(image, image) }));
}

/** Copies a vector in which the two velocities follow each other to one in which they alternate. */
export function interleave(velocities: number, plain: Float64Array, paired: Float64Array): Float64Array {
  const half = velocities / 2;
  for (let i = 0; i < half; i++) {
    paired[2 * i] = plain[i];
    paired[2 * i + 1] = plain[half + i];
  }
  paired.set(plain.subarray(velocities), velocities);
  return paired;
}

/** Undoes `interleave`. */
export function separate(velocities: number, paired: Float64Array, plain: Float64Array): void {
  const half = velocities / 2;
  for (let i = 0; i < half; i++) {
    plain[i] = paired[2 * i];
    plain[half + i] = paired[2 * i + 1];
  }
  plain.set(paired.subarray(velocities), velocities);
}

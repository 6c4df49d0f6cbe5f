/** Stirs a 32-bit word into a 32-bit hash. */
export function mix(hash: number, word: number): number {
  let bits = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1) + word + 0x7f4a7c15;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/**
 * A hash of each point's position, from which `random()` draws. Unlike a stream of numbers, it does not depend on
 * the order in which cells are visited, nor on how they are shared out.
 */
export function positionNoise(seed: number, coordinates: readonly Float64Array[], count: number): Float64Array {
  const noise = new Float64Array(count).fill(mix(0, seed));
  for (const axis of coordinates) {
    const words = new Uint32Array(axis.buffer, axis.byteOffset, 2 * count);
    for (let i = 0; i < count; i++) noise[i] = mix(mix(noise[i], words[2 * i]), words[2 * i + 1]);
  }
  return noise;
}

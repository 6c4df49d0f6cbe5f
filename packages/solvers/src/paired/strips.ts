/** Cuts patches into `count` runs with about equally many rows. Returns the first patch of each run, and the end. */
export function cutEvenly(patchStarts: Int32Array, count: number): Int32Array {
  const patches = patchStarts.length - 1;
  const [first, end] = [patchStarts[0], patchStarts[patches]];
  const cuts = [0];
  for (let run = 1; run <= count; run++) {
    let [low, high] = [cuts[cuts.length - 1], patches];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (patchStarts[middle] < first + ((end - first) * run) / count) low = middle + 1;
      else high = middle;
    }
    if (low > cuts[cuts.length - 1]) cuts.push(low);
  }
  return Int32Array.from(cuts);
}

/**
 * An order of the strips in which those that clash lie far apart, so that a thread seldom waits for another.
 * `clashes` has 64 bits for each strip, and keeps only those of the strips that come before it.
 */
export function orderStrips(clashes: Int32Array): number[] {
  const clash = (a: number, b: number): boolean => ((clashes[2 * a + (b >> 5)] >>> (b & 31)) & 1) === 1;
  const colours: number[][] = [];
  for (let strip = 0; strip < clashes.length / 2; strip++) {
    const free = colours.find((members) => !members.some(clash.bind(null, strip)));
    if (free) free.push(strip);
    else colours.push([strip]);
  }
  const order = colours.flat();
  for (const [turn, strip] of order.entries()) {
    for (const later of order.slice(turn)) clashes[2 * strip + (later >> 5)] &= ~(1 << (later & 31));
  }
  return order;
}

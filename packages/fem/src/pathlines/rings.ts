// Closed lines in plan. The last point of a ring is not its first again.

export type Ring = readonly (readonly number[])[];

/** Twice the area of a triangle, positive if it runs anticlockwise. */
function turn(a: readonly number[], b: readonly number[], c: readonly number[]): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export function signedArea(ring: Ring): number {
  return ring.reduce((sum, point, i) => sum + turn(ring[0], point, ring[(i + 1) % ring.length]), 0) / 2;
}

/** Anticlockwise, by Andrew's monotone chain. */
export function convexHull(points: Ring): Ring {
  const sorted = points.map(([x, y]) => [x, y]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, sorted.toReversed()].flatMap((row) => {
    const chain: number[][] = [];
    for (const point of row) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/** Where two segments cross or touch, unless they are parallel. */
function crossing(a: Ring[0], b: Ring[0], c: Ring[0], d: Ring[0]): number[] | undefined {
  const [before, after] = [turn(c, d, a), turn(c, d, b)];
  if (before * after > 0 || before === after || turn(a, b, c) * turn(a, b, d) > 0) return undefined;
  return a.map((x, axis) => x + ((b[axis] - x) * before) / (before - after));
}

/** Without the points at which it stays put, runs straight on or turns straight back, to within `tolerance`. */
function pruned(ring: Ring, tolerance: number): Ring {
  const kept: Ring[0][] = [];
  const isIdle = (a: Ring[0], b: Ring[0], c: Ring[0]): boolean => {
    const longer = Math.max(Math.hypot(b[0] - a[0], b[1] - a[1]), Math.hypot(c[0] - b[0], c[1] - b[1]));
    return Math.abs(turn(a, b, c)) <= tolerance * longer;
  };
  for (const point of ring) {
    while (kept.length > 1 && isIdle(kept[kept.length - 2], kept[kept.length - 1], point)) kept.pop();
    kept.push(point);
  }
  for (let n = kept.length; n > 3; n--) {
    if (isIdle(kept[n - 2], kept[n - 1], kept[0])) kept.pop();
    else if (isIdle(kept[n - 1], kept[0], kept[1])) kept.shift();
    else break;
  }
  return kept;
}

/** A simple anticlockwise ring, as a GIS wants one. Wherever the given ring meets itself, its smaller loop is dropped. */
export function untangled(given: Ring, tolerance: number): Ring {
  let ring = pruned(given, tolerance);
  search: for (let i = 0; i < ring.length; i++) {
    for (let j = i + 2; j < ring.length - Number(i === 0); j++) {
      const point = crossing(ring[i], ring[i + 1], ring[j], ring[(j + 1) % ring.length]);
      if (!point) continue;
      const loops = [
        [point, ...ring.slice(i + 1, j + 1)],
        [...ring.slice(0, i + 1), point, ...ring.slice(j + 1)],
      ];
      const [inner, outer] = loops.map((loop) => Math.abs(signedArea(loop)));
      [ring, i] = [pruned(loops[inner > outer ? 0 : 1], tolerance), -1];
      continue search;
    }
  }
  return signedArea(ring) < 0 ? ring.toReversed() : ring;
}

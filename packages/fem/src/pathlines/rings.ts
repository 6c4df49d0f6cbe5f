// Closed lines in plan. The last point of a ring is not its first again.

export type Ring = readonly (readonly number[])[];

/** A loop with less than this share of a ring's area is an artefact of paths that run side by side. */
const SLIVER = 1e-4;
/** A slit that is narrower than this many tolerances is closed, and what it leads to becomes a hole. */
const NECK = 300;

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

/** By the parity of the sides that a ray crosses. */
export function encloses(ring: Ring, [x, y]: Ring[0]): boolean {
  return ring.reduce((inside, a, i) => {
    const b = ring[(i + 1) % ring.length];
    return a[1] > y !== b[1] > y && turn(a, b, [x, y]) > 0 === b[1] > y ? !inside : inside;
  }, false);
}

/** The two loops of a ring that meets itself, at the first place where it does. */
function loopsOf(ring: Ring): Ring[] | undefined {
  for (let i = 0; i < ring.length; i++) {
    for (let j = i + 2; j < ring.length - Number(i === 0); j++) {
      const point = crossing(ring[i], ring[i + 1], ring[j], ring[(j + 1) % ring.length]);
      if (point)
        return [
          [point, ...ring.slice(i + 1, j + 1)],
          [...ring.slice(0, i + 1), point, ...ring.slice(j + 1)],
        ];
    }
  }
  return undefined;
}

/** The two loops of a ring that comes within `neck` of itself, if one of them runs clockwise round more than `least`. */
function loopsAtNeck(ring: Ring, neck: number, least: number): Ring[] | undefined {
  for (const [i, [x, y]] of ring.entries()) {
    for (let ahead = 1; ahead < ring.length - 1; ahead++) {
      const [a, b] = [ring[(i + ahead) % ring.length], ring[(i + ahead + 1) % ring.length]];
      const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
      const share = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy)));
      if (!((a[0] + share * dx - x) ** 2 + (a[1] + share * dy - y) ** 2 < neck * neck)) continue;
      const turned = [...ring.slice(i), ...ring.slice(0, i)];
      const loops = [turned.slice(0, ahead + 1), [turned[0], ...turned.slice(ahead + 1)]];
      if (loops.some((loop) => signedArea(loop) < -least)) return loops;
    }
  }
  return undefined;
}

/** A hole without the corners that lie beyond the outline, or nearest to where it meets that or another hole. */
function trimmed(given: Ring, outline: Ring, holes: readonly Ring[]): Ring {
  const hole = given.filter((point) => encloses(outline, point));
  const sides = [outline, ...holes].flatMap((ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]));
  for (let i = 0; i < hole.length && hole.length > 2; i++) {
    const ends = [i, (i + 1) % hole.length];
    const point = sides.map(([c, d]) => crossing(hole[ends[0]], hole[ends[1]], c, d)).find(Boolean);
    if (!point) continue;
    const [first, second] = ends.map((end) => Math.hypot(hole[end][0] - point[0], hole[end][1] - point[1]));
    hole.splice(ends[first < second ? 0 : 1], 1);
    i = -1;
  }
  return hole;
}

/**
 * A polygon as a GIS wants one: a simple anticlockwise outline, and clockwise holes. The given ring is cut into loops
 * wherever it meets itself, or all but does. The largest is the outline, and those inside it that run the other way are
 * its holes.
 */
export function untangled(given: Ring, tolerance: number): { outline: Ring; holes: Ring[] } {
  const size = (ring: Ring): number => Math.abs(signedArea(ring));
  const least = SLIVER * size(given);
  const [waiting, simple]: Ring[][] = [[signedArea(given) < 0 ? given.toReversed() : given], []];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const ring = pruned(next, tolerance);
    const [larger, smaller] =
      (loopsOf(ring) ?? loopsAtNeck(ring, NECK * tolerance, least))?.sort((a, b) => size(b) - size(a)) ?? [];
    if (!larger) simple.push(ring);
    else waiting.push(larger, ...(size(smaller) > least ? [smaller] : []));
  }
  const [outline, ...rest] = simple.sort((a, b) => signedArea(b) - signedArea(a));
  const holes: Ring[] = [];
  for (const loop of rest.filter((ring) => signedArea(ring) < -least)) {
    const hole = trimmed(loop, outline, holes);
    if (signedArea(hole) < -least) holes.push(hole);
  }
  return { outline, holes };
}

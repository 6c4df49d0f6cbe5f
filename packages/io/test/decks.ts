/** A corner-point grid. `depth` gives surface `k`, from 0 to nz, of column (i, j) at its pillar (p, q). */
export interface Sketch {
  size: number[];
  depth(i: number, j: number, k: number, p: number, q: number): number;
  /** x and y at a depth. Default: upright, 10 apart. */
  pillar?(p: number, q: number, depth: number): number[];
}

export const range = (count: number) => [...Array(count).keys()];

export function cornerPointDeck({ size: [nx, ny, nz], depth, pillar = (p, q) => [10 * p, 10 * q] }: Sketch) {
  const pillars = range(ny + 1).flatMap((q) =>
    range(nx + 1).map((p) => [0, 100].flatMap((d) => [...pillar(p, q, d), d]).join(" ")),
  );
  const half = (index: number) => (index + 1) >> 1;
  const depths = range(2 * nz).flatMap((c) =>
    range(2 * ny).map((b) =>
      range(2 * nx)
        .map((a) => depth(a >> 1, b >> 1, half(c), half(a), half(b)))
        .join(" "),
    ),
  );
  return `SPECGRID\n${nx} ${ny} ${nz} 1 F /\nCOORD\n${pillars.join("\n")}\n/\nZCORN\n${depths.join("\n")}\n/\n`;
}

/** The middle layer pinches out on the left, and a fault opens like scissors across the middle. */
export const FAULTED: Sketch = {
  size: [2, 2, 3],
  depth: (i, _, k, p, q) => [0, 2, 2 + p, 6][k] + (i === 1 ? 1.75 * q - 1.25 : 0),
};

export function randomNumbers(seed: number) {
  let state = Math.imul(seed, 2654435761);
  return (count: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

/** Thin, warped layers that pinch out here and there, in fault blocks that are thrown and tilted. Depths are in quarters. */
export function randomSketch(seed: number): Sketch {
  const random = randomNumbers(seed);
  const size = [2 + random(2), 1 + random(3), 1 + random(4)];
  const [nx, ny, nz] = size;
  const blocks = range(nx * ny).map(() => random(3));
  const stack = (top: number) => {
    const depths = [top];
    for (const k of range(nz)) depths.push(depths[k] + Math.max(0, random(12) - 2) / 4);
    return depths;
  };
  const stacks = range((nx + 1) * (ny + 1)).map(() => {
    const shared = stack(random(24) / 4);
    return range(3).map(() => [shared, stack(shared[0] + (random(17) - 8) / 4)][random(2)]);
  });
  return { size, depth: (i, j, k, p, q) => stacks[p + (nx + 1) * q][blocks[i + nx * j]][k] };
}

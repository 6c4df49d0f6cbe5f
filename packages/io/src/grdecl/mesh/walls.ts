/** The edge of a layer on the wall between two pillars: its node on each. Nodes grow downwards along a pillar. */
export type Rung = readonly [number, number];

/** The nodes round a triangle or a quadrilateral. */
export type Face = number[];

function run(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from + 1) }, (_, step) => from + step);
}

/** The faces between two chains of nodes: triangles until equally many are left in both, and then quadrilaterals. */
export function ladder(left: readonly number[], right: readonly number[]): Face[] {
  const faces: Face[] = [];
  for (let [a, b] = [0, 0]; a + 1 < left.length || b + 1 < right.length; ) {
    const excess = left.length - a - (right.length - b);
    const face = [left[a], right[b]];
    if (excess <= 0) face.push(right[++b]);
    if (excess >= 0) face.push(left[++a]);
    faces.push(face);
  }
  return faces;
}

function cross([a, b]: Rung, [c, d]: Rung): boolean {
  return (a - c) * (b - d) < 0;
}

/**
 * Cuts the walls between columns into faces that both sides share. At a fault the two sides have different rungs, and
 * a face is a part of where a cell of one side overlaps a cell of the other.
 */
export class Walls {
  private readonly coordinates: number[];
  private readonly crossings = new Map<string, number>();

  /** It adds a node to `coordinates` wherever two rungs cross. */
  constructor(coordinates: number[]) {
    this.coordinates = coordinates;
  }

  /** The nodes at which the other side's rungs cross a rung, in order along it. */
  along(rung: Rung, others: readonly Rung[]): number[] {
    const nodes = others.flatMap((other) => this.crossing(rung, other));
    const first = others.find((other) => cross(rung, other));
    return first && first[0] < rung[0] ? nodes.reverse() : nodes;
  }

  /**
   * The faces of a cell's side, from its top rung to its bottom one, which `others` cut. Each runs forwards along its
   * top. The first pillar must be the same for both sides of the wall.
   */
  faces(top: Rung, bottom: Rung, others: readonly Rung[]): Face[] {
    if (top[0] === bottom[0] && top[1] === bottom[1]) return [];
    const rungs = [top, ...others, bottom];
    return rungs.slice(1).flatMap((lower, at) => {
      const upper = rungs[at];
      const chains = [0, 1].map((end) => run(Math.max(top[end], upper[end]), Math.min(bottom[end], lower[end])));
      // Where the overlap does not reach a pillar, it ends in a point.
      const [left, right] = chains.map((chain, end) => {
        if (chain.length > 0) return chain;
        return top[end] > lower[end] ? this.crossing(top, lower) : this.crossing(bottom, upper);
      });
      if (left.length === 0 || right.length === 0) return [];
      return [
        ...this.crossing(top, upper).map((node) => [left[0], node, right[0]]),
        ...ladder(left, right),
        ...this.crossing(bottom, lower).map((node) => [left[left.length - 1], right[right.length - 1], node]),
      ];
    });
  }

  /** The node at which two rungs cross, if they do. */
  private crossing(one: Rung, other: Rung): number[] {
    if (!cross(one, other)) return [];
    const [[a, b], [c, d]] = one[0] < other[0] ? [one, other] : [other, one];
    const key = `${a} ${b} ${c} ${d}`;
    const { coordinates, crossings } = this;
    if (!crossings.has(key)) {
      const at = (node: number, axis: number): number => coordinates[3 * node + axis];
      const share = (at(a, 2) - at(c, 2)) / (at(a, 2) - at(c, 2) + at(d, 2) - at(b, 2));
      const on = (from: number, to: number, axis: number): number =>
        at(from, axis) + share * (at(to, axis) - at(from, axis));
      // Between pillars that are not in one plane, the two rungs miss each other by a little.
      crossings.set(key, coordinates.length / 3);
      coordinates.push(...[0, 1, 2].map((axis) => (on(a, b, axis) + on(c, d, axis)) / 2));
    }
    return [crossings.get(key) as number];
  }
}

/** Those of the other side's rungs, which are in order, that pass through a cell's side. */
export function cutting(top: Rung, bottom: Rung, others: readonly Rung[]): Rung[] {
  let [low, high] = [0, others.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (others[middle][0] > top[0] || others[middle][1] > top[1]) high = middle;
    else low = middle + 1;
  }
  while (high < others.length && (others[high][0] < bottom[0] || others[high][1] < bottom[1])) high++;
  return others.slice(low, high);
}

import type { Scanner } from "./scanner.ts";

/** The nodes of a file, and the way from a node's tag to its index. */
export class Nodes {
  readonly tags: Float64Array;
  readonly coordinates: Float64Array;
  /** Each slot's node index plus one, or 0 if no node has the slot. */
  private slots: Int32Array = new Int32Array(0);
  /** Tags too sparse to be slots themselves, in ascending order. A tag's slot is then its place here. */
  private sorted: Float64Array | undefined;

  constructor(count: number) {
    this.tags = new Float64Array(count);
    this.coordinates = new Float64Array(3 * count);
  }

  readPoint(scanner: Scanner, node: number): void {
    for (let axis = 0; axis < 3; axis++) this.coordinates[3 * node + axis] = scanner.real("a coordinate");
  }

  /** Prepares `indexOf` once all tags are read. `start` is the section's position, for messages. */
  index(scanner: Scanner, start: number): this {
    const { tags } = this;
    let largest = 0;
    for (let node = 0; node < tags.length; node++) {
      if (tags[node] < 0) scanner.fail(`the node number ${tags[node]} is negative`, start);
      if (tags[node] > largest) largest = tags[node];
    }
    if (largest > 8 * tags.length) this.sorted = tags.slice().sort();
    this.slots = new Int32Array(this.sorted ? tags.length : largest + 1);
    for (let node = 0; node < tags.length; node++) {
      const slot = this.sorted ? search(this.sorted, tags[node]) : tags[node];
      if (this.slots[slot] !== 0) scanner.fail(`two nodes of this section have the number ${tags[node]}`, start);
      this.slots[slot] = node + 1;
    }
    return this;
  }

  /** The index of the node with this tag, or -1. */
  indexOf(tag: number): number {
    const slot = this.sorted ? search(this.sorted, tag) : tag;
    return slot >= 0 && slot < this.slots.length ? this.slots[slot] - 1 : -1;
  }
}

function search(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

/** Vertices by an integer key from 0 to `largest`. Of those with the least key, the latest comes out first. */
export class BucketQueue {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly keys: Int32Array;
  private least = 0;
  count = 0;

  constructor(size: number, largest: number) {
    this.heads = new Int32Array(largest + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.keys = new Int32Array(size).fill(-1);
  }

  /** Adds a vertex that is not in the queue. */
  add(vertex: number, key: number): void {
    const head = this.heads[key];
    this.next[vertex] = head;
    this.previous[vertex] = -1;
    if (head >= 0) this.previous[head] = vertex;
    this.heads[key] = vertex;
    this.keys[vertex] = key;
    if (this.count++ === 0 || key < this.least) this.least = key;
  }

  /** Takes a vertex out, and says whether it was in. */
  remove(vertex: number): boolean {
    const key = this.keys[vertex];
    if (key < 0) return false;
    const next = this.next[vertex];
    const previous = this.previous[vertex];
    if (next >= 0) this.previous[next] = previous;
    if (previous >= 0) this.next[previous] = next;
    else this.heads[key] = next;
    this.keys[vertex] = -1;
    this.count--;
    return true;
  }

  /** The vertex that is due, or -1. */
  first(): number {
    if (this.count === 0) return -1;
    while (this.heads[this.least] < 0) this.least++;
    return this.heads[this.least];
  }
}

/** Sets of the numbers below a count, each known by its lowest member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let member = 0; member < count; member++) this.parents[member] = member;
  }

  lowest(member: number): number {
    const { parents } = this;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Each member's set, numbered in the order of the sets' lowest members. */
  numbered(): { count: number; setOf: Int32Array } {
    const setOf = new Int32Array(this.parents.length);
    let count = 0;
    for (let member = 0; member < setOf.length; member++) {
      const lowest = this.lowest(member);
      setOf[member] = lowest === member ? count++ : setOf[lowest];
    }
    return { count, setOf };
  }

  join(a: number, b: number): void {
    const first = this.lowest(a);
    const second = this.lowest(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }
}

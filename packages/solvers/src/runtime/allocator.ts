const ALIGNMENT = 64;

interface Span {
  start: number;
  end: number;
}

/** Hands out byte ranges, first fit. */
export class Allocator {
  /** The end of all that was ever handed out. Memory beyond it is still zero. */
  top = ALIGNMENT;
  /** The bytes that are handed out now. */
  used = 0;
  /** How many ranges have been handed out. */
  taken = 0;
  private readonly gaps: Span[] = [];
  private readonly ranges = new Map<number, { end: number; serial: number }>();

  /** The start of a range of `bytes`, or undefined if it would pass `limit`. */
  take(bytes: number, limit: number): number | undefined {
    // The slack lets a SIMD load run past an array's last entry.
    const size = Math.ceil((bytes + 32) / ALIGNMENT) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size || end === this.top);
    const start = gap?.start ?? this.top;
    if (start + size > limit) return undefined;
    if (gap) {
      gap.start += size;
      if (gap.start >= gap.end) this.gaps.splice(this.gaps.indexOf(gap), 1);
    }
    this.top = Math.max(this.top, start + size);
    this.used += size;
    this.ranges.set(start, { end: start + size, serial: this.taken++ });
    return start;
  }

  /** Takes back all that was handed out while `taken` went from one value to another. */
  giveBetween(from: number, to: number): void {
    for (const [start, { serial }] of this.ranges) if (serial >= from && serial < to) this.give(start);
  }

  give(start: number): void {
    const end = this.ranges.get(start)?.end;
    if (end === undefined) throw new Error("Freed an array that is not allocated");
    this.ranges.delete(start);
    this.used -= end - start;
    const { gaps } = this;
    let next = gaps.findIndex((gap) => gap.start > start);
    if (next < 0) next = gaps.length;
    const span = { start, end };
    if (gaps[next]?.start === end) span.end = gaps.splice(next, 1)[0].end;
    if (gaps[next - 1]?.end === start) gaps[next - 1].end = span.end;
    else gaps.splice(next, 0, span);
  }
}

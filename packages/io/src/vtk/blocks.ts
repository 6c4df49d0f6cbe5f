import { zlibSync } from "fflate";

const BLOCK_BYTES = 1 << 20;
const SAMPLE_BYTES = 1 << 15;
const ARRAY_TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

export type NumberType = keyof typeof ARRAY_TYPES;

/** Computed numbers, whose digits hardly repeat, are the slowest to compress and shrink the least. A sample tells. */
function isWorthCompressing(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(bytes.length >> 1).subarray(0, SAMPLE_BYTES);
  return sample.length < SAMPLE_BYTES || zlibSync(sample, { level: 1 }).length < 0.6 * SAMPLE_BYTES;
}

/** Compresses an array in blocks as its numbers arrive, so that it is never whole in memory. */
export class BlockWriter {
  private readonly buffer: Float64Array | Int32Array | Uint8Array;
  private readonly blocks: Uint8Array[] = [];
  private used = 0;

  constructor(type: NumberType) {
    this.buffer = new ARRAY_TYPES[type](BLOCK_BYTES / ARRAY_TYPES[type].BYTES_PER_ELEMENT);
  }

  push(value: number): void {
    this.buffer[this.used++] = value;
    if (this.used === this.buffer.length) this.flush();
  }

  /** The array as VTK stores it: the count and sizes of the blocks, and then the blocks. */
  finish(): Uint8Array[] {
    const partial = this.used * this.buffer.BYTES_PER_ELEMENT;
    if (partial > 0) this.flush();
    const header = [this.blocks.length, BLOCK_BYTES, partial, ...this.blocks.map((block) => block.length)];
    return [new Uint8Array(BigUint64Array.from(header, BigInt).buffer), ...this.blocks];
  }

  private flush(): void {
    const bytes = new Uint8Array(this.buffer.buffer, 0, this.used * this.buffer.BYTES_PER_ELEMENT);
    this.blocks.push(zlibSync(bytes, { level: isWorthCompressing(bytes) ? 1 : 0 }));
    this.used = 0;
  }
}

import { zlibSync } from "fflate";

const BLOCK_BYTES = 1 << 20;
const ARRAY_TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

export type NumberType = keyof typeof ARRAY_TYPES;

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
    // Higher levels take much longer and gain little on floating-point data.
    this.blocks.push(zlibSync(bytes, { level: 1 }));
    this.used = 0;
  }
}

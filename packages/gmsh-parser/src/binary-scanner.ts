import { MshError } from "./error.ts";
import { Scanner } from "./scanner.ts";

export interface BinaryLayout {
  readonly littleEndian: boolean;
  /** The bytes of a `size_t`: 4 or 8. */
  readonly sizeBytes: number;
  /** Whether node and element numbers are `size_t` rather than `int`. */
  readonly wideTags: boolean;
}

/** Reads the raw numbers of a binary MSH file. */
export class BinaryScanner extends Scanner {
  private readonly view: DataView;
  private readonly layout: BinaryLayout;

  constructor(bytes: Uint8Array, position: number, layout: BinaryLayout) {
    super(bytes, position);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.layout = layout;
  }

  override fail(reason: string, at: number = this.position): never {
    throw new MshError(reason, at);
  }

  private take(length: number, what: string): number {
    const at = this.position;
    if (at + length > this.bytes.length) this.expected(what, this.bytes.length);
    this.position = at + length;
    return at;
  }

  override int(what: string): number {
    return this.view.getInt32(this.take(4, what), this.layout.littleEndian);
  }

  override size(what: string): number {
    const { littleEndian, sizeBytes } = this.layout;
    const at = this.take(sizeBytes, what);
    const first = this.view.getUint32(at, littleEndian);
    if (sizeBytes === 4) return first;
    const second = this.view.getUint32(at + 4, littleEndian);
    const high = littleEndian ? second : first;
    const low = littleEndian ? first : second;
    if (high >= 2 ** 21) this.fail(`${what} is above 2^53; the file is damaged`, at);
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  override tag(what: string): number {
    return this.layout.wideTags ? this.size(what) : this.int(what);
  }

  override real(what: string): number {
    const at = this.take(8, what);
    const value = this.view.getFloat64(at, this.layout.littleEndian);
    if (!Number.isFinite(value)) this.fail(`expected ${what}, found ${value}`, at);
    return value;
  }

  override skipReals(count: number, what: string): void {
    this.take(8 * count, what);
  }

  override skipSizes(count: number, what: string): void {
    this.take(this.layout.sizeBytes * count, what);
  }

  override startRecord(): number {
    return this.position;
  }

  override endRecord(): void {
    // Raw records have no line ends to check.
  }
}

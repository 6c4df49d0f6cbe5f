import { MshError } from "./error.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const NINE = 57;
const LONGEST_NUMBER = 400;

/** The powers of ten that a double holds exactly. */
const POWERS = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Reads the text of an MSH file straight from its bytes. `BinaryScanner` overrides what binary files store raw. */
export class Scanner {
  readonly bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.bytes = bytes;
    this.position = position;
  }

  fail(reason: string, at: number = this.position): never {
    const { bytes } = this;
    let line = 1;
    for (let i = 0; i < at; i++) if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    throw new MshError(reason, at, line);
  }

  /** Fails with what stands at `at` in place of `what`. */
  expected(what: string, at: number): never {
    if (at >= this.bytes.length) this.fail(`the file ends where ${what} should be; it is cut short`, at);
    const found = this.wordAt(at, 40);
    const hint = /^[+-]?\d*,\d/.test(found) ? "; write decimals with a point, and put spaces between numbers" : "";
    this.fail(`expected ${what}, found ${JSON.stringify(found)}${hint}`, at);
  }

  /** The bytes from `at` to the next blank, a character each. */
  wordAt(at: number, longest: number): string {
    let word = "";
    const end = Math.min(at + longest, this.bytes.length);
    for (let i = at; i < end && this.bytes[i] > SPACE; i++) word += String.fromCharCode(this.bytes[i]);
    return word;
  }

  /** Moves to the next word and returns its position. */
  skipBlanks(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.position = at;
    return at;
  }

  /** Returns what is left of this line, and moves to the start of the next. */
  restOfLine(): Uint8Array {
    const { bytes, position } = this;
    let end = position;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    this.position = Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
    return bytes.subarray(position, end);
  }

  /** A whole number that is text even in a binary file. */
  textInteger(what: string): number {
    const { bytes } = this;
    const length = bytes.length;
    let start = this.position;
    while (start < length && bytes[start] <= SPACE) start++;
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let at = first;
    let value = 0;
    for (; at < length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === first || (at < length && bytes[at] > SPACE)) this.expected(what, start);
    if (at - first > 15 && !Number.isSafeInteger(value)) this.expected(`${what} below 2^53`, start);
    this.position = at;
    return negative ? 0 - value : value;
  }

  /** What the format calls an `int`. */
  int(what: string): number {
    return this.textInteger(what);
  }

  /** What the format calls a `size_t`. */
  size(what: string): number {
    return this.textInteger(what);
  }

  /** A node's or an element's number: an `int` before version 4.1, then a `size_t`. */
  tag(what: string): number {
    return this.textInteger(what);
  }

  /** A finite double, correctly rounded. */
  real(what: string): number {
    const { bytes } = this;
    const start = this.skipBlanks();
    const negative = bytes[start] === MINUS;
    const first = negative ? start + 1 : start;
    let at = first;
    let digits = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO);
      else if (byte === DOT && point < 0) point = at;
      else break;
    }
    const decimals = point < 0 ? 0 : at - point - 1;
    const plain = at - first > (point < 0 ? 0 : 1) && bytes[at] <= SPACE;
    if (!plain || digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS.length) return this.anyReal(what, start);
    this.position = at;
    // Both operands are exact, so the one rounding of the division is the right one.
    return (negative ? -digits : digits) / POWERS[decimals];
  }

  private anyReal(what: string, start: number): number {
    const word = this.wordAt(start, LONGEST_NUMBER);
    const value = word.length < LONGEST_NUMBER && DECIMAL.test(word) ? Number(word) : Number.NaN;
    if (!Number.isFinite(value)) this.expected(what, start);
    this.position = start + word.length;
    return value;
  }

  /** Passes doubles that play no part. They may be infinite, as the bounds of an empty entity are. */
  skipReals(count: number, what: string): void {
    for (let i = 0; i < count; i++) {
      const start = this.skipBlanks();
      const word = this.wordAt(start, LONGEST_NUMBER);
      if (word === "" || word.startsWith("$")) this.expected(what, start);
      this.position += word.length;
    }
  }

  skipSizes(count: number, what: string): void {
    this.skipReals(count, what);
  }

  /** Moves to the next record and returns its position. */
  startRecord(): number {
    return this.skipBlanks();
  }

  /** Checks that the record from `start` ends a line, so that a lost number cannot shift all that follow. */
  endRecord(start: number, what: string): void {
    const { bytes } = this;
    for (let at = this.position; at < bytes.length && bytes[at] !== LF && bytes[at] !== CR; at++) {
      if (bytes[at] > SPACE) this.fail(`this ${what} has too few or too many numbers`, start);
    }
  }

  /** Refuses a count that the rest of the file cannot hold, before anything is allocated for it. */
  checkCount(count: number, things: string, numbersEach: number): number {
    if (count < 0) this.fail(`the number of ${things} is negative (${count})`);
    const left = this.bytes.length - this.position;
    // In text a number takes a digit and a blank at least; in binary it takes more.
    if (2 * count * numbersEach > left) {
      this.fail(`the file claims ${count} ${things}, but only ${left} bytes follow; it is cut short or damaged`);
    }
    return count;
  }

  /** A `size_t` that counts `things` of at least `numbersEach` numbers each. */
  count(things: string, numbersEach: number): number {
    return this.checkCount(this.size(`the number of ${things}`), things, numbersEach);
  }
}

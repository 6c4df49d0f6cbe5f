/** A fault in an MSH file. */
export class MshError extends Error {
  override readonly name = "MshError";
  /** What is wrong, without the place. */
  readonly reason: string;
  /** The line of the fault, from 1. Binary files have none. */
  readonly line: number | undefined;
  /** The byte offset of the fault, from 0. */
  readonly offset: number;

  constructor(reason: string, offset: number, line?: number) {
    super(`${line === undefined ? `byte ${offset}` : `line ${line}`}: ${reason}`);
    this.reason = reason;
    this.offset = offset;
    this.line = line;
  }
}

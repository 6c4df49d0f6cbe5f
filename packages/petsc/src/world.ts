import { deserialize, serialize } from "node:v8";
import { CONSTANTS, STATUS_BYTES } from "./declarations.ts";
import { RankFailure } from "./errors.ts";
import type { Library } from "./library.ts";

/** What goes to one other rank and what comes from it. Both must agree on the lengths. */
export interface Message {
  readonly rank: number;
  readonly send: Float64Array;
  readonly receive: Float64Array;
}

/** Why a rank has come to a meeting. */
const PURPOSE = { failure: 0, gather: 1, exchange: 2, library: 3 } as const;

/** How long a rank that failed inside PETSc waits for the rest. Higher ranks wait longer, so that one speaks first. */
const PATIENCE_MS = 3000;

/**
 * The ranks of a run. Every collective call starts with a meeting at which each rank says whether it is sound, so a
 * rank that has failed can stop the others wherever they have got to.
 */
export class World {
  readonly rank: number;
  readonly size: number;
  private readonly library: Library;
  private readonly comm: bigint;
  private readonly bytes: bigint;
  private readonly doubles: bigint;
  private readonly status = new Uint8Array(STATUS_BYTES);
  /** Each rank's purpose and a count. They are kept here because MPI may write to them after a wait is given up. */
  private readonly said = new Float64Array(2);
  private readonly heard: Float64Array;
  /** How many calls into PETSc are under way or have been broken off. No meetings are held within them. */
  private depth = 0;
  private failureKnown = false;

  /** @internal */
  constructor(library: Library, comm: bigint) {
    this.library = library;
    this.comm = library.create("MPI_Comm_dup", comm);
    this.rank = library.integer("MPI_Comm_rank", this.comm);
    this.size = library.integer("MPI_Comm_size", this.comm);
    this.bytes = library.create("PetscDataTypeToMPIDataType", CONSTANTS.PETSC_CHAR);
    this.doubles = library.create("PetscDataTypeToMPIDataType", CONSTANTS.PETSC_DOUBLE);
    this.heard = new Float64Array(2 * this.size);
  }

  /** Every rank's value, in the order of the ranks. Values are copied as by `structuredClone`. Collective. */
  gather<Value>(value: Value): Value[] {
    if (this.size === 1) return [value];
    const mine = serialize(value);
    this.meet(PURPOSE.gather, mine.length);
    const counts = new Int32Array(this.size).map((_: number, rank: number): number => this.heard[2 * rank + 1]);
    const starts = new Int32Array(this.size + 1);
    for (let rank = 0; rank < this.size; rank++) starts[rank + 1] = starts[rank] + counts[rank];
    const all = new Uint8Array(starts[this.size]);
    this.library.call("MPI_Allgatherv", mine, mine.length, this.bytes, all, counts, starts, this.bytes, this.comm);
    return Array.from(
      counts,
      (_: number, rank: number): Value => deserialize(all.slice(starts[rank], starts[rank + 1])),
    );
  }

  /** Swaps arrays with some other ranks. Collective: a rank that has no messages calls it too. */
  exchange(messages: readonly Message[]): void {
    if (this.size === 1) return;
    if (this.depth === 0) this.meet(PURPOSE.exchange);
    const { library, doubles, comm } = this;
    const requests: bigint[] = [];
    for (const { rank, send, receive } of messages) {
      if (receive.length > 0)
        requests.push(library.create("MPI_Irecv", receive, receive.length, doubles, rank, 0, comm));
      if (send.length > 0) requests.push(library.create("MPI_Isend", send, send.length, doubles, rank, 0, comm));
    }
    for (const request of requests) library.call("MPI_Wait", BigUint64Array.of(request), this.status);
  }

  /**
   * To be called by every rank that catches an error, `RankFailure` included. Returns the reports of all ranks, or
   * `undefined` if the others are held inside PETSc, and then only `abort` can end the run.
   */
  shareFailure<Report>(report: Report): Report[] | undefined {
    if (!this.failureKnown && this.size > 1) {
      const patience = this.depth === 0 ? Number.POSITIVE_INFINITY : PATIENCE_MS * (1 + Math.log2(1 + this.rank));
      if (!this.completesWithin(this.announce(PURPOSE.failure, 0), patience)) return undefined;
    }
    [this.depth, this.failureKnown] = [0, false];
    return this.gather(report);
  }

  /** Ends every rank at once, with an exit status. */
  abort(status: number): void {
    this.library.call("MPI_Abort", this.comm, status);
  }

  /** @internal Runs collective calls of PETSc, once all ranks are known to have come this far. */
  collectively<Result>(work: () => Result): Result {
    if (this.depth === 0 && this.size > 1) this.meet(PURPOSE.library);
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  private announce(purpose: number, count: number): BigUint64Array {
    const { said, heard, doubles } = this;
    said.set([purpose, count]);
    return BigUint64Array.of(this.library.create("MPI_Iallgather", said, 2, doubles, heard, 2, doubles, this.comm));
  }

  private meet(purpose: number, count = 0): void {
    this.library.call("MPI_Wait", this.announce(purpose, count), this.status);
    for (let rank = 0; rank < this.size; rank++) {
      if (this.heard[2 * rank] === purpose) continue;
      this.failureKnown = true;
      const failed = this.heard.some((value: number, at: number): boolean => at % 2 === 0 && value === PURPOSE.failure);
      throw failed
        ? new RankFailure("Another rank has failed")
        : new Error("The ranks made different collective calls");
    }
  }

  private completesWithin(request: BigUint64Array, milliseconds: number): boolean {
    const done = new Int32Array(1);
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (const start = performance.now(); performance.now() - start < milliseconds; Atomics.wait(pause, 0, 0, 1)) {
      this.library.call("MPI_Test", request, done, this.status);
      if (done[0]) return true;
    }
    return false;
  }
}

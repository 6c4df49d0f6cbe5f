import { fstatSync, writeSync } from "node:fs";
import type { Table, TableCell } from "@dualpore/plot";
import { rounded } from "../words.ts";

const STDOUT = 1;
const STDERR = 2;

function streamOf(descriptor: number): NodeJS.WriteStream {
  return descriptor === STDOUT ? process.stdout : process.stderr;
}

/** Asks the file system first, since merely touching `process.stdout` loads Node's streams and sockets. */
function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && streamOf(descriptor).isTTY === true;
}

let muted = false;

/** Leaves the talking to another process. */
export function mute(): void {
  muted = true;
}

/** Writes at once, even from within a solve. A reader that has gone away, as `head` does, is no error. */
function write(descriptor: number, text: string): void {
  if (muted) return;
  if (isTerminal(descriptor)) return void streamOf(descriptor).write(text);
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Names come from users' files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function print(text: string): void {
  write(STDOUT, `${printable(text)}\n`);
}

export function printError(text: string): void {
  write(STDERR, `${printable(text)}\n`);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printError(`warning: ${warning}`);
}

/** A function that rewrites one line of status, if standard error is a terminal. Empty text clears the line. */
export function statusLine(): ((text: string) => void) | undefined {
  if (process.env.TERM === "dumb" || !isTerminal(STDERR)) return undefined;
  return (text) => write(STDERR, `\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

/** A table of more rows than the `longest` is cut to its first and its last. */
const ROWS = { longest: 30, first: 15, last: 5 };

/** A table in aligned columns, or nothing if it has no rows. A long one loses its middle, unless it is `whole`. */
export function tableText({ columns, rows, whole }: Table & { readonly whole?: boolean }): string {
  if (rows.length === 0) return "";
  const hidden = whole || rows.length <= ROWS.longest ? 0 : rows.length - ROWS.first - ROWS.last;
  const show = (cell: TableCell): string => (typeof cell === "number" ? rounded(cell) : (cell ?? ""));
  const cells = [columns, ...rows.toSpliced(ROWS.first, hidden)].map((row) => row.map(show));
  const widths = columns.map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i].length), 0));
  const align = (cell: string, i: number): string => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  const lines = cells.map((row) => row.map(align).join("  ").trimEnd());
  if (hidden > 0) lines.splice(1 + ROWS.first, 0, `… and ${hidden} more, which --json gives`);
  return lines.join("\n");
}

export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}

import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type ParsedCase, parseCase } from "../case/parse.ts";
import { CaseError } from "../input/issues.ts";
import { LIMITS } from "../limits.ts";
import type { LoadOptions } from "../model/model.ts";
import type { AnyPlugin } from "../plugins/plugin.ts";
import { plural } from "../words.ts";
import { machineMemory } from "./memory.ts";
import { reasonOf } from "./system.ts";

/** Node reads no larger file at once. */
const MOST_BYTES = 2 ** 31 - 1;

function readBytes(path: string, mostBytes: number): Uint8Array {
  const stats = statSync(path);
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device, not a file");
  if (stats.size > mostBytes) throw new Error(`it is larger than ${plural(mostBytes, "byte")}`);
  return readFileSync(path);
}

/** A file that the user named outside any case. */
export function readNamedFile(path: string, mostBytes = MOST_BYTES): Uint8Array {
  try {
    return readBytes(path, mostBytes);
  } catch (error) {
    throw new CaseError([{ source: path, path: [], message: `cannot read it: ${reasonOf(error)}` }]);
  }
}

/** A case from disk, with the options that `solve` and `checkCase` need to find its files. */
export interface CaseFile {
  readonly parsed: ParsedCase;
  readonly options: LoadOptions;
}

/** The options for the case file at `path`. */
export function filesBeside(path: string): LoadOptions {
  const readFile = (file: string): Uint8Array => {
    try {
      return readBytes(resolve(dirname(path), file), MOST_BYTES);
    } catch (error) {
      const foreign = process.platform !== "win32" && /^[a-z]:\//i.test(file);
      const advice = foreign ? "this system has no drive letters; give a path from" : "paths start from";
      throw new Error(`${reasonOf(error)} (${advice} the case file's folder)`, { cause: error });
    }
  };
  return { readFile, memoryLimit: machineMemory() };
}

/**
 * Reads a case file. `set` holds changes to it, each `KEY.PATH=VALUE`.
 * @throws {CaseError} if the file cannot be read.
 */
export function readCaseFile(path: string, set: readonly string[] = [], plugins?: readonly AnyPlugin[]): CaseFile {
  const parsed = parseCase(readNamedFile(path, LIMITS.caseBytes), { fileName: path, set, plugins });
  return { parsed, options: { ...filesBeside(path), ...(plugins && { plugins }) } };
}

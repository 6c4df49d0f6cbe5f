import { existsSync, mkdtempSync, rmdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { reasonOf } from "./system.ts";

/** Results could not be written. Earlier results in the folder are as they were. */
export class OutputError extends Error {
  override readonly name = "OutputError";
  /** `folder`: the folder was refused before any work. `write`: writing failed, as on a full disk. */
  readonly reason: "folder" | "write";

  constructor(reason: "folder" | "write", folder: string, cause: unknown) {
    super(`cannot write results to ${folder}: ${reasonOf(cause)}`, { cause });
    this.reason = reason;
  }
}

/** A refusal by the file system as an `OutputError`. Any other error stays what it is. */
export function writeError(folder: string, error: unknown): unknown {
  return (error as NodeJS.ErrnoException).syscall ? new OutputError("write", folder, error) : error;
}

/** A hidden folder inside `parent`, from which files can be renamed into place. */
export function makeStage(parent: string): string {
  return mkdtempSync(join(parent, ".dualpore-"));
}

/** Tries a write where the results will go, and leaves nothing behind. */
export function checkWritable(folder: string): void {
  if (folder === "") throw new OutputError("folder", '""', "the folder's name is empty");
  let existing = resolve(folder);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    rmdirSync(makeStage(existing));
  } catch (error) {
    throw new OutputError("folder", folder, error);
  }
}

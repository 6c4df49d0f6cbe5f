import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, join } from "node:path";
import type { OutputFile } from "../output/files.ts";
import { isLineFile, SUMMARY_FILE } from "../output/names.ts";
import { makeStage, OutputError } from "./folder.ts";

async function write(path: string, chunks: Iterable<Uint8Array>, signal: AbortSignal | undefined): Promise<void> {
  const file = await open(path, "wx");
  try {
    for (const chunk of chunks) await file.writeFile(chunk, { signal });
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The lines that the folder's last run wrote. Left there, they would pass for part of the new results. */
function earlierLineFiles(folder: string): string[] {
  try {
    return Object.values(JSON.parse(readFileSync(join(folder, SUMMARY_FILE), "utf8")).lines).filter(isLineFile);
  } catch {
    return [];
  }
}

/** Swaps the staged files for the earlier ones without a pause, and swaps them back if a rename fails. */
function commit(stage: string, folder: string, names: readonly string[]): void {
  const moves: [string, string][] = [];
  for (const name of new Set([...names, ...earlierLineFiles(folder)])) {
    const earlier = lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (earlier?.isDirectory()) throw new OutputError("write", folder, `a folder named ${name} is in the way`);
    if (earlier) moves.push([join(folder, name), join(stage, `.earlier-${name}`)]);
  }
  for (const name of names) moves.push([join(stage, name), join(folder, name)]);
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(...moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
    throw error;
  }
}

/**
 * Writes files to a folder as a set, and returns their names. All are written aside before any takes its place, so a
 * failure, or an abort through `signal`, leaves the folder's earlier results whole.
 * @throws {OutputError} if the file system refuses.
 */
export async function saveFiles(folder: string, files: Iterable<OutputFile>, signal?: AbortSignal): Promise<string[]> {
  let stage: string | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    stage = makeStage(folder);
    const names: string[] = [];
    for (const { name, chunks } of files) {
      if (name !== basename(name) || name.startsWith(".")) throw new RangeError(`Not a plain file name: ${name}`);
      await write(join(stage, name), chunks, signal);
      names.push(name);
    }
    signal?.throwIfAborted();
    commit(stage, folder, names);
    return names;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? new OutputError("write", folder, error) : error;
  } finally {
    if (stage) rmSync(stage, { recursive: true, force: true });
  }
}

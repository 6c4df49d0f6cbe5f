import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Ranks } from "@dualpore/mesh";
import { isSolutionFile } from "../file-names.ts";
import type { OutputFile } from "../output/files.ts";
import { earlierTables } from "./earlier.ts";
import { makeStage, OutputError, writeError } from "./folder.ts";

/** One process is a cluster of one. */
export const ONE_PROCESS: Ranks = { rank: 0, size: 1, gather: (value) => [value], exchange() {} };

/** Writes a new file, and waits until it is on the disk. */
export async function writeNew(path: string, chunks: Iterable<Uint8Array>, signal?: AbortSignal): Promise<void> {
  const file = await open(path, "wx");
  try {
    for (const chunk of chunks) await file.writeFile(chunk, { signal });
    await file.sync();
  } finally {
    await file.close();
  }
}

/** How a set of files is saved, and what else changes with it. */
interface SetOptions {
  readonly signal?: AbortSignal;
  readonly ranks?: Ranks;
  /** The paths of files that are written already, and join the set. */
  readonly ready?: readonly string[];
  /** The names of files that the set outdates. */
  readonly stale?: readonly string[];
}

/** Swaps the staged files for the earlier ones without a pause, and swaps them back if a rename fails. */
function commit(stage: string, folder: string, paths: readonly string[], stale: readonly string[]): void {
  const names = paths.map((path) => basename(path));
  const moves: [string, string][] = [];
  // An earlier run on other ranks has left other files of the solution.
  const pieces = names.some(isSolutionFile) ? readdirSync(folder).filter(isSolutionFile) : [];
  for (const name of new Set([...stale.toReversed(), ...names, ...earlierTables(folder), ...pieces])) {
    const earlier = lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (earlier?.isDirectory()) throw new OutputError("write", folder, `a folder named ${name} is in the way`);
    if (earlier) moves.push([join(folder, name), join(stage, `.earlier-${name}`)]);
  }
  for (const path of paths) moves.push([path, join(folder, basename(path))]);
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
 * With `ranks`, which must share the folder, the files of all of them make one set.
 * @throws {OutputError} if the file system refuses.
 */
export function saveFiles(
  folder: string,
  files: Iterable<OutputFile>,
  signal?: AbortSignal,
  ranks?: Ranks,
): Promise<string[]> {
  return saveSet(folder, files, { signal, ranks });
}

export async function saveSet(folder: string, files: Iterable<OutputFile>, options: SetOptions): Promise<string[]> {
  const { signal, ranks: world = ONE_PROCESS, ready = [], stale = [] } = options;
  let stage: string | undefined;
  try {
    if (world.rank === 0) {
      mkdirSync(folder, { recursive: true });
      stage = makeStage(folder);
    }
    const [shared] = world.gather(stage) as string[];
    const names: string[] = [];
    for (const { name, chunks } of files) {
      if (name !== basename(name) || name.startsWith(".")) throw new RangeError(`Not a plain file name: ${name}`);
      await writeNew(join(shared, name), chunks, signal);
      names.push(name);
    }
    signal?.throwIfAborted();
    const all = world.gather(names).flat();
    if (stage) commit(stage, folder, [...ready, ...all.map((name) => join(shared, name))], stale);
    return all;
  } catch (error) {
    throw writeError(folder, error);
  } finally {
    if (stage) rmSync(stage, { recursive: true, force: true });
  }
}

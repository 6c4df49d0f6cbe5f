// Reads what the user opens: files, folders and ZIP archives.

import { unzipSync } from "fflate";
import { baseName, stemOf } from "../paths.ts";

/** A copy, as a browser refuses to read a file that has changed on disk since it was chosen. */
export interface Dropped {
  /** With its path, if it came in a folder or an archive. */
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface Chosen {
  readonly name: string;
  readonly file: Blob;
}

const MOST_BYTES = 2 ** 30;
/** What a folder holds beside a case's data: hidden files, packages, and the bulk of earlier results. */
const PASSED_OVER = /\/(\.[^/]|node_modules\/|__MACOSX\/)|\.(p?vtu|pvd|html)$|\/$/;

async function walk(entry: FileSystemEntry): Promise<Chosen[]> {
  const name = entry.fullPath.slice(1);
  if (entry.isFile)
    return [{ name, file: await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends)) }];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Chosen[] = [];
  while (!PASSED_OVER.test(`${name}/_`)) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) break;
    for (const each of batch) found.push(...(await walk(each)));
  }
  return found;
}

export function chosenIn(files: Iterable<File>): Chosen[] {
  return Array.from(files, (file: File): Chosen => ({ name: file.webkitRelativePath || file.name, file }));
}

/** It must be called within the drop's event. */
export async function droppedIn({ items, files }: DataTransfer): Promise<Chosen[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.some(({ isDirectory }) => isDirectory)
    ? (await Promise.all(entries.map(walk))).flat()
    : chosenIn(files);
}

export async function readAll(chosen: readonly Chosen[]): Promise<Dropped[]> {
  let total = 0;
  const admits = (name: string, size: number): boolean => {
    if (name.includes("/") && PASSED_OVER.test(name)) return false;
    total += size;
    if (total > MOST_BYTES) throw new RangeError("These files hold over 1 GiB. Open only those that the case needs.");
    return true;
  };
  const all: Dropped[] = [];
  for (const { name, file } of chosen.filter(({ name, file }) => admits(name, file.size))) {
    const bytes = new Uint8Array(await file.arrayBuffer());
    all.push(...(/^[^/]*\.zip$/i.test(name) ? unpacked({ name, bytes }, admits) : [{ name, bytes }]));
  }
  return all;
}

/** An archive is read as a folder. */
function unpacked({ name, bytes }: Dropped, admits: (name: string, size: number) => boolean): Dropped[] {
  try {
    const entries = Object.entries(unzipSync(bytes, { filter: (each) => admits(`/${each.name}`, each.originalSize) }));
    const folder = entries.every(([path]) => path.includes("/")) ? "" : `${stemOf(name)}/`;
    return entries.map(([path, content]) => ({ name: folder + path, bytes: content as Dropped["bytes"] }));
  } catch (error) {
    if (error instanceof RangeError) throw error;
    throw new Error(`${baseName(name)} is damaged, or is no ZIP archive.`);
  }
}

import { type OutputFile, outputFiles, type Result, type Step, seriesFiles } from "dualpore";
import { Zip, ZipDeflate } from "fflate";
import type { Frame } from "./protocol.ts";

/** A step of a run in time, as it was shown. */
export interface KeptStep extends Frame {
  readonly step: number;
  readonly time: number;
}

export interface Finished {
  readonly result: Result;
  readonly steps: readonly KeptStep[];
}

const ARCHIVE = "results.zip";

function blobOf(chunks: Iterable<Uint8Array>): Blob {
  return new Blob(Array.from(chunks, (chunk: Uint8Array): BlobPart => chunk.slice()));
}

function archive(files: Iterable<OutputFile>): Blob {
  const parts: Uint8Array[] = [];
  const zip = new Zip((error: Error | null, part: Uint8Array): void => {
    if (error) throw error;
    parts.push(part);
  });
  for (const { name, chunks } of files) {
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    for (const chunk of chunks) entry.push(chunk);
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return blobOf(parts);
}

function allFiles({ result, steps }: Finished): Iterable<OutputFile> {
  const last = steps.at(-1)?.step ?? 0;
  return seriesFiles(
    result,
    steps.map(({ step, time, fields }) => ({ step, steps: last, time, fields: fields as Step["fields"] })),
  );
}

/** What can be downloaded. The steps of a run in time come in the archive alone. */
export function fileNames(result: Result): string[] {
  return [...Array.from(outputFiles(result), (file: OutputFile): string => file.name), ARCHIVE];
}

export function makeFile(finished: Finished, name: string): Blob {
  if (name === ARCHIVE) return archive(allFiles(finished));
  for (const file of allFiles(finished)) if (file.name === name) return blobOf(file.chunks);
  throw new Error(`The results have no ${name}.`);
}

import { type OutputFile, outputFiles, type Result, type Step, seriesFiles } from "dualpore";
import { Zip, ZipDeflate } from "fflate";
import type { Frame } from "./protocol.ts";
import type { Reader } from "./reader.ts";

/** A step of a run in time, as it was shown. */
export interface KeptStep extends Frame {
  readonly step: number;
  readonly time: number;
}

export interface Finished {
  readonly result: Result;
  readonly steps: readonly KeptStep[];
  readonly reader: Reader;
}

const ARCHIVE = "results.zip";

function blobOf(chunks: Iterable<Uint8Array>): Blob {
  return new Blob(Array.from(chunks, (chunk: Uint8Array): BlobPart => chunk.slice()));
}

export function archive(...lists: Iterable<OutputFile>[]): Blob {
  const parts: Uint8Array[] = [];
  const zip = new Zip((error: Error | null, part: Uint8Array): void => {
    if (error) throw error;
    parts.push(part);
  });
  for (const files of lists)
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

/** The archive has the case that made the results, with its files, in the folder `case`. */
export async function makeFile(finished: Finished, name: string): Promise<Blob> {
  if (name === ARCHIVE) {
    const inputs = (await finished.reader.contents("used")).map((file) => ({ ...file, name: `case/${file.name}` }));
    return archive(inputs, allFiles(finished));
  }
  for (const file of allFiles(finished)) if (file.name === name) return blobOf(file.chunks);
  throw new Error(`The results have no ${name}.`);
}

import type { Mesh, NodalField } from "@dualpore/mesh";
import {
  CaseError,
  checkCase,
  type LoadOptions,
  type OutputFile,
  outputFiles,
  type Progress,
  parseCase,
  type Result,
  solve,
} from "dualpore";
import { Zip, ZipDeflate } from "fflate";
import { messageOf } from "../internals.ts";
import {
  ARCHIVE,
  type BareField,
  type CaseSource,
  COMPARED,
  type Frame,
  type Outcome,
  type Request,
  type Update,
} from "./protocol.ts";

/** Browsers end a tab that takes much more. */
const MEMORY_LIMIT = 3 * 2 ** 30;
const PROGRESS_MILLISECONDS = 80;

/** A case's paths are looked up by their last part, and never fetched. */
function loadOptions({ files }: CaseSource): LoadOptions {
  const readFile = async (path: string): Promise<Uint8Array> => {
    const file = files.get(path.split(/[\\/]/).at(-1) ?? "");
    if (file === undefined) throw new Error("drop this file on the page, or choose it with Open");
    const content = typeof file === "string" ? await fetch(file) : new Response(file);
    if (!content.ok) throw new Error(`the site answered ${content.status}`);
    return new Uint8Array(await content.arrayBuffer());
  };
  return { readFile, memoryLimit: MEMORY_LIMIT };
}

/** Values may lie in the kernels' shared memory, which only a cross-origin isolated page can post. A slice does not. */
function bare({ mesh: _, values, ...layout }: NodalField): BareField {
  return { ...layout, values: values.slice() };
}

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

/** A worker's work. It keeps the results of its solve, and makes their files only when they are asked for. */
export class Session {
  private readonly results: Result[] = [];
  private sentMesh: Mesh | undefined;

  constructor(private readonly send: (update: Update) => void) {}

  async answer(request: Request): Promise<Outcome> {
    try {
      if (request.kind === "file") return { kind: "done", file: this.file(request.run, request.name) };
      const { source } = request;
      if (request.kind === "check") await checkCase(parseCase(source.text), loadOptions(source));
      else
        for (const [run, { set }] of (request.compare ? COMPARED : [{ set: [] }]).entries())
          await this.solve(run, source, set);
      return { kind: "done" };
    } catch (error) {
      if (error instanceof CaseError) return { kind: "mistakes", issues: error.issues };
      return { kind: "failed", message: messageOf(error) };
    }
  }

  private async solve(run: number, source: CaseSource, set: readonly string[]): Promise<void> {
    let sent = Number.NEGATIVE_INFINITY;
    const onProgress = (progress: Progress): void => {
      if (progress.iteration && performance.now() - sent < PROGRESS_MILLISECONDS) return;
      sent = performance.now();
      this.send({ kind: "progress", run, progress });
    };
    const parsed = parseCase(source.text, { fileName: source.name, set });
    const result = await solve(parsed, { ...loadOptions(source), onProgress });
    this.results[run] = result;
    this.sendFrame(run, result);
    const files = Array.from(outputFiles(result), (file: OutputFile): string => file.name);
    this.send({ kind: "solved", run, summary: result.summary, lines: result.lines, files: [...files, ARCHIVE] });
  }

  private sendFrame(run: number, { time, mesh, fields }: Frame): void {
    const copies: Record<string, BareField> = {};
    for (const [name, field] of Object.entries(fields)) copies[name] = bare(field);
    this.send({ kind: "frame", run, time, mesh: mesh === this.sentMesh ? undefined : mesh, fields: copies });
    this.sentMesh = mesh;
  }

  private file(run: number, name: string): Blob {
    const files = outputFiles(this.results[run]);
    if (name === ARCHIVE) return archive(files);
    for (const file of files) if (file.name === name) return blobOf(file.chunks);
    throw new Error(`The results have no ${name}.`);
  }
}

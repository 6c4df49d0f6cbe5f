/** A fault in an input file. The message starts with the file's name and, where the fault has one, its place. */
export class FormatError extends Error {
  override readonly name = "FormatError";
  readonly fileName: string;
  /** The line of the fault, from 1, where it has one. */
  readonly line: number | undefined;

  constructor(fileName: string, reason: string, details: { line?: number; cause?: unknown } = {}) {
    super(`${fileName}${details.line === undefined ? "" : `:${details.line}`}: ${reason}`, details);
    this.fileName = fileName;
    this.line = details.line;
  }
}

/** A piece of a user's file, cut short and with its control characters escaped, for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Runs a library on a file. Its own errors speak of buffers and offsets, so the file is called damaged. */
export async function parsing<Result>(fileName: string, kind: string, parse: () => Promise<Result>): Promise<Result> {
  try {
    return await parse();
  } catch (cause) {
    if (cause instanceof FormatError) throw cause;
    const said = `${cause instanceof Error ? cause.message : cause}`.replace(/\s+/g, " ");
    throw new FormatError(fileName, `it is damaged, or is no ${kind} (${said})`, { cause });
  }
}

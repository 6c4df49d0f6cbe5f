// A checkpoint is a line with its format's version, a line with the SHA-256 of the rest, a line of JSON, and then
// the little-endian doubles of the arrays to which the JSON points.
import { createHash } from "node:crypto";
import type { RunState } from "../core/types.ts";
import { CaseError } from "../input/issues.ts";
import type { SavedSeries } from "../output/series.ts";
import { readNamedFile } from "./read.ts";

export interface Checkpoint extends SavedSeries {
  /** Of the case, its plugins, the files that it names, and the number of ranks if there are several; then of included files. */
  readonly fingerprint: string;
  readonly run: RunState;
}

const SIGNATURE = "dualpore checkpoint ";
const VERSION = "1";
const NEWLINE = 10;

export function digest(chunks: Iterable<Uint8Array | string>): string {
  const hash = createHash("sha256");
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}

export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let length = 0;
  const json = JSON.stringify(checkpoint, (_, value) => {
    if (!(value instanceof Float64Array)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    length += value.byteLength;
    return { doubles: [length - value.byteLength, length] };
  });
  const body = [Buffer.from(`${json}\n`), ...arrays];
  return [Buffer.from(`${SIGNATURE}${VERSION}\n${digest(body)}\n`), ...body];
}

function firstLine(bytes: Uint8Array): [line: string, rest: Uint8Array] {
  const end = Math.max(0, bytes.indexOf(NEWLINE));
  return [new TextDecoder().decode(bytes.subarray(0, end)), bytes.subarray(end + 1)];
}

/**
 * The checkpoint at `path`.
 * @throws {CaseError} if it is damaged, or of another format or case.
 */
export function readCheckpoint(path: string, fingerprint: string): Checkpoint {
  const refuse = (reason: string): never => {
    throw new CaseError([{ source: path, path: [], message: `${reason}. To start again, leave out --resume` }]);
  };
  const [heading, signed] = firstLine(readNamedFile(path));
  const version = heading.slice(SIGNATURE.length);
  if (!heading.startsWith(SIGNATURE) || !/^\d{1,9}$/.test(version)) refuse("this checkpoint is damaged");
  if (version !== VERSION) refuse(`this checkpoint has format ${version}, and this Dualpore reads format ${VERSION}`);
  const [sum, body] = firstLine(signed);
  if (sum !== digest([body])) refuse("this checkpoint is damaged");
  const [json, doubles] = firstLine(body);
  const checkpoint: Checkpoint = JSON.parse(json, (_, value) =>
    value?.doubles ? new Float64Array(new Uint8Array(doubles.subarray(...value.doubles)).buffer) : value,
  );
  // The first release did not read the files that a deck includes, and its checkpoints know nothing of them.
  if (![fingerprint, fingerprint.split(" ")[0]].includes(checkpoint.fingerprint)) {
    refuse(
      "this checkpoint is of another case: the case file, a file that it names, a plugin, --set, --solver or the number of ranks has changed",
    );
  }
  return checkpoint;
}

import { textOf } from "@dualpore/gmsh-parser";
import { FormatError } from "./errors.ts";

/** JavaScript engines hold no longer string. */
const MOST_BYTES = 500_000_000;

/**
 * Decodes a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Bytes that are not valid UTF-8 are read as Windows-1252. Line ends stay as they are.
 * @throws {FormatError} if the file is above 500 MB.
 */
export function decodeText(bytes: Uint8Array, fileName: string = "text"): string {
  if (bytes.length > MOST_BYTES) throw new FormatError(fileName, "the file is above the limit of 500 MB for text");
  return textOf(bytes);
}

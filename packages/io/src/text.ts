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
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero byte of a first character that is ASCII.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = first === 0xef && second === 0xbb && bytes[2] === 0xbf;
    // Unless they decode a stream, some releases of Node take Windows-1252 for Latin-1, which lacks 0x80 to 0x9F.
    return marked ? new TextDecoder().decode(bytes) : new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

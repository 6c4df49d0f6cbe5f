// The one place where bytes become text, for every file that Dualpore reads.

import { getBOMEncoding, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { utf8toString } from "@exodus/bytes/utf8.js";

/**
 * The encoding that a text's byte-order mark names. Without one it is UTF-16 if the first character has a zero byte,
 * and else UTF-8 if it can be. Code pages cannot be told apart in a few letters, so the rest is taken for Windows-1252.
 */
export function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "windows-1252" {
  const [first, second] = bytes;
  const shown =
    getBOMEncoding(bytes) ?? (first && second === 0 ? "utf-16le" : first === 0 && second ? "utf-16be" : null);
  if (shown) return shown;
  try {
    utf8toString(bytes);
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

/** A text in its `encodingOf`, without its byte-order mark. */
export function textOf(bytes: Uint8Array): string {
  return legacyHookDecode(bytes, encodingOf(bytes));
}

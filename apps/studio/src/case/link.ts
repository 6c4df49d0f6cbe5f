/** No more is read of a link or a dropped case, as `parseCase` would refuse it. */
export const MOST_CASE_BYTES = 1_000_000;

/** All that a link can say. It is data: the text goes to the case's parser, and the example is looked up by name. */
export interface Shared {
  /** One that this browser keeps. */
  readonly project?: string;
  /** The example whose files the case may name. */
  readonly example?: string;
  /** The case, unless it is the example's own. */
  readonly text?: string;
  readonly compare?: boolean;
}

export class LinkError extends Error {
  override readonly name = "LinkError";
}

async function pack(text: string): Promise<string> {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte: number): string => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Stops inflating at the size of the largest case, however much the link holds. */
function sizeLimit(): TransformStream<Uint8Array, Uint8Array> {
  let size = 0;
  return new TransformStream({
    transform(chunk: Uint8Array, controller: TransformStreamDefaultController<Uint8Array>): void {
      size += chunk.length;
      if (size <= MOST_CASE_BYTES) controller.enqueue(chunk);
      else controller.error(new RangeError("too large"));
    },
  });
}

async function unpack(packed: string): Promise<string> {
  try {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (letter: string): number => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return await new Response(stream.pipeThrough(sizeLimit())).text();
  } catch {
    throw new LinkError("This link holds no readable case: it is cut short, damaged or too large.");
  }
}

/** The part of a link from `#` on, which browsers send to no server. */
export async function writeFragment({ example, text, compare }: Shared): Promise<string> {
  const parts = new URLSearchParams();
  if (example !== undefined) parts.set("example", example);
  if (compare !== undefined) parts.set("compare", compare ? "1" : "0");
  if (text !== undefined) parts.set("case", await pack(text));
  return `#${parts}`;
}

/** @throws {LinkError} */
export async function readFragment(fragment: string): Promise<Shared> {
  const parts = new URLSearchParams(fragment.slice(1));
  const packed = parts.get("case");
  return {
    project: parts.get("project") ?? undefined,
    example: parts.get("example") ?? undefined,
    compare: parts.has("compare") ? parts.get("compare") === "1" : undefined,
    text: packed === null ? undefined : await unpack(packed),
  };
}

import { baseName, resolved } from "../paths.ts";
import type { CaseSource } from "./protocol.ts";

/** Finds a case's files among those of its project. A path is never fetched. */
export class Reader {
  /** The path at which the case has asked for each file. */
  private readonly asked = new Map<string, string>();

  constructor(readonly source: CaseSource) {}

  /** A file of a folder goes by its path, and one that came alone by its name. */
  readonly readFile = async (path: string): Promise<Uint8Array> => {
    const whole = resolved(this.source.name, path);
    const key = this.source.files.has(whole) ? whole : baseName(whole);
    if (!this.source.files.has(key)) throw new Error("drop this file on the page, or choose it with Open");
    if ((this.asked.get(key) ?? whole) !== whole)
      throw new Error(`the page cannot tell this from ${this.asked.get(key)}; open the folder that holds both`);
    this.asked.set(key, whole);
    return this.bytesOf(key);
  };

  /** The case and its files, laid out as the command will look for them. */
  async contents(only: "all" | "used"): Promise<{ name: string; chunks: Uint8Array[] }[]> {
    const { name, text, files } = this.source;
    const contents = [{ name, chunks: [new TextEncoder().encode(text) as Uint8Array] }];
    for (const key of (only === "all" ? files : this.asked).keys()) {
      const path = this.asked.get(key);
      contents.push({ name: !path || path.startsWith("../") ? key : path, chunks: [await this.bytesOf(key)] });
    }
    return contents;
  }

  private async bytesOf(key: string): Promise<Uint8Array> {
    const file = this.source.files.get(key);
    const content = typeof file === "string" ? await fetch(file) : new Response(file);
    if (!content.ok) throw new Error(`the site answered ${content.status}`);
    return new Uint8Array(await content.arrayBuffer());
  }
}

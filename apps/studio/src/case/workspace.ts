import { decodeText, readGmsh } from "@dualpore/io";
import { byId, element, input, notify, select, setOptions } from "../dom.ts";
import { messageOf } from "../messages.ts";
import { SolverClient } from "../worker/client.ts";
import type { CaseSource } from "../worker/protocol.ts";
import { Editor } from "./editor.ts";
import { EXAMPLES, type Example } from "./examples.ts";
import { MOST_CASE_BYTES, type Shared, writeFragment } from "./link.ts";
import { starterCase, withObservations } from "./starter.ts";

const CASE_NAME = /\.(ya?ml|json)$/i;
const MESH_NAME = /\.msh$/i;
const TABLE_NAME = /\.(csv|tsv|txt|dat)$/i;
const QUIET_MILLISECONDS = 350;

/** The case that is open: its text, its files, its mistakes and its link. */
export class Workspace {
  readonly editor = new Editor((): void => this.edited());
  private name = "case.yaml";
  private exampleName: string | undefined;
  private readonly ownFiles = new Map<string, Blob>();
  private checker = new SolverClient();
  private timer: number | undefined;

  constructor(private readonly onEdit: () => void) {
    const examples = [...EXAMPLES].map(([name, { label }]: [string, Example]): [string, string] => [name, label]);
    setOptions(select("example"), [["", "Your own case"], ...examples]);
    select("example").options[0].hidden = true;
  }

  get example(): Example | undefined {
    return EXAMPLES.get(this.exampleName ?? "");
  }

  get source(): CaseSource {
    const files = new Map<string, Blob | string>([...Object.entries(this.example?.files ?? {}), ...this.ownFiles]);
    return { name: this.name, text: this.editor.text, files };
  }

  /** The files that the user opened and the case names, which a link cannot carry. */
  get unshared(): string[] {
    return [...this.ownFiles.keys()].filter((name: string): boolean => this.editor.text.includes(name));
  }

  open({ example = "", text, compare }: Shared): void {
    this.exampleName = EXAMPLES.has(example) ? example : undefined;
    if (this.example) this.ownFiles.clear();
    input("compare").checked = compare ?? this.example?.compare ?? false;
    this.load(this.example ? `${example}.yaml` : "case.yaml", text ?? this.example?.text ?? "");
  }

  /** Takes a case, a mesh, a grid file or a table, or several at once. Says whether they made a new case. */
  async take(files: readonly File[]): Promise<boolean> {
    const cases = files.filter((file: File): boolean => CASE_NAME.test(file.name));
    if (cases.length > 1) throw new Error("Open one case at a time, with the files that it names.");
    if (cases[0]?.size > MOST_CASE_BYTES) throw new Error(`${cases[0].name} is too large to be a case.`);
    const others = files.filter((file: File): boolean => file !== cases[0]);
    const opened = await this.caseAmong(cases[0], others);
    // Copied, as a browser refuses to read a file that has changed on disk since it was chosen.
    for (const file of others) this.ownFiles.set(file.name, new Blob([await file.arrayBuffer()]));
    if (opened) {
      this.exampleName = undefined;
      history.pushState(null, "");
    }
    if (opened) this.load(opened.name, opened.text);
    else this.observe(others.map((file: File): string => file.name));
    return opened !== undefined;
  }

  /** Writes the case into the page's address, so that a reload, Back and Share all find it there. */
  async remember(): Promise<void> {
    const { example } = this;
    const { text } = this.editor;
    const compare = input("compare").checked;
    // With a file of the user's in its place, the example's mesh would give the reader other results.
    const replaced = Object.keys(example?.files ?? {}).some((name: string): boolean => this.ownFiles.has(name));
    const before = location.hash;
    const fragment = await writeFragment({
      example: replaced ? undefined : this.exampleName,
      text: !replaced && text === example?.text ? undefined : text,
      compare: compare === (!replaced && Boolean(example?.compare)) ? undefined : compare,
    });
    if (location.hash === before) history.replaceState(null, "", fragment);
  }

  /** The case among the files. A mesh alone gets a first case, unless that would replace the user's text. */
  private async caseAmong(
    chosen: File | undefined,
    others: File[],
  ): Promise<{ name: string; text: string } | undefined> {
    const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());
    if (chosen) return { name: chosen.name, text: decodeText(await bytesOf(chosen), chosen.name) };
    const mesh = others.find((file: File): boolean => MESH_NAME.test(file.name));
    const { text } = this.editor;
    if (!mesh || text !== this.example?.text || text.includes(mesh.name)) return undefined;
    const starter = starterCase(mesh.name, readGmsh(await bytesOf(mesh), mesh.name));
    return { name: mesh.name.replace(MESH_NAME, ".yaml"), text: starter };
  }

  /** Gives a case without observations one for each table that it does not name. */
  private observe(names: readonly string[]): void {
    const { text } = this.editor;
    const tables = names.filter((name: string): boolean => TABLE_NAME.test(name) && !text.includes(name));
    const wider = tables.length > 0 ? withObservations(text, tables) : undefined;
    if (wider) {
      this.editor.change(wider);
      notify("The table is added at the end of the case. Check there what it holds, and where it was measured.");
    }
    this.refresh();
  }

  private load(name: string, text: string): void {
    this.name = name;
    this.editor.open(text);
    this.refresh();
  }

  private refresh(): void {
    select("example").value = this.exampleName ?? "";
    const others = [...this.source.files.keys()].map((name: string): Node => element("span", "", name));
    byId("files").replaceChildren(element("b", "", this.name), ...others);
    this.edited();
  }

  private edited(): void {
    this.onEdit();
    byId("fit").hidden = !/^fit *:|"fit" *:/m.test(this.editor.text);
    clearTimeout(this.timer);
    this.timer = window.setTimeout((): void => {
      Promise.all([this.remember(), this.check()]).catch((error: unknown): void => notify(messageOf(error)));
    }, QUIET_MILLISECONDS);
  }

  private async check(): Promise<void> {
    // A check of a large mesh can take long, and nothing but ending its worker stops it.
    if (this.checker.busy) {
      this.checker.end();
      this.checker = new SolverClient();
    }
    const { source } = this;
    const outcome = await this.checker.ask({ kind: "check", source });
    if (source.text !== this.editor.text || outcome.kind === "ended") return;
    if (outcome.kind === "failed") throw new Error(outcome.message);
    this.editor.mark(outcome.kind === "mistakes" ? outcome.issues : []);
  }
}

import { attempt, button, byId, element, input, notify, select } from "../dom.ts";
import { messageOf } from "../messages.ts";
import { baseName, stemOf } from "../paths.ts";
import type { CaseSource } from "../worker/protocol.ts";
import { Checks } from "./checks.ts";
import { adviceOn, filesOf, firstCase, grownCase, isUsed, sorted, withFiles } from "./dropped.ts";
import { Editor } from "./editor.ts";
import { EXAMPLES, type Example } from "./examples.ts";
import { TABLE_NAME } from "./first-site.ts";
import { withFit } from "./fitted.ts";
import type { Dropped } from "./incoming.ts";
import { type Shared, writeFragment } from "./link.ts";
import { type Entry, newProject, type Project, Projects } from "./projects.ts";
import { withObservations } from "./starter.ts";

function titleOf(text: string): string | undefined {
  return /^title: +(["']?)(.+?)\1(?: +#.*| *)$/m.exec(text)?.[2];
}

/** The files of two sites often have the same names, so the case's title comes first. */
function optionOf({ id, name, text, saved }: Entry): Node {
  const when = new Date(saved ?? 0).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return new Option([titleOf(text), name, when].filter(Boolean).join(" · "), `project=${id}`);
}

/** The project that is open. An example or a link becomes a project of the user's with its first change. */
export class Workspace {
  readonly projects = new Projects();
  readonly editor = new Editor((): void => this.change({ text: this.editor.text }));
  readonly checks = new Checks(this.editor, (): CaseSource => this.source);
  project = newProject("case.yaml", "");
  private listedTitle: string | undefined;

  constructor(private readonly onEdit: () => void) {
    byId("examples").append(...Array.from(EXAMPLES, ([name, { label }]) => new Option(label, `example=${name}`)));
    button("reset").onclick = (): void => {
      if (!confirm(`Put back the text and the files with which ${this.project.name} began?`)) return;
      const { text, files } = this.project.first;
      this.change({ files });
      this.editor.change(text);
    };
  }

  get example(): Example | undefined {
    return EXAMPLES.get(this.project.example ?? "");
  }

  get source(): CaseSource {
    const { name, text, files } = this.project;
    return {
      name,
      text,
      files: new Map<string, Blob | string>([...Object.entries(this.example?.files ?? {}), ...files]),
    };
  }

  /** The files that the user opened and the case names, which a link cannot carry. */
  get unshared(): string[] {
    return [...this.project.files.keys()].map(baseName).filter((name) => isUsed(name, this.project.text));
  }

  /** The project that an address names, if there is one. */
  async find({ project: id, example = "", text, compare }: Shared): Promise<Project | undefined> {
    if (id !== undefined) return this.projects.load(id);
    const known = EXAMPLES.get(example);
    if (!known) return text === undefined ? undefined : { ...newProject("case.yaml", text), compare: compare ?? false };
    const project = newProject(`${example}.yaml`, text ?? known.text, undefined, example);
    return { ...project, compare: compare ?? known.compare ?? false };
  }

  open(project: Project): void {
    this.project = project;
    this.editor.open(project.text);
    input("compare").checked = project.compare;
    this.checks.reset();
    this.refresh();
    attempt(this.list());
  }

  change(changes: Partial<Pick<Project, "text" | "files" | "compare">>): void {
    Object.assign(this.project, changes);
    // To tick Compare on an example is only to look at it.
    if (this.project.id || changes.compare === undefined) void this.keep(this.project);
    this.refresh();
  }

  /** Takes cases, files for this one, or both. Says whether they made a new project, and whether there is cause to solve. */
  async take(dropped: readonly Dropped[]): Promise<{ isNew: boolean; solves: boolean }> {
    const { cases, others } = sorted(dropped);
    const starter =
      cases.length === 0 && this.yieldsTo(others) ? await firstCase(others, this.project.text) : undefined;
    const files = filesOf(others);
    let waits = starter?.waits;
    const made = (starter ? [starter] : cases).map(({ name, text }) => newProject(name, text, files));
    for (const project of made.toReversed()) await this.keep(project);
    if (made.length > 1) notify(`Each of the ${made.length} cases is now a project. The list at the top has them all.`);
    if (made.length > 0) {
      history.pushState(null, "", `#project=${made[0].id}`);
      this.open(made[0]);
    } else {
      const { project } = this;
      const { text, files: before } = project;
      this.change({ files: withFiles(before, files) });
      // A layer that cannot be read is reported once the case names it.
      const grown = await grownCase(text, before, project.files).catch((): undefined => undefined);
      if (project !== this.project) return { isNew: false, solves: false };
      waits = grown !== undefined && grown !== text && project.text === text;
      if (grown && waits) this.editor.change(grown);
      this.observe([...files.keys()]);
    }
    // A folder's other files come along with a case, and are no mistake.
    const unused = cases.length > 0 ? [] : others.filter(({ name }) => !isUsed(name, this.project.text));
    if (unused.length > 0) notify(adviceOn(unused.map(({ name }) => name)));
    return { isNew: made.length > 0, solves: unused.length < dropped.length && !waits };
  }

  /** Puts a fit's values into the text; or if that has moved on, into a project of their own. */
  async keepFit(project: Project, start: Project, fitted: string): Promise<void> {
    const isOpen = project === this.project || (project.id !== undefined && project.id === this.project.id);
    const text = isOpen ? withFit(start.text, fitted, this.project.text) : undefined;
    if (text !== undefined) return this.editor.change(text);
    const name = `${start.name.slice(0, -baseName(start.name).length)}${stemOf(start.name)}-fitted.yaml`;
    await this.keep(newProject(name, fitted, start.files, start.example));
    notify(`The fitted values are kept in the project ${name}.`);
  }

  /** An address that holds the case itself. */
  async link(): Promise<string> {
    const { text, compare, files, example } = this.project;
    // With a file of the user's in its place, the example's mesh would give the reader other results.
    const base = Object.keys(this.example?.files ?? {}).some((name) => files.has(name)) ? undefined : this.example;
    const fragment = await writeFragment({
      example: base && example,
      text: text === base?.text ? undefined : text,
      compare: compare === Boolean(base?.compare) ? undefined : compare,
    });
    return new URL(fragment, location.href).href;
  }

  /** An example gives way to the user's own site or mesh, unless it has been edited to name them. */
  private yieldsTo(dropped: readonly Dropped[]): boolean {
    const { example, project } = this;
    return (
      Boolean(example) && !dropped.some(({ name }) => isUsed(name, project.text) && !isUsed(name, example?.text ?? ""))
    );
  }

  private async keep(project: Project): Promise<void> {
    const { id, saved } = project;
    const saving = this.projects.save(project);
    const follow = (): void => {
      if (project === this.project) history.replaceState(null, "", `#project=${project.id}`);
    };
    if (project.id !== id) follow();
    try {
      const forks = await saving;
      if (forks) {
        follow();
        notify("This project was changed in another tab, so your changes here go into a copy.");
      }
      if (forks || saved === undefined || titleOf(this.project.text) !== this.listedTitle) await this.list();
    } catch (error) {
      notify(`The browser did not keep this project, so download it as a ZIP. ${messageOf(error)}`);
    }
  }

  private async list(): Promise<void> {
    this.listedTitle = titleOf(this.project.text);
    // Where the browser keeps nothing, the first change says so.
    const entries = await this.projects.list().catch((): Entry[] => []);
    byId("projects").replaceChildren(...entries.map(optionOf));
    byId("projects").hidden = entries.length === 0;
    const { id, example, text } = this.project;
    select("example").value = id ? `project=${id}` : text === this.example?.text ? `example=${example}` : "";
  }

  /** Gives a case without observations one for each table that it does not name. */
  private observe(names: readonly string[]): void {
    const { text } = this.project;
    const tables = names.filter((name: string): boolean => TABLE_NAME.test(name) && !text.includes(name));
    const wider = tables.length > 0 ? withObservations(text, tables) : undefined;
    if (!wider) return;
    this.editor.change(wider);
    notify("The table is added at the end of the case. Check there what it holds, and where it was measured.");
  }

  private chip(name: string): Node {
    const chip = element("span", "", baseName(name));
    chip.title = name;
    if (!this.project.files.has(name)) return chip;
    const remove = element("button", "", "×");
    remove.ariaLabel = `Remove ${name}`;
    remove.onclick = (): void => {
      if (!confirm(`Remove ${name} from this project?`)) return;
      this.change({ files: new Map([...this.project.files].filter(([each]) => each !== name)) });
    };
    chip.append(remove);
    return chip;
  }

  private refresh(): void {
    const { name, text, id } = this.project;
    byId("files").replaceChildren(
      element("b", "", name),
      ...[...this.source.files.keys()].map((each) => this.chip(each)),
    );
    byId("fit").hidden = !/^fit *:|"fit" *:/m.test(text);
    for (const control of ["reset", "delete"]) button(control).disabled = !id;
    this.checks.soon();
    this.onEdit();
  }
}

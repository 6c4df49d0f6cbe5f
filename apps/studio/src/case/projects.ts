// The projects that the browser keeps.

import { createStore, delMany, get, getMany, keys, setMany } from "idb-keyval";

/** By path for those of a folder, and by bare name for those that came alone. */
export type Files = ReadonlyMap<string, Blob>;

/** A case, with files that no other case can change. */
export interface Project {
  /** Undefined for an example or a link that is only looked at. */
  id?: string;
  /** When it was last stored. */
  saved?: number;
  readonly name: string;
  text: string;
  files: Files;
  compare: boolean;
  /** The example that it began as, whose files it may name. */
  readonly example?: string;
  /** What Reset brings back. */
  readonly first: { readonly text: string; readonly files: Files };
}

/** The files are stored apart, so that a keystroke does not write them again. */
export type Entry = Omit<Project, "files" | "first">;

export function newProject(name: string, text: string, files: Files = new Map(), example?: string): Project {
  return { name, text, files, compare: false, example, first: { text, files } };
}

function newId(): string {
  return crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
}

/** Does its work in the order asked, so that what is read includes every earlier change. */
export class Projects {
  private readonly store = createStore("dualpore", "projects");
  private readonly storedFiles = new WeakMap<Project, Files>();
  private queue: Promise<unknown> = Promise.resolve();

  /** The latest first. */
  list(): Promise<Entry[]> {
    return this.inTurn(async (): Promise<Entry[]> => {
      const ids = (await keys<string>(this.store)).filter((key) => !key.endsWith("/files"));
      const entries = await getMany<Entry>(ids, this.store);
      return entries.flatMap((entry) => entry ?? []).sort((a, b) => (b.saved ?? 0) - (a.saved ?? 0));
    });
  }

  load(id: string): Promise<Project | undefined> {
    return this.inTurn(async (): Promise<Project | undefined> => {
      const [entry, rest] = await getMany([id, `${id}/files`], this.store);
      if (!rest) return undefined;
      const project: Project = { ...entry, ...rest };
      this.storedFiles.set(project, project.files);
      return project;
    });
  }

  /** Gives true if another tab has changed or deleted the project, in which case this one goes on as a copy. */
  save(project: Project): Promise<boolean> {
    project.id ??= newId();
    return this.inTurn(async (): Promise<boolean> => {
      const stored = await get<Entry>(project.id as string, this.store);
      const forks = stored?.saved !== project.saved;
      if (forks) project.id = newId();
      const { files, first, ...entry } = { ...project, saved: Date.now() };
      const records: [string, unknown][] = [[project.id as string, entry]];
      if (forks || this.storedFiles.get(project) !== files) records.push([`${project.id}/files`, { files, first }]);
      await setMany(records, this.store);
      project.saved = entry.saved;
      this.storedFiles.set(project, files);
      return forks;
    });
  }

  remove({ id }: Project): Promise<void> {
    return this.inTurn((): Promise<void> => delMany([`${id}`, `${id}/files`], this.store));
  }

  private inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const done = this.queue.then(work);
    this.queue = done.catch((): void => undefined);
    return done;
  }
}

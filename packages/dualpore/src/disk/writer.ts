import * as fs from "node:fs";
import { join } from "node:path";
import type { Mesh, Ranks } from "@dualpore/mesh";
import type { ParsedCase } from "../case/parse.ts";
import type { Result, RunState, Step } from "../core/types.ts";
import * as names from "../file-names.ts";
import type { ReadFile } from "../model/checker.ts";
import { type OutputFile, outputFiles } from "../output/files.ts";
import { Series } from "../output/series.ts";
import type { AnyPlugin } from "../plugins/plugin.ts";
import { plural } from "../words.ts";
import { type Checkpoint, digest, encodeCheckpoint, readCheckpoint } from "./checkpoint.ts";
import { hasResults, seriesIn, stepsLeft } from "./earlier.ts";
import { writeError } from "./folder.ts";
import { FolderLock } from "./lock.ts";
import { ONE_PROCESS, saveSet, writeNew } from "./save.ts";

const { CHECKPOINT_FILE, PARTIAL_PREFIX, SERIES_FILE } = names;
/** The next checkpoint waits this many times as long as the last one took, so that they cost a run little. */
const CHECKPOINT_SPACING = 20;

/**
 * Writes a run's results to a folder: its steps and checkpoints as they come, if it has any, and the rest at the end.
 * Each file appears whole or not at all, and an index only after what it lists. Earlier results stay until the end.
 * All ranks must make the same calls.
 */
export class ResultWriter {
  private readonly inputs: string[];
  private readonly included: string[] = [];
  private readonly lock: FolderLock;
  private readonly aside: string;
  /** Where the steps go: the folder itself, or `aside` if that holds earlier results. */
  private stepFolder: string;
  private resumed: Checkpoint | undefined;
  private series: Series | undefined;
  private nextCheckpoint = 0;

  constructor(
    private readonly folder: string,
    { data }: ParsedCase,
    private readonly ranks: Ranks = ONE_PROCESS,
    plugins: readonly AnyPlugin[] = [],
  ) {
    this.inputs = [digest([JSON.stringify(data ?? null)]), ranks.size > 1 ? `${ranks.size} ranks` : ""];
    for (const { name, file } of plugins) this.inputs.push(file?.digest ?? name);
    this.aside = join(folder, names.UNFINISHED_FOLDER);
    this.stepFolder = folder;
    this.lock = new FolderLock(folder);
    if (ranks.rank === 0) this.lock.refuseIfTaken();
  }

  /** `readFile`, which now also adds what it reads to the case's fingerprint. */
  watching(readFile: ReadFile, isIncluded = false): ReadFile {
    return async (path) => {
      const bytes = await readFile(path);
      (isIncluded ? this.included : this.inputs).push(digest([bytes]));
      return bytes;
    };
  }

  private fingerprint(): string {
    return digest(this.inputs) + (this.included.length > 0 ? ` ${digest(this.included)}` : "");
  }

  /** Takes up the folder's latest checkpoint, if it has one. */
  resume(): RunState | undefined {
    const { rank, size } = this.ranks;
    const from = this.onFirstRank(() => {
      this.removePartials();
      return [this.aside, this.folder].find((each) => fs.existsSync(join(each, CHECKPOINT_FILE)));
    });
    if (!from) return undefined;
    const read = (name: string): Checkpoint => readCheckpoint(join(from, name), this.fingerprint());
    const first = read(CHECKPOINT_FILE);
    const { run, ...rest } = rank === 0 ? first : read(names.checkpointPiece(first.run.step, rank));
    const series = stepsLeft(from, rest.series, size);
    this.stepFolder = from;
    this.resumed = { ...rest, run, series };
    const gone = rest.series.filter((step) => !series.includes(step));
    if (gone.length === 0) return run;
    const warning = `${SERIES_FILE} leaves out ${plural(gone.length, "step")} whose files are gone, from t = ${gone[0].time}`;
    return { ...run, warnings: [...run.warnings, warning] };
  }

  async record(reached: Step): Promise<void> {
    const series = this.seriesOn(reached.fields.u1.mesh, reached.subject);
    if (reached.step === 0) this.stepFolder = this.onFirstRank(() => this.startSeries());
    if (reached.isOutput) await this.write(series.add(reached), series.index());
    const [isDue] = this.ranks.gather(performance.now() >= this.nextCheckpoint);
    if (isDue || reached.isLast) await this.checkpoint(reached, series);
  }

  /** Shows that the run is alive. A rank may call it alone. */
  renew(): void {
    this.lock.renew();
  }

  /** Puts the results in place of the earlier ones as one set, and gives the names of all but the steps. */
  async finish(result: Result, signal?: AbortSignal): Promise<string[]> {
    const { folder, stepFolder, ranks } = this;
    const series = this.resumed ? this.seriesOn(result.mesh, result) : this.series;
    // Files may have gone since the resumed run wrote the index.
    if (series && this.resumed) await this.write([], series.index());
    const swap = this.onFirstRank(() => ({
      ready: stepFolder === folder ? [] : seriesIn(stepFolder).map((name) => join(stepFolder, name)),
      stale: series && stepFolder === folder ? [] : seriesIn(folder),
    }));
    const files = await saveSet(folder, outputFiles(result, series?.animationsOf(result.fields)), {
      ...swap,
      signal,
      ranks,
    });
    this.onFirstRank(() => fs.rmSync(this.aside, { recursive: true, force: true }));
    return series ? [SERIES_FILE, ...files, CHECKPOINT_FILE] : files;
  }

  /** Gives up the folder, however the run has ended. A rank may call it alone. */
  close(): void {
    if (!this.lock.isHeld()) return;
    this.removePartials();
    if (fs.existsSync(this.aside) && fs.readdirSync(this.aside).length === 0) fs.rmdirSync(this.aside);
    this.lock.release();
  }

  private seriesOn(mesh: Mesh, subject: Step["subject"]): Series {
    this.series ??= new Series(mesh, this.resumed, subject);
    return this.series;
  }

  private async checkpoint({ step, save, fields }: Step, series: Series): Promise<void> {
    const start = performance.now();
    const { rank, size } = this.ranks;
    const fingerprint = this.fingerprint();
    const chunks = encodeCheckpoint({ fingerprint, run: save(), ...series.save(fields) });
    const pieces = Array.from({ length: size }, (_, each) => names.checkpointPiece(step, each));
    await this.write(rank > 0 ? [{ name: pieces[rank], chunks }] : [], { name: CHECKPOINT_FILE, chunks });
    this.onFirstRank(() => remove(this.stepFolder, (name) => names.isCheckpointPiece(name) && !pieces.includes(name)));
    this.nextCheckpoint = performance.now() + CHECKPOINT_SPACING * (performance.now() - start);
  }

  /** Does work under the folder's lock once every rank has come this far, and gives all of them its result. */
  private onFirstRank<Value>(work: () => Value): Value {
    this.ranks.gather(null);
    let value: Value | undefined;
    try {
      if (this.ranks.rank === 0) {
        this.lock.hold();
        value = work();
      }
    } catch (error) {
      throw writeError(this.folder, error);
    }
    return this.ranks.gather({ value })[0].value as Value;
  }

  /** Gives the folder for the steps of a new series. */
  private startSeries(): string {
    fs.rmSync(this.aside, { recursive: true, force: true });
    this.removePartials();
    if (!hasResults(this.folder)) return this.folder;
    fs.mkdirSync(this.aside);
    return this.aside;
  }

  private removePartials(): void {
    remove(this.folder, (name) => name.startsWith(PARTIAL_PREFIX));
  }

  /** Writes each rank's files and the first rank's `index` aside, and then renames them all without a pause. */
  private async write(own: Iterable<OutputFile>, index: OutputFile): Promise<void> {
    const files = this.ranks.rank === 0 ? [...own, index] : [...own];
    const partial = (name: string): string => join(this.folder, PARTIAL_PREFIX + name);
    // A run that has lost the folder must not get in the way of the one that has it.
    this.onFirstRank(() => {});
    try {
      for (const { name, chunks } of files) await writeNew(partial(name), chunks);
    } catch (error) {
      throw writeError(this.folder, error);
    }
    const byRank = this.ranks.gather(files.map(({ name }) => name));
    this.onFirstRank(() => {
      for (const name of byRank.toReversed().flat()) fs.renameSync(partial(name), join(this.stepFolder, name));
    });
  }
}

function remove(folder: string, isStale: (name: string) => boolean): void {
  for (const name of fs.readdirSync(folder).filter(isStale)) fs.rmSync(join(folder, name), { force: true });
}

import * as fs from "node:fs";
import { join } from "node:path";
import type { Mesh, Ranks } from "@dualpore/mesh";
import type { ParsedCase } from "../case/parse.ts";
import type { Result, RunState, Step } from "../core/types.ts";
import * as names from "../file-names.ts";
import type { ReadFile } from "../model/checker.ts";
import { type OutputFile, outputFiles } from "../output/files.ts";
import { Series } from "../output/series.ts";
import { type Checkpoint, digest, encodeCheckpoint, readCheckpoint } from "./checkpoint.ts";
import { writeError } from "./folder.ts";
import { earlierLineFiles, ONE_PROCESS, saveFiles, writeNew } from "./save.ts";

const { CHECKPOINT_FILE, SERIES_FILE } = names;
/** The next checkpoint waits this many times as long as the last one took, so that they cost a run little. */
const CHECKPOINT_SPACING = 20;

/**
 * Writes a run's results to a folder: its steps and checkpoints as they come, if it has any, and the rest at the end.
 * Each file appears whole or not at all, and an index only after what it lists. All ranks must make the same calls.
 */
export class ResultWriter {
  private readonly inputs: string[];
  private readonly included: string[] = [];
  private resumed: Checkpoint | undefined;
  private series: Series | undefined;
  private nextCheckpoint = 0;

  constructor(
    private readonly folder: string,
    { data }: ParsedCase,
    private readonly ranks: Ranks = ONE_PROCESS,
  ) {
    this.inputs = [digest([JSON.stringify(data)]), ranks.size > 1 ? `${ranks.size} ranks` : ""];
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

  /** Takes up the folder's checkpoint, if it has one. */
  resume(): RunState | undefined {
    if (!fs.existsSync(join(this.folder, CHECKPOINT_FILE))) return undefined;
    const read = (name: string): Checkpoint => readCheckpoint(join(this.folder, name), this.fingerprint());
    const first = read(CHECKPOINT_FILE);
    this.resumed = this.ranks.rank === 0 ? first : read(names.checkpointPiece(first.run.step, this.ranks.rank));
    return this.resumed.run;
  }

  async record(reached: Step): Promise<void> {
    const series = this.seriesOn(reached.fields.c.mesh);
    if (reached.step === 0) await this.onFirstRank(() => this.clear());
    if (reached.isOutput) {
      for (const file of series.add(reached)) await this.write(file);
      await this.onFirstRank(() => this.write(series.index()));
    }
    const [isDue] = this.ranks.gather(performance.now() >= this.nextCheckpoint);
    if (isDue || reached.step === reached.steps) await this.checkpoint(reached, series);
  }

  /** Writes the result's own files as one set, and gives the names of all but the steps. */
  async finish(result: Result, signal?: AbortSignal): Promise<string[]> {
    const series = this.resumed ? this.seriesOn(result.mesh) : this.series;
    const files = await saveFiles(this.folder, outputFiles(result, series?.animation), signal, this.ranks);
    if (series) return [SERIES_FILE, ...files, CHECKPOINT_FILE];
    // An earlier run's series would pass for part of these results.
    await this.onFirstRank(() => fs.existsSync(join(this.folder, SERIES_FILE)) && this.removeSeries());
    return files;
  }

  private seriesOn(mesh: Mesh): Series {
    this.series ??= new Series(mesh, this.resumed);
    return this.series;
  }

  private async checkpoint({ step, save }: Step, { written, animation }: Series): Promise<void> {
    const start = performance.now();
    const { rank, size } = this.ranks;
    const fingerprint = this.fingerprint();
    const chunks = encodeCheckpoint({ fingerprint, run: save(), series: written, animation: animation.save() });
    if (rank > 0) await this.write({ name: names.checkpointPiece(step, rank), chunks });
    await this.onFirstRank(async () => {
      await this.write({ name: CHECKPOINT_FILE, chunks });
      const pieces = new Set(Array.from({ length: size }, (_, each) => names.checkpointPiece(step, each)));
      this.remove((name) => names.isCheckpointPiece(name) && !pieces.has(name));
    });
    this.nextCheckpoint = performance.now() + CHECKPOINT_SPACING * (performance.now() - start);
  }

  /** Does work once every rank has come this far, while the others wait. */
  private async onFirstRank(work: () => unknown): Promise<void> {
    this.ranks.gather(null);
    try {
      if (this.ranks.rank === 0) await work();
    } catch (error) {
      throw writeError(this.folder, error);
    }
    this.ranks.gather(null);
  }

  /** Makes the folder ready for a new series. */
  private clear(): void {
    fs.mkdirSync(this.folder, { recursive: true });
    const finished = [names.SUMMARY_FILE, names.REPORT_FILE, ...earlierLineFiles(this.folder)];
    this.removeSeries();
    this.remove((name) => names.isSolutionFile(name) || finished.includes(name));
  }

  private removeSeries(): void {
    for (const index of [CHECKPOINT_FILE, SERIES_FILE]) fs.rmSync(join(this.folder, index), { force: true });
    this.remove(names.isSeriesFile);
  }

  private remove(isStale: (name: string) => boolean): void {
    for (const name of fs.readdirSync(this.folder).filter(isStale)) fs.rmSync(join(this.folder, name), { force: true });
  }

  private async write({ name, chunks }: OutputFile): Promise<void> {
    const partial = join(this.folder, `${names.PARTIAL_FILE}${this.ranks.rank || ""}`);
    try {
      fs.rmSync(partial, { force: true });
      await writeNew(partial, chunks);
      fs.renameSync(partial, join(this.folder, name));
    } catch (error) {
      throw writeError(this.folder, error);
    }
  }
}

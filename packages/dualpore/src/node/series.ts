import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { type TimeStep, writePvd, writeVtu } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { type FieldAnimation, PlotError } from "@dualpore/plot";
import type { ParsedCase } from "../case/parse.ts";
import type { ReadFile } from "../model/files.ts";
import {
  BREAKTHROUGH_FILE,
  CHECKPOINT_FILE,
  isSolutionFile,
  isStepFile,
  SERIES_FILE,
  SUMMARY_FILE,
  stepFile,
} from "../output/names.ts";
import { soluteAnimation } from "../output/transport.ts";
import type { RunState, Step } from "../run/transient.ts";
import { digest, encodeCheckpoint, readCheckpoint } from "./checkpoint.ts";
import { OutputError } from "./folder.ts";
import { earlierLineFiles } from "./save.ts";

/** The one file that a kill can leave half written. */
const PARTIAL_FILE = ".dualpore-partial";
/** The next checkpoint waits this many times as long as the last one took, so that they cost a run little. */
const CHECKPOINT_SPACING = 20;

function removeFiles(folder: string, isStale: (name: string) => boolean): void {
  try {
    // The index goes before the files that it lists.
    const stale = readdirSync(folder).filter(isStale);
    for (const name of [CHECKPOINT_FILE, SERIES_FILE, ...stale]) rmSync(join(folder, name), { force: true });
  } catch (error) {
    throw new OutputError("write", folder, error);
  }
}

function isSeriesFile(name: string): boolean {
  return isStepFile(name) || name === BREAKTHROUGH_FILE || name === PARTIAL_FILE;
}

/** Removes what a run with transport has left in a folder, which would pass for part of newer results. */
export function removeSeries(folder: string): void {
  if (existsSync(join(folder, SERIES_FILE))) removeFiles(folder, isSeriesFile);
}

/** Makes a folder ready for a new series. */
export function clearForSeries(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new OutputError("write", folder, error);
  }
  const finished = [SUMMARY_FILE, "report.html", ...earlierLineFiles(folder)];
  removeFiles(folder, (name) => isSeriesFile(name) || isSolutionFile(name) || finished.includes(name));
}

/** Writes a run's steps and checkpoints as it goes. Each file appears whole or not at all, whenever the run ends. */
export class SeriesWriter {
  private animation: FieldAnimation | undefined;
  private series: TimeStep[] = [];
  private savedAnimation: string | undefined;
  private readonly inputs: string[];
  private nextCheckpoint = 0;

  constructor(
    private readonly folder: string,
    { data }: ParsedCase,
  ) {
    this.inputs = [digest([JSON.stringify(data)])];
  }

  /** `readFile`, which now also adds what it reads to the case's fingerprint. */
  watching(readFile: ReadFile): ReadFile {
    return async (path) => {
      const bytes = await readFile(path);
      this.inputs.push(digest([bytes]));
      return bytes;
    };
  }

  /** Takes up the folder's checkpoint, if it has one. */
  resume(): RunState | undefined {
    const checkpoint = readCheckpoint(join(this.folder, CHECKPOINT_FILE), digest(this.inputs));
    if (!checkpoint) return undefined;
    this.series = [...checkpoint.series];
    this.savedAnimation = checkpoint.animation;
    return checkpoint.run;
  }

  /** The film of c so far. */
  animationOn(mesh: Mesh): FieldAnimation {
    this.animation ??= soluteAnimation(mesh, this.savedAnimation);
    return this.animation;
  }

  record({ step, steps, time, isOutput, fields, save }: Step): void {
    const animation = this.animationOn(fields.c.mesh);
    if (step === 0) clearForSeries(this.folder);
    if (isOutput) {
      const file = stepFile(step, steps);
      this.write(file, writeVtu(fields.c.mesh, fields));
      this.series.push({ time, file });
      this.write(SERIES_FILE, [Buffer.from(writePvd(this.series))]);
      try {
        animation.add(fields.c, time);
      } catch (error) {
        // The report then tries a still picture, and says why if that fails too.
        if (!(error instanceof PlotError)) throw error;
      }
    }
    const start = performance.now();
    if (start < this.nextCheckpoint && step < steps) return;
    const checkpoint = {
      fingerprint: digest(this.inputs),
      run: save(),
      series: this.series,
      animation: animation.save(),
    };
    this.write(CHECKPOINT_FILE, encodeCheckpoint(checkpoint));
    this.nextCheckpoint = performance.now() + CHECKPOINT_SPACING * (performance.now() - start);
  }

  private write(name: string, chunks: Iterable<Uint8Array>): void {
    const partial = join(this.folder, PARTIAL_FILE);
    try {
      rmSync(partial, { force: true });
      const file = openSync(partial, "wx");
      try {
        for (const chunk of chunks) writeFileSync(file, chunk);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(partial, join(this.folder, name));
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall ? new OutputError("write", this.folder, error) : error;
    }
  }
}

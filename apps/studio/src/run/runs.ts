import type { Line } from "@dualpore/io";
import type { NodalField } from "@dualpore/mesh";
import type { LinePlotOptions, Table } from "@dualpore/plot";
import type { Summary, Units } from "dualpore";
import { type Best, COMPARED, type Frame, type Landmarks, type Update } from "../worker/protocol.ts";

/** One solve, as far as it has come. */
export interface Run {
  /** Empty unless it is one of a comparison. */
  readonly label: string;
  readonly frames: Frame[];
  summary?: Summary;
  tables?: readonly Table[];
  lines?: ReadonlyMap<string, Line>;
  /** While it is being fitted. */
  best?: Best;
  /** Against measurements, and against time. */
  plots?: readonly LinePlotOptions[];
  units?: Units;
  landmarks?: Landmarks;
  files?: readonly string[];
}

/** Adds what a worker has said to the runs. A run begins with its first frame, or with a fit's start. */
export function record(runs: Run[], update: Update, compare: boolean): void {
  if (update.kind === "progress") return;
  runs[update.run] ??= { label: compare ? COMPARED[update.run].label : "", frames: [] };
  const run = runs[update.run];
  run.units = update.units;
  if (update.kind === "improved") {
    Object.assign(run, { best: update.best, plots: update.plots });
    return;
  }
  if (update.kind === "solved") {
    run.landmarks = update.landmarks;
    run.tables = update.tables;
    Object.assign(run, { summary: update.summary, lines: update.lines, plots: update.plots, files: update.files });
    return;
  }
  const mesh = update.mesh ?? run.frames[run.frames.length - 1].mesh;
  const fields: Record<string, NodalField> = {};
  for (const [name, field] of Object.entries(update.fields)) fields[name] = { ...field, mesh };
  run.frames.push({ time: update.time, mesh, fields });
}

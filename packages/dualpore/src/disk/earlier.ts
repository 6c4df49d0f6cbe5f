// What an earlier run has left in a folder. Steps and lines are known from its indices, so that a user's files stay.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { TimeStep } from "@dualpore/io";
import * as names from "../file-names.ts";

export function hasResults(folder: string): boolean {
  return [names.SUMMARY_FILE, names.SERIES_FILE].some((name) => existsSync(join(folder, name)));
}

/** The lines, drawings, maps and misfit that the folder's last run wrote. Left there, they would pass for part of the new results. */
export function earlierTables(folder: string): string[] {
  try {
    const {
      lines = {},
      misfit,
      paths,
      captureZones,
      contours,
      fractures,
      geotiff = [],
      scenarios = {},
      fit,
    } = JSON.parse(readFileSync(join(folder, names.SUMMARY_FILE), "utf8"));
    const stems = [
      (paths || captureZones) && names.PATHS,
      captureZones && names.ZONES,
      contours && names.CONTOURS,
      fractures && names.FRACTURES,
    ];
    const drawings = stems.filter(Boolean).flatMap(names.drawingFiles);
    return [
      ...Object.values(lines).filter(names.isLineFile),
      ...drawings,
      ...geotiff.filter(names.isMapFile),
      ...Object.values<{ files: unknown[] }>(scenarios).flatMap(({ files }) => files.filter(names.isDrawdownFile)),
      ...Object.values<{ files: unknown[] }>(fit?.fields ?? {}).flatMap(({ files }) => files.filter(names.isMapFile)),
      ...(fit?.samples?.captureZones ?? []).map(({ file }: { file: unknown }) => file).filter(names.isMapFile),
      ...(fit?.samples ? [names.SAMPLES_FILE] : []),
      ...(misfit ? [names.MISFIT_FILE] : []),
    ];
  } catch {
    return [];
  }
}

/** The files of the folder's run in time, if it has one: the steps, and last their index and the checkpoint. */
export function seriesIn(folder: string): string[] {
  const index = join(folder, names.SERIES_FILE);
  if (!existsSync(index)) return [];
  const listed = new Set(
    Array.from(readFileSync(index, "utf8").matchAll(/file="(step-\d+\.p?vtu)"/g), ([, name]) => name),
  );
  const present = readdirSync(folder);
  return [
    ...present.filter((name) => listed.has(names.wholeOf(name)) || names.isCheckpointPiece(name)),
    ...[names.BREAKTHROUGH_FILE, names.HISTORY_FILE, names.SERIES_FILE, names.CHECKPOINT_FILE].filter((name) =>
      present.includes(name),
    ),
  ];
}

/** Those of a run's steps that still have all their files. */
export function stepsLeft(folder: string, steps: readonly TimeStep[], ranks: number): TimeStep[] {
  const counts = new Map<string, number>();
  for (const whole of readdirSync(folder).map(names.wholeOf)) counts.set(whole, (counts.get(whole) ?? 0) + 1);
  return steps.filter(({ file }) => (counts.get(file) ?? 0) > (file.endsWith(".pvtu") ? ranks : 0));
}

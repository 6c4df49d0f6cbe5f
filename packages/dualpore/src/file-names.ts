/** A user's name as part of a file name: letters, digits, `_` and `-` only, so it can lead nowhere else. */
function safeName(name: string): string {
  const safe = name.normalize().replace(/[^\p{L}\p{N}_-]+/gu, "-");
  return (
    [...safe]
      .slice(0, 50)
      .join("")
      .replace(/^-+|-+$/g, "") || "unnamed"
  );
}

/** The folder for a case file's results. Its name suits the file system as it is, and only the extension is dropped. */
export function resultFolderName(caseFile: string): string {
  // Windows would drop a last dot or space, and dots alone lead elsewhere.
  return caseFile.replace(/(?<=[^. ])\.[a-z]\w*$/i, "");
}

/** A part of a file's name for each of a user's names. No two are the same, even where the file system ignores case. */
export function stemsOf(names: Iterable<string>): Map<string, string> {
  const taken = new Set<string>();
  const stems = new Map<string, string>();
  const folded = (stem: string): string => stem.toUpperCase().toLowerCase();
  for (const name of names) {
    let stem = safeName(name);
    for (let copy = 2; taken.has(folded(stem)); copy++) stem = `${safeName(name)}-${copy}`;
    taken.add(folded(stem));
    stems.set(name, stem);
  }
  return stems;
}

/** A file for each line. */
export function lineFileNames(names: Iterable<string>): Record<string, string> {
  return Object.fromEntries(Array.from(stemsOf(names), ([name, stem]) => [name, `line-${stem}.csv`]));
}

export function isDrawdownFile(name: unknown): name is string {
  return typeof name === "string" && /^drawdown-[\p{L}\p{N}_-]+\.(geojson|vtu|tif)$/u.test(name);
}

export function isLineFile(name: unknown): name is string {
  return typeof name === "string" && /^line-[\p{L}\p{N}_-]+\.csv$/u.test(name);
}

export function mapFile(field: string): string {
  return `map-${safeName(field)}.tif`;
}

export function isMapFile(name: unknown): name is string {
  return typeof name === "string" && /^map-[\p{L}\p{N}_-]+\.tif$/u.test(name);
}

/** Whether a file holds the fields, or a rank's piece of them. */
export function isSolutionFile(name: string): boolean {
  return /^solution(\.pvtu|(-rank\d+)?\.vtu)$/.test(name);
}

export const SUMMARY_FILE = "summary.json";
export const REPORT_FILE = "report.html";
export const SERIES_FILE = "solution.pvd";
export const BREAKTHROUGH_FILE = "breakthrough.csv";
export const HISTORY_FILE = "history.csv";
export const MISFIT_FILE = "misfit.csv";
export const SAMPLES_FILE = "samples.csv";
export const FITTED_FILE = "fitted.yaml";
export const CHECKPOINT_FILE = "checkpoint.bin";

/** The stems of the drawings' files. */
export const PATHS = "paths";
export const ZONES = "capture-zones";
export const CONTOURS = "contours";
export const FRACTURES = "fractures";

export function drawingFiles(stem: string): [geoJson: string, vtk: string] {
  return [`${stem}.geojson`, `${stem}.vtu`];
}

/** The first rank's part of a checkpoint is `CHECKPOINT_FILE`. Its step says which of these belong to it. */
export function checkpointPiece(step: number, rank: number): string {
  return `checkpoint-${step}-rank${rank}.bin`;
}

export function isCheckpointPiece(name: string): boolean {
  return /^checkpoint-\d+-rank\d+\.bin$/.test(name);
}

/** What the name of a step or a checkpoint starts with while it is written. */
export const PARTIAL_PREFIX = ".dualpore-partial-";
export const LOCK_FILE = ".dualpore-lock";
/** Holds a run's steps while their folder still has earlier results. */
export const UNFINISHED_FOLDER = "dualpore-unfinished";

/** The PVTU file of which a file is a rank's piece, or else its own name. */
export function wholeOf(name: string): string {
  return name.replace(/-rank\d+\.vtu$/, ".pvtu");
}

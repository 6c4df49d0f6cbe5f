import { boundingBox, type Mesh, type NodalField } from "@dualpore/mesh";
import type { LinePlotOptions } from "@dualpore/plot";
import {
  type Case,
  CaseError,
  type CaseIssue,
  type Comparison,
  casePictures,
  checkCase,
  comparisonPlots,
  type FitProgress,
  fit,
  historyPlots,
  type Progress,
  parseCase,
  resultPictures,
  type Step,
  type Summary,
  solve,
  summaryTables,
  type Units,
  unitsOf,
} from "dualpore";
import { messageOf } from "../messages.ts";
import { archive, type Finished, fileNames, type KeptStep, makeFile } from "./files.ts";
import { landmarksOf } from "./landmarks.ts";
import { type BareField, COMPARED, type Frame, type Outcome, type Request, type Update } from "./protocol.ts";
import { Reader } from "./reader.ts";

/** Browsers end a tab that takes much more. */
const MEMORY_LIMIT = 3 * 2 ** 30;
const PROGRESS_MILLISECONDS = 80;
/** The frames of a run in time are kept both here and in the page, so they are thinned to these limits. */
const MOST_FRAMES = 200;
const MOST_FRAME_BYTES = 2 ** 28;

/** Values may lie in the kernels' shared memory, which only a cross-origin isolated page can post. A copy does not. */
function copied(fields: Frame["fields"]): Frame["fields"] {
  const copies: Record<string, NodalField> = {};
  for (const [name, field] of Object.entries(fields)) copies[name] = { ...field, values: field.values.slice() };
  return copies;
}

function mostFrames({ fields }: Step): number {
  const bytes = Object.values(fields).reduce(
    (sum: number, { values }: NodalField): number => sum + values.byteLength,
    0,
  );
  return Math.min(MOST_FRAMES, MOST_FRAME_BYTES / bytes);
}

/** `end` is that of a run that chooses its steps. Their number is unknown, so the later half of its frames are spaced in time. */
function isTooSoon({ step, steps, time }: Step, kept: readonly KeptStep[], most: number, end?: number): boolean {
  const last = kept.at(-1);
  if (!last) return false;
  if (end === undefined) return step - last.step < steps / most;
  return kept.length >= most / 2 && time - last.time < end / (most / 2);
}

/** The report plots only the first few records in time. Here they are chosen from a list, which has room for all. */
function everyPlotOf(comparisons: readonly Comparison[], summary?: Summary): LinePlotOptions[] {
  return comparisons[0]?.times
    ? comparisons.flatMap((each) => comparisonPlots([each], summary))
    : comparisonPlots(comparisons);
}

/** A mistake in another file, such as a list of wells, has no line in the case, so its message says where it is. */
function placed(issue: CaseIssue, request: Request): CaseIssue {
  const { source, line, path, message } = issue;
  if (source === undefined || source === "case" || ("source" in request && source === request.source.name))
    return issue;
  return { path, message: `${message} (${line ? `${source}:${line}` : source})` };
}

function described(mesh: Mesh): Outcome {
  const [regions, boundaries, lines] = [mesh.regions, mesh.boundaries, mesh.interfaces].map((all) => [
    ...(all?.keys() ?? []),
  ]);
  return {
    kind: "done",
    mesh: { names: { regions, boundaries, lines }, box: mesh.dim === 2 ? boundingBox(mesh) : undefined },
  };
}

/** A worker's work. It keeps the results of its solve, and makes their files only when they are asked for. */
export class Session {
  private readonly finished: Finished[] = [];
  private readonly stopper = new AbortController();
  private units: Units = {};
  private sentMesh: Mesh | undefined;
  /** Set by the first run, so that the runs of a comparison have frames at the same times. */
  private mostFrames: number | undefined;

  constructor(private readonly send: (update: Update) => void) {}

  stop(): void {
    this.stopper.abort();
  }

  async answer(request: Request): Promise<Outcome> {
    try {
      if (request.kind === "file")
        return { kind: "done", file: await makeFile(this.finished[request.run], request.name) };
      if (request.kind === "maps") return { kind: "done", pictures: resultPictures(this.finished[0].result) };
      const { source } = request;
      const reader = new Reader(source);
      const options = { readFile: reader.readFile, memoryLimit: MEMORY_LIMIT };
      if (request.kind === "model")
        return { kind: "done", pictures: await casePictures(parseCase(source.text), options) };
      if (request.kind === "archive") {
        // The check finds where the case looks for each file. One with mistakes is saved all the same.
        await checkCase(parseCase(source.text), options).catch((): void => undefined);
        return { kind: "done", file: archive(await reader.contents("all")) };
      }
      if (request.kind === "check") return described((await checkCase(parseCase(source.text), options)).mesh);
      if (request.kind === "comparable") await checkCase(parseCase(source.text, COMPARED[1]), options);
      else if (request.kind === "fit") await this.solve(0, reader, [], fit);
      else if (!request.compare) await this.solve(0, reader, []);
      else for (const [run, { set }] of COMPARED.entries()) await this.solve(run, reader, set);
      return { kind: "done", fittedCase: this.finished[0]?.result.fittedCase };
    } catch (error) {
      if (error instanceof CaseError)
        return { kind: "mistakes", issues: error.issues.map((issue) => placed(issue, request)) };
      return { kind: "failed", message: messageOf(error) };
    }
  }

  private async solve(
    run: number,
    reader: Reader,
    set: readonly string[],
    solver: typeof solve | typeof fit = solve,
  ): Promise<void> {
    let sent = Number.NEGATIVE_INFINITY;
    let end: number | undefined;
    const onProgress = (progress: Progress): void => {
      end ??= progress.timeStep?.end;
      if ((progress.iteration || progress.timeStep?.step) && performance.now() - sent < PROGRESS_MILLISECONDS) return;
      sent = performance.now();
      this.send({ kind: "progress", run, progress });
    };
    const steps: KeptStep[] = [];
    const onStep = (reached: Step): void => {
      const { step, time, isOutput, isLast, fields } = reached;
      this.mostFrames ??= mostFrames(reached);
      if (!isLast && (!isOutput || isTooSoon(reached, steps, this.mostFrames, end))) return;
      const kept = { step, time, mesh: fields.u1.mesh, fields: copied(fields) };
      steps.push(kept);
      this.sendFrame(run, kept);
    };
    const { source, readFile } = reader;
    const parsed = parseCase(source.text, { fileName: source.name, set });
    if (parsed.issues.length === 0) this.units = unitsOf(parsed.data as Case);
    const onImprovement = ({ comparisons, ...best }: FitProgress): void =>
      this.send({ kind: "improved", run, units: this.units, best, plots: everyPlotOf(comparisons) });
    const options = {
      readFile,
      memoryLimit: MEMORY_LIMIT,
      signal: this.stopper.signal,
      onProgress,
      onStep,
      onImprovement,
    };
    const result = await solver(parsed, options);
    this.units = unitsOf(result);
    this.finished[run] = { result, steps, reader };
    if (steps.length === 0) this.sendFrame(run, { mesh: result.mesh, fields: copied(result.fields) });
    const { summary, lines, comparisons = [] } = result;
    const plots = [...everyPlotOf(comparisons, summary), ...historyPlots(result)];
    this.send({
      kind: "solved",
      run,
      units: this.units,
      landmarks: landmarksOf(result),
      summary,
      tables: summaryTables(summary, result),
      lines,
      plots,
      files: fileNames(result),
    });
  }

  private sendFrame(run: number, { time, mesh, fields }: Frame): void {
    const bare: Record<string, BareField> = {};
    for (const [name, { mesh: _, ...field }] of Object.entries(fields)) bare[name] = field;
    this.send({
      kind: "frame",
      run,
      units: this.units,
      time,
      mesh: mesh === this.sentMesh ? undefined : mesh,
      fields: bare,
    });
    this.sentMesh = mesh;
  }
}

import { ProblemError } from "@dualpore/fem";
import { fromAllRanks, inBulk } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { type CaseModel, loadModel, modelError, onMesh } from "./case/load.ts";
import { documentOf, type ParsedCase } from "./case/parse.ts";
import { type Case, FEATURES, type Spec } from "./case/schema.ts";
import { Variants } from "./case/variants.ts";
import { datedHistory } from "./core/dates.ts";
import type { Participant, Run } from "./core/feature.ts";
import { type Moment, merged, Recording, type SavedBranch } from "./core/history.ts";
import type { History, Progress, Result, RunState, SolveOptions, Step } from "./core/types.ts";
import { blamingPlugins } from "./features/plugins.ts";
import { presentationOf } from "./features/presentation.ts";
import { type CasePath, pathText } from "./input/issues.ts";
import { LIMITS } from "./limits.ts";
import { countCells } from "./model/cells.ts";
import { inWords, wordsOf } from "./model/form.ts";
import { withScenarios } from "./scenarios/run.ts";
import { condensed, grouped, rounded } from "./words.ts";

function refuseNonFinite(value: unknown, path: CasePath): void {
  if (typeof value === "number" && !Number.isFinite(value)) {
    const cause = "the case's numbers are too large or too small";
    throw new SolverError("diverged", `${pathText(path)} came to ${value}: ${cause}`);
  }
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value) && value.every(Number.isFinite)) return;
  for (const [key, child] of Object.entries(value)) refuseNonFinite(child, [...path, key]);
}

/** The one loop. A steady run goes round it once, an adaptive one for each mesh, and one in time for each step. */
export class RunLoop implements Run<Spec> {
  readonly options: SolveOptions;
  readonly saved: RunState | undefined;
  readonly seconds: Run["seconds"];
  step: number;
  time = 0;
  solution!: Run["solution"];
  solveFlow!: Run["solveFlow"];
  fields: Run["fields"] = {};
  wells: Run["wells"] = {};
  warnings: Set<string>;
  private readonly recording: Recording;
  /** When the last step began. */
  private from = 0;
  private readonly participants: Participant[] = [];

  constructor(
    public model: CaseModel,
    options: SolveOptions,
    private readonly started: number,
    private readonly features = FEATURES,
  ) {
    this.options = { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, ...this.place() }) };
    this.saved = model.timeline && options.resume?.();
    this.seconds = { assemble: 0, solve: 0, ...this.saved?.seconds };
    this.step = this.saved?.step ?? 0;
    this.warnings = new Set(this.saved?.warnings);
    this.recording = new Recording(this.saved?.recording as SavedBranch | undefined);
    for (const moment of this.saved?.moments ?? []) this.recording.add(moment as Moment);
  }

  async toEnd(): Promise<Result> {
    const { participants } = this;
    try {
      for (const { start, measure, record } of this.features)
        participants.push({ measure: () => measure?.(this), record: () => record?.(this), ...start?.(this) });
      for (; ; this.step++) {
        for (const each of participants) each.update?.();
        await this.reportStep();
        if (!this.refine() && !this.advance()) return this.result();
      }
    } catch (error) {
      if (!(error instanceof ProblemError)) throw blamingPlugins(this.model, error);
      if (this.time === 0) throw modelError(this.model, error);
      const message = `${error.message}, once the run has reached t = ${rounded(this.time)}`;
      throw this.model.document.error([inWords(wordsOf(this.model.spec), { path: error.path, message })]);
    } finally {
      for (const each of participants) each.dispose?.();
    }
  }

  history(): History | undefined {
    return this.recording.history();
  }

  private refine(): boolean {
    const mesh = this.participants.map((each) => each.refine?.()).find(Boolean);
    if (!mesh) return false;
    Object.assign(this, { model: onMesh(this.model, mesh), solution: undefined, fields: {}, warnings: new Set() });
    return true;
  }

  private advance(): boolean {
    const time = this.participants.reduce<number | undefined>(
      (limit, each) => each.nextTime?.(limit) ?? limit,
      undefined,
    );
    if (time === undefined) return false;
    if (this.step === LIMITS.timeSteps)
      throw new ProblemError(["time"], `a run may have at most ${grouped(LIMITS.timeSteps)} steps`);
    for (const each of this.participants) each.advance?.(time);
    [this.from, this.time] = [this.time, time];
    return true;
  }

  private place(): Partial<Progress> | undefined {
    const { timeline, spec } = this.model;
    const { step, time } = this;
    if (!timeline) return spec.adapt && { adaptStep: step };
    const { steps, end } = timeline;
    return { timeStep: steps ? { step, steps } : { step, steps: LIMITS.timeSteps, time, end } };
  }

  private async reportStep(): Promise<void> {
    const { step, time, participants, recording } = this;
    const { timeline } = this.model;
    if (!timeline || step === this.saved?.step) return;
    if (timeline.records)
      recording.add(participants.reduce((all, each) => merged(all, each.record?.()), { times: time } as Moment));
    const own = (): Partial<RunState> => ({
      step,
      time,
      remeshes: this.saved ? this.saved.remeshes : true,
      recording: recording.save(),
      warnings: [...this.warnings],
      seconds: this.timings(),
    });
    const save = (): RunState => Object.assign(own(), ...participants.map((each) => each.save?.()));
    const fields = this.shownFields() as Step["fields"];
    const { steps = LIMITS.timeSteps, end, isOutput } = timeline;
    await this.options.onStep?.({
      step,
      steps,
      time,
      isLast: time === end,
      isOutput: isOutput(step, time, this.from),
      fields,
      subject: { presentation: presentationOf(this.model), solution: { problem: this.model.problem } },
      save,
    });
  }

  /** Results show the rock. A fracture's thin cells have no room in a map, and are drawn apart. */
  private shownFields(): Run["fields"] {
    return Object.fromEntries(Object.entries(this.fields).map(([name, field]) => [name, inBulk(field)]));
  }

  private timings(): RunState["seconds"] {
    return { ...this.seconds, total: (this.saved?.seconds.total ?? 0) + (performance.now() - this.started) / 1000 };
  }

  private result(): Result {
    const { model, solution, participants } = this;
    const { spec, checker, document } = model;
    const [mesh, fields] = [model.mesh.thin?.bulk ?? model.mesh, this.shownFields()];
    this.options.onProgress?.({ stage: "measure" });
    const measured = Object.assign({}, ...participants.map((each) => each.measure?.()));
    const reported = model.timeline?.report && new Set(model.timeline.report);
    const [history, everyStep] = [this.recording.history((time) => reported?.has(time) ?? time !== 0), this.history()];
    const summary = {
      formatVersion: 1,
      ...(spec.title !== undefined && { title: String(spec.title) }),
      cells: countCells(mesh),
      unknowns: solution.unknowns,
      solver: solution.solver,
      seconds: this.timings(),
      ...measured,
      ...(history && { history: datedHistory(history, checker.calendar) }),
      warnings: condensed([...fromAllRanks(mesh, mesh.warnings).flat(), ...checker.warnings, ...this.warnings]),
    };
    refuseNonFinite(summary, []);
    const common = {
      fileName: document.fileName,
      summary,
      mesh,
      fields,
      solution,
      ...(everyStep && { everyStep }),
    };
    return Object.assign(common, ...participants.map((each) => each.result?.()));
  }
}

/**
 * Solves a case, given as a plain object or by `parseCase`.
 * @throws {CaseError} for mistakes in the case or its files, all at once.
 * @throws {SolverError} if the solver does not converge or runs out of memory.
 */
export async function solve(input: Case | ParsedCase, options: SolveOptions = {}): Promise<Result> {
  const started = performance.now();
  options.onProgress?.({ stage: "mesh" });
  let saved: RunState | undefined;
  const model = await loadModel(input, options, undefined, ({ timeline }) => {
    saved = timeline && options.resume?.();
    return saved !== undefined && !saved.remeshes;
  });
  const variants = new Variants(documentOf(input, options.plugins), options, model.mesh);
  await variants.check(model);
  const result = await new RunLoop(model, { ...options, resume: () => saved }, started).toEnd();
  const aside = { ...options, resume: undefined, onStep: undefined };
  const { text, set, data } = variants.document;
  return withScenarios(model, { ...result, source: { text, set, data } }, variants, (variant, features) =>
    new RunLoop(variant, aside, performance.now(), features).toEnd(),
  );
}

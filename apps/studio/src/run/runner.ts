import { formatNumber } from "@dualpore/plot";
import type { Picture, Progress } from "dualpore";
import { button, byId } from "../dom.ts";
import { SolverClient } from "../worker/client.ts";
import { COMPARED, type Outcome, type Request, type Update } from "../worker/protocol.ts";
import type { Download } from "./downloads.ts";
import { type Run, record } from "./runs.ts";

type State = "idle" | "solving" | "solved" | "failed";

const STAGES: Readonly<Record<Progress["stage"], string>> = {
  mesh: "Making the mesh",
  assemble: "Assembling",
  factor: "Factoring",
  precondition: "Preconditioning",
  iterate: "Solving",
  transport: "Moving the solute",
  measure: "Measuring",
  write: "Writing",
};

function progressText({ stage, iteration, residual, adaptStep, timeStep }: Progress): string {
  if (timeStep?.step && timeStep.end)
    return `Step ${timeStep.step}: t = ${formatNumber(timeStep.time ?? 0, 3)} of ${formatNumber(timeStep.end, 3)}`;
  if (timeStep?.step) return `Step ${timeStep.step} of ${timeStep.steps}`;
  const step = adaptStep ? `Refinement ${adaptStep} · ` : "";
  const count = iteration === undefined ? "" : `: iteration ${iteration}`;
  return `${step}${STAGES[stage]}${count}${residual === undefined ? "" : `, residual ${formatNumber(residual, 1)}`}`;
}

function report(state: State, text: string): void {
  document.body.dataset.state = state;
  button("solve").textContent = state === "solving" ? "Cancel" : "Solve";
  button("fit").disabled = state === "solving";
  // Progress changes too often to be read out, so it has an element of its own.
  byId("progress").textContent = state === "solving" ? text : "";
  byId("status").textContent = state === "solving" ? "" : text;
}

/** Solves, each time in a new worker. The last results stay until the next solve has something to show. */
export class Runner {
  private active: SolverClient | undefined;
  /** Undefined unless the active run is a fit that has values to lose. */
  private fitState: "running" | "stopping" | undefined;
  private shown: { readonly client: SolverClient; readonly runs: readonly Run[] } | undefined;

  constructor(private readonly onRuns: (runs: readonly Run[]) => void) {}

  get solving(): boolean {
    return this.active !== undefined;
  }

  get downloads(): Download[] {
    if (!this.shown) return [];
    const { client, runs } = this.shown;
    const make = async (run: number, name: string): Promise<Blob> => {
      const outcome = await client.ask({ kind: "file", run, name });
      if (outcome.kind === "done" && outcome.file) return outcome.file;
      throw new Error(outcome.kind === "failed" ? outcome.message : "its results are gone. Solve again.");
    };
    return runs.flatMap(({ label, files = [] }: Run, run: number): Download[] =>
      files.map(
        (name: string): Download => ({
          name: label ? `${label.toLowerCase()}-${name}` : name,
          make: (): Promise<Blob> => make(run, name),
        }),
      ),
    );
  }

  /** The report's maps of the first run on show, once it has ended. Undefined if other results have come meanwhile. */
  async maps(): Promise<readonly Picture[] | undefined> {
    const { shown } = this;
    if (!shown?.runs[0]?.files?.length) return [];
    const outcome = await shown.client.ask({ kind: "maps" });
    if (outcome.kind === "failed") throw new Error(outcome.message);
    return outcome.kind === "done" && shown.client === this.shown?.client ? outcome.pictures : undefined;
  }

  /** Gives how it ended, unless it was cancelled. A fit that was left still gives its values. */
  async solve(request: Extract<Request, { kind: "solve" | "fit" }>): Promise<Outcome | undefined> {
    const compare = request.kind === "solve" && request.compare;
    this.leave();
    const client = new SolverClient();
    const runs: Run[] = [];
    const start = performance.now();
    this.active = client;
    report("solving", "Starting");
    const outcome = await client.ask(request, (update: Update): void => {
      if (this.active !== client) return;
      if (update.kind === "progress" && this.fitState === "stopping") return;
      if (update.kind === "progress") {
        report("solving", `${compare ? `${COMPARED[update.run].label} · ` : ""}${progressText(update.progress)}`);
        return;
      }
      if (update.kind === "improved") this.fitState ??= "running";
      if (update.kind === "improved" && this.fitState === "running")
        report("solving", `Fitting: run ${update.best.runs}`);
      record(runs, update, compare);
      if (this.shown?.client !== client) this.shown?.client.end();
      this.shown = { client, runs };
      this.onRuns(runs);
    });
    if (this.active !== client) {
      client.end();
      return outcome.kind === "done" && request.kind === "fit" ? outcome : undefined;
    }
    const stopped = this.fitState === "stopping";
    this.active = this.fitState = undefined;
    if (this.shown?.client !== client) client.end();
    this.conclude(outcome, (performance.now() - start) / 1000, runs[0]?.summary?.fit?.converged);
    if (stopped && outcome.kind === "done") report("solved", "Stopped, with the best values so far");
    return outcome;
  }

  /** A fit is first asked to stop, so that it hands over its best values. */
  cancel(): void {
    if (this.fitState === "running") {
      this.fitState = "stopping";
      this.active?.stopFit();
      report("solving", "Stopping after this run. Cancel again to give up its values.");
      return;
    }
    this.fitState = undefined;
    this.leave();
  }

  /** Ends the active run; a fit winds up out of sight. */
  private leave(): void {
    const client = this.active;
    if (!client) return;
    if (this.fitState) client.stopFit();
    else client.end();
    if (this.shown?.client === client) this.shown = undefined;
    this.active = this.fitState = undefined;
    report("idle", "Cancelled");
  }

  /** Forgets the results, as when another case is opened. */
  clear(): void {
    this.leave();
    this.shown?.client.end();
    this.shown = undefined;
    this.onRuns([]);
    report("idle", "");
  }

  private conclude(outcome: Outcome, seconds: number, converged?: boolean): void {
    const done = converged === undefined ? "Solved" : converged ? "Fitted" : "Not converged";
    if (outcome.kind === "done") report("solved", `${done} in ${formatNumber(seconds, 2)} s`);
    else report("failed", `Not solved: ${outcome.kind === "failed" ? outcome.message : "the case has mistakes"}`);
  }
}

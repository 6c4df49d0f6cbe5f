import workerUrl from "virtual:worker-url";
import { type Outcome, type Reply, type Request, STOP, type Update } from "./protocol.ts";

interface Waiting {
  readonly resolve: (outcome: Outcome) => void;
  readonly onUpdate?: (update: Update) => void;
}

/** A worker, which answers requests in their order. */
export class SolverClient {
  private readonly worker = new Worker(workerUrl, { type: "module" });
  private readonly waiting: Waiting[] = [];
  private lastWord: Outcome | undefined;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ("update" in data) this.waiting[0]?.onUpdate?.(data.update);
      else this.waiting.shift()?.resolve(data.outcome);
    };
    this.worker.onerror = (event: ErrorEvent): void => {
      this.end({
        kind: "failed",
        message: event.message || "The solver did not load. Is the site still being served?",
      });
    };
  }

  get busy(): boolean {
    return this.waiting.length > 0;
  }

  ask(request: Request, onUpdate?: (update: Update) => void): Promise<Outcome> {
    if (this.lastWord) return Promise.resolve(this.lastWord);
    return new Promise((resolve: Waiting["resolve"]): void => {
      this.waiting.push({ resolve, onUpdate });
      this.worker.postMessage(request);
    });
  }

  stopFit(): void {
    this.worker.postMessage(STOP);
  }

  /** Stops the worker at once, even within a solve, and frees its memory. */
  end(outcome: Outcome = { kind: "ended" }): void {
    this.lastWord ??= outcome;
    this.worker.terminate();
    for (const { resolve } of this.waiting.splice(0)) resolve(outcome);
  }
}

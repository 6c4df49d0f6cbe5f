import { attempt, byId, input } from "../dom.ts";
import { showPictures } from "../view/tabs.ts";
import { SolverClient } from "../worker/client.ts";
import type { CaseSource, Outcome } from "../worker/protocol.ts";
import type { Editor } from "./editor.ts";
import { Sketch } from "./sketch.ts";

const QUIET_MILLISECONDS = 350;

function offerComparison(obstacle: string | undefined): void {
  const box = input("compare");
  box.disabled = obstacle !== undefined;
  if (box.disabled) box.checked = false;
  (box.parentElement as HTMLElement).title = obstacle ?? "";
}

/** Follows the case in a worker of its own: marks its mistakes, draws its model, and finds whether CG can solve it. */
export class Checks {
  private client = new SolverClient();
  private readonly sketch: Sketch;
  private drawsModel = true;
  private timer: number | undefined;
  /** Counts the changes, so that no answer about an earlier case is shown. */
  private version = 0;

  constructor(
    private readonly editor: Editor,
    private readonly source: () => CaseSource,
  ) {
    this.sketch = new Sketch(editor);
  }

  reset(): void {
    showPictures("model", []);
    this.sketch.attach(undefined);
    offerComparison(undefined);
  }

  soon(): void {
    this.version++;
    this.sketch.draw();
    byId("model").classList.add("outdated");
    clearTimeout(this.timer);
    this.timer = window.setTimeout((): void => attempt(this.check()), QUIET_MILLISECONDS);
  }

  /** Whether each check draws the model too. */
  showModel(shown: boolean): void {
    this.drawsModel = shown;
    if (shown) attempt(this.check());
  }

  private async check(): Promise<void> {
    clearTimeout(this.timer);
    // A check of a large mesh can take long, and nothing but ending its worker stops it.
    if (this.client.busy) {
      this.client.end();
      this.client = new SolverClient();
    }
    const [{ client, version }, source] = [this, this.source()];
    const ask = async (kind: "check" | "model" | "comparable"): Promise<Outcome> => {
      const outcome = version === this.version ? await client.ask({ kind, source }) : undefined;
      if (!outcome || version !== this.version) return { kind: "ended" };
      if (outcome.kind === "failed") throw new Error(outcome.message);
      return outcome;
    };
    const checked = await ask("check");
    if (checked.kind === "ended") return;
    this.editor.mark(checked.kind === "mistakes" ? checked.issues : []);
    const mesh = checked.kind === "done" ? checked.mesh : undefined;
    if (mesh) this.editor.names = mesh.names;
    // A model that cannot be solved yet may still be drawn.
    const model = this.drawsModel ? await ask("model") : undefined;
    await this.sketch.released;
    if (model?.kind === "done" && version === this.version) {
      showPictures("model", model.pictures ?? []);
      this.sketch.attach(mesh?.box);
    }
    const compared = checked.kind === "done" ? await ask("comparable") : undefined;
    if (compared?.kind === "done") offerComparison(undefined);
    if (compared?.kind === "mistakes") offerComparison(`Not for this case: ${compared.issues[0].message}`);
  }
}

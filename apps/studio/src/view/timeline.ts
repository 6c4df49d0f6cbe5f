import { formatNumber } from "@dualpore/plot";
import { button, byId, input } from "../dom.ts";
import type { Run } from "../run/runs.ts";
import { dateOf } from "../run/units.ts";
import type { Frame } from "../worker/protocol.ts";

const FRAME_MILLISECONDS = 100;

/** The slider through the frames of a run in time. At its end, it follows the frames as they come. */
export class Timeline {
  private readonly slider = input("step");
  private frames: readonly Frame[] = [];
  private run: Run | undefined;
  private following = true;
  private timer: number | undefined;

  constructor(private readonly onChange: () => void) {
    button("play").onclick = (): void => this.play(this.timer === undefined);
    this.slider.oninput = (): void => {
      this.play(false);
      this.go(this.slider.valueAsNumber);
    };
  }

  get index(): number {
    return this.slider.valueAsNumber;
  }

  /** A run's frames are the same list for as long as it grows. */
  offer(run: Run | undefined): void {
    const frames = run?.frames ?? [];
    this.run = run;
    if (frames !== this.frames) {
      this.play(false);
      this.following = true;
    }
    this.frames = frames;
    byId("timeline").hidden = frames[0]?.time === undefined;
    this.slider.max = String(Math.max(0, frames.length - 1));
    this.go(this.following ? frames.length - 1 : this.index);
  }

  private go(index: number): void {
    this.slider.valueAsNumber = index;
    this.following = index === this.frames.length - 1;
    const time = this.frames[index]?.time ?? 0;
    const date = this.run?.summary && dateOf(time, this.run.summary);
    const text = `${date ? `${date} · ` : ""}t = ${formatNumber(time)} ${this.run?.units?.time ?? ""}`.trim();
    byId("time").textContent = text;
    this.slider.ariaValueText = text;
    this.onChange();
  }

  private play(playing: boolean): void {
    clearInterval(this.timer);
    const step = (): void => this.go((this.index + 1) % this.frames.length);
    this.timer = playing ? window.setInterval(step, FRAME_MILLISECONDS) : undefined;
    button("play").textContent = playing ? "Pause" : "Play";
  }
}

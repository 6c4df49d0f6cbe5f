import type { Progress } from "../core/types.ts";
import { rounded } from "../words.ts";
import { statusLine } from "./terminal.ts";

const STAGES: Record<Progress["stage"], string> = {
  mesh: "Making the mesh",
  assemble: "Assembling",
  factor: "Factoring",
  precondition: "Building the preconditioner",
  iterate: "Solving",
  transport: "Moving the solute",
  measure: "Measuring flows and errors",
  write: "Writing results",
};

const REDRAW_MILLISECONDS = 100;

const BAR_WIDTH = 20;

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar of the steps, and the time left at the pace of the `timed` steps that took `seconds`. */
function stepBar(step: number, steps: number, timed: number, seconds: number): string {
  const bar = "#".repeat(Math.floor((BAR_WIDTH * step) / steps)).padEnd(BAR_WIDTH, "-");
  const left = timed > 0 ? `, ${duration((seconds * (steps - step)) / timed)} left` : "";
  return `[${bar}] ${step}/${steps}${left}  `;
}

export interface ProgressDisplay {
  show(progress: Progress): void;
  clear(): void;
}

/** One line on a terminal that follows a run. Elsewhere there is none. */
export function progressDisplay(): ProgressDisplay | undefined {
  const draw = statusLine();
  if (!draw) return undefined;
  const start = Date.now();
  let drawn = { stage: "", time: 0 };
  // A resumed run does not begin at step 0.
  let first: { step: number; time: number } | undefined;
  let latest = { step: -1, time: 0 };
  return {
    show({ stage, iteration, residual, adaptStep, timeStep }: Progress): void {
      const time = Date.now();
      if (timeStep && timeStep.step !== latest.step) {
        latest = { step: timeStep.step, time };
        first ??= latest;
      }
      if ((timeStep || stage === drawn.stage) && time - drawn.time < REDRAW_MILLISECONDS) return;
      drawn = { stage, time };
      const step = adaptStep ? `refinement ${adaptStep}  ` : "";
      const count = iteration === undefined ? "" : `: iteration ${iteration}`;
      const size = residual === undefined ? "" : `, residual ${residual.toExponential(1)}`;
      const bar = timeStep?.end
        ? `step ${timeStep.step}, t = ${rounded(timeStep.time ?? 0, 3)} of ${rounded(timeStep.end, 3)}  `
        : timeStep && first
          ? stepBar(latest.step, timeStep.steps, latest.step - first.step, (latest.time - first.time) / 1000)
          : "";
      draw(`${((time - start) / 1000).toFixed(1)} s  ${bar}${step}${STAGES[stage]}${count}${size}`);
    },
    clear: () => draw(""),
  };
}

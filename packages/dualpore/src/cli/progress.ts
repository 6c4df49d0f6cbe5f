import type { Progress } from "../run/steady.ts";
import { statusLine } from "./terminal.ts";

const STAGES: Record<Progress["stage"], string> = {
  mesh: "Making the mesh",
  assemble: "Assembling",
  factor: "Factoring",
  precondition: "Building the preconditioner",
  iterate: "Solving",
  measure: "Measuring flows and errors",
  write: "Writing results",
};

const REDRAW_MILLISECONDS = 100;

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
  return {
    show({ stage, iteration, residual, adaptStep }: Progress): void {
      const time = Date.now();
      if (stage === drawn.stage && time - drawn.time < REDRAW_MILLISECONDS) return;
      drawn = { stage, time };
      const step = adaptStep ? `refinement ${adaptStep}  ` : "";
      const count = iteration === undefined ? "" : `: iteration ${iteration}`;
      const size = residual === undefined ? "" : `, residual ${residual.toExponential(1)}`;
      draw(`${((time - start) / 1000).toFixed(1)} s  ${step}${STAGES[stage]}${count}${size}`);
    },
    clear: (): void => draw(""),
  };
}

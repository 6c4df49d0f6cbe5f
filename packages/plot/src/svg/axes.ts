import { fitTicks, type Scale, type Tick } from "../scale.ts";
import { widest } from "../text.ts";
import { type Canvas, INK, LABEL_SIZE, px, stroke, TICK_SIZE } from "./canvas.ts";

export interface Axis extends Scale {
  readonly label: string;
  /** In place of the round values that are chosen otherwise. */
  readonly ticks?: readonly Tick[];
}

export function verticalTicks(scale: Scale, length: number): Tick[] {
  return fitTicks(scale, length, (): number => TICK_SIZE + 6);
}

export function tickLength(tick: Tick): number {
  return tick.label === "" ? 2.5 : 5;
}

/** Draws the frame of the plot, with ticks and labels below it and to its left. */
export function drawAxes(canvas: Canvas, x: Axis, y: Axis, grid: boolean): void {
  const { width, height } = canvas.plot;
  let marks = `M0 0H${width}V${height}H0Z`;
  let rules = "";
  for (const tick of x.ticks ?? fitTicks(x, width, (labels: string[]): number => widest(labels, TICK_SIZE) + 14)) {
    const at = px(tick.at * width);
    marks += `M${at} ${height}v${tickLength(tick)}`;
    if (tick.label === "") continue;
    rules += `M${at} 0V${height}`;
    canvas.text(tick.label, at, height + 16, { align: 0.5 });
  }
  for (const tick of y.ticks ?? verticalTicks(y, height)) {
    const at = px((1 - tick.at) * height);
    marks += `M0 ${at}h${-tickLength(tick)}`;
    if (tick.label === "") continue;
    rules += `M0 ${at}H${width}`;
    canvas.text(tick.label, -8, at, { align: 1 });
  }
  if (grid) canvas.add(stroke(rules, "#e6e6e6", 0.8));
  canvas.add(stroke(marks, INK, 0.9));
  canvas.caption("bottom", x.label, { size: LABEL_SIZE }, 2);
  canvas.sideLabel("left", y.label);
}

import type { Model } from "../model/model.ts";
import { firstAfter } from "../model/times.ts";
import { observedIn } from "./observations/index.ts";
import { predictedTimes, type TimeSpec } from "./time.ts";

/** The times at which a well's head is read, each with how long after the last jump in the data that is. */
export function readingsOfWell(model: Model<TimeSpec>, name: string): { time: number; lag: number }[] {
  if (!model.timeline) return [];
  const { end, report = [end], jumps } = model.timeline;
  const changes = [0, ...jumps];
  const observed = observedIn({ model }).flatMap(({ given, times = [] }) => (given.well === name ? times : []));
  return [...report, ...predictedTimes(model.spec), ...observed]
    .filter((time) => time > 0)
    .map((time) => ({ time, lag: time - changes[firstAfter(changes, time * (1 - 1e-9)) - 1] }));
}

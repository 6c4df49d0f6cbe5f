import { pointFunction } from "./evaluate.ts";
import type { Expression } from "./graph.ts";

/** A comparison that switches twice between two of this many samples is missed, unless each switch has its own. */
const SAMPLES = 2048;

/** The times between 0 and `end` at which a comparison of t alone switches, in order. */
export function jumpTimes(expressions: readonly Expression[], end: number): number[] {
  const times = new Set<number>();
  for (const node of new Set(expressions.flatMap((expression) => expression.nodes()))) {
    if (!node.operation?.startsWith("<") || node.variables.join() !== "t") continue;
    const at = (time: number): number => pointFunction(node, time)(0, 0, 0);
    const samples = Array.from({ length: SAMPLES + 1 }, (_, sample) => at((end * sample) / SAMPLES));
    for (let sample = 0; sample < SAMPLES; sample++) {
      if (samples[sample] === samples[sample + 1]) continue;
      let [low, high] = [(end * sample) / SAMPLES, (end * (sample + 1)) / SAMPLES];
      for (let halving = 0; halving < 80; halving++) {
        const middle = (low + high) / 2;
        if (at(middle) === samples[sample]) low = middle;
        else high = middle;
      }
      times.add(Number(high.toPrecision(14)));
    }
  }
  return [...times].filter((time) => time > 1e-15 * end && time < end * (1 - 1e-11)).sort((a, b) => a - b);
}

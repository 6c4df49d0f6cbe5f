// Turns a case's data into the times on which steps must end. That is all that the steps know of the data.

import { boundingBox } from "@dualpore/mesh";
import type { Box } from "../expression/bounds.ts";
import { type Breakpoint, breakpointsOf, RESOLUTION } from "../expression/breakpoints.ts";
import { AXES, Expression } from "../expression/graph.ts";
import { type Fineness, knotsOf } from "../expression/knots.ts";
import { isInseparable, signalsOf, termsOf } from "../expression/signals.ts";
import { type CasePath, pathText } from "../input/issues.ts";
import { LIMITS } from "../limits.ts";
import { grouped, rounded } from "../words.ts";
import type { DataTimes, Model } from "./model.ts";
import { joined, timesBetween } from "./times.ts";

/** A sum may take this many knots for each of its terms', and this many more. Beyond that its terms cancel, and their knots must do. */
const KNOTS_OF_SUM = { times: 8, plus: 1000 };

/** An expression of t alone, with the datum that it is a part of. One that is no sum is its own only term. */
interface Signal {
  readonly datum: Expression;
  readonly terms: readonly Expression[];
  readonly breakpoints: readonly Breakpoint[];
}

/** Where a part of a case has an expression. */
function pathOf(expression: Expression, part: unknown, path: CasePath = []): CasePath | undefined {
  if (part instanceof Expression || typeof part !== "object") return part === expression ? path : undefined;
  const children = Object.entries(part ?? {}).filter(([key]) => path.length > 0 || key !== "parameters");
  return children.map(([key, child]) => pathOf(expression, child, [...path, key])).find(Boolean);
}

function timesOf(breakpoints: readonly Breakpoint[]): number[] {
  return breakpoints.map(({ time }) => time);
}

/** The first of two jumps that are too close for a step between them. */
function crowded(breakpoints: readonly Breakpoint[]): number | undefined {
  const jumps = timesOf(breakpoints.filter(({ jumps }) => jumps));
  return jumps.find((time, i) => jumps[i + 1] > time && jumps[i + 1] - time <= RESOLUTION.ofTime * time);
}

/** Where the data up to the last of some `named` times jump, bend and curve. Knots halve the spans between the other times. */
export function dataTimes(model: Model, named: readonly number[], fineness: Fineness): DataTimes {
  const { mesh, medium, loads, checker, spec } = model;
  const [end, { min, max }] = [named[named.length - 1], boundingBox(mesh)];
  const box: Box = {
    c: [0, 1],
    cell: [0, 0],
    ...Object.fromEntries(min.map((low, axis) => [AXES[axis], [low, max[axis]]])),
  };
  const placeOf = (datum: Expression): CasePath => pathOf(datum, spec) ?? ["time"];
  const warn = (datum: Expression, text: string): void => checker.warn([`${pathText(placeOf(datum))} ${text}.`]);
  const warnOfSpeed = (datum: Expression, time: number | undefined): void => {
    if (time !== undefined)
      warn(datum, `changes faster near t = ${rounded(time)} than any step can follow, so its effect there may be lost`);
  };
  const refuse = (datum: Expression): DataTimes => {
    checker.fail(
      placeOf(datum),
      `it changes too often in time: a run may have at most ${grouped(LIMITS.timeSteps)} steps`,
    );
    return { jumps: [], breakpoints: [], knots: [] };
  };

  // Each term of a sum is followed on its own scale too, so that a large one hides no small one.
  const signals = new Map<Expression, Signal>();
  for (const datum of new Set([...medium.timed, ...loads.timed, ...loads.ofSolute])) {
    if (datum.nodes().some((node) => isInseparable(node) && `${node.operation}`.startsWith("<")))
      warn(
        datum,
        "switches at different times in different places, and steps end on only some of them. Try a short time.step, or a smooth front such as tanh",
      );
    for (const signal of signalsOf(datum, box, end)) {
      const terms = termsOf(signal);
      for (const term of terms.filter((each) => !signals.has(each))) {
        const breakpoints = breakpointsOf(term, end);
        if (!breakpoints) return refuse(datum);
        signals.set(term, { datum, terms: [term], breakpoints });
      }
      const breakpoints = terms.flatMap((term) => signals.get(term)?.breakpoints ?? []).sort((a, b) => a.time - b.time);
      signals.set(signal, { datum, terms, breakpoints });
      warnOfSpeed(datum, crowded(breakpoints));
    }
  }
  const all = [...signals.values()].flatMap(({ breakpoints }) => breakpoints);
  const jumps = joined([], timesOf(all.filter(({ jumps }) => jumps)));
  const breakpoints = joined(jumps, timesOf(all));
  const landmarks = joined(named, breakpoints);
  const knots = new Map<Expression, number[]>();
  for (const [signal, { datum, terms, breakpoints: own }] of signals) {
    const ends = joined([0, end], timesOf(own));
    const phases = ends.slice(1).map((to, i) => [ends[i], ...timesBetween(landmarks, ends[i], to), to]);
    const isSum = terms[0] !== signal;
    const ofTerms = terms.reduce((count, term) => count + (knots.get(term)?.length ?? 0), 0);
    const found = knotsOf(
      signal,
      phases,
      fineness,
      isSum ? KNOTS_OF_SUM.times * ofTerms + KNOTS_OF_SUM.plus : LIMITS.timeSteps,
    );
    if (!found && !isSum) return refuse(datum);
    knots.set(signal, found?.knots ?? []);
    warnOfSpeed(datum, found?.unresolved);
  }
  return { jumps, breakpoints, knots: joined([], [...knots.values()].flat()) };
}

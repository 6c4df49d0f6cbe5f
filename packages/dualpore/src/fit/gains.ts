// What a model's observations or predictions gain as each pilot point of its fields is nudged.

import {
  beyondSensitivities,
  type Direction,
  type FlowOutput,
  type FlowReading,
  flowSensitivities,
  type TimedProblem,
} from "@dualpore/porous";
import type { CaseModel } from "../case/load.ts";
import { dependsOn } from "../case/parameters.ts";
import type { Case } from "../case/schema.ts";
import type { SolveOptions } from "../core/types.ts";
import { observedIn } from "../features/observations/index.ts";
import { weightsAt as weightsInTime } from "../features/observations/interpolate.ts";
import { hasNoFirstFlow, type Quantity } from "../features/observations/quantity.ts";
import { ownPredictions } from "../features/predictions.ts";
import { pointWithin } from "../features/probes.ts";
import { solverOptions } from "../features/solver.ts";
import { startingProblem } from "../features/steady-start.ts";
import { startsPhase } from "../features/time.ts";
import { pathText } from "../input/issues.ts";
import { centreOf, isLattice, type Lattice, weightsAt } from "../model/lattice.ts";
import { isAmong } from "../model/times.ts";

/** A quantity at some times, or in a steady case once. */
interface Series {
  readonly name: string;
  readonly given: Quantity;
  readonly times?: readonly number[];
}

/** By the name of an observation or a prediction, for each of its values: the gain by each point of all the fields in turn. */
export type Gains = ReadonlyMap<string, readonly Float64Array[]>;

type Asked = "observations" | "predictions";

const FOLLOWED: readonly string[] = [
  "h1",
  "h2",
  "p1",
  "p2",
  "drawdown",
  "head",
  "pressure",
  "rate",
  "outflow",
  "inflow",
];

function seriesOf(model: CaseModel, of: Asked): readonly Series[] {
  const { timeline, spec } = model;
  if (of === "observations") return observedIn({ model });
  return ownPredictions(spec).map(([name, given]) => ({
    name,
    given,
    times: timeline && [given.time ?? timeline.end],
  }));
}

function readingOf({ of, at, fracture, well, boundary, term }: Quantity): FlowReading {
  if (at) return { at: pointWithin(at, fracture), network: of.endsWith("2") ? "micro" : "macro" };
  if (well !== undefined) return { well, of: of === "rate" ? "rate" : "pressure" };
  return { line: (term ?? boundary) as string };
}

/** Each value of a series as a sum of its reading after some steps, just as the run makes it. */
function rowsOf(model: CaseModel, { given, times }: Series): FlowOutput["weights"][] {
  const { timeline } = model;
  const sign = given.of === "outflow" || given.of === "drawdown" ? -1 : 1;
  if (!timeline || !times) return [[[0, sign]]];
  const first = hasNoFirstFlow(model, given) ? 1 : 0;
  return times.map((time) => [
    ...weightsInTime(timeline.times, timeline.breakpoints, time).map(
      ([step, weight]) => [Math.max(step, first), sign * weight] as const,
    ),
    ...(given.of === "drawdown" ? [[0, 1] as const] : []),
  ]);
}

/** Each point's part in the move from a model to one of the `moved` ones, whose lattice of that `name` is nudged. */
function directionsOf(model: CaseModel, nudged: CaseModel, name: string, moved: number, count: number): Direction[] {
  const directions = Array.from({ length: count }, () => ({ moved, cells: [] as number[], shares: [] as number[] }));
  const [from, to] = [model, nudged].map(({ spec }) => spec.parameters?.[name]);
  // A scenario may have put a value of its own in the field's place.
  if (!isLattice(from) || !isLattice(to)) return directions;
  const before = from.lattice.flat();
  const rises = to.lattice.flat().map((value, k) => value - before[k]);
  for (let cell = 0; cell < model.mesh.cellCount; cell++) {
    const parts = weightsAt(from, ...centreOf(model.mesh, cell)).map(([k, weight]) => [k, weight * rises[k]]);
    const whole = parts.reduce((sum, [, part]) => sum + part, 0);
    for (const [k, part] of whole ? parts : []) {
      directions[k].cells.push(cell);
      directions[k].shares.push(part / whole);
    }
  }
  return directions;
}

function timed(model: CaseModel): TimedProblem {
  const { problem, bindings, timeline } = model;
  const setTime = (time: number): void => {
    bindings.time = time;
  };
  return { problem, setTime, startFrom: timeline && startingProblem({ model, warnings: new Set() }, timeline) };
}

/** Each of the `nudged` models has one field's lattice changed. A model in time has fixed steps. */
export function gainsOf(
  model: CaseModel,
  nudged: readonly { name: string; lattice: Lattice; model: CaseModel }[],
  of: Asked,
  options: SolveOptions,
): Gains {
  const { timeline, method, medium } = model;
  const outputs: FlowOutput[] = [];
  const sums = seriesOf(model, of).map((series) => {
    const [reading, rows, first] = [readingOf(series.given), rowsOf(model, series), outputs.length];
    const steps = [...new Set(rows.flatMap((weights) => weights.map(([step]) => step)))];
    // A logger has more rows than the run has steps, and its rows then follow from those.
    const isDense = steps.length < rows.length;
    for (const weights of isDense ? steps.map((step) => [[step, 1] as const]) : rows)
      outputs.push({ reading, weights });
    const parts = rows.map((weights, i) =>
      isDense ? weights.map(([step, weight]) => [first + steps.indexOf(step), weight]) : [[first + i, 1]],
    );
    return { name: series.name, parts };
  });
  const directions = nudged.flatMap(({ name, lattice, model: other }, k) =>
    directionsOf(model, other, name, k, lattice.lattice.flat().length),
  );
  const steps = timeline?.times.slice(1).map((end, i) => {
    const from = timeline.times[i];
    return { end, isFirst: startsPhase(from, timeline.jumps), atPace: isAmong(timeline.paced ?? [], from) };
  });
  const moved = nudged.map((each) => timed(each.model));
  const asked = {
    ...solverOptions({ model, options }),
    moved,
    directions,
    outputs,
    steps,
    matrixVaries: medium.varies,
  };
  const slopes = outputs.length > 0 ? flowSensitivities(timed(model), method, asked) : [];
  const summed = (parts: number[][]): Float64Array =>
    new Float64Array(directions.length).map((_, d) =>
      parts.reduce((sum, [k, weight]) => sum + weight * slopes[k][d], 0),
    );
  return new Map(sums.map(({ name, parts }) => [name, parts.map(summed)]));
}

/** What keeps a model's own equations from giving the slopes by the fields of some `names`, if anything does. */
export function obstacleToGains(model: CaseModel, names: readonly string[], of: Asked): string | undefined {
  const { transport, macro, micro, bottom, top } = model.document.data as Case;
  const strange = transport ? ["transport"] : beyondSensitivities(model.problem);
  if (strange) return strange[0] === "processes" ? "the processes of plugins" : pathText(strange);
  // These act on the start and on what is read, and not through the equations alone.
  if (dependsOn(model.document.data, names, [macro.initial, micro?.initial, bottom, top]))
    return "a field in initial, bottom or top";
  const lines = Object.keys({ ...macro.boundary, ...micro?.boundary });
  const { name } =
    seriesOf(model, of).find(
      ({ given }) =>
        !FOLLOWED.includes(given.of) ||
        given.term === "storage" ||
        (given.boundary !== undefined && !lines.includes(given.boundary)),
    ) ?? {};
  return name === undefined ? undefined : pathText([of, name]);
}

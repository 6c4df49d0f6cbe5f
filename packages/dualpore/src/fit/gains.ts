// What a model's observations or predictions gain as each pilot point of its fields is nudged.

import {
  type Direction,
  type FlowOutput,
  type FlowReading,
  flowSensitivities,
  type TimedProblem,
} from "@dualpore/porous";
import type { CaseModel } from "../case/load.ts";
import { dependsOn } from "../case/parameters.ts";
import type { CaseDocument } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import type { SolveOptions } from "../core/types.ts";
import { observedIn } from "../features/observations/index.ts";
import { weightsAt as weightsInTime } from "../features/observations/interpolate.ts";
import { hasNoFirstFlow, type Quantity } from "../features/observations/quantity.ts";
import { ownPredictions } from "../features/predictions.ts";
import { solverOptions } from "../features/solver.ts";
import { startingProblem } from "../features/steady-start.ts";
import { startsPhase } from "../features/time.ts";
import type { Fault } from "../input/issues.ts";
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

function readingOf({ of, at, well, boundary, term }: Quantity): FlowReading {
  if (at) return { at, network: of.endsWith("2") ? "micro" : "macro" };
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
  of: "observations" | "predictions",
  options: SolveOptions,
): Gains {
  const { timeline, spec, method, medium } = model;
  const predicted = ownPredictions(spec).map(([name, given]) => ({
    name,
    given,
    times: timeline && [given.time ?? timeline.end],
  }));
  const outputs: FlowOutput[] = [];
  const sums = (of === "observations" ? observedIn({ model }) : predicted).map((series: Series) => {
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

/** Refuses a fit of fields to what the flow's own equations do not give the slopes of. */
export function refuseBeyondFields(document: CaseDocument): void {
  const { fit, transport, macro, micro, observations, predictions, scenarios = {} } = document.data as Case;
  const names = Object.keys(fit?.priors ?? {}).filter(
    (name) => fit?.priors?.[name].range !== undefined && fit.parameters.includes(name),
  );
  if (names.length === 0) return;
  const faults: Fault[] = [];
  const changes = Object.values(scenarios).flatMap((each) => Object.entries(each));
  const changesOf = (pattern: RegExp): unknown[] =>
    changes.filter(([key]) => pattern.test(key)).map(([, value]) => value);
  if (transport || changesOf(/^transport\b/).length > 0) {
    const message =
      "a field cannot be fitted along with transport; fit the flow alone, and add transport to fitted.yaml";
    faults.push({ path: ["fit", "priors", names[0], "range"], message });
  }
  if (dependsOn(document.data, names, [macro.initial, micro?.initial, changesOf(/\.initial$/)]))
    faults.push({ path: ["fit", "priors", names[0], "range"], message: "initial values cannot depend on a field" });
  const named = Object.keys({ ...macro.boundary, ...micro?.boundary });
  for (const [section, entries] of Object.entries({ observations, predictions }))
    for (const [name, { term, boundary }] of Object.entries<{ term?: string; boundary?: string }>(entries ?? {})) {
      if (term === "storage")
        faults.push({
          path: [section, name, "term"],
          message: "a fit of a field cannot follow storage; take the other lines",
        });
      if (boundary !== undefined && !named.includes(boundary)) {
        const message = "in a fit of a field, it needs a condition of this name; or take the inflow of a term";
        faults.push({ path: [section, name, "boundary"], message });
      }
    }
  if (faults.length > 0) throw document.error(faults);
}

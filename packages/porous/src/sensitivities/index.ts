// The slopes of a flow's results by many unknowns of its data, from its own linearized equations.
// See docs/methods/estimates.md.

import { ProblemError } from "@dualpore/fem";
import type { FlowMethod, FlowSolverOptions } from "../problem/problem.ts";
import { LinearizedEquations } from "./equations.ts";
import type { FlowReading } from "./readings.ts";
import { beyondSensitivities } from "./scope.ts";
import { type Chain, chainOf, type FixedStep, type TimedProblem } from "./stages.ts";
import { along, backwards, type Direction, forwards, type Link } from "./sweeps.ts";

export type { Direction, FixedStep, FlowReading, TimedProblem };

/** A sum of one reading at the ends of some steps, each with a weight. Step 0 is t = 0, or a steady flow. */
export interface FlowOutput {
  readonly reading: FlowReading;
  readonly weights: readonly (readonly [step: number, weight: number])[];
}

/** What `flowSensitivities` is asked. */
export interface SensitivityOptions extends FlowSolverOptions {
  /** Copies of the problem on the same mesh, each with a coefficient that differs slightly in every cell. */
  readonly moved: readonly TimedProblem[];
  readonly directions: readonly Direction[];
  readonly outputs: readonly FlowOutput[];
  /** Default: the flow is steady. */
  readonly steps?: readonly FixedStep[];
  /** Whether a plain function or array in the matrix changes in time, as for a `TransientFlow`. */
  readonly matrixVaries?: boolean;
  /** Default: `adjoint` if there are fewer outputs than directions. */
  readonly mode?: "adjoint" | "forward";
}

/** The sweeps that go together may hold so many numbers in each of their few sets of vectors. */
const MOST_HELD = 1e7;

function linksOf({ steady, stepped }: Chain, isTransposed: boolean): Link[] {
  const links: Link[] = [];
  if (steady)
    links.push({
      equations: new LinearizedEquations(steady.models, isTransposed),
      x: steady.x,
      earlier: [],
      reads: [],
    });
  if (!stepped) return links;
  const [equations, first] = [new LinearizedEquations(stepped.models, isTransposed), links.length];
  for (const [index, stage] of stepped.stages.entries()) {
    const earlier = Array.from(stage.earlier, ([other, weight]) => [first + other, weight / stage.length] as const);
    links.push({ equations, x: stage.x, stage, start: index === 0 ? stepped.start : undefined, earlier, reads: [] });
  }
  return links;
}

/** Whether a reading at t = 0 is that of the steady start. A well that is off then has no unknowns there. */
function isOfSteady({ steady, stepped }: Chain, reading: FlowReading): boolean {
  if (!steady || !stepped) return Boolean(steady);
  const { macro, micro } = stepped.models[0].model.problem;
  const isWhole = macro.initial === undefined && micro.initial === undefined;
  return isWhole && !("well" in reading && !steady.models[0].model.problem.wells?.[reading.well]);
}

/**
 * Each output's slopes along some directions. It solves the flow once, and then its linearized equations once for each output, or
 * for each direction if those are fewer. The direct solver does that, in one process.
 * @throws {ProblemError} if the problem has a key that is `beyondSensitivities`.
 */
export function flowSensitivities(
  given: TimedProblem,
  method: FlowMethod,
  options: SensitivityOptions,
): Float64Array[] {
  const { moved, directions, outputs, steps, mode, ...solving } = options;
  const strange = beyondSensitivities(given.problem);
  if (strange) throw new ProblemError(strange, "sensitivities cannot follow it; take differences of whole runs");
  const isAdjoint = mode ? mode === "adjoint" : outputs.length <= directions.length;
  const chain = chainOf([given, ...moved], method, steps, solving);
  const links = linksOf(chain, isAdjoint);
  const ends = links.flatMap(({ stage }, index) => (stage && (links.length - index) % 2 === 1 ? index : []));
  for (const [output, { reading, weights }] of outputs.entries())
    for (const [step, weight] of weights) {
      const link = links[step === 0 && isOfSteady(chain, reading) ? 0 : ends[step]];
      if (!link) throw new RangeError(`An output reads step ${step}, which the flow does not have`);
      link.reads.push({ output, reading, weight });
    }
  const slopes = outputs.map(() => new Float64Array(directions.length));
  const { cellCount } = given.problem.mesh;
  const together = Math.ceil(MOST_HELD / Math.max(links[links.length - 1].equations.size, cellCount * moved.length));
  try {
    for (let from = 0; from < (isAdjoint ? outputs : directions).length; from += together) {
      if (isAdjoint) {
        const some = [...outputs.keys()].slice(from, from + together);
        for (const [output, gains] of backwards(links, some, () => moved.map(() => new Float64Array(cellCount))))
          slopes[output].set(directions.map((direction) => along(direction, gains[direction.moved])));
      } else
        forwards(links, directions.slice(from, from + together), (output, direction, slope) => {
          slopes[output][from + direction] += slope;
        });
    }
  } finally {
    for (const equations of new Set(links.map((link) => link.equations))) equations.dispose();
  }
  return slopes;
}

import * as z from "zod/mini";
import { AXES } from "../expression/graph.ts";
import { LIMITS } from "../limits.ts";
import { grouped } from "../words.ts";
import {
  about,
  coefficient,
  constant,
  expression,
  NOT_NEGATIVE,
  named,
  oneOf,
  optional,
  POSITIVE,
  SPACE_AND_TIME,
  wholeNumbers,
} from "./values.ts";

interface Span {
  readonly step: number;
  readonly end: number;
}

/** The last step may be short, but not a mere rounding error. */
export function stepCount({ step, end }: Span): number {
  return Math.max(1, Math.ceil(end / step - 1e-6));
}

export function timeOfStep(span: Span, index: number): number {
  return index === stepCount(span) ? span.end : Number((index * span.step).toPrecision(15));
}

const condition = z
  .strictObject({
    concentration: optional("c on this boundary.", expression(SPACE_AND_TIME)),
    flux: optional("The total outward flux of solute, per area and time.", expression(SPACE_AND_TIME)),
  })
  .check(oneOf("concentration", "flux"));

const time = z
  .strictObject({
    step: about("The time between flow solves and between rows of the breakthrough curves.", constant(POSITIVE)),
    end: about("The run goes from t = 0 to this time.", constant(POSITIVE)),
    outputEvery: optional(
      "Steps between written fields. Default: as few as give at most 50 outputs.",
      constant(wholeNumbers(1, LIMITS.timeSteps)),
    ),
  })
  .check(
    z.refine(
      (span) => !(stepCount(span) > LIMITS.timeSteps),
      `a run may have at most ${grouped(LIMITS.timeSteps)} steps; take longer ones`,
    ),
  );

export const transport = z.strictObject({
  diffusivity: about("D, which may be zero.", coefficient(AXES, NOT_NEGATIVE)),
  porosity: optional("Of both networks together. Default: 1.", coefficient(AXES, POSITIVE)),
  initial: optional("c at t = 0. It may use random(). Default: 0.", coefficient([...AXES, "random"])),
  source: optional("Solute added, per volume and time. Default: 0.", coefficient(SPACE_AND_TIME)),
  boundary: optional(
    "Conditions by name. Elsewhere solute leaves with the flow, and inflow is clean.",
    named(condition),
  ),
  time: about("The steps.", time),
  scheme: optional("Default: conservative. supg is the paper's.", z.enum(["conservative", "supg"])),
  seed: optional("Of random(). Default: 0.", constant(wholeNumbers(0, 2 ** 32 - 1))),
});

import * as z from "zod/mini";
import type { Feature, Run } from "../core/feature.ts";
import { AXES } from "../expression/graph.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
import type { Timeline } from "../model/model.ts";
import { joined } from "../model/times.ts";
import { observedIn } from "./observations/index.ts";

const positive = v.coefficient(AXES, v.POSITIVE);

/** The keys that the blocks of the water and of a solute share. */
export const geometryKeys = {
  shape: v.about("The shape between one, two or three sets of fissures.", z.enum(["slab", "cylinder", "sphere"])),
  size: v.about("A block's full width, which is the spacing of the fissures.", positive),
};

const networkKeys = {
  blocks: v.optional(
    "For a micro that does not conduct: lets the head vary within its blocks. An exchange is then their coating.",
    z.strictObject({
      ...geometryKeys,
      conductivity: v.optional("In a case in heads, the conductivity within a block.", positive),
      permeability: v.optional("In a case in pressures, in place of conductivity.", positive),
    }),
  ),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = {
  macro: NetworkSpec;
  micro?: NetworkSpec & { specificYield?: unknown };
  time?: unknown;
  exchange?: unknown;
  transfer?: unknown;
};

/** Where a case names no times, its history has every step, and the curves are drawn from this share of the way to the first stop. */
const UNNAMED = 1e-5;

/** The shortest time after which a run is read, or after which its data do something new. */
export function earliestReading(run: Run<object>, { times, jumps, report, steps }: Timeline): number {
  const observed = observedIn(run).flatMap((each) => each.times ?? []);
  const least = (stops: readonly number[]): number =>
    stops.reduce((gap, time, i) => (i > 0 ? Math.min(gap, time - stops[i - 1]) : gap), Infinity);
  const isNamed = report || observed.length > 0 || steps !== undefined;
  const first = isNamed ? Infinity : UNNAMED * times[1];
  return Math.min(
    first,
    least(times),
    least(
      joined(
        [0, ...jumps],
        observed.sort((a, b) => a - b),
      ),
    ),
  );
}

/** Heads that vary within the blocks of the matrix. */
export const blocks = {
  networkKeys,
  bind({ spec, problem, medium, checker }) {
    const [words, given] = [wordsOf(spec), spec.micro?.blocks];
    if (spec.macro.blocks)
      checker.fail(["macro", "blocks"], "the blocks lie between the fissures, and belong to micro", true);
    if (!given) return undefined;
    if (spec.time && !problem.micro.storage && !spec.micro?.specificYield)
      checker.warn([`micro has no ${words.storage}, so its blocks store no water and delay nothing`]);
    const [size, permeability] = (["size", words.permeability] as const).map((key) =>
      medium.scalar(given[key] as v.ScalarSpec, ["micro", "blocks", key]),
    );
    const micro = { ...problem.micro, blocks: { shape: given.shape, size, permeability } };
    return { problem: { ...problem, micro, transfer: spec[words.transfer] ? problem.transfer : Infinity } };
  },
} satisfies Feature<Spec>;

import type { Mesh } from "@dualpore/mesh";
import * as z from "zod/mini";
import * as v from "../../input/values.ts";
import type { Checker } from "../../model/checker.ts";
import { tableKeys } from "../../model/records.ts";
import { spanOf } from "../time.ts";
import { checkQuantity, PLACES, type QuantitySpec, quantityKeys } from "./quantity.ts";
import { RowReader } from "./rows.ts";

function pair<Each extends z.ZodMiniType>(each: Each, words: string): z.ZodMiniArray<Each> {
  return z.array(each).check(z.length(2, `must be ${words}`));
}

const fileKeys = {
  ...tableKeys,
  start: v.optional("In place of time.start: the date and clock time in the file that is t = 0.", z.string()),
};

const schema = z
  .strictObject({
    each: v.each,
    ...quantityKeys,
    file: v.optional("A text table of times and values.", v.filePath),
    values: v.optional("In place of file: the rows, as [[t, value], …].", z.array(pair(v.constant(), "[time, value]"))),
    value: v.optional("In a steady case: the one value.", v.constant()),
    ...fileKeys,
    timeScale: v.optional(
      "Multiplies the times, which for clock times are seconds. Default: what turns their unit into units.time, or 1.",
      v.constant(v.POSITIVE),
    ),
    valueScale: v.optional("Multiplies the values. Default: 1.", v.constant()),
    valueOffset: v.optional("Is then added to the values. Default: 0.", v.constant()),
    window: v.optional("[from, to] in the case's time. Only those rows count.", pair(v.constant(), "[from, to]")),
    sigma: v.optional(
      "The uncertainty of a scaled value, by which a fit divides its residual. Default: 1.",
      v.constant(v.POSITIVE),
    ),
  })
  .check(v.oneOf(...PLACES), v.oneOf("file", "values", "value"));

export const keys = { observations: v.optional("Measurements by name, to compare with the model.", v.named(schema)) };

export type Observation = z.output<typeof schema>;

export type Spec = v.SpecOf<typeof keys> & QuantitySpec;

/** An observation with its rows, in the case's units and in the order of time. A steady one has no times. */
export interface Observed {
  readonly name: string;
  readonly given: Observation;
  readonly times?: readonly number[];
  readonly measured: readonly number[];
}

type Fail = (key: keyof Observation, message: string) => undefined;

/** Holds the observations against the case, and reads their tables. */
export async function readObservations(spec: Partial<Spec>, mesh: Mesh, checker: Checker): Promise<Observed[]> {
  const span = spanOf(spec);
  const observed: Observed[] = [];
  const reader = new RowReader(checker, span?.end ?? 0);
  for (const [name, given] of Object.entries(spec.observations ?? {})) {
    const fail: Fail = (key, message) => checker.fail(["observations", name, key], message);
    const { at, value, valueScale = 1, valueOffset = 0 } = given;
    if (at) checker.inMesh(at, mesh, ["observations", name, "at"]);
    for (const key of given.file ? [] : (Object.keys(fileKeys) as (keyof Observation)[]))
      if (given[key] !== undefined) fail(key, "describes a file, and there is none");
    // A section with a mistake of its own is missing from `spec`, and would seem to be absent.
    if (!checker.isSound) continue;
    checkQuantity(spec, given, ["observations", name], checker);
    const scaled = (measured: number): number => measured * valueScale + valueOffset;
    if (value !== undefined) {
      if (span) fail("value", "a case in time needs rows of time and value, as file or values");
      else observed.push({ name, given, measured: [scaled(value)] });
    } else if (span) {
      const rows = await reader.rowsOf(name, given);
      if (rows)
        observed.push({
          name,
          given,
          times: rows.map((row) => row.time),
          measured: rows.map((row) => scaled(row.value)),
        });
    } else
      fail(given.file ? "file" : "values", "a steady case has no times; give one value, or give the case time.end");
  }
  reader.finish();
  return observed;
}

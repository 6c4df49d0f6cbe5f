import { fieldAt, type MeshPoint } from "@dualpore/mesh";
import type { Table } from "@dualpore/plot";
import { flowAt } from "@dualpore/porous";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { Moment } from "../core/history.ts";
import { withErrors } from "../core/plus-minus.ts";
import { isLevel } from "../core/rest.ts";
import type { Summary } from "../core/types.ts";
import { tableInUnits } from "../core/units.ts";
import { AXES } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import { fieldNames } from "../model/form.ts";
import { pointText } from "../words.ts";
import { levelNames, readWaterTable } from "./water-table/readings.ts";

type Probe = number[] & Pick<MeshPoint, "within">;

/** The point of a probe, an observation or a path, which may lie within a fracture. */
export function pointWithin(at: readonly number[], fracture: string | undefined): Probe {
  return Object.assign([...at], fracture === undefined ? {} : { within: fracture });
}

const inFracture = z.pipe(
  z.strictObject({ at: v.about("A point of the fracture.", v.point), fracture: v.about("Its name.", z.string()) }),
  z.transform(({ at, fracture }): Probe => pointWithin(at, fracture)),
);

const keys = {
  probes: v.optional(
    "Points at which to report the fields, each as its coordinates or as { at, fracture }.",
    z.array(z.union([v.point, inFracture], "a point, or { at, fracture }")),
  ),
};

export type ProbesSpec = v.SpecOf<typeof keys>;

function table({ probes, accuracy }: Summary): Table {
  const { at = [], ...fields } = probes[0] ?? {};
  const columns = Object.entries(fields).flatMap(([name, value]) =>
    Array.isArray(value) ? at.map((_, axis) => `${name} ${AXES[axis]}`) : name,
  );
  const rows = probes.map(({ at, ...values }) => [pointText(at), ...Object.values(values).flat()]);
  return withErrors({ columns: ["Probe at", ...columns], rows }, accuracy?.probes);
}

/** The components of a field at the point that the case has at `path`. */
export function readField(run: Run<object>, name: string, at: readonly number[], path: CasePath): number[] {
  const { model, fields, solution } = run;
  const [ofFlow] = fieldNames(model).find(([, shown]) => shown === name) ?? [];
  const value =
    readWaterTable(run, name, at) ??
    (solution && (solution.wells || "within" in at) && ofFlow
      ? flowAt(solution, ofFlow, at)
      : fieldAt(fields[name], at));
  if (value) return value;
  throw model.document.error([{ path, message: `${pointText(at)} is outside the refined mesh` }]);
}

function valuesAt(run: Run<ProbesSpec>, fields = Object.keys(run.fields)): Record<string, number | number[]>[] {
  const names = [...fields, ...levelNames(run)];
  return (run.model.spec.probes ?? []).map((at, index) => {
    const values = names.map((name) => {
      const value = readField(run, name, at, ["probes", index]);
      // A velocity is a list, even in 1D.
      return [name, name.startsWith("u") ? value : value[0]];
    });
    return { at: [...at], ...Object.fromEntries(values) };
  });
}

/** Every field's value at some points. */
export const probes = {
  keys,
  check(spec, mesh, checker) {
    for (const [index, at] of (spec.probes ?? []).entries()) checker.inMesh(at, mesh, ["probes", index]);
  },
  measure: (run) => ({ probes: valuesAt(run) as unknown as Summary["probes"] }),
  record(run) {
    const scalars = Object.keys(run.fields).filter((name) => !name.startsWith("u"));
    return { probes: valuesAt(run, scalars).map(({ at: _, ...values }) => values as Moment) };
  },
  table,
  report(result) {
    const { summary } = result;
    const still = (probe: object): object =>
      Object.fromEntries(Object.entries(probe).filter(([name]) => !name.startsWith("u")));
    const probes =
      summary.probes.length > 0 && isLevel(result) ? (summary.probes.map(still) as Summary["probes"]) : summary.probes;
    return [{ place: 70, heading: "Probes", blocks: tableBlock(tableInUnits(result, table({ ...summary, probes }))) }];
  },
} satisfies Feature<ProbesSpec>;

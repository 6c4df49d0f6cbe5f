import { boundingBox } from "@dualpore/mesh";
import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import type { Presentation } from "../core/units.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
import type { Model } from "../model/model.ts";

const unit = z.string().check(z.minLength(1, "must name a unit"), z.maxLength(20, "must be a short name, such as m"));
const units = z.strictObject({
  length: v.optional("The unit of lengths and heads, such as m.", unit),
  time: v.optional("The unit of time. Dates need s, min, h, d, wk or yr.", unit),
  pressure: v.optional("The unit of pressure, such as Pa.", unit),
});

const places = v.optional("Where to slice across this axis.", v.oneOrMore(v.constant(), 4));
const report = z.strictObject({
  exaggeration: v.optional(
    "The vertical stretch of sections. Default: 1, or a round number for a thin one.",
    v.constant({ words: "from 0.001 to 10000", holds: (value) => value >= 1e-3 && value <= 1e4 }),
  ),
  slices: v.optional(
    "Up to four slices of a 3D mesh on each axis. Default: a plan and a section through the first well.",
    z.strictObject({ x: places, y: places, z: places }),
  ),
});

const keys = {
  units: v.optional("The case's units, for labels. Only dates and tables' times are converted.", units),
  report: v.optional("How the report shows the mesh.", report),
  contours: v.optional(
    "Writes the contours of the head: their interval, a list of levels, or auto.",
    z.union(
      [
        v.constant(v.POSITIVE),
        z.array(v.constant()).check(z.maxLength(500, "may have at most 500 levels")),
        z.pipe(
          z.literal("auto"),
          z.transform(() => true as const),
        ),
      ],
      "an interval, a list of levels or auto",
    ),
  ),
  geotiff: v.optional(
    "Writes the heads and concentrations as GeoTIFFs: the side of their cells, or auto.",
    z.union([v.constant(v.POSITIVE), z.literal("auto")], "the side of a cell, or auto"),
  ),
  crs: v.optional(
    "The coordinate system into which layers and grids are moved, and that results name, such as EPSG:27700. Default: that of the first file to name one.",
    z.string().check(z.regex(/^\w+:[\w:.]+$/, "must be an authority and a code, such as EPSG:27700")),
  ),
};

export type PresentationSpec = v.SpecOf<typeof keys>;

export function presentationOf({ spec, checker }: Model<PresentationSpec>): Presentation {
  const { units, report: { exaggeration, slices } = {}, contours, geotiff, crs = checker.frame.crs } = spec;
  return {
    inHeads: wordsOf(spec as object).pressure === "head",
    units,
    exaggeration,
    slices: slices && (["z", "y", "x"] as const).flatMap((axis) => (slices[axis] ?? []).map((at) => ({ axis, at }))),
    contours,
    crs,
    geotiff,
  };
}

/** How a case wants its results shown. It changes no number. */
export const presentation = {
  keys,
  check({ report, contours }, mesh, checker) {
    if (contours && mesh.dim === 1) checker.fail(["contours"], "a 1D mesh has no contours");
    if (contours && Number(mesh.part?.ranks.size) > 1)
      checker.fail(["contours"], "needs the whole mesh in one process");
    if (!report?.slices) return;
    if (mesh.dim < 3) return checker.fail(["report", "slices"], `needs a 3D mesh, but this one is ${mesh.dim}D`);
    const { min, max } = boundingBox(mesh);
    for (const [axis, name] of (["x", "y", "z"] as const).entries())
      for (const at of report.slices[name] ?? [])
        if (at < min[axis] || at > max[axis])
          checker.fail(["report", "slices", name], `${at} misses the mesh, which spans ${min[axis]} to ${max[axis]}`);
  },
  start: (run) => ({ result: () => ({ presentation: presentationOf(run.model) }) }),
} satisfies Feature<PresentationSpec>;

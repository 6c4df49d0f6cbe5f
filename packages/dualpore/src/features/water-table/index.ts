import { type Network, type NetworkName, saturatedField, wettedField } from "@dualpore/porous";
import * as z from "zod/mini";
import type { Feature } from "../../core/feature.ts";
import { AXES } from "../../expression/graph.ts";
import * as v from "../../input/values.ts";
import { wordsOf } from "../../model/form.ts";
import type { Model } from "../../model/model.ts";
import { spanOf, type TimeSpec } from "../time.ts";
import { report } from "./report.ts";
import { warnIfAllDry, warnOfCutWells, warnOfThickLayers } from "./warnings.ts";

const keys = {
  bottom: v.optional(
    "In a map or on a line, in place of thickness: the height of the aquifer's base, above which it has a water table.",
    v.coefficient(AXES),
  ),
  top: v.optional("With bottom: the height at which the aquifer becomes confined. Default: none.", v.coefficient(AXES)),
  waterTable: v.optional(
    "In a section or a solid: whether the last axis is up, and the rock is dry above the head. Default: false.",
    z.boolean(),
  ),
};

const evaporation = z.strictObject({
  rate: v.about("The full rate, per area of the map and time.", v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE)),
  surface: v.about("The head above which it takes the full rate.", v.coefficient(v.SPACE_AND_TIME)),
  depth: v.about(
    "The depth below surface at which it has fallen linearly to zero.",
    v.coefficient(v.SPACE_AND_TIME, v.POSITIVE),
  ),
});

const networkKeys = {
  specificYield: v.optional(
    "The water that a falling water table releases, per volume of rock. Default: 0.",
    v.coefficient(AXES, { words: "from 0 to 1", holds: (value) => value >= 0 && value <= 1 }),
  ),
  evaporation: v.optional("Water that is lost where the head nears the surface.", evaporation),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = v.SpecOf<typeof keys> &
  TimeSpec & {
    adapt?: unknown;
    fit?: unknown;
    mesh: { refine?: readonly { where?: unknown }[] };
    macro: NetworkSpec;
    micro?: NetworkSpec;
  };

function bindNetwork({ spec, problem, medium, loads }: Model<Spec>, name: NetworkName): Network {
  const { specificYield, evaporation: given } = spec[name] ?? {};
  const [rate, surface, depth] = (["rate", "surface", "depth"] as const).map((key) =>
    given ? loads.scalar(given[key], [name, "evaporation", key]) : 0,
  );
  return {
    ...problem[name],
    specificYield: specificYield && medium.scalar(specificYield, [name, "specificYield"]),
    evaporation: given && { rate, surface, depth },
  };
}

function bind(model: Model<Spec>): Partial<Model> {
  const { spec, problem, method, medium, checker } = model;
  const [macro, micro] = [bindNetwork(model, "macro"), bindNetwork(model, "micro")];
  const [bottom, top] = (["bottom", "top"] as const).map((key) => spec[key] && medium.scalar(spec[key], [key]));
  const waterTable = bottom === undefined ? spec.waterTable || undefined : { bottom, top };
  if (top !== undefined && bottom === undefined) checker.fail(["top"], "needs a bottom too", true);
  if (bottom !== undefined && spec.waterTable !== undefined)
    checker.fail(["waterTable"], "is for a section or a solid, and bottom for a map; give one of them", true);
  if (!waterTable) return { problem: { ...problem, macro, micro } };
  if (wordsOf(spec).pressure !== "head")
    checker.fail(
      [spec.bottom ? "bottom" : "waterTable"],
      "a water table needs a case in heads; give conductivity",
      true,
    );
  if (waterTable === true && spec.adapt)
    checker.fail(
      ["adapt"],
      "in a section or a solid, cells that are cut near a water table make the flow less accurate; grade the mesh instead, by mesh.sizes or mesh.growth",
      true,
    );
  if (waterTable === true && spec.mesh.refine?.some(({ where }) => where))
    checker.warn([
      "mesh.refine cuts only some cells, which near a water table may put the flow off by several percent; grade the mesh instead, by mesh.sizes or mesh.growth",
    ]);
  if (spanOf(spec) && !spec.transport && !spec.macro.specificYield && !spec.micro?.specificYield)
    checker.warn(["no network has a specificYield, so the water table moves without releasing any water"]);
  return { problem: { ...problem, macro, micro, waterTable }, method: { family: "primal", ...method } };
}

/** A water table, and evaporation from it. */
export const waterTable = {
  keys,
  networkKeys,
  bind,
  report,
  measure(run) {
    warnOfCutWells(run);
    warnIfAllDry(run);
    if (run.model.spec.fit && run.model.timeline) warnOfThickLayers(run);
    return undefined;
  },
  start: (run) => ({
    update() {
      const { model, fields } = run;
      if (model.timeline) warnOfCutWells(run);
      for (const k of typeof model.problem.waterTable === "object" ? [1, 2] : []) {
        const heads = fields[`h${k}`];
        if (!heads) continue;
        fields[`h${k}`] = wettedField(model.problem, heads);
        fields[`saturated${k}`] = saturatedField(model.problem, heads);
      }
    },
  }),
} satisfies Feature<Spec>;

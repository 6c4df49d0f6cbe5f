import type { SoluteCondition, TimedCoefficient } from "@dualpore/porous";
import * as z from "zod/mini";
import { AXES } from "../../expression/graph.ts";
import type { CasePath } from "../../input/issues.ts";
import * as v from "../../input/values.ts";
import { bindConditions, CoefficientBinder } from "../../model/coefficients.ts";
import type { Model } from "../../model/model.ts";
import { samplerOf, type Value } from "../../model/piecewise.ts";
import type { ProbesSpec } from "../probes.ts";
import { timeSchema } from "../time.ts";

const condition = z
  .strictObject({
    concentration: v.optional("c on this boundary.", v.expression(v.SPACE_AND_TIME)),
    flux: v.optional("The total outward flux of solute, per area and time.", v.expression(v.SPACE_AND_TIME)),
  })
  .check(v.oneOf("concentration", "flux"));

const schema = z.strictObject({
  diffusivity: v.about("D, which may be zero.", v.coefficient(AXES, v.NOT_NEGATIVE)),
  porosity: v.optional("Of both networks together. Default: 1.", v.coefficient(AXES, v.POSITIVE)),
  initial: v.optional("c at t = 0. It may use random(). Default: 0.", v.coefficient([...AXES, "random"])),
  source: v.optional("Solute added, per volume and time. Default: 0.", v.coefficient(v.SPACE_AND_TIME)),
  boundary: v.optional(
    "Conditions by name. Elsewhere solute leaves with the flow, and inflow is clean.",
    v.named(condition),
  ),
  time: v.optional("The same as time at the top of the case.", timeSchema),
  scheme: v.optional("Default: conservative. supg is the paper's.", z.enum(["conservative", "supg"])),
  seed: v.optional("Of random(). Default: 0.", v.constant(v.wholeNumbers(0, 2 ** 32 - 1))),
});

export const keys = { transport: v.optional("A solute that moves with the flow, in time.", schema) };

export type Spec = v.SpecOf<typeof keys> & ProbesSpec;

export function bind(model: Model<Spec>): Pick<Model, "transport"> | undefined {
  const { mesh, grids, checker, bindings } = model;
  const spec = model.spec.transport;
  if (!spec) return undefined;
  const { thickness, axisymmetric, wells, macro, micro } = model.problem;
  if (thickness || axisymmetric || wells || macro.storage || micro.storage)
    checker.fail(
      ["transport"],
      "a solute cannot yet go with storage, wells, a thickness or an axisymmetric mesh",
      true,
    );
  // The solute's data are read within a step, at times of their own.
  const clock = { live: true, time: 0, seed: spec.seed };
  const timed = (value: v.ScalarSpec, path: CasePath): TimedCoefficient => {
    const binder = new CoefficientBinder(mesh, grids, checker, clock);
    const bound = binder.scalar(value, path);
    const at = (time: number): Value => {
      clock.time = time;
      return bound;
    };
    return binder.varies ? { at } : bound;
  };
  const fixed = (value: v.ScalarSpec, key: string): Value => timed(value, ["transport", key]) as Value;
  const boundary = bindConditions<SoluteCondition>("transport", spec.boundary, timed);
  const initial = spec.initial ? fixed(spec.initial, "initial") : 0;
  bindings.concentration = samplerOf(initial);
  const diffusivity = fixed(spec.diffusivity, "diffusivity");
  const porosity = spec.porosity && fixed(spec.porosity, "porosity");
  const source = spec.source && timed(spec.source, ["transport", "source"]);
  return { transport: { mesh, diffusivity, porosity, initial, source, boundary, scheme: spec.scheme } };
}

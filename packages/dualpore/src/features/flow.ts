import type { Network, NetworkName } from "@dualpore/porous";
import * as z from "zod/mini";
import type { Feature } from "../core/feature.ts";
import { AXES } from "../expression/graph.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
import type { Model } from "../model/model.ts";
import { bindLoad } from "../model/separated.ts";
import { start } from "./flow-steps.ts";
import type { SolverSpec } from "./solver.ts";
import { STARTS, startsOf } from "./steady-start.ts";
import { spanOf, type TimeSpec } from "./time.ts";

const scalar = v.coefficient(v.SPACE_AND_TIME);
const tensor = v.tensorCoefficient(v.SPACE_AND_TIME);
const notNegative = v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE);
const viscosity = v.coefficient([...v.SPACE_AND_TIME, "c"], v.POSITIVE);
const storage = v.coefficient(AXES, v.NOT_NEGATIVE);

const networkKeys = {
  conductivity: v.optional(
    "Required in a case in heads: a number, a symmetric matrix, or its diagonal. For micro it may be 0.",
    tensor,
  ),
  permeability: v.optional("In a case in pressures, in place of conductivity.", tensor),
  specificStorage: v.optional("With conductivity: water stored, per volume and head. Default: 0.", storage),
  storage: v.optional("With permeability: fluid stored, per volume and pressure. Default: 0.", storage),
  initial: v.optional(
    "The head or pressure at t = 0, or a steady state. In steady, the default, every well is off. In pumped they run as at t = 0. In average all data take their means over the run.",
    z.union(
      [v.coefficient(AXES), z.enum(STARTS)],
      "a number, an expression, { regions: … }, steady, pumped or average",
    ),
  ),
  source: v.optional("Fluid added, per volume and time. Default: 0.", scalar),
  recharge: v.optional("Water added, per area of the map and time. Default: 0.", scalar),
  walls: v.optional("Groups of facets inside the mesh that this network cannot cross.", z.array(z.string())),
};

const datum = z
  .strictObject({
    at: v.about("A point of the mesh.", v.point),
    pressure: v.optional("p1 at that point.", v.constant()),
    head: v.optional("h1 at that point.", v.constant()),
  })
  .check(v.oneOf("pressure", "head"));

const keys = {
  viscosity: v.optional(
    "In a case in pressures, the fluid's dynamic viscosity. With transport it may use c.",
    viscosity,
  ),
  transfer: v.optional("With two networks, in pressures: the dimensionless transfer coefficient β.", notNegative),
  exchange: v.optional("With two networks, in heads: the exchange coefficient α, per length and time.", notNegative),
  bodyForce: v.optional(
    "In a case in pressures, the force per volume: density times gravity, such as [0, -9810]. Default: none.",
    z.array(scalar),
  ),
  thickness: v.optional(
    "The extent that a 1D or 2D mesh leaves out. Rates are totals over it. Default: 1.",
    v.coefficient(AXES, v.POSITIVE),
  ),
  datum: v.optional("Fixes p1 or h1 where nothing else does. Default: it has mean zero.", datum),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = v.SpecOf<typeof keys> & SolverSpec & TimeSpec & { macro: NetworkSpec; micro?: NetworkSpec };

function bind(model: Model<Spec>): Pick<Model, "problem"> {
  const { spec, mesh, medium, loads, checker } = model;
  const words = wordsOf(spec);
  const bindNetwork = (name: NetworkName): Network => {
    const {
      [words.permeability]: permeability,
      [words.storage]: stored,
      initial,
      source,
      recharge,
      walls,
    } = spec[name] ?? {};
    if (initial && initial !== "steady" && !spanOf(spec))
      checker.warn([`${name}.initial has no effect in a steady case; time.end makes it transient`]);
    return {
      permeability: permeability ? medium.tensor(permeability, [name, words.permeability]) : 0,
      storage: stored && medium.scalar(stored, [name, words.storage]),
      initial: typeof initial === "object" ? medium.scalar(initial, [name, "initial"]) : undefined,
      source: source && bindLoad(model, source, [name, "source"]),
      recharge: recharge && bindLoad(model, recharge, [name, "recharge"]),
      walls,
    };
  };
  const [first, second] = startsOf(spec);
  if (second && second !== first)
    checker.fail(["micro", "initial"], `both networks start from one steady state, but macro has ${first}`);
  const { viscosity, [words.transfer]: transfer, bodyForce, thickness, datum } = spec;
  const problem = {
    mesh,
    viscosity: viscosity ? medium.scalar(viscosity, ["viscosity"]) : 1,
    transfer: transfer ? medium.scalar(transfer, [words.transfer]) : 0,
    bodyForce: bodyForce && loads.vector(bodyForce, ["bodyForce"]),
    thickness: thickness && medium.scalar(thickness, ["thickness"]),
    axisymmetric: spec.mesh.axisymmetric,
    macro: bindNetwork("macro"),
    micro: bindNetwork("micro"),
    datum: datum && { at: datum.at, pressure: datum[words.pressure] ?? 0 },
  };
  return { problem };
}

/** Darcy flow in one network, or in two that exchange fluid. */
export const flow = {
  keys,
  check: ({ datum }, mesh, checker) => datum && checker.inMesh(datum.at, mesh, ["datum", "at"]),
  networkKeys,
  bind,
  start,
} satisfies Feature<Spec>;

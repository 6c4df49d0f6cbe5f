import { ProblemError, type Sampler } from "@dualpore/fem";
import type { FlowProblem, NetworkName, SoluteCondition, SoluteNetwork, TimedCoefficient } from "@dualpore/porous";
import * as z from "zod/mini";
import { bindExpression } from "../../expression/evaluate.ts";
import { AXES, Expression } from "../../expression/graph.ts";
import type { CasePath } from "../../input/issues.ts";
import * as v from "../../input/values.ts";
import { CoefficientBinder, flushed } from "../../model/coefficients.ts";
import type { Model } from "../../model/model.ts";
import { samplerOf, type Value } from "../../model/piecewise.ts";
import { type Place, reachOf } from "../../model/reach.ts";
import { geometryKeys } from "../blocks.ts";
import type { ProbesSpec } from "../probes.ts";
import { type TimeSpec, timeSchema } from "../time.ts";

const NETWORKS = ["macro", "micro"] as const;

const value = v.coefficient(v.SPACE_AND_TIME);
const positive = v.coefficient(AXES, v.POSITIVE);
const notNegative = v.coefficient(AXES, v.NOT_NEGATIVE);

const condition = z
  .strictObject({
    concentration: v.optional("c on this boundary.", value),
    inflow: v.optional("The c of the water that enters there.", value),
    flux: v.optional("The total outward flux of solute, per area and time.", value),
  })
  .check(v.oneOf("concentration", "inflow", "flux"));

const shared = {
  initial: v.optional("c at t = 0. It may use random(). Default: 0.", v.coefficient([...AXES, "random"])),
  source: v.optional("Solute added, per volume and time. Default: 0.", v.coefficient(v.SPACE_AND_TIME)),
  boundary: v.optional(
    "Conditions by name. Elsewhere solute leaves with the flow, and inflow is clean.",
    v.named(condition),
  ),
};

const network = z.strictObject({
  porosity: v.about("This network's pores, per volume of rock.", positive),
  dispersivity: v.optional(
    "[along the flow, across it], or in 1D the first alone. Default: 0.",
    z.union([notNegative, z.array(notNegative)], "a number, an expression, or a list of two"),
  ),
  diffusion: v.optional("The diffusion coefficient in the pore water. Default: 0.", notNegative),
  blocks: v.optional(
    "For a micro that does not conduct: lets the solute diffuse within its blocks. An exchange is then their coating.",
    z.strictObject({
      ...geometryKeys,
      diffusion: v.about(
        "The diffusion coefficient in a block's water. Times the porosity, it is the effective one.",
        positive,
      ),
    }),
  ),
  retardation: v.optional("The factor by which sorption delays the solute. Default: 1.", positive),
  decay: v.optional("The rate of first-order decay, dissolved or sorbed. Default: 0.", notNegative),
  ...shared,
});

const schema = z.strictObject({
  macro: v.optional("The solute in the macro network, c1. Without it, both networks have one c.", network),
  micro: v.optional("The solute in the micro network, c2. If the flow has none, its water is still.", network),
  exchange: v.optional("ω, per time: ω (c1 − c2) passes from macro to micro. Default: 0.", notNegative),
  density: v.optional(
    "The density relative to fresh water, as an expression of c. Default: 1.",
    v.expression(["c"], v.POSITIVE),
  ),
  diffusivity: v.optional(
    "With a single c, its diffusivity per area of rock. It is then required, and may be zero.",
    notNegative,
  ),
  porosity: v.optional("With a single c, the porosity of both networks together. Default: 1.", positive),
  ...shared,
  time: v.optional("The same as time at the top of the case.", timeSchema),
  scheme: v.optional("Default: conservative. supg is the paper's.", z.enum(["conservative", "supg"])),
  seed: v.optional("The seed of random(). Default: 0.", v.constant(v.wholeNumbers(0, 2 ** 32 - 1))),
});

export const keys = { transport: v.optional("A solute that moves with the flow, in time.", schema) };

export const networkKeys = { rechargeConcentration: v.optional("The c of its recharge. Default: 0.", value) };

type Inflows = Record<string, Place & { concentration?: v.ScalarSpec; networks?: string; boundary?: string }>;
type FlowNetwork = v.SpecOf<typeof networkKeys> & { leakage?: Inflows };

export type Spec = v.SpecOf<typeof keys> &
  ProbesSpec &
  TimeSpec & {
    observations?: Record<string, { boundary?: string }>;
    predictions?: Record<string, { boundary?: string }>;
    wells?: Inflows;
    macro: FlowNetwork & { conductivity?: unknown };
    micro?: FlowNetwork;
  };

type Inflow = [process: string, concentration: v.ScalarSpec, path: CasePath, place?: Place];

/** The concentrations of the water that processes bring to a network. */
function inflowsOf(spec: Spec, network: NetworkName): Inflow[] {
  const { leakage, rechargeConcentration } = spec[network] ?? {};
  const among = (given: Inflows | undefined, path: CasePath): Inflow[] =>
    Object.entries(given ?? {}).flatMap(
      ([name, { concentration, region, boundary, line = boundary, at }]): Inflow[] => {
        // A well at a point is spread over many cells.
        const place = { region, line, at: given === leakage ? at : undefined };
        return concentration ? [[name, concentration, [...path, name, "concentration"], place]] : [];
      },
    );
  const found = [...among(spec.wells, ["wells"]), ...among(leakage, [network, "leakage"])];
  if (rechargeConcentration) found.push(["recharge", rechargeConcentration, [network, "rechargeConcentration"]]);
  return found;
}

/** The flow with the weight of each network's water: ρ times the body force, or in heads ρ − 1 downwards. */
function withDensity({ spec, mesh, problem, bindings, loads, checker }: Model<Spec>, density: Expression): FlowProblem {
  const inHeads = spec.macro.conductivity !== undefined;
  if (!inHeads && !problem.bodyForce)
    checker.fail(["transport", "density"], "multiplies bodyForce, which this case does not have", true);
  if (spec.wells && mesh.dim > 1)
    checker.warn([
      "The water that stands in a well is taken as fresh, whatever its c, so its head is that of fresh water.",
    ]);
  loads.varies = true;
  const forceOn = (network: NetworkName): Value[] => {
    const concentration: Sampler = {
      sample: (points, out) => (network === "macro" ? bindings.concentration : bindings.micro).sample(points, out),
    };
    const relative = samplerOf(bindExpression(density, { concentration }));
    const weight = (force: Value, less: number): Sampler => ({
      sample(points, out) {
        const factors = new Float64Array(out.length);
        relative.sample(points, factors);
        const wrong = factors.find((factor) => !(factor > 0 && factor < Number.POSITIVE_INFINITY));
        if (wrong !== undefined)
          throw new ProblemError(["transport", "density"], `must be positive and finite, but is ${wrong}`);
        samplerOf(force).sample(points, out);
        for (let i = 0; i < out.length; i++) out[i] *= factors[i] - less;
      },
    });
    if (inHeads) return AXES.slice(0, mesh.dim).map((_, axis) => (axis < mesh.dim - 1 ? 0 : weight(-1, 1)));
    return ((problem.bodyForce ?? []) as Value[]).map((force) => force && weight(force, 0));
  };
  const [macro, micro] = NETWORKS.map((network) => ({ ...problem[network], bodyForce: forceOn(network) }));
  return { ...problem, macro, micro };
}

function checkKeys({ spec, problem, medium, checker }: Model<Spec>): void {
  const { macro, micro, diffusivity } = spec.transport ?? {};
  if (!macro && !micro && !diffusivity)
    checker.fail(["transport", "diffusivity"], "missing; give that, or for a concentration in each network, macro");
  if (macro && !micro && spec.micro)
    checker.fail(
      ["transport", "micro"],
      "missing; the flow has two networks, so the solute needs the porosity of both",
    );
  if (micro?.blocks && problem.micro.permeability !== 0)
    checker.fail(["transport", "micro", "blocks"], "need a micro network that does not conduct", true);
  if (micro && medium.usesSolute && problem.micro.permeability !== 0)
    checker.fail(["viscosity"], "both networks have one viscosity, so it cannot use c where each has its own");
}

export function bind(model: Model<Spec>): Partial<Model> | undefined {
  const { mesh, grids, checker, bindings, loads, problem } = model;
  const spec = model.spec.transport;
  if (!spec) {
    for (const [, , path] of NETWORKS.flatMap((name) => inflowsOf(model.spec, name)))
      checker.warn([`${path.join(".")} has no effect in a case without transport`]);
    return undefined;
  }
  checkKeys(model);
  // The solute's data are read within a step, at times of their own.
  const clock = { live: true, time: 0, seed: spec.seed };
  const timed = (given: v.ScalarSpec, path: CasePath, place: Place = {}): TimedCoefficient => {
    const binder = new CoefficientBinder(mesh, grids, checker, clock);
    const bound = binder.scalar(given, path, reachOf(mesh, place), place.line);
    loads.ofSolute.push(...binder.timed);
    const uniform = given instanceof Expression && given.variables.join() === "t" ? flushed(given) : undefined;
    const at = (time: number): Value => {
      clock.time = time;
      return uniform ? bindExpression(uniform, { time }) : bound;
    };
    return binder.varies ? { at } : bound;
  };
  const bindConditions = (
    given: Record<string, z.output<typeof condition>>,
    path: CasePath,
  ): SoluteNetwork["boundary"] => {
    const bound = Object.entries(given).map(([line, values]) => {
      const entries = Object.entries(values).map(([key, each]) => [key, timed(each, [...path, line, key], { line })]);
      return [line, Object.fromEntries(entries) as SoluteCondition];
    });
    return Object.fromEntries(bound);
  };
  const bindKeys = (
    { boundary, dispersivity, blocks, ...scalars }: Partial<z.output<typeof network>>,
    path: CasePath,
  ): SoluteNetwork => ({
    ...(Object.fromEntries(
      Object.entries(scalars).map(([key, given]) => [key, given && timed(given, [...path, key])]),
    ) as { porosity: Value }),
    boundary: boundary && bindConditions(boundary, [...path, "boundary"]),
    blocks: blocks && {
      shape: blocks.shape,
      size: timed(blocks.size, [...path, "blocks", "size"]) as Value,
      diffusion: timed(blocks.diffusion, [...path, "blocks", "diffusion"]) as Value,
    },
    dispersivity:
      dispersivity && [dispersivity].flat().map((given) => timed(given, [...path, "dispersivity"]) as Value),
  });
  const { macro: _, micro: __, density, time, scheme, seed, ...scalars } = spec;
  const single = bindKeys(scalars, ["transport"]);
  const [macro, micro] = NETWORKS.map((name) => spec[name] && bindKeys(spec[name], ["transport", name]));
  const inflows = Object.fromEntries(
    NETWORKS.map((name) => [
      name,
      Object.fromEntries(inflowsOf(model.spec, name).map(([process, ...inflow]) => [process, timed(...inflow)])),
    ]),
  );
  bindings.concentration = samplerOf(((macro ?? single).initial ?? 0) as Value);
  bindings.micro = micro ? samplerOf((micro.initial ?? 0) as Value) : bindings.concentration;
  const { thickness, axisymmetric, waterTable, fractures } = problem;
  return {
    transport: { mesh, thickness, axisymmetric, waterTable, fractures, ...single, macro, micro, inflows, scheme },
    problem: density ? withDensity(model, density) : problem,
  };
}

import type { SamplePoints, Sampler, SoluteCondition, TimedCoefficient, TransportProblem } from "@dualpore/forms";
import type { Mesh } from "@dualpore/mesh";
import type { CasePath } from "../case/issues.ts";
import type { Spec } from "../case/schema.ts";
import type { ScalarSpec } from "../case/values.ts";
import { Expression, type Variable } from "../expression/graph.ts";
import type { Checker } from "./checker.ts";
import { CoefficientBinder } from "./coefficients.ts";
import type { Grids } from "./files.ts";
import type { Value } from "./piecewise.ts";

/** What `t` and `c` stand for in the flow's coefficients. The time loop changes both. */
export interface FlowBindings {
  readonly live: boolean;
  time: number;
  concentration: Sampler;
}

export function dependsOn(spec: unknown, variable: Variable): boolean {
  if (spec instanceof Expression) return spec.variables.includes(variable);
  if (typeof spec !== "object" || spec === null) return false;
  return Object.values(spec).some((child) => dependsOn(child, variable));
}

function samplerOf(value: Value): Sampler {
  if (typeof value !== "number" && !(value instanceof Float64Array)) return value;
  return {
    sample({ cells, perCell }: SamplePoints, out: Float64Array): void {
      for (let e = 0; e < cells.length; e++) {
        out.fill(typeof value === "number" ? value : value[cells[e]], e * perCell, (e + 1) * perCell);
      }
    },
  };
}

/** A case's transport problem on one mesh, and the bindings of its flow at t = 0. */
export function bindTransport(
  { transport: spec, adapt }: Spec,
  mesh: Mesh,
  grids: Grids,
  checker: Checker,
): { transport?: TransportProblem; bindings: FlowBindings } {
  // If the section is faulty, the viscosity may still ask for c.
  if (!spec) return { bindings: { live: false, time: 0, concentration: samplerOf(0) } };
  if (adapt) checker.fail(["adapt"], "a case with transport keeps one mesh; refine it by mesh.refine", true);
  const clock = { live: true, time: 0, seed: spec.seed };
  const binder = new CoefficientBinder(mesh, grids, checker, clock);
  const bind = (value: ScalarSpec, ...path: CasePath): Value => binder.scalar(value, ["transport", ...path]);
  const timed = (value: ScalarSpec, ...path: CasePath): TimedCoefficient => {
    const bound = bind(value, ...path);
    const at = (time: number): Value => {
      clock.time = time;
      return bound;
    };
    return dependsOn(value, "t") ? { at } : bound;
  };
  const conditions: [string, SoluteCondition][] = [];
  for (const [name, { concentration, flux }] of Object.entries(spec.boundary ?? {})) {
    if (concentration)
      conditions.push([name, { concentration: timed(concentration, "boundary", name, "concentration") }]);
    if (flux) conditions.push([name, { flux: timed(flux, "boundary", name, "flux") }]);
  }
  const initial = spec.initial ? bind(spec.initial, "initial") : 0;
  const transport = {
    mesh,
    diffusivity: bind(spec.diffusivity, "diffusivity"),
    porosity: spec.porosity && bind(spec.porosity, "porosity"),
    initial,
    source: spec.source && timed(spec.source, "source"),
    boundary: Object.fromEntries(conditions),
    scheme: spec.scheme,
  };
  return { transport, bindings: { live: true, time: 0, concentration: samplerOf(initial) } };
}

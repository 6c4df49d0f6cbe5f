import type { NodalField } from "@dualpore/mesh";
import type { FieldMapOptions } from "@dualpore/plot";
import { type FieldName, FlowSolver, type Network, type NetworkName } from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, MOST_ROWS, mapSize, noteInPlaceOfMaps } from "../core/blocks.ts";
import type { Feature, Participant, Run } from "../core/feature.ts";
import * as v from "../input/values.ts";
import type { Model } from "../model/model.ts";
import { type SolverSpec, solverOptions } from "./solver.ts";

export const FIELDS: readonly FieldName[] = ["p1", "p2", "u1", "u2"];

const scalar = v.coefficient(v.SPACE_AND_TIME);
const viscosity = v.coefficient([...v.SPACE_AND_TIME, "c"], v.POSITIVE);

const network = z.strictObject({
  permeability: v.about("A coefficient, or a symmetric matrix of them.", v.tensorCoefficient(v.SPACE_AND_TIME)),
  source: v.optional("Fluid added, per volume and time. Default: 0.", scalar),
});

const datum = z.strictObject({
  at: v.about("A point of the mesh.", v.point),
  pressure: v.about("p1 at that point.", v.constant()),
});

const keys = {
  viscosity: v.about("The fluid's dynamic viscosity. With transport it may use c.", viscosity),
  transfer: v.about("The dimensionless transfer coefficient β.", v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE)),
  bodyForce: v.optional("Per volume: density times gravity. Default: none.", z.array(scalar)),
  macro: v.about("The macro-pores (fissures): p1 and u1.", network),
  micro: v.about("The micro-pores (matrix): p2 and u2.", network),
  datum: v.optional("Fixes p1 where no boundary gives a pressure. Default: p1 has mean zero.", datum),
};

type Spec = v.SpecOf<typeof keys> & SolverSpec;

/** Whether the flow must be solved at each time step. */
export function flowVaries({ medium, loads }: Model): boolean {
  return medium.varies || loads.varies;
}

function start(run: Run<Spec>): Participant {
  // A resumed run goes on with the discretization that it began with.
  const variant = run.saved ? (run.saved.variant ?? "paper") : run.model.method.variant;
  const newSolver = (): FlowSolver =>
    new FlowSolver(run.model.problem, { ...run.model.method, variant }, solverOptions(run));
  // Made at once, so that a flow too large for the memory is refused before others take any.
  let solver: FlowSolver | undefined = newSolver();
  let guess = run.saved?.guess;
  const dispose = (): void => {
    solver?.dispose();
    solver = undefined;
  };
  const update = (): void => {
    const { model } = run;
    if (run.solution && !flowVaries(model)) return;
    solver ??= newSolver();
    guess = solver.guess ?? guess;
    model.bindings.time = run.time;
    run.solution = solver.solve({ sameMatrix: !model.medium.varies, guess });
    const { p1, p2, u1, u2, seconds, warnings } = run.solution;
    Object.assign(run.fields, { p1, p2, u1, u2 });
    run.seconds.assemble += seconds.assemble;
    run.seconds.solve += seconds.solve;
    for (const warning of warnings) run.warnings.add(warning);
    if (!model.timeline) dispose();
  };
  return { update, dispose, save: () => ({ guess, variant }) };
}

const TITLES: Record<FieldName, string> = {
  p1: "Macro-pore pressure",
  p2: "Micro-pore pressure",
  u1: "Macro-pore velocity",
  u2: "Micro-pore velocity",
};

/** A logarithmic scale where the peak at a well or a corner would leave the rest of a linear map dark. */
function speedScale({ mesh, values, components, cellOffsets, cellNodes }: NodalField): FieldMapOptions {
  let [peak, sum, volume] = [0, 0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    // Meshes are finest where the flow is fastest, so the mean must weigh cells by their size.
    const weight = mesh.cellSizes[cell] ** mesh.dim;
    for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++) {
      let square = 0;
      for (let c = 0; c < components; c++) square += values[cellNodes[slot] * components + c] ** 2;
      peak = Math.max(peak, Math.sqrt(square));
      sum += weight * Math.sqrt(square);
      volume += weight;
    }
  }
  const mean = sum / volume;
  return peak > 8 * mean ? { log: true, range: [mean / 100, peak] } : {};
}

/** Darcy flow in two networks that exchange fluid. */
export const flow = {
  keys,
  check: ({ datum }, mesh, checker) => datum && checker.inMesh(datum.at, mesh, ["datum", "at"]),
  bind({ spec, mesh, medium, loads }) {
    const bindNetwork = (name: NetworkName): Network => ({
      permeability: medium.tensor(spec[name].permeability, [name, "permeability"]),
      source: spec[name].source && loads.scalar(spec[name].source, [name, "source"]),
    });
    const problem = {
      mesh,
      viscosity: medium.scalar(spec.viscosity, ["viscosity"]),
      transfer: medium.scalar(spec.transfer, ["transfer"]),
      bodyForce: spec.bodyForce && loads.vector(spec.bodyForce, ["bodyForce"]),
      macro: bindNetwork("macro"),
      micro: bindNetwork("micro"),
      datum: spec.datum,
    };
    return { problem };
  },
  start,
  report({ fields, mesh, summary }) {
    const points = summary.probes.slice(0, MOST_ROWS).map(({ at }) => at);
    const markers = points.length > 0 && mesh.dim === 2 ? [{ label: "probes", points }] : [];
    const views: FieldMapOptions[] = mesh.dim === 3 ? [{}, { cut: { axis: "y" } }] : [mapSize(mesh)];
    const style = (name: FieldName): FieldMapOptions =>
      name.startsWith("u") && mesh.dim > 1
        ? { label: `|${name}|`, colourMap: "magma", arrows: true, ...speedScale(fields[name]) }
        : { label: name, markers };
    const maps = views.flatMap((view) =>
      FIELDS.map<Block>(
        (name) => (plot) => plot.fieldMap(fields[name], { title: TITLES[name], ...style(name), ...view }),
      ),
    );
    const heading = summary.transport ? "The flow at the end" : "Fields";
    return [{ place: 30, heading, blocks: noteInPlaceOfMaps(mesh) ?? maps }];
  },
} satisfies Feature<Spec>;

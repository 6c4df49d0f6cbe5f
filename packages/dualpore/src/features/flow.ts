import { boundingBox, type NodalField } from "@dualpore/mesh";
import type { FieldMapOptions } from "@dualpore/plot";
import type { Network, NetworkName } from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, MOST_ROWS, mapSize, noteInPlaceOfMaps } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import { AXES } from "../expression/graph.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
import type { Model } from "../model/model.ts";
import { start } from "./flow-steps.ts";
import type { SolverSpec } from "./solver.ts";
import { spanOf, type TimeSpec } from "./time.ts";

const scalar = v.coefficient(v.SPACE_AND_TIME);
const tensor = v.tensorCoefficient(v.SPACE_AND_TIME);
const notNegative = v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE);
const viscosity = v.coefficient([...v.SPACE_AND_TIME, "c"], v.POSITIVE);
const storage = v.coefficient(AXES, v.NOT_NEGATIVE);
const steady = z.pipe(
  z.literal("steady"),
  z.transform(() => undefined),
);

const networkKeys = {
  conductivity: v.optional(
    "In a case in heads: a coefficient, a symmetric matrix, or its diagonal. For micro it may be 0.",
    tensor,
  ),
  permeability: v.optional("In a case in pressures, in place of conductivity.", tensor),
  specificStorage: v.optional("With conductivity: water stored, per volume and head. Default: 0.", storage),
  storage: v.optional("With permeability: fluid stored, per volume and pressure. Default: 0.", storage),
  initial: v.optional(
    "The head or pressure at t = 0. Default: steady, the steady state with every well off.",
    z.union([v.coefficient(AXES), steady], "a number, an expression, { regions: … } or steady"),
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
  bodyForce: v.optional("In a case in pressures, per volume: density times gravity. Default: none.", z.array(scalar)),
  thickness: v.optional("The extent that a 1D or 2D mesh leaves out. Default: 1.", v.coefficient(AXES, v.POSITIVE)),
  datum: v.optional("Fixes p1 or h1 where nothing else does. Default: it has mean zero.", datum),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = v.SpecOf<typeof keys> & SolverSpec & TimeSpec & { macro: NetworkSpec; micro?: NetworkSpec };

function bind({ spec, mesh, medium, loads, checker }: Model<Spec>): Pick<Model, "problem"> {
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
    if (initial && !spanOf(spec))
      checker.warn([`${name}.initial has no effect in a steady case; time.end makes it transient`]);
    return {
      permeability: permeability ? medium.tensor(permeability, [name, words.permeability]) : 0,
      storage: stored && medium.scalar(stored, [name, words.storage]),
      initial: initial && medium.scalar(initial, [name, "initial"]),
      source: source && loads.scalar(source, [name, "source"]),
      recharge: recharge && loads.scalar(recharge, [name, "recharge"]),
      walls,
    };
  };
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

function titleOf(name: string, names: readonly string[]): string {
  const quantity = { p: "pressure", h: "head", u: "velocity" }[name[0]] ?? "";
  if (names.some((other) => other.endsWith("2"))) return `${name.endsWith("1") ? "Macro" : "Micro"}-pore ${quantity}`;
  return quantity[0].toUpperCase() + quantity.slice(1);
}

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

/** Darcy flow in one network, or in two that exchange fluid. */
export const flow = {
  keys,
  check: ({ datum }, mesh, checker) => datum && checker.inMesh(datum.at, mesh, ["datum", "at"]),
  networkKeys,
  bind,
  start,
  report({ mesh, summary, solution, ...result }) {
    const fields: Record<string, NodalField> = result.fields;
    const names = Object.keys(fields).filter((name) => /^[phu][12]$/.test(name));
    const points = summary.probes.slice(0, MOST_ROWS).map(({ at }) => at);
    const wells = Object.values(solution.problem.wells ?? {}).flatMap(({ at }) => (at ? [at] : []));
    const markers = [
      { label: "probes", points },
      { label: "wells", points: wells },
    ].filter((set) => set.points.length > 0 && mesh.dim === 2);
    // All the detail of a radial line is near its well.
    const xLog = mesh.dim === 1 && solution.problem.axisymmetric && boundingBox(mesh).min[0] > 0;
    const views: FieldMapOptions[] = mesh.dim === 3 ? [{}, { cut: { axis: "y" } }] : [{ ...mapSize(mesh), xLog }];
    const style = (name: string): FieldMapOptions =>
      name.startsWith("u") && mesh.dim > 1
        ? { label: `|${name}|`, colourMap: "magma", arrows: true, ...speedScale(fields[name]) }
        : { label: name, markers };
    const maps = views.flatMap((view) =>
      names.map<Block>(
        (name) => (plot) => plot.fieldMap(fields[name], { title: titleOf(name, names), ...style(name), ...view }),
      ),
    );
    const heading = summary.transport || summary.time ? "The flow at the end" : "Fields";
    return [{ place: 30, heading, blocks: noteInPlaceOfMaps(mesh) ?? maps }];
  },
} satisfies Feature<Spec>;

import type { DeckFault } from "@dualpore/io";
import { type Mesh, memberCount, withThinCells } from "@dualpore/mesh";
import type { Fracture, Network, NetworkName } from "@dualpore/porous";
import * as z from "zod/mini";
import { AXES } from "../../expression/graph.ts";
import { subtree } from "../../input/tree.ts";
import * as v from "../../input/values.ts";
import type { Checker } from "../../model/checker.ts";
import { wordsOf } from "../../model/form.ts";
import type { Model } from "../../model/model.ts";
import type { Value } from "../../model/piecewise.ts";
import { quote, suggest } from "../../words.ts";
import { fractureOfFaults } from "./deck.ts";
import { checkOverlaps } from "./overlaps.ts";
import { checkPoints, type PointsSpec } from "./points.ts";

const NETWORKS = ["macro", "micro"] as const;

const positive = v.coefficient(AXES, v.POSITIVE);
const notNegative = v.coefficient(AXES, v.NOT_NEGATIVE);
const conducting = z.union(
  [positive, z.array(positive).check(z.length(2, "must be one value, or [along, across]"))],
  "a coefficient, or [along, across]",
);

const schema = z
  .strictObject({
    aperture: v.about("Its width.", positive),
    conductivity: v.optional("In a case in heads, its filling's conductivity, or [along, across].", conducting),
    permeability: v.optional("In a case in pressures, in place of conductivity.", conducting),
    specificStorage: v.optional("With conductivity, its filling's storage. Default: 0.", notNegative),
    storage: v.optional("With permeability, its filling's storage. Default: 0.", notNegative),
    porosity: v.optional("Its filling's porosity. Default: 1.", positive),
    dispersivity: v.optional("The dispersivity along it. Default: 0.", notNegative),
    retardation: v.optional("The retardation by sorption in it. Default: the rock's.", positive),
  })
  .check(v.oneOf("conductivity", "permeability"));

export const networkKeys = {
  fractures: v.optional(
    "Fractures and faults, by the name of a line or an interface. Where two cross, the later lies over the earlier.",
    v.named(schema),
  ),
};

type NetworkSpec = v.SpecOf<typeof networkKeys> & { boundary?: object; walls?: readonly string[] };
export type Spec = PointsSpec & { macro: NetworkSpec; micro?: NetworkSpec; mesh: { grdecl?: string } };

function nameFault(name: string, mesh: Mesh): string | undefined {
  if (memberCount(mesh, "interfaces", name) > 0) return undefined;
  if (memberCount(mesh, "boundaries", name) > 0)
    return `${quote(name)} lies on the boundary, but a fracture needs rock on both sides`;
  if (mesh.regions.has(name))
    return `${quote(name)} is a region, but a fracture is a ${mesh.dim === 3 ? "surface" : "line"} inside the mesh`;
  return `the mesh has no line or interface ${quote(name)} inside it. ${suggest(name, [...(mesh.interfaces?.keys() ?? [])])}`;
}

/** The faults of the mesh's deck that hinder the flow, and of which the case says nothing else. */
function deckFaults(spec: Partial<Spec>, mesh: Mesh, checker: Checker, network: NetworkName): DeckFault[] {
  return checker.deckFaults.filter(({ name, multiplier }) => {
    const { fractures = {}, walls } = spec[network] ?? {};
    if (Object.hasOwn(fractures, name) || walls?.includes(name) || memberCount(mesh, "interfaces", name) === 0)
      return false;
    if (multiplier > 1)
      checker.warn([
        `${spec.mesh?.grdecl}: MULTFLT of ${quote(name)} is above 1, and is not applied; no fault makes rock conduct better across it.`,
      ]);
    return multiplier < 1;
  });
}

export function open(spec: Partial<Spec>, mesh: Mesh, checker: Checker): Mesh | undefined {
  const names = NETWORKS.flatMap((network) =>
    Object.keys(spec[network]?.fractures ?? {}).filter((name) => {
      const [path, fault] = [[network, "fractures", name], nameFault(name, mesh)];
      if (fault) checker.fail(path, fault, true);
      else if (memberCount(mesh.thin?.bulk ?? mesh, "boundaries", name) > 0)
        checker.warn([`A part of the fracture ${quote(name)} runs along the boundary, and is left out.`]);
      return !fault;
    }),
  );
  names.push(
    ...deckFaults(spec, mesh, checker, "macro").flatMap(({ name, multiplier }) => (multiplier > 0 ? name : [])),
  );
  if (names.length === 0 || mesh.thin) return undefined;
  const conditioned = NETWORKS.flatMap((network) => Object.keys(spec[network]?.boundary ?? {}));
  return withThinCells(mesh, [...new Set(names)], conditioned);
}

function bindNetwork(
  { spec, mesh, loads, problem, checker, document }: Model<Spec>,
  network: NetworkName,
): Record<string, Fracture> {
  const words = wordsOf(spec);
  const written = subtree(document.tree, [network, "fractures"])?.children?.keys() ?? [];
  const levels = new Map(Array.from(written, (name, k) => [name, k + 1]));
  const bound = Object.entries(spec[network]?.fractures ?? {}).flatMap(([name, given]): [string, Fracture][] => {
    const cells = new Set(mesh.thin?.cells.get(name));
    const conducts = given[words.permeability];
    if (!mesh.thin?.cells.has(name) || !conducts) return [];
    const read = (key: string, value: v.ScalarSpec): Value =>
      loads.scalar(value, [network, "fractures", name, key], (cell) => cells.has(cell), name);
    const optional = (
      key: "specificStorage" | "storage" | "porosity" | "dispersivity" | "retardation",
    ): Value | undefined => given[key] && read(key, given[key]);
    const [along, across = along] = [conducts].flat().map((value) => read(words.permeability, value));
    const fracture: Fracture = {
      level: levels.get(name),
      aperture: read("aperture", given.aperture),
      permeability: [along, across],
      storage: optional(words.storage),
      porosity: optional("porosity"),
      dispersivity: optional("dispersivity"),
      retardation: optional("retardation"),
    };
    return [[name, fracture]];
  });
  const { permeability } = problem[network];
  const faults = deckFaults(spec, mesh, checker, network).filter(
    ({ name, multiplier }) => multiplier > 0 && permeability !== 0 && mesh.thin?.cells.has(name),
  );
  const ofDeck = faults.length > 0 && fractureOfFaults(mesh, faults, permeability);
  return Object.fromEntries([...faults.map(({ name }) => [name, ofDeck]), ...bound]);
}

/** A network with the deck's faults whose multiplier is zero among its walls. */
function walled({ spec, mesh, checker, problem }: Model<Spec>, network: NetworkName): Network {
  const own = problem[network];
  const tight = deckFaults(spec, mesh, checker, network).flatMap(({ name, multiplier }) =>
    multiplier > 0 ? [] : name,
  );
  return tight.length === 0 || own.permeability === 0 ? own : { ...own, walls: [...(own.walls ?? []), ...tight] };
}

export function bind(model: Model<Spec>): Partial<Model> {
  checkPoints(model);
  const problem = { ...model.problem, macro: walled(model, "macro"), micro: walled(model, "micro") };
  if (!model.mesh.thin) return { problem };
  const [macro, micro] = NETWORKS.map((network) => bindNetwork(model, network));
  checkOverlaps(model, "macro", macro);
  checkOverlaps(model, "micro", micro);
  return { problem: { ...problem, fractures: { macro, micro } } };
}

import type { Table } from "@dualpore/plot";
import {
  type BoundaryCondition,
  boundaryOutflows,
  cellBalance,
  type Leak,
  type Network,
  type NetworkName,
  type Varying,
} from "@dualpore/porous";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import { withErrors } from "../core/plus-minus.ts";
import { isAtRest } from "../core/rest.ts";
import type { Summary } from "../core/types.ts";
import { tableInUnits } from "../core/units.ts";
import type { CasePath } from "../input/issues.ts";
import * as v from "../input/values.ts";
import type { Model } from "../model/model.ts";
import { type Place, reachOf } from "../model/reach.ts";
import { rounded } from "../words.ts";

const value = v.coefficient(v.SPACE_AND_TIME);

const leakKeys = {
  pressure: v.optional("The pressure there; with a conductance, that beyond it.", value),
  head: v.optional("The head there; with a conductance, that beyond it, such as a river's stage.", value),
  drain: v.optional("The head or pressure above which a drain runs.", value),
  conductance: v.optional(
    "The outflow per area and per excess of head or pressure.",
    v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE),
  ),
  bottom: v.optional("A river's bed. Below it, the river's loss grows no more.", value),
};

type LeakSpec = v.SpecOf<typeof leakKeys>;

const leakChecks = [
  z.refine<LeakSpec>(({ drain, bottom, conductance }) => conductance || !(drain || bottom), 'needs a "conductance"'),
  z.refine<LeakSpec>(
    ({ bottom, head, pressure }) => !bottom || head || pressure,
    '"bottom" belongs to a river, which has a head or a pressure',
  ),
  z.refine<LeakSpec>(
    ({ conductance, head, pressure, drain }) => !conductance || head || pressure || drain,
    '"conductance" needs a head, a pressure or a drain',
  ),
];

const condition = z
  .strictObject({
    ...leakKeys,
    normalVelocity: v.optional("The outward Darcy velocity. Inflow is negative.", value),
    rate: v.optional("The total outflow. The head or pressure there is uniform, and unknown.", v.expression(["t"])),
    seepage: v.optional(
      "With a water table: water leaves wherever it reaches this boundary, and none enters.",
      z.literal(true),
    ),
  })
  .check(v.oneOf("pressure", "normalVelocity", "head", "rate", "drain", "seepage"), ...leakChecks);

const leakage = z
  .strictObject({
    each: v.each,
    ...leakKeys,
    conductance: v.about(
      "The outflow per area of the map, or per volume in 3D, and per excess of head or pressure.",
      v.coefficient(v.SPACE_AND_TIME, v.NOT_NEGATIVE),
    ),
    concentration: v.optional("With transport, the c of the water that it brings. Default: 0.", value),
    region: v.optional("Where it acts. Default: every cell.", z.string()),
    line: v.optional(
      "In place of cells, a line of the mesh along which it acts, such as a river. Its conductance is then per length.",
      z.string(),
    ),
    at: v.optional("In place of cells, the point of a spring or a sump. Its conductance is then a total.", v.point),
  })
  .check(
    z.refine(({ at, region, line }) => !(at && (region ?? line)), 'a leakage at a point has no "region" and no "line"'),
    v.oneOf("pressure", "head", "drain"),
    z.refine(({ bottom, drain }) => !(bottom && drain), 'a drain has no "bottom"'),
  );

const networkKeys = {
  boundary: v.optional("Conditions by name. `rest` is all that is not named; it is closed.", v.named(condition)),
  leakage: v.optional(
    "Leaky beds, rivers and drains that act in cells, along a line or at a point, by name.",
    v.named(leakage),
  ),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = { macro: NetworkSpec; micro?: NetworkSpec };

function bindNetwork(
  { spec, mesh, medium, loads }: Model<Spec>,
  network: NetworkName,
): Pick<Network, "boundary" | "outlets" | "leakage"> {
  const bound = (given: LeakSpec & { normalVelocity?: v.ScalarSpec }, path: CasePath, place: Place): object => {
    const reach = reachOf(mesh, place);
    const entries = Object.entries(given).map(([key, each]) => {
      // A level is read on facets, so it stays a function.
      const binder = key === "conductance" && path[1] === "leakage" ? medium : loads;
      const timed = binder.timed.length;
      const value = binder.scalar(each, [...path, key], reach, place.line);
      if (key === "conductance" && binder.timed.length > timed) medium.varies = true;
      return [key === "head" ? "pressure" : key, value];
    });
    return Object.fromEntries(entries);
  };
  const [boundary, outlets, leaks]: [
    Record<string, BoundaryCondition>,
    Record<string, Leak | { rate: Varying } | { seepage: true }>,
    Record<string, Leak>,
  ] = [{}, {}, {}];
  for (const [name, { rate, seepage, ...given }] of Object.entries(spec[network]?.boundary ?? {})) {
    const path = [network, "boundary", name];
    if (rate) outlets[name] = { rate: loads.varying(rate) };
    else if (seepage) outlets[name] = { seepage };
    else if (given.conductance) outlets[name] = bound(given, path, { line: name }) as Leak;
    else boundary[name] = bound(given, path, { line: name }) as BoundaryCondition;
  }
  for (const [name, { region, line, at, concentration: _, ...given }] of Object.entries(spec[network]?.leakage ?? {})) {
    const place = { region, line, at };
    leaks[name] = { ...(bound(given, [network, "leakage", name], place) as Leak), ...place };
  }
  return { boundary, outlets, leakage: leaks };
}

export type BoundariesSpec = Spec & { mesh: { boundaries?: object } };

/** Those through which the summary gives the outflow. */
export function namedBoundaries({ macro, micro, mesh }: BoundariesSpec): string[] {
  return Object.keys({ ...macro.boundary, ...micro?.boundary, ...mesh.boundaries });
}

const IMBALANCE = "Net outflow less sources and transfer, as volume per time.";
const FLUXES = {
  cg: "The cg family has no flux that balances.",
  other: "Paths and solutes move with the conserved flux. The velocity need not balance.",
};

function table({ outflow, accuracy }: Summary): Table {
  const flows = Object.entries(outflow);
  const errors = flows.map(([name]) => accuracy?.outflow?.[name]);
  // So it is with one network, or a matrix that does not conduct.
  if (flows.every(([, { micro }]) => micro === 0))
    return withErrors(
      { columns: ["Outflow through", "total"], rows: flows.map(([name, { macro }]) => [name, macro]) },
      errors.map((error) => ({ total: error?.macro })),
    );
  const rows = flows.map(([name, { macro, micro }]) => [name, macro, micro, macro + micro]);
  return withErrors({ columns: ["Outflow through", "macro", "micro", "total"], rows }, errors);
}

/** The flow's boundary conditions, what flows through the boundaries, and how well each cell balances. */
export const boundaries = {
  networkKeys,
  check(spec, mesh, checker) {
    for (const network of ["macro", "micro"] as const)
      for (const [name, { at }] of Object.entries(spec[network]?.leakage ?? {}))
        if (at) checker.inMesh(at, mesh, [network, "leakage", name, "at"]);
  },
  bind(model) {
    const { problem } = model;
    const [macro, micro] = (["macro", "micro"] as const).map((name) => ({
      ...problem[name],
      ...bindNetwork(model, name),
    }));
    return { problem: { ...problem, macro, micro } };
  },
  measure({ model: { spec }, solution }) {
    const names = namedBoundaries(spec);
    const { conserved, raw } = cellBalance(solution);
    return { outflow: Object.fromEntries(boundaryOutflows(solution, names)), massBalance: { conserved, raw } };
  },
  headline: ({ massBalance }) => `Worst cell's mass imbalance: ${rounded(massBalance.conserved, 2)}`,
  table,
  report(result) {
    const { summary } = result;
    const flows = isAtRest(result)
      ? []
      : tableBlock(tableInUnits(result, table(summary)), "Volume per time; inflow is negative.");
    const rows = [
      ["the conserved flux", summary.massBalance.conserved],
      ["the velocity itself", summary.massBalance.raw],
    ];
    const balance = tableBlock(
      { columns: ["Measured by", "worst cell's imbalance"], rows },
      `${IMBALANCE} ${FLUXES[result.solution.method.family === "cg" ? "cg" : "other"]}`,
    );
    return [
      // The budget has the totals, so only a split between the networks is news.
      { place: table(summary).columns.includes("micro") ? 5 : 50, heading: "Flows through boundaries", blocks: flows },
      { place: 95, heading: "Mass balance", blocks: balance },
    ];
  },
} satisfies Feature<Spec>;

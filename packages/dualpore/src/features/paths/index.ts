import type { Coefficient } from "@dualpore/fem";
import { locatePoint } from "@dualpore/mesh";
import { type NetworkName, type PathLine, PathTracer } from "@dualpore/porous";
import * as z from "zod/mini";
import type { Feature, Run } from "../../core/feature.ts";
import type { PathSet, Summary, WellZone } from "../../core/types.ts";
import { AXES } from "../../expression/graph.ts";
import type { CasePath } from "../../input/issues.ts";
import * as v from "../../input/values.ts";
import { LIMITS } from "../../limits.ts";
import type { Model } from "../../model/model.ts";
import { listed, pointText, quote, rounded } from "../../words.ts";
import { flowVaries } from "../flow-steps.ts";
import { checkWithin } from "../fractures/points.ts";
import { pointWithin } from "../probes.ts";
import type { WellsSpec } from "../wells.ts";
import { pathTable, report, zoneTable } from "./report.ts";

const schema = z
  .strictObject({
    from: v.about("The point at which a path starts.", v.point),
    to: v.optional("With it, paths start evenly along the line to this point.", v.point),
    count: v.optional("How many start on that line. Default: 10.", v.constant(v.wholeNumbers(2, LIMITS.paths))),
    direction: v.optional("Default: forward, with the flow.", z.enum(["forward", "backward"])),
    time: v.optional("The travel time at which they stop. Default: none.", v.constant(v.POSITIVE)),
    fracture: v.optional("The fracture in which they start. Default: any that a start lies exactly on.", z.string()),
    network: v.optional("The network that they keep to. Default: macro.", z.enum(["macro", "micro"])),
  })
  .check(z.refine(({ to, count }) => to || !count, '"count" needs "to", the other end of a line of starts'));

const keys = { paths: v.optional("Path lines by name, with their travel times.", v.named(schema)) };
const porosity = v.coefficient(AXES, { words: "above 0 and at most 1", holds: (value) => value > 0 && value <= 1 });
const networkKeys = {
  porosity: v.optional("Its pores per volume of rock, for travel times. Default: the porosity in transport.", porosity),
};

type NetworkSpec = v.SpecOf<typeof networkKeys>;
type Spec = v.SpecOf<typeof keys> & WellsSpec & { macro: NetworkSpec; micro?: NetworkSpec };

function startsOf({ from, to, count = 10, fracture }: z.output<typeof schema>): number[][] {
  if (!to) return [pointWithin(from, fracture)];
  return Array.from({ length: count }, (_, i) =>
    pointWithin(
      from.map((start, axis) => start + ((to[axis] - start) * i) / (count - 1)),
      fracture,
    ),
  );
}

function zonesAsked({ wells = {} }: Partial<Spec>): { well: string; network: NetworkName; times: number[] }[] {
  return Object.entries(wells).flatMap(([well, { captureZone: times, networks }]) =>
    times
      ? (networks === "both" ? (["macro", "micro"] as const) : (["macro"] as const)).map((network) => ({
          well,
          network,
          times,
        }))
      : [],
  );
}

/** Each place in the case that asks for paths, with their network. */
function requests(spec: Partial<Spec>): [CasePath, NetworkName][] {
  return [
    ...Object.entries(spec.paths ?? {}).map(([name, { network }]): [CasePath, NetworkName] => [
      ["paths", name],
      network ?? "macro",
    ]),
    ...zonesAsked(spec).map(({ well, network }): [CasePath, NetworkName] => [["wells", well, "captureZone"], network]),
  ];
}

function bind(model: Model<Spec>): Pick<Model, "porosities"> {
  const { spec, problem, transport, loads, checker } = model;
  const asked = requests(spec);
  for (const [name, given] of Object.entries(spec.paths ?? {}))
    if (given.fracture !== undefined) checkWithin(model, startsOf(given), given.fracture, ["paths", name], "from");
  const bindNetwork = (name: NetworkName): Coefficient | undefined => {
    const own = spec[name]?.porosity;
    const [path] = asked.find(([, network]) => network === name) ?? [];
    if (own && asked.length === 0 && checker.isSound)
      checker.warn([
        `${name}.porosity has no effect without paths or a captureZone; a solute has its own under transport`,
      ]);
    if (!path) return undefined;
    if (name === "micro" && problem.micro.permeability === 0)
      return checker.fail(path, "the micro network does not conduct, so no path can run in it");
    // That of a single c is both networks' together.
    const ofSolute = transport?.[name]?.porosity ?? (spec.micro ? undefined : transport?.porosity);
    const bound = own ? loads.scalar(own, [name, "porosity"]) : ofSolute;
    return bound ?? checker.fail([name, "porosity"], `missing; the travel times of ${path.join(".")} need it`);
  };
  return { porosities: { macro: bindNetwork("macro"), micro: bindNetwork("micro") } };
}

function trace({ model, solution, warnings }: Run<Spec>): { paths: PathSet[]; captureZones: WellZone[] } {
  const { spec, porosities, timeline } = model;
  const tracers: Partial<Record<NetworkName, PathTracer>> = {};
  const tracerOf = (name: NetworkName): PathTracer =>
    (tracers[name] ??= new PathTracer(solution, name, porosities?.[name]));
  if (timeline && (timeline.stores || flowVaries(model)))
    warnings.add(
      `The flow changes in time, but paths and capture zones follow the flow at t = ${rounded(timeline.end)} as if it were steady.`,
    );
  if (model.method.family === "cg")
    warnings.add(
      "The flux of cg does not balance in each cell, so paths and capture zones may stop early; use dg or primal.",
    );
  const paths = Object.entries(spec.paths ?? {}).map(([name, given]): PathSet => {
    const { network = "macro", direction = "forward", time } = given;
    const lines = startsOf(given).map((from) => {
      if (locatePoint(model.mesh, from)) return tracerOf(network).path(from, { direction, time });
      throw model.document.error([
        { path: ["paths", name], message: `${pointText(from)} is outside the refined mesh` },
      ]);
    });
    const stalled = lines.find(({ end, times }) => end === undefined && times[times.length - 1] < (time ?? Infinity));
    if (stalled)
      warnings.add(
        `A path of ${quote(name)} stops at ${pointText(stalled.points[stalled.points.length - 1], 7)}, in still water or on a closed loop, so its travel time is not that of an arrival.`,
      );
    return { name, network, direction, lines };
  });
  const captureZones = zonesAsked(spec).flatMap(({ well, network, times }) =>
    times.flatMap((time) => {
      const zone = tracerOf(network).captureZone(well, time);
      if (!zone)
        warnings.add(
          `The well ${quote(well)} moves no water in the ${network} network, and so has no capture zone there.`,
        );
      else if (zone.coarse)
        warnings.add(
          `The cells round the well ${quote(well)} are too coarse for its capture zone of time ${rounded(time)}, which comes out too large; raise wells.${well}.refine.`,
        );
      if (zone?.isHull)
        warnings.add(
          `Water reaches ${quote(well)} along fractures, so its capture zone is the convex hull of its paths, and may take in other ground.`,
        );
      if (zone?.rivals.length)
        warnings.add(
          `The capture zone of ${quote(well)} is drawn without a hole for ${listed(zone.rivals.map(quote))}, which it surrounds, so its area may be too large.`,
        );
      return zone ? { well, network, time, ...zone } : [];
    }),
  );
  return { paths, captureZones };
}

function outcome({ points, times, shares, end }: PathLine): NonNullable<Summary["paths"]>[string][number] {
  const last = points.length - 1;
  return {
    from: points[0],
    to: points[last],
    time: times[last],
    share: shares[last],
    ...(end !== undefined && { end }),
  };
}

/** Path lines and the capture zones of wells. */
export const paths = {
  keys,
  networkKeys,
  check(spec, mesh, checker) {
    if (Number(mesh.part?.ranks.size) > 1) {
      for (const [path] of requests(spec)) checker.fail(path, "needs the whole mesh in one process");
      return;
    }
    const all = Object.entries(spec.paths ?? {});
    if (all.reduce((sum, [, { to, count = to ? 10 : 1 }]) => sum + count, 0) > LIMITS.paths)
      return checker.fail(["paths"], `a case may have at most ${LIMITS.paths} paths`);
    for (const [name, given] of all) {
      const fitting = (["from", "to"] as const).map(
        (end) => !given[end] || checker.fits(given[end], mesh.dim, ["paths", name, end]),
      );
      const stray = fitting.includes(false) ? undefined : startsOf(given).find((from) => !locatePoint(mesh, from));
      if (stray) checker.inMesh(stray, mesh, ["paths", name]);
    }
  },
  bind,
  start(run) {
    if (requests(run.model.spec).length === 0) return undefined;
    let traced: ReturnType<typeof trace>;
    return {
      measure() {
        traced = trace(run);
        const { paths, captureZones } = traced;
        return {
          ...(paths.length > 0 && {
            paths: Object.fromEntries(paths.map(({ name, lines }) => [name, lines.map(outcome)])),
          }),
          ...(captureZones.length > 0 && {
            captureZones: captureZones.map(({ well, network, time, area, reach }) => ({
              well,
              network,
              time,
              area,
              reach,
            })),
          }),
        };
      },
      result: () => traced,
    };
  },
  table: pathTable,
  report,
} satisfies Feature<Spec>;

/** The table of the zones. */
export const captureZones = { table: zoneTable } satisfies Feature<unknown>;

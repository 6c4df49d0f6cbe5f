import type { Table } from "@dualpore/plot";
import { markNearWells, type Varying, type Well, type WellFocus, wellFoci } from "@dualpore/porous";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { AskedFoci, Feature, Run } from "../core/feature.ts";
import { plusMinus, withErrors } from "../core/plus-minus.ts";
import type { Summary } from "../core/types.ts";
import { amountOf, tableInUnits, unitOf } from "../core/units.ts";
import type { Expression } from "../expression/graph.ts";
import * as v from "../input/values.ts";
import { wordsOf } from "../model/form.ts";
import { rounded } from "../words.ts";
import type { TimeSpec } from "./time.ts";
import { readingsOfWell } from "./well-readings.ts";

const MOST_AT_THE_TOP = 4;

const inTime = v.expression(["t"]);

const schema = z
  .strictObject({
    each: v.each,
    at: v.optional("[x, y] of a vertical well that the mesh need not resolve.", v.point),
    radius: v.optional("The radius of its screen.", v.constant(v.POSITIVE)),
    screen: v.optional("In 3D, [bottom, top] of its open part. Default: all the way.", v.point),
    boundary: v.optional("In place of at: the boundary of the mesh that is its face.", z.string()),
    rate: v.optional("Volume per time: positive injects, and negative pumps.", inTime),
    head: v.optional("In place of rate: the head at which it is held.", inTime),
    pressure: v.optional("In place of rate: the pressure at which it is held.", inTime),
    active: v.optional("A condition of t. While it is false, the pump is off. Default: always on.", inTime),
    initial: v.optional("Its head or pressure at t = 0, as in a slug test. Default: the rock's.", v.constant()),
    minimumHead: v.optional(
      "The rate is cut back to keep its head above this. Default: none, or with a water table its bottom.",
      v.constant(),
    ),
    minimumPressure: v.optional("In a case in pressures, in place of minimumHead.", v.constant()),
    casingRadius: v.optional(
      "The radius of the pipe in which its level moves. Default: 0.",
      v.constant(v.NOT_NEGATIVE),
    ),
    wellboreStorage: v.optional(
      "In a case in pressures: its volume per pressure. Default: 0.",
      v.constant(v.NOT_NEGATIVE),
    ),
    skin: v.optional("The loss at its face, in units of Q / (2π K L). Default: 0.", v.constant()),
    quadraticLoss: v.optional("C in a further loss of head, C Q². Default: 0.", v.constant(v.NOT_NEGATIVE)),
    networks: v.optional("The networks to which it is open. Default: macro.", z.enum(["macro", "both"])),
    concentration: v.optional(
      "With transport, the c of the water that it injects. Default: 0.",
      v.coefficient(v.SPACE_AND_TIME),
    ),
    captureZone: v.optional(
      "One or more travel times, for which to trace its capture zones.",
      v.oneOrMore(v.constant(v.POSITIVE), 10),
    ),
    refine: v.optional(
      "The most times that the cells round it are halved. Default: as many as it needs, or 4 in a solid without layers.",
      v.constant(v.wholeNumbers(0, 20)),
    ),
  })
  .check(v.oneOf("at", "boundary"), v.oneOf("rate", "head", "pressure"));

const keys = { wells: v.optional("Wells by name.", v.named(schema)) };

export type WellsSpec = v.SpecOf<typeof keys>;

type Spec = WellsSpec &
  TimeSpec & {
    method?: { family?: string };
    mesh: { layers?: unknown };
    parameters?: object;
    bottom?: unknown;
    paths?: unknown;
  };

/** Unless a well's disc needs smaller ones, its cells are no narrower than this many of its radii. */
const RADII = 12;
const FEW_WELLS = 3;

interface Refinement {
  /** How often the cells round a well are halved in any case, and how often at most where its disc needs it. */
  readonly usual: number;
  readonly most: number;
  /** If they are to grow quickly where the well allows that, their sides over their distance from the well. */
  readonly growth?: number;
}

const HALVINGS = {
  map: { usual: 20, most: 20 },
  steadyOutline: { usual: 3, most: 20 },
  wellField: { usual: 2, most: 20, growth: 0.5 },
  layers: { usual: 2, most: 20 },
  solid: { usual: 2, most: 4 },
};

/** The near field is that of steady water. Storage, solutes and paths see the disc itself. */
function halvingsInOutline(spec: Partial<Spec>): Refinement {
  const { mesh, time, transport, paths, bottom, observations, parameters = {}, wells = {} } = spec;
  if (mesh?.layers) return HALVINGS.layers;
  if (transport || paths || Object.values(wells).some(({ captureZone }) => captureZone)) return HALVINGS.map;
  if (!time) return HALVINGS.steadyOutline;
  // The cells of many wells would be most of a long run's work. A well that is read soon after a switch asks for smaller ones.
  const hasRecords = Object.values(parameters).some((parameter) => Object(parameter).series);
  const isLong = bottom !== undefined || (hasRecords && (time.report || observations));
  return isLong && Object.keys(wells).length > FEW_WELLS ? HALVINGS.wellField : HALVINGS.map;
}

function fociOf(
  { wells = {} }: Partial<Spec>,
  asked: AskedFoci,
  { usual, most, growth: quick }: Refinement,
): (WellFocus & { screen?: number[]; halvings: number; growth?: number })[] {
  return Object.entries(wells).flatMap(([name, { at, radius, screen, refine }]) => {
    if (at?.length !== 2 || !radius) return [];
    const all = Object.hasOwn(asked, name) ? asked[name] : [];
    const growth = all[0]?.growsSlowly || refine !== undefined ? undefined : quick;
    const needed = growth ? all.slice(0, 1) : all;
    return [
      { at, width: RADII * radius, screen, halvings: refine ?? usual, growth },
      ...needed.map((focus) => ({ ...focus, screen, halvings: refine ?? most, growth })),
    ];
  });
}

function statesOf({ model, wells }: Run<Spec>): { wells?: Record<string, { rate: number }> } {
  const { pressure: word } = wordsOf(model.spec as object);
  const entries = Object.entries(wells).map(([name, { pressure, rate }]) => [name, { [word]: pressure, rate }]);
  return entries.length > 0 ? { wells: Object.fromEntries(entries) } : {};
}

function table({ wells = {}, accuracy }: Summary): Table {
  const rows = Object.entries(wells).map(([name, state]) => [name, ...Object.values(state)]);
  const columns = ["Well", ...Object.keys(Object.values(wells)[0] ?? {})];
  return withErrors({ columns, rows }, Object.values(accuracy?.wells ?? {}));
}

/** Wells that pump or inject. */
export const wells = {
  keys,
  mark(spec, mesh, level, asked) {
    // Ranks cannot tie the hanging nodes of continuous elements.
    if (mesh.dim === 1 || (mesh.part && spec.method?.family === "cg")) return undefined;
    const foci = fociOf(spec, asked, mesh.dim === 2 ? HALVINGS.map : HALVINGS.solid).filter(
      ({ halvings }) => level < halvings,
    );
    return foci.length > 0 ? markNearWells(mesh, foci) : undefined;
  },
  foci(spec, asked) {
    const foci = fociOf(spec, asked, halvingsInOutline(spec));
    return foci.map(({ at, halvings, width, growth }) => ({ at, halvings, least: width, growth }));
  },
  ask(model, asked) {
    const { spec, problem, method } = model;
    if (!Object.values(spec.wells ?? {}).some(({ at, refine }) => at && refine !== 0)) return undefined;
    const isCoarse = halvingsInOutline(spec) === HALVINGS.wellField;
    const soonest = (name: string): number =>
      readingsOfWell(model, name).reduce((least, { lag }) => Math.min(least, lag), Infinity);
    const finer = Object.entries(wellFoci(problem, method, isCoarse ? soonest : undefined)).filter(
      ([name, [focus]]) => spec.wells?.[name].refine !== 0 && focus?.width < 0.7 * (asked[name]?.[0].width ?? Infinity),
    );
    return finer.length > 0 ? { ...asked, ...Object.fromEntries(finer) } : undefined;
  },
  bind({ spec, problem, loads, checker, bindings }) {
    if (!spec.wells) return undefined;
    // A stage reads each rate several times, and there may be hundreds.
    const varying = (given: Expression): Varying => {
      const read = loads.varying(given);
      if (typeof read === "number") return read;
      let [time, value] = [Number.NaN, 0];
      return () => {
        if (time !== bindings.time) [value, time] = [read(), bindings.time];
        return value;
      };
    };
    const bound = Object.entries(spec.wells).map(([name, given]): [string, Well] => {
      const {
        rate,
        head,
        pressure = head,
        active,
        minimumHead,
        minimumPressure = minimumHead,
        casingRadius = 0,
        wellboreStorage = Math.PI * casingRadius ** 2,
        refine: _,
        concentration: __,
        captureZone: ___,
        ...rest
      } = given;
      if (given.initial !== undefined && !spec.time && !spec.transport)
        checker.warn([`wells.${name}.initial has no effect in a steady case; time.end makes it transient`]);
      // As a choice between 1 and 0 it has jumps, on which steps end, even where the condition itself only bends.
      const isOn = active?.graph.apply("choose", active, active.graph.constant(1), active.graph.constant(0));
      return [
        name,
        {
          ...rest,
          rate: rate && varying(rate),
          pressure: pressure && varying(pressure),
          active: isOn && varying(isOn),
          minimumPressure,
          storage: wellboreStorage,
        },
      ];
    });
    return { problem: { ...problem, wells: Object.fromEntries(bound) } };
  },
  measure: statesOf,
  record: statesOf,
  table,
  report(result) {
    const { summary } = result;
    const all = Object.entries(summary.wells ?? {});
    // Beside a fit's intervals, the mesh's error would pass for all the doubt.
    const errors = summary.fit ? undefined : summary.accuracy?.wells;
    const answers = all.map(([name, { head, pressure = 0, rate }]) => ({
      label: `${head === undefined ? "Pressure" : "Head"} in ${name}${summary.time ? " at the end" : ""}`,
      value: head ?? pressure,
      unit: plusMinus(
        head ?? pressure,
        errors?.[name][head === undefined ? "pressure" : "head"],
        unitOf(result, head === undefined ? "pressure" : "head"),
      ),
      note:
        rate === 0
          ? "idle"
          : `${rate < 0 ? "pumping" : "injecting"} ${amountOf(result, "rate", `${rounded(Math.abs(rate), 4)} ${plusMinus(rate, errors?.[name].rate) ?? ""}`.trim())}`,
    }));
    const caption = `${summary.time ? "At the end. " : ""}A negative rate pumps.`;
    const blocks = tableBlock(tableInUnits(result, table(summary)), caption);
    return [{ place: 2, heading: "Wells", ...(all.length > MOST_AT_THE_TOP ? { blocks } : { blocks: [], answers }) }];
  },
} satisfies Feature<Spec>;

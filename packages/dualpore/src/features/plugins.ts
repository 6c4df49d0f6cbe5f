import * as fem from "@dualpore/fem";
import { collectErrors, evaluateOver } from "@dualpore/fem/internal";
import type * as Plot from "@dualpore/plot";
import * as porous from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, paragraph, type Section, tableBlock } from "../core/blocks.ts";
import type { Feature, Run } from "../core/feature.ts";
import type { Summary } from "../core/types.ts";
import type { ScalarSpec } from "../input/values.ts";
import type { BoundPlugin, Model } from "../model/model.ts";
import { nameFault } from "../model/names.ts";
import { callable, failure, guarded, placeIn } from "../plugins/blame.ts";
import { isPluginSection, OWNER, type PluginSection } from "../plugins/keys.ts";
import type { AnyPlugin, PluginBlock, PluginValues } from "../plugins/plugin.ts";
import { messageOf } from "../words.ts";

const REQUIREMENTS = { positive: fem.POSITIVE, notNegative: fem.NOT_NEGATIVE, any: fem.FINITE };

/** What a plugin's functions must give. Made late, as most runs have no plugin. */
const SHAPES = {
  processes: () => z.array(z.object({ name: z.string(), terms: callable, stored: z.optional(callable) })),
  terms() {
    const isOwn = (term?: Partial<fem.Term>): boolean => term?.integrand instanceof fem.normal.constructor;
    return z.array(
      z.custom((term) => isOwn(Object(term)), "must be an integral, made with the fem that the plugin is handed"),
    );
  },
  summary: () => z.record(z.string(), z.number()),
  report() {
    const rows = z.array(z.array(z.union([z.string(), z.number(), z.null()], "text, a number or null")));
    const table = z.object({ columns: z.array(z.string()), rows });
    return z.array(z.union([z.string(), table, callable], "text, a table or a function"));
  },
} satisfies Record<string, () => z.ZodMiniType>;

function valuesOf(section: PluginSection, { mesh, medium, checker }: Model): PluginValues {
  const { name, keys } = section[OWNER];
  const values = Object.entries(keys).map(([key, { kind, range = "any" as const }]) => {
    if (kind === "boundary" || kind === "region") {
      const fault = nameFault(section[key] as string, kind === "region" ? "regions" : "boundaries", mesh);
      if (fault) checker.fail([name, key], fault);
    }
    if (kind !== "coefficient") return [key, section[key]];
    const value = fem.coefficient(medium.scalar(section[key] as ScalarSpec, [name, key]));
    const checked = fem.required(value, REQUIREMENTS[range], [name, key]);
    // The flow's own check would miss a term that moves no water, such as a drag.
    for (const { path, message } of collectErrors((passes) => passes(() => evaluateOver(mesh, fem.CELLS, checked))))
      checker.fail(path, message);
    return [key, checked];
  });
  return Object.fromEntries(values);
}

/** The flow asks for a process's terms long after the plugin has returned it. */
function watched(plugin: AnyPlugin, process: porous.Process): porous.Process {
  const watch = (part: "terms" | "stored") => (symbols: porous.FlowSymbols) =>
    guarded(plugin, `${part}() of "${process.name}"`, SHAPES.terms(), () => process[part]?.(symbols) ?? []);
  return { ...process, terms: watch("terms"), stored: process.stored && watch("stored") };
}

function bound(section: PluginSection, model: Model): BoundPlugin {
  const { [OWNER]: plugin } = section;
  const { mesh, checker } = model;
  const context = { values: valuesOf(section, model), mesh, fem, porous };
  const fail = (key: string, message: string): void => checker.fail([plugin.name, key], message);
  const isSound = (): boolean => !checker.faults.some(({ path }) => path[0] === plugin.name);
  if (isSound()) guarded(plugin, "check()", z.unknown(), () => plugin.check?.(context, fail));
  const processes =
    isSound() && plugin.processes
      ? guarded(plugin, "processes()", SHAPES.processes(), () => plugin.processes?.(context))
      : [];
  return { plugin, context, processes: processes?.map((process) => watched(plugin, process)) ?? [] };
}

/** Some mistakes in a term show only once it is assembled. Their errors name the process, or arise in the plugin's file. */
export function blamingPlugins({ plugins = [] }: Model, error: unknown): unknown {
  const isFormError = error instanceof TypeError || error instanceof RangeError;
  const isNamed = ({ name }: porous.Process): boolean => isFormError && error.message.includes(`"${name}"`);
  const cause = plugins.find(({ plugin, processes }) => placeIn(plugin, error) || processes.some(isNamed));
  return cause ? failure(cause.plugin, "a process", error) : error;
}

function blocksOf(plugin: AnyPlugin, block: PluginBlock): Block[] {
  if (typeof block !== "function") return typeof block === "string" ? [paragraph(block)] : tableBlock(block);
  const figure = (plot: typeof Plot): string => {
    try {
      return guarded(plugin, "a figure", z.string(), () => block(plot));
    } catch (error) {
      throw new plot.PlotError(messageOf(error));
    }
  };
  return [figure];
}

/** A report that fails must not cost the run its results. */
function ownBlocks({ plugin, context }: BoundPlugin, solution: porous.FlowSolution): Block[] {
  try {
    const blocks =
      plugin.report && guarded(plugin, "report()", SHAPES.report(), () => plugin.report?.(context, solution));
    return blocks?.flatMap((block) => blocksOf(plugin, block)) ?? [];
  } catch (error) {
    return [{ type: "warning", text: messageOf(error) }];
  }
}

function sectionOf(each: BoundPlugin, solution: porous.FlowSolution, summary: Summary): Section {
  const { name, description } = each.plugin;
  const numbers = tableBlock({ columns: ["Result", "value"], rows: Object.entries(summary.plugins?.[name] ?? {}) });
  return { place: 75, heading: name, blocks: [paragraph(description), ...numbers, ...ownBlocks(each, solution)] };
}

function measure({ model, solution }: Run): Partial<Summary> | undefined {
  const numbers = model.plugins?.map(({ plugin, context }) => [
    plugin.name,
    plugin.summary ? guarded(plugin, "summary()", SHAPES.summary(), () => plugin.summary?.(context, solution)) : {},
  ]);
  return numbers && { plugins: Object.fromEntries(numbers) };
}

/** All that the plugins whose sections a case has add to it. */
export const plugins = {
  bind(model) {
    const sections = Object.values<unknown>(model.spec).filter(isPluginSection);
    if (sections.length === 0) return undefined;
    const plugins = sections.map((section) => bound(section, model));
    return { plugins, problem: { ...model.problem, processes: plugins.flatMap(({ processes }) => processes) } };
  },
  measure,
  start(run) {
    const pluginSections = (summary: Summary): Section[] =>
      run.model.plugins?.map((each) => sectionOf(each, run.solution, summary)) ?? [];
    return run.model.plugins && { result: () => ({ pluginSections }) };
  },
  table: ({ plugins = {} }) => ({
    columns: ["Plugin", "value"],
    rows: Object.entries(plugins).flatMap(([name, numbers]) =>
      Object.entries(numbers).map(([key, value]) => [`${name}.${key}`, value]),
    ),
  }),
  report: ({ pluginSections, summary }) => pluginSections?.(summary) ?? [],
} satisfies Feature<object>;

import type { Table } from "@dualpore/plot";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import { intervalCells } from "../core/plus-minus.ts";
import type { Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import type { Checker } from "../model/checker.ts";
import { isLattice } from "../model/lattice.ts";
import { plural, quote, suggest } from "../words.ts";

const bound = z.union([v.constant(), z.null()], "a number, or null for none");

const prior = z
  .strictObject({
    factor: v.optional(
      "One standard deviation multiplies or divides the value by this.",
      v.constant({ words: "more than 1", holds: (value) => value > 1 }),
    ),
    deviation: v.optional("In place of factor: one standard deviation of the value.", v.constant(v.POSITIVE)),
    range: v.optional(
      "Makes the parameter a field, with the correlation exp(−distance / range). It may be [along x, along y].",
      v.oneOrMore(v.constant(v.POSITIVE), 2),
    ),
    about: v.optional("The most likely value. Default: the start.", v.constant()),
  })
  .check(v.oneOf("factor", "deviation"));

export type Prior = z.output<typeof prior>;

const schema = z.strictObject({
  parameters: v.about(
    "The names of the parameters to adjust. Their values are the start.",
    z.array(z.string()).check(z.minLength(1, "must name a parameter")),
  ),
  bounds: v.optional(
    "[least, most] by parameter, with null for no bound.",
    v.named(z.array(bound).check(z.length(2, "must be [least, most]"))),
  ),
  priors: v.optional("What is known beforehand, by parameter.", v.named(prior)),
  maxIterations: v.optional("The most iterations of the search. Default: 50.", v.constant(v.wholeNumbers(1, 10_000))),
});

const keys = { fit: v.optional("What `dualpore fit` adjusts to match the observations.", schema) };

export type FitSpec = v.SpecOf<typeof keys>;
export type FitRequest = z.output<typeof schema>;

function table({ fit }: Summary): Table & { whole: true } {
  const rows = Object.entries(fit?.parameters ?? {}).map(([name, estimate]) => [name, ...intervalCells(estimate)]);
  return { columns: ["Fitted", "value", "standard error", "95% interval"], rows, whole: true };
}

function correlations({ fit }: Summary): Table {
  const names = Object.keys(fit?.correlations ?? {});
  const rows = names.map((name) => [name, ...names.map((other) => fit?.correlations[name][other].toFixed(2) ?? null)]);
  return { columns: ["Correlation", ...names], rows: names.length > 1 ? rows : [] };
}

function headline({ fit }: Summary): string | undefined {
  const state = fit?.converged ? "converged" : "NOT converged";
  return (
    fit &&
    `Fit: ${state} after ${plural(fit.iterations, "iteration")}, ${plural(fit.runs, "run")} and ${fit.seconds.toFixed(1)} s`
  );
}

function checkPriors({ priors = {}, bounds = {}, parameters }: FitRequest, checker: Checker): void {
  const { constants } = checker;
  for (const [name, { factor, range, about = constants.get(name) }] of Object.entries(priors)) {
    const path = ["fit", "priors", name];
    const isPositive = (about ?? 1) > 0 && (constants.get(name) ?? 1) > 0 && (bounds[name]?.[0] ?? 0) >= 0;
    if (!constants.has(name))
      checker.fail(path, `the case has no parameter ${quote(name)}. ${suggest(name, parameters)}`, true);
    else if (!parameters.includes(name))
      checker.warn([`fit.priors.${name} has no effect, as fit.parameters does not list ${name}`]);
    else if (factor && !isPositive)
      checker.fail(
        [...path, "factor"],
        `needs a parameter that stays positive, and ${name} does not; give a deviation`,
      );
    else if (range && bounds[name])
      checker.fail(["fit", "bounds", name], "a field has no bounds, but only its prior", true);
  }
}

/** The parameters that a fit adjusts, and what it has found. The fit itself is a loop round many runs: see `src/fit`. */
export const fit = {
  keys,
  check({ fit, parameters = {} }, _, checker) {
    if (!fit || !checker.isSound) return;
    const { constants } = checker;
    for (const [index, name] of fit.parameters.entries()) {
      const fail = (message: string): undefined => checker.fail(["fit", "parameters", index], message);
      if (!constants.has(name))
        fail(`the case has no parameter ${quote(name)}. ${suggest(name, [...constants.keys()])}`);
      else if (constants.get(name) === undefined && !(isLattice(parameters[name]) && fit.priors?.[name]?.range))
        fail(`${name} varies in space or time; fit the numbers in it`);
      else if (fit.parameters.indexOf(name) < index) fail(`${name} is listed twice`);
    }
    for (const [name, [least, most]] of Object.entries(fit.bounds ?? {})) {
      const [path, start] = [["fit", "bounds", name], constants.get(name) ?? Number.NaN];
      if (!constants.has(name))
        checker.fail(path, `the case has no parameter ${quote(name)}. ${suggest(name, fit.parameters)}`, true);
      else if ((least ?? -Infinity) >= (most ?? Infinity)) checker.fail(path, "the least must be below the most");
      else if (fit.parameters.includes(name) && (start < (least ?? start) || start > (most ?? start)))
        checker.fail(path, `${name} starts at ${start}, outside these bounds`);
    }
    checkPriors(fit, checker);
  },
  headline,
  table,
  report: ({ summary }) => [
    {
      place: 0,
      heading: "Fitted parameters",
      blocks: [...tableBlock(table(summary), `${headline(summary)}.`), ...tableBlock(correlations(summary))],
    },
  ],
} satisfies Feature<FitSpec & { parameters?: Record<string, unknown> }>;

/** The fit's second table. */
export const fitCorrelations = { table: correlations } satisfies Feature<unknown>;

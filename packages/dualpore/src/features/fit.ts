import type { Table } from "@dualpore/plot";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import { plural, quote, rounded, suggest } from "../words.ts";

const bound = z.union([v.constant(), z.null()], "a number, or null for none");

const schema = z.strictObject({
  parameters: v.about(
    "The names of the parameters to adjust. Their values are the start.",
    z.array(z.string()).check(z.minLength(1, "must name a parameter")),
  ),
  bounds: v.optional(
    "For a parameter, [least, most]. null is no bound.",
    v.named(z.array(bound).check(z.length(2, "must be [least, most]"))),
  ),
  maxIterations: v.optional("Default: 50.", v.constant(v.wholeNumbers(1, 10_000))),
});

const keys = { fit: v.optional("What `dualpore fit` adjusts to match the observations.", schema) };

export type FitSpec = v.SpecOf<typeof keys>;

function table({ fit }: Summary): Table & { whole: true } {
  const short = (value: number | undefined, digits: number): string =>
    value === undefined ? "unknown" : rounded(value, digits);
  const rows = Object.entries(fit?.parameters ?? {}).map(([name, { value, standardError, interval }]) => {
    // A narrow interval gets the digits that tell its ends apart.
    const digits = [3, 4, 5, 6].find((each) => short(interval?.[0], each) !== short(interval?.[1], each)) ?? 3;
    const ends = interval?.map((end) => short(end, digits)).join(" to ") ?? "unknown";
    return [name, short(value, Math.max(4, digits)), short(standardError, 2), ends];
  });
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

/** The parameters that a fit adjusts, and what it has found. The fit itself is a loop round many runs: see `src/fit`. */
export const fit = {
  keys,
  check({ fit }, _, checker) {
    if (!fit || !checker.isSound) return;
    const { constants } = checker;
    for (const [index, name] of fit.parameters.entries()) {
      const fail = (message: string): undefined => checker.fail(["fit", "parameters", index], message);
      if (!constants.has(name))
        fail(`the case has no parameter ${quote(name)}. ${suggest(name, [...constants.keys()])}`);
      else if (constants.get(name) === undefined) fail(`${name} varies in space or time; fit the numbers in it`);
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
} satisfies Feature<FitSpec>;

/** The fit's second table. */
export const fitCorrelations = { table: correlations } satisfies Feature<unknown>;

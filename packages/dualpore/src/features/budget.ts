import type { Table } from "@dualpore/plot";
import { type Budget, type FlowSolution, flowBudget } from "@dualpore/porous";
import { paragraph, tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import { plusMinus, withErrors } from "../core/plus-minus.ts";
import { isAtRest } from "../core/rest.ts";
import type { Summary } from "../core/types.ts";
import { tableInUnits, unitOf } from "../core/units.ts";
import { rounded } from "../words.ts";

function table({ budget, volumes, accuracy }: Summary): Table {
  const rows = Object.entries(budget?.terms ?? {});
  if (volumes)
    return {
      columns: ["Budget", "net inflow", "volume over the run"],
      rows: rows.map(([name, rate]) => [name, rate, volumes[name]]),
    };
  const errors = rows.map(([name]) => ({ "net inflow": accuracy?.budget?.terms[name] }));
  return withErrors({ columns: ["Budget", "net inflow"], rows }, errors);
}

function headline({ budget }: Summary): string | undefined {
  return (
    budget &&
    `Budget: ${rounded(budget.in)} in, ${rounded(budget.out)} out, discrepancy ${rounded(budget.discrepancy, 2)}`
  );
}

/** Where the water comes from and goes to. */
export const budget = {
  measure: ({ solution }) => ({ budget: flowBudget(solution) }),
  start(run) {
    // A solute's steps may all have one flow.
    let last: { solution: FlowSolution; terms: Budget["terms"] } | undefined;
    return {
      record() {
        const { solution, time } = run;
        if (!solution || time === 0) return { budget: {} };
        if (last?.solution !== solution) last = { solution, terms: flowBudget(solution).terms };
        return { budget: last.terms };
      },
    };
  },
  headline,
  // It must add up, and storage and the newest well come last.
  table: (summary) => ({ ...table(summary), whole: true }),
  report(result) {
    const { summary } = result;
    if (isAtRest(result)) {
      const answers = [{ label: "Total inflow", value: 0, note: "the water is at rest" }];
      return [{ place: 4, heading: "Water budget", answers, blocks: [paragraph("No water enters, leaves or moves.")] }];
    }
    const when = summary.time ? ", at the end; storage is positive where it releases water" : "";
    const caption = `${summary.volumes ? "The net inflow is a volume" : "Volume"} per time${when}. ${headline(summary)}. A term that flows both ways counts in each.`;
    const { in: entering = 0, discrepancy = 0 } = summary.budget ?? {};
    const label = `Total inflow${summary.time ? " at the end" : ""}`;
    const unit = plusMinus(entering, summary.fit ? 0 : summary.accuracy?.budget?.in, unitOf(result, "rate"));
    const answers = [{ label, value: entering, unit, note: `discrepancy ${rounded(discrepancy, 2)}` }];
    return [
      { place: 4, heading: "Water budget", answers, blocks: tableBlock(tableInUnits(result, table(summary)), caption) },
    ];
  },
} satisfies Feature<unknown>;

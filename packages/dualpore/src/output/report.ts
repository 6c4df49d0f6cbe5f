import * as plot from "@dualpore/plot";
import { stringify } from "yaml";
import { version } from "../../package.json";
import type { Block, Section } from "../core/blocks.ts";
import type { Result } from "../core/types.ts";
import { grouped, plural, rounded } from "../words.ts";

/** A figure that cannot be drawn, such as a cut that misses the mesh, must not cost the run its results. */
export function drawn(block: Block): plot.ReportBlock {
  try {
    return typeof block === "function" ? { type: "figure", svg: block(plot) } : block;
  } catch (error) {
    if (error instanceof plot.PlotError) return { type: "warning", text: `A figure is left out: ${error.message}` };
    throw error;
  }
}

function solverSection({ summary, solution }: Result): plot.ReportSection {
  const { solver, seconds } = summary;
  const family = solution.method.family === "dg" ? "discontinuous" : "continuous";
  const iterations = solver.iterations > 0 ? `, ${plural(solver.iterations, "iteration")}` : "";
  const items = [
    { label: "Cells", value: summary.cells },
    { label: "Unknowns", value: summary.unknowns, note: `${family} elements` },
    { label: "Residual", value: solver.residual, note: solver.name + iterations },
    { label: "Time", value: `${rounded(seconds.total, 3)} s` },
  ];
  return { heading: "The solver", blocks: [{ type: "keyFigures", items }] };
}

/** A longer case holds a mesh or a table, which nobody would read here. */
const LONGEST_CASE = 50_000;

function caseSection({ source, fittedCase }: Result): plot.ReportSection {
  if (!source && !fittedCase) return { blocks: [] };
  const text = fittedCase ?? source?.text ?? stringify(source?.data, { lineWidth: 0 });
  const changes = fittedCase ? [] : (source?.set ?? []);
  const notes = [
    fittedCase && "It has the fitted values.",
    changes.length > 0 && `It was run with ${changes.map((change) => `--set ${change}`).join(" ")}`,
    text.length > LONGEST_CASE &&
      `These are the first ${grouped(LONGEST_CASE)} of its ${grouped(text.length)} characters.`,
  ];
  const blocks = notes.flatMap((note): plot.ReportBlock[] => (note ? [{ type: "paragraph", text: note }] : []));
  return { heading: "The case", blocks: [...blocks, { type: "listing", text: text.slice(0, LONGEST_CASE) }] };
}

/** The self-contained page that shows a result, with the features' sections. */
export function report(result: Result, sections: readonly Section[]): string {
  const { summary, fileName } = result;
  const caseName = fileName?.split(/[\\/]/).at(-1);
  const inOrder = sections.toSorted((a, b) => a.place - b.place);
  const items = inOrder.flatMap(({ answers = [] }) => answers);
  const warnings = summary.warnings.map((text): plot.ReportBlock => ({ type: "warning", text }));
  return plot.htmlReport({
    title: summary.title ?? caseName ?? "Dualpore",
    subtitle: `${summary.transport ? "Flow and transport" : summary.time ? "Transient flow" : "Steady flow"} through ${result.fields.p2 || result.fields.h2 || result.fields.c2 ? "two pore networks" : "one pore network"}${summary.title && caseName ? `, from ${caseName}` : ""}`,
    sections: [
      { blocks: [{ type: "keyFigures", items }, ...warnings] },
      ...inOrder.map(({ heading, blocks }) => ({ heading, blocks: blocks.map(drawn) })),
      solverSection(result),
      caseSection(result),
    ],
    footer: `Dualpore ${version}. Units are those of the case.`,
  });
}

import type { FieldName } from "@dualpore/forms";
import type { Table as Samples } from "@dualpore/io";
import type { NodalField } from "@dualpore/mesh";
import {
  type FieldAnimation,
  type FieldMapOptions,
  fieldMap,
  htmlReport,
  linePlot,
  meshMap,
  type ReportBlock,
} from "@dualpore/plot";
import { version } from "../../package.json";
import type { Result } from "../run/solve.ts";
import type { Summary } from "../run/summary.ts";
import { plural, pointText, rounded } from "../words.ts";
import { figure, MOST_ROWS, mapSize, tableBlock, unseenWhole } from "./blocks.ts";
import { adaptTable, errorTable, outflowTable, probeTable } from "./tables.ts";
import { soluteSections } from "./transport.ts";

const TITLES: Record<FieldName, string> = {
  p1: "Macro-pore pressure",
  p2: "Micro-pore pressure",
  u1: "Macro-pore velocity",
  u2: "Micro-pore velocity",
};

/** With the maps' own cap, this keeps a report under 5 MB. */
const MOST_PLOTTED_LINES = 12;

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

function overview({ summary, solution }: Result): ReportBlock[] {
  const { solver, seconds } = summary;
  const family = solution.method.family === "cg" ? "continuous" : "discontinuous";
  const iterations = solver.iterations > 0 ? `, ${plural(solver.iterations, "iteration")}` : "";
  const items = [
    { label: "Cells", value: summary.cells },
    { label: "Unknowns", value: summary.unknowns, note: `${family} elements` },
    { label: "Residual", value: solver.residual, note: solver.name + iterations },
    { label: "Time", value: `${rounded(seconds.total, 3)} s` },
  ];
  const warnings = summary.warnings.map((text): ReportBlock => ({ type: "warning", text }));
  return [{ type: "keyFigures", items }, ...warnings];
}

function fieldMaps({ fields, mesh, summary }: Result): ReportBlock[] {
  const note = unseenWhole(mesh);
  if (note) return [note];
  const points = summary.probes.slice(0, MOST_ROWS).map(({ at }) => at);
  const markers = points.length > 0 && mesh.dim === 2 ? [{ label: "probes", points }] : [];
  const views: FieldMapOptions[] = mesh.dim === 3 ? [{}, { cut: { axis: "y" } }] : [mapSize(mesh)];
  const blocks: ReportBlock[] = [];
  for (const view of views) {
    for (const [name, title] of Object.entries(TITLES)) {
      const field = fields[name as FieldName];
      const style: FieldMapOptions =
        name.startsWith("u") && mesh.dim > 1
          ? { label: `|${name}|`, colourMap: "magma", arrows: true, ...speedScale(field) }
          : { label: name, markers };
      blocks.push(figure(() => fieldMap(field, { title, ...style, ...view })));
    }
  }
  return blocks;
}

function linePlots(name: string, { columns, rows }: Samples, xLabel: string): ReportBlock[] {
  const column = (index: number): (number | null)[] => rows.map((row) => row[index] as number | null);
  const plot = (prefix: string, yLabel: string): ReportBlock => {
    const series = columns.flatMap((label, index) =>
      label.startsWith(prefix) ? [{ label, x: column(0), y: column(index) }] : [],
    );
    return figure(() => linePlot({ title: name, series, xLabel, yLabel }));
  };
  const solute = columns.includes("c") ? [plot("c", "concentration")] : [];
  return [...solute, plot("p", "pressure"), plot("u1", "macro-pore velocity"), plot("u2", "micro-pore velocity")];
}

function lineSection({ lines }: Result, samples: ReadonlyMap<string, Samples>): ReportBlock[] {
  const blocks: ReportBlock[] = [];
  for (const [name, { from }] of [...lines].slice(0, MOST_PLOTTED_LINES)) {
    blocks.push(...linePlots(name, samples.get(name) as Samples, `distance from ${pointText(from, 6)}`));
  }
  if (lines.size > MOST_PLOTTED_LINES)
    blocks.push({ type: "paragraph", text: "The other lines are in their CSV files." });
  return blocks;
}

function balance({ massBalance }: Summary): ReportBlock[] {
  const rows = [
    ["the conserved flux", massBalance.conserved],
    ["the velocity itself", massBalance.raw],
  ];
  const caption =
    "Net outflow less sources and transfer, as volume per time. Only discontinuous elements conserve the flux.";
  return tableBlock({ columns: ["Measured by", "worst cell's imbalance"], rows }, caption);
}

function adaptation({ summary, mesh }: Result): ReportBlock[] {
  if (!summary.adapt) return [];
  const x = summary.adapt.map((step) => step.unknowns);
  const y = summary.adapt.map((step) => step.indicator);
  const axes = { xLabel: "unknowns", yLabel: "error indicator", xLog: true, yLog: !y.includes(0) };
  return [
    ...tableBlock(adaptTable(summary)),
    figure(() => linePlot({ title: "Error indicator", series: [{ x, y, marker: true }], ...axes })),
    figure(() => meshMap(mesh, { title: "The last mesh", ...mapSize(mesh) })),
  ];
}

/** The self-contained page that shows a result. `samples` holds the fields along each of its lines. */
export function report(result: Result, samples: ReadonlyMap<string, Samples>, animation?: FieldAnimation): string {
  const { summary, fileName } = result;
  const caseName = fileName?.split(/[\\/]/).at(-1);
  return htmlReport({
    title: summary.title ?? caseName ?? "Dualpore",
    subtitle: `${summary.transport ? "Flow and transport" : "Steady flow"} through two pore networks${summary.title && caseName ? `, from ${caseName}` : ""}`,
    sections: [
      { blocks: overview(result) },
      ...soluteSections(result, animation),
      { heading: summary.transport ? "The flow at the end" : "Fields", blocks: fieldMaps(result) },
      { heading: "Lines", blocks: lineSection(result, samples) },
      {
        heading: "Flows through boundaries",
        blocks: tableBlock(outflowTable(summary), "Volume per time; inflow is negative."),
      },
      { heading: "Mass balance", blocks: balance(summary) },
      { heading: "Probes", blocks: tableBlock(probeTable(summary)) },
      { heading: "Errors against the exact solution", blocks: tableBlock(errorTable(summary)) },
      { heading: "Adaptive refinement", blocks: adaptation(result) },
    ],
    footer: `Dualpore ${version}. Units are those of the case.`,
  });
}

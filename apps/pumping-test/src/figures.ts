import { linePlot, markdownTable, panelGrid, type Series, type TableCell } from "@dualpore/plot";
import type { Figures } from "app-kit";
import { AQUIFERS, type Curve, DISTANCE, lastError, pump, STUDIES, type Test, worstError } from "./compute.ts";

const COUNTS = { cells: [24, 48, 96], steps: [8, 16, 32] };
/** The steps after the pump starts whose error is listed apart. */
const OPENING = 10;

function drawdown(title: string, { times, well, observed }: Test): string {
  const series = Object.entries({ "in the well": well, [`at ${DISTANCE} m`]: observed }).flatMap(
    ([label, { computed, exact }], colour): Series[] => [
      { label, x: times, y: computed, colour, marker: true, dash: "none" },
      { x: times, y: exact, colour: "black" },
    ],
  );
  return linePlot({ title, series, xLog: true, xLabel: "days", yLabel: "drawdown (m)", width: 260, height: 220 });
}

function errorRow(name: string, { times, well, observed }: Test): TableCell[] {
  const later = ({ computed, exact }: Curve): Curve => ({
    computed: computed.slice(OPENING),
    exact: exact.slice(OPENING),
  });
  const errors = [well, later(well), observed].map((curve) => `${(100 * worstError(curve)).toFixed(2)}%`);
  return [name, times.length, ...errors];
}

export async function figures(): Promise<Figures> {
  const tests: [string, Test][] = [];
  for (const [name, aquifer] of Object.entries(AQUIFERS))
    tests.push([name, await pump(aquifer, { cells: 96, time: { end: 30 } })]);
  const panels: string[] = [];
  const rows: TableCell[][] = [];
  for (const study of ["cells", "steps"] as const) {
    const x = COUNTS[study];
    const series: Series[] = [];
    for (const [label, aquifer] of Object.entries(AQUIFERS)) {
      const y: number[] = [];
      for (const n of x) y.push(lastError((await pump(aquifer, STUDIES[study](n))).observed));
      series.push({ label, x, y, marker: true });
      rows.push([label, `${x.join(", ")} ${study}`, ...y, Math.log2(y[1] / y[2]).toFixed(2)]);
    }
    const axes = { xLog: true, yLog: true, xTicks: x, xLabel: study, yLabel: "relative error" };
    panels.push(linePlot({ series, ...axes, width: 320, height: 240 }));
  }
  return {
    "drawdown.svg": panelGrid(
      tests.map(([name, test]) => drawdown(name, test)),
      { columns: 3 },
    ),
    "convergence.svg": panelGrid(panels),
    "errors.md": markdownTable({
      columns: ["Aquifer", "steps", "in the well", `there, after step ${OPENING}`, `at ${DISTANCE} m`],
      rows: tests.map(([name, test]) => errorRow(name, test)),
    }),
    "orders.md": markdownTable({ columns: ["Aquifer", "with", "coarse", "middle", "fine", "order"], rows }),
  };
}

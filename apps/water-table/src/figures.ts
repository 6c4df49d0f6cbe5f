import { linePlot, markdownTable, panelGrid, type Series, type TableCell } from "@dualpore/plot";
import type { Figures } from "app-kit";
import { type Comparison, PROBLEMS, worstError } from "./compute.ts";

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

export async function figures(): Promise<Figures> {
  const [panels, rows]: [string[], TableCell[][]] = [[], []];
  for (const [title, { run, cells, axes }] of Object.entries(PROBLEMS)) {
    const results: Comparison[] = [];
    for (const count of cells) results.push(await run(count));
    const { x, computed, exact, discharge } = results[1];
    const series: Series[] = [
      { label: "exact", x, y: exact, colour: "black" },
      { label: `${cells[1]} cells`, x, y: computed, colour: 0, marker: true, dash: "none" },
    ];
    panels.push(linePlot({ title, series, ...axes, width: 320, height: 220 }));
    rows.push([title, cells.join(", "), ...results.map((each) => percent(worstError(each)))]);
    if (discharge)
      rows.push([
        "Its discharge",
        cells.join(", "),
        ...results.map((each) => percent(Math.abs(Number(each.discharge) - 1))),
      ]);
  }
  return {
    "curves.svg": panelGrid(panels, { columns: 2 }),
    "errors.md": markdownTable({ columns: ["Problem", "cells along it", "coarse", "middle", "fine"], rows }),
  };
}

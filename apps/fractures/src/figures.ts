import { fieldMap, linePlot, markdownTable, panelGrid, type Series, type TableCell } from "@dualpore/plot";
import type { Figures } from "app-kit";
import { difference, FILLINGS, networkHead } from "./network.ts";
import { breakthrough, exact, TIMES, worstError } from "./tang.ts";

const FAMILIES = ["dg", "primal"] as const;
const CELLS = [8, 16, 32, 64];
const LEVELS = [0, 1, 2];

async function network(): Promise<Figures> {
  const [maps, rows]: [string[], TableCell[][]] = [[], []];
  for (const [name, conductivity] of Object.entries(FILLINGS)) {
    // Each family is measured against the other, so that a fault in one cannot hide.
    for (const [family, other] of [FAMILIES, FAMILIES.toReversed()]) {
      const reference = await networkHead(conductivity, 128, other, 2);
      const errors: number[] = [];
      for (const cells of CELLS) errors.push(difference(await networkHead(conductivity, cells, family), reference));
      rows.push([name, family, ...errors, Math.log2(errors[2] / errors[3]).toFixed(2)]);
    }
    maps.push(fieldMap(await networkHead(conductivity, 16, "dg"), { title: `${name} fractures`, label: "head" }));
  }
  const columns = ["Fractures", "family", ...CELLS.map((cells) => `${cells}²`), "order"];
  return { "network.svg": panelGrid(maps), "network.md": markdownTable({ columns, rows }) };
}

async function singleFracture(): Promise<Figures> {
  const x = Array.from({ length: 81 }, (_, i) => 10 ** (1 + i / 40));
  const series: Series[] = [{ label: "exact", x, y: x.map(exact), colour: "black" }];
  const rows: TableCell[][] = [];
  for (const family of FAMILIES) {
    const curves: (readonly number[])[] = [];
    for (const level of LEVELS) curves.push(await breakthrough(level, family));
    series.push({ label: family, x: TIMES, y: curves[1], marker: true, dash: "none" });
    rows.push([family, ...curves.map(worstError)]);
  }
  return {
    "tang.svg": linePlot({ series, xLog: true, xLabel: "days", yLabel: "c at 6 m", width: 420, height: 260 }),
    "tang.md": markdownTable({ columns: ["Family", ...LEVELS.map((level) => `${24 * 2 ** level} cells along`)], rows }),
  };
}

export async function figures(): Promise<Figures> {
  return { ...(await network()), ...(await singleFracture()) };
}

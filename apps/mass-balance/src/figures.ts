import {
  fieldMap,
  formatNumber,
  linePlot,
  markdownTable,
  panelGrid,
  type Series,
  type TableCell,
} from "@dualpore/plot";
import type { Figures } from "app-kit";
import { type Balance, balance } from "./compute.ts";

const ORDERS = [1, 2, 3];

function curves(runs: Balance[], colour: number): Series[] {
  return (["outflow", "inflow"] as const).map(
    (way: "outflow" | "inflow"): Series => ({
      label: `${runs[0].family.toUpperCase()}, ${way}`,
      x: ORDERS,
      y: runs.map((run: Balance): number => run[way]),
      colour,
      ...(way === "outflow" ? { marker: "circle" } : { marker: "triangle", dash: "dashed" }),
    }),
  );
}

function map({ family, order, net }: Balance): string {
  const title = `${family.toUpperCase()}, order ${order}`;
  return fieldMap(net, { title, label: "net outflow of a cell", colourMap: "diverging", width: 280 });
}

function row({ family, order, outflow, inflow, conserved }: Balance): TableCell[] {
  const flows = [formatNumber(outflow, 3), formatNumber(inflow, 3)];
  return [family.toUpperCase(), order, ...flows, family === "dg" ? formatNumber(conserved, 1) : null];
}

export function figures(): Figures {
  const dg = ORDERS.map((order: number): Balance => balance("dg", order));
  const cg = ORDERS.map((order: number): Balance => balance("cg", order));
  return {
    "largest.svg": linePlot({
      series: [...curves(dg, 0), ...curves(cg, 1)],
      xLabel: "order n",
      yLabel: "largest net flow of a cell",
      yLog: true,
      xTicks: ORDERS,
    }),
    "maps.svg": panelGrid([map(dg[2]), map(cg[2])]),
    "largest.md": markdownTable({
      columns: ["Method", "order", "largest outflow", "largest inflow", "by the conserved flux"],
      rows: [...dg, ...cg].map(row),
    }),
  };
}

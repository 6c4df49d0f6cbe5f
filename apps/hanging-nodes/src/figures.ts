import { formatNumber, markdownTable, meshMap, panelGrid, type TableCell } from "@dualpore/plot";
import type { FieldName } from "@dualpore/porous";
import { FIELDS, type Figures, fieldMaps, SYMBOLS } from "app-kit";
import { hangingPatch, type VirtualNode } from "./compute.ts";

/** Nodes that share a point are drawn this far into their own side. */
const OFFSET = 0.02;

function beside(nodes: VirtualNode[], offset: number): number[][] {
  return nodes.map(({ at: [x, y] }: VirtualNode): number[] => [x + offset, y]);
}

function multiplierRow(label: string, values: number[]): TableCell[] {
  return [label, values.length, formatNumber(Math.min(...values)), formatNumber(Math.max(...values))];
}

export function figures(): Figures {
  const { solution, errors, virtualNodes } = hangingPatch(2);
  const hanging = virtualNodes.filter((node: VirtualNode): boolean => node.hanging);
  const markers = [
    {
      label: "virtual nodes",
      points: beside(virtualNodes, -OFFSET),
      marker: "square",
      colour: "#0072b2",
      hollow: true,
    },
    { label: "hanging nodes", points: beside(hanging, OFFSET), marker: "circle", colour: "#d55e00" },
  ] as const;
  const multipliers = (pick: (node: VirtualNode) => number): number[] => virtualNodes.map(pick);
  return {
    "mesh.svg": meshMap(solution.problem.mesh, { markers, width: 600 }),
    "fields.svg": panelGrid(fieldMaps(solution, { width: 340 })),
    "errors.md": markdownTable({
      columns: ["Field", ...FIELDS.map((name: FieldName): string => SYMBOLS[name])],
      rows: [["L2 error", ...FIELDS.map((name: FieldName): string => formatNumber(errors[name], 1))]],
    }),
    "multipliers.md": markdownTable({
      columns: ["Ties of", "multipliers", "least", "greatest"],
      rows: [
        multiplierRow(
          "u₁, normal",
          multipliers(({ u1 }: VirtualNode): number => u1[0]),
        ),
        multiplierRow(
          "u₁, tangential",
          multipliers(({ u1 }: VirtualNode): number => u1[1]),
        ),
        multiplierRow(
          "p₁",
          multipliers(({ p1 }: VirtualNode): number => p1),
        ),
      ],
    }),
  };
}

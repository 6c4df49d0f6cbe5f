import { formatNumber, markdownTable, meshMap, panelGrid, type TableCell } from "@dualpore/plot";
import type { FieldName } from "@dualpore/porous";
import { FIELDS, type Figures, fieldMaps, SYMBOLS } from "app-kit";
import { brickPatch, warpedBox } from "./compute.ts";

const BOXES = [
  { name: "cube", lengths: [1, 1, 1], divisions: [4, 4, 4] },
  { name: "slab", lengths: [1, 0.2, 1], divisions: [6, 2, 6] },
];

export function figures(): Figures {
  const files: Figures = {};
  const meshes: string[] = [];
  const rows: TableCell[][] = [];
  for (const { name, lengths, divisions } of BOXES) {
    const mesh = warpedBox(lengths, divisions);
    const { solution, errors } = brickPatch(mesh);
    const title = lengths.join(" × ");
    meshes.push(meshMap(mesh, { title, height: 320 }));
    files[`${name}.svg`] = panelGrid(fieldMaps(solution, { height: 260 }));
    rows.push([title, mesh.cellCount, ...FIELDS.map((field: FieldName): string => formatNumber(errors[field], 1))]);
  }
  const columns = ["Box", "cells", ...FIELDS.map((field: FieldName): string => `L2 error of ${SYMBOLS[field]}`)];
  return { "meshes.svg": panelGrid(meshes), ...files, "errors.md": markdownTable({ columns, rows }) };
}

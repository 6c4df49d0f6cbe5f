import { boxPart, ownsCell, trimPart } from "@dualpore/mesh";
import { expect, it } from "vitest";
import { onRanks } from "./ranks.ts";

it("gives each rank whole stacks of a box's flat cells, though the stacks have more cells than the rows", () => {
  const levels = onRanks(2, (ranks) => {
    const mesh = trimPart(boxPart({ lengths: [1000, 3], divisions: [8, 30], cell: "quadrilateral" }, ranks));
    const own = [...mesh.cellShapes.keys()].filter((cell) => ownsCell(mesh, cell));
    return [own.length, new Set(own.map((cell) => mesh.cellCentres[2 * cell + 1].toFixed(6))).size];
  });
  expect(levels).toEqual([
    [120, 30],
    [120, 30],
  ]);
});

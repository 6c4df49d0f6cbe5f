import { Ghosts } from "@dualpore/fem/internal";
import { boxMesh, boxPart, type Mesh, meshPart, ownsCell, trimPart } from "@dualpore/mesh";
import { expect, it } from "vitest";
import { onRanks } from "../../mesh/test/ranks.ts";
import { inputOf, sketch } from "../../mesh/test/support.ts";
import { ImbalanceTree } from "../src/transport/schemes/imbalance.ts";

const box = { lengths: [9, 9], divisions: [9, 9], cell: "quadrilateral" } as const;
/** A path that winds to and fro, and so enters each rank more than once. */
const winding = inputOf(sketch(boxMesh(box)).filter(([, [[x, y]]]) => y % 2 === 0 || x === (y % 4 === 1 ? 8 : 0)));

it.each([
  ["a box", (ranks) => boxPart(box, ranks)],
  ["a winding path", (ranks) => meshPart(winding, ranks)],
])("routes the cells' surpluses across ranks without losing solute: %s", (_, partOf) => {
  const sums = onRanks(5, (ranks) => {
    const mesh: Mesh = trimPart(partOf(ranks));
    const ghosts = Ghosts.ofCells(mesh);
    const wave = (phase) => mesh.part.origins.map((origin) => Math.sin(phase * origin));
    const [raw, means, gains] = [wave(1.7), wave(0.3), wave(0)];
    const mean = ghosts.sum(raw) / ghosts.sum(raw.map(() => 1));
    const surplus = raw.map((value, cell) => (ownsCell(mesh, cell) ? value - mean : 1e9));
    const tree = new ImbalanceTree(mesh, ghosts, mesh.cellCount);
    tree.route(surplus);
    const { starts, members, amounts } = tree.inflows();
    for (const cell of gains.keys()) {
      for (let k = starts[cell]; k < starts[cell + 1]; k++)
        gains[cell] += amounts[k] * (means[members[k]] - means[cell]);
    }
    // Each cell gives up its surplus at its own concentration, and the others must get just that.
    return [ghosts.sum(gains), ghosts.dot(surplus, means)];
  });
  const [[gained, given]] = sums;
  expect(Math.abs(given)).toBeGreaterThan(0.01);
  expect(gained).toBeCloseTo(given, 11);
});

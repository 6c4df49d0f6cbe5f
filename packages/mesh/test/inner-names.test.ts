import { referenceCell, SHAPES } from "@dualpore/basis";
import { describe, expect, test } from "vitest";
import {
  boxMesh,
  createMesh,
  type Mesh,
  type MeshInput,
  memberCount,
  mendCollapsedCells,
  meshPart,
  nameBoundary,
  nameInterface,
  nameRegion,
  refineMesh,
  trimPart,
} from "../src/index.ts";
import { onRanks } from "./ranks.ts";
import { BOX_SHAPES, randomNumbers, unitBox } from "./support.ts";

const onPile = (x: number, y: number) => Math.abs(x - 0.5) < 1e-9 && y < 0.5;
const pile = (mesh: Mesh) => mesh.interfaces?.get("pile");
const foundAnew = (mesh: Mesh) => pile(nameInterface(mesh, "pile", onPile));

/** The mesh as an input that lists the pile by the vertices of one of its sides. */
function listing(mesh: Mesh, side: "plus" | "minus" = "plus"): MeshInput {
  const { cells, embeddings } = mesh.interior[side];
  const facets = Array.from(foundAnew(mesh) ?? [], (at) =>
    referenceCell(SHAPES[mesh.cellShapes[cells[at]]]).facets[mesh.embeddings[embeddings[at]].facet].map(
      (vertex) => mesh.cellNodes[mesh.cellOffsets[cells[at]] + vertex],
    ),
  );
  let end = 0;
  const offsets = Int32Array.from([[], ...facets], (facet) => (end += facet.length));
  return { ...mesh, boundaries: new Map([["pile", { offsets, vertices: Int32Array.from(facets.flat()) }]]) };
}

describe.each(BOX_SHAPES)("an interface among %s cells", (cell) => {
  const box = unitBox(cell, 2);

  test("comes from a list of facets, and lasts through uneven refinement and other names", () => {
    const random = randomNumbers(7);
    let mesh = createMesh({ ...listing(box), sort: true });
    expect(mesh.boundaries.get("pile")).toHaveLength(0);
    expect(pile(mesh)).toHaveLength(cell === "tetrahedron" ? 4 : box.dim === 3 ? 2 : 1);
    for (const factor of box.dim === 3 ? [2, 2] : [2, 3, 2]) {
      mesh = refineMesh(mesh, () => random() < 0.4, factor);
      mesh = nameBoundary(
        nameRegion(mesh, "all", () => true),
        "all",
        () => true,
      );
      expect(pile(mesh)).toEqual(foundAnew(mesh));
    }
  });

  test("has its name and its whole count on every rank", () => {
    const input = listing(box.dim === 3 ? box : unitBox(cell, 12));
    const refined = (mesh: Mesh) => refineMesh(mesh, (x) => x > 0.5, 2);
    const count = pile(refined(createMesh(input)))?.length;
    const parts = onRanks(box.dim === 3 ? 2 : 7, (ranks) => trimPart(refined(meshPart(input, ranks))));
    for (const part of parts) {
      expect(memberCount(part, "interfaces", "pile")).toBe(count);
      expect(pile(part)).toEqual(foundAnew({ ...part, part: undefined }));
    }
  });
});

test.each(["plus", "minus"] as const)("hanging facets may be listed by their %s side", (side) => {
  const mesh = createMesh(
    listing(
      refineMesh(unitBox("quadrilateral", 2), (x) => x < 0.5, 3),
      side,
    ),
  );
  expect(pile(mesh)).toHaveLength(3);
  expect(pile(mesh)).toEqual(foundAnew(mesh));
});

test("an interface on half of a coarse facet stays on that half", () => {
  const coarse = boxMesh({ lengths: [1, 1], divisions: [2, 1], cell: "quadrilateral" });
  const named = nameInterface(
    refineMesh(coarse, (x) => x < 0.5, 2),
    "pile",
    onPile,
  );
  const mesh = refineMesh(named, (x) => x > 0.5, 4);
  expect(pile(mesh)).toHaveLength(2);
  expect(pile(mesh)).toEqual(foundAnew(mesh));
});

test("an interface lasts through a pinch-out", () => {
  const input = listing(unitBox("hexahedron", 2));
  // The lowest pillar at x = 0.5, y = 0 closes.
  const coordinates = input.coordinates.with(3 * 10 + 2, 0);
  const mended = mendCollapsedCells({ ...input, coordinates });
  const mesh = createMesh(mended);
  expect(mended.collapsed).toHaveLength(2);
  expect(pile(mesh)).toHaveLength(2);
  expect(pile(mesh)).toEqual(foundAnew(mesh));
});

import { referenceCell } from "@dualpore/basis";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  boxMesh,
  createMesh,
  type Mesh,
  MeshError,
  type MeshInput,
  mendCollapsedCells,
  meshQuality,
} from "../src/index.ts";
import { expectSound, inputOf, moved, randomNumbers, rows, scrambled, sketch, unitBox, volume } from "./support.ts";

/** A box's cells and names, as a file would give them. */
function asInput(mesh: Mesh): MeshInput {
  const lists = [...mesh.boundaries].map(([name, members]) => {
    const facets = Array.from(members, (at) => {
      const cell = mesh.boundary.cells[at];
      const { facet } = mesh.embeddings[mesh.boundary.embeddings[at]];
      return referenceCell("hexahedron").facets[facet].map((vertex) => mesh.cellNodes[8 * cell + vertex]);
    });
    const offsets = Int32Array.from({ length: facets.length + 1 }, (_, at) => 4 * at);
    return [name, { offsets, vertices: Int32Array.from(facets.flat()) }] as const;
  });
  return { ...mesh, boundaries: new Map(lists) };
}

const mended = (input: MeshInput) => createMesh(mendCollapsedCells(input));

test.each([
  ["hexahedron", "1111", { hexahedron: 1 }, 1],
  ["hexahedron", "0111", { prism: 1, pyramid: 1 }, 5 / 6],
  ["hexahedron", "0101", { prism: 1 }, 1 / 2],
  ["hexahedron", "0110", { pyramid: 2 }, 2 / 3],
  ["hexahedron", "0010", { tetrahedron: 2 }, 1 / 3],
  ["prism", "1110", { pyramid: 2 }, 2 / 3],
  ["prism", "0100", { tetrahedron: 1 }, 1 / 6],
  ["tetrahedron", "0101", { tetrahedron: 3 }, 1 / 2],
  ["quadrilateral", "01", { triangle: 1 }, 1 / 2],
] as const)("%s cells whose pillars are %s high become %j", (shape, heights, shapes, measure) => {
  const pinch = (point: number[]) =>
    point.with(-1, (point.at(-1) ?? 0) * Number(heights[point[0] + (point.length > 2 ? 2 * point[1] : 0)]));
  const box = unitBox(shape, 1);
  // With nodes that are repeated, and with nodes that coincide.
  const repeated = inputOf(scrambled(sketch(box, pinch), randomNumbers(2)));
  for (const input of [moved(box, pinch), ...(shape === "tetrahedron" ? [] : [repeated])]) {
    const mesh = mended(input);
    expect([meshQuality(mesh).cellsByShape, volume(mesh)]).toEqual([shapes, expect.closeTo(measure, 14)]);
    expectSound(mesh);
  }
});

test.each([
  [[0, 1, 2, 3, 4, 4, 4, 4], "pyramid", 1 / 3],
  [[0, 1, 2, 2, 4, 4, 4, 4], "tetrahedron", 1 / 6],
  [[0, 1, 2, 2, 4, 5, 6, 6], "prism", 1 / 2],
])("the hexahedron %j is a %s", (nodes, shape, measure) => {
  const mesh = mended({
    ...asInput(unitBox("hexahedron", 1)),
    cellNodes: Int32Array.from(nodes),
    boundaries: undefined,
  });
  expect([meshQuality(mesh).cellsByShape, volume(mesh)]).toEqual([{ [shape]: 1 }, expect.closeTo(measure, 14)]);
});

test("thin, warped layers that pinch out at random conform, and keep their names", () => {
  const box = boxMesh({ lengths: [3, 3, 4], divisions: [3, 3, 4], cell: "hexahedron" });
  const layerOf = rows(box.cellCentres, 3).map(([, , z]) => Math.floor(z));
  const property = fc.property(fc.nat(), (seed) => {
    const random = randomNumbers(seed);
    // The second layer never closes, so the mesh stays in one piece.
    const levels = Array.from({ length: 16 }, () => {
      let z = 20 * random();
      return [z, ...[0, 1, 2, 3].map((layer) => (z += layer !== 1 && random() < 0.5 ? 0 : 0.5 + random()))];
    });
    const place = ([i, j, k]: number[]) => [5e5 + 200 * i, 6e6 + 200 * j, levels[i + 4 * j][k]];
    const regions = new Map([["clay", Int32Array.from(layerOf.keys()).filter((cell) => layerOf[cell] === 2)]]);
    const given = { ...moved(box, place), boundaries: asInput(box).boundaries, regions };
    const input = mendCollapsedCells({ ...given, cellLabels: layerOf });
    const mesh = createMesh(input);
    expectSound(mesh, 1e-3);
    expect([meshQuality(mesh).hangingFacets, mesh.warnings]).toEqual([0, []]);
    expect([...mesh.boundaries.values()].flatMap((facets) => [...facets])).toHaveLength(mesh.boundary.count);
    expect(Array.from(input.cellLabels ?? [])).toEqual(Array.from(input.parents, (cell) => layerOf[cell]));
    expect(mesh.regions.get("clay")).toEqual(
      Int32Array.from(input.parents.keys()).filter((cell) => input.cellLabels?.[cell] === 2),
    );
    const turned = mended(inputOf(scrambled(sketch(box, place), random)));
    expect([meshQuality(turned).hangingFacets, turned.warnings]).toEqual([0, []]);
    expectSound(turned, 1e-3);
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 4) });
});

test("nodes that are repeated at random give a sound mesh or a MeshError", () => {
  const boxes = (["quadrilateral", "hexahedron", "prism", "pyramid"] as const).map((shape) => unitBox(shape, 1));
  const merges = fc.array(fc.tuple(fc.nat(8), fc.nat(8)), { minLength: 1, maxLength: 4 });
  const twisted: [Mesh, [number, number][]] = [
    boxes[1],
    [
      [1, 2],
      [3, 0],
    ],
  ];
  const outcomes = new Set<string>();
  const property = fc.property(fc.constantFrom(...boxes), merges, (box, pairs) => {
    const count = box.coordinates.length / box.dim;
    const merge = (node: number) => pairs.reduce((now, [a, b]) => (now === a % count ? b % count : now), node);
    let mesh: Mesh;
    try {
      mesh = mended({ ...box, cellNodes: box.cellNodes.map(merge), boundaries: undefined });
    } catch (error) {
      outcomes.add("refused");
      return error instanceof MeshError;
    }
    outcomes.add("mended");
    expectSound(mesh);
    return Array.from(mesh.cellShapes.keys()).every((cell) => {
      const nodes = mesh.cellNodes.subarray(mesh.cellOffsets[cell], mesh.cellOffsets[cell + 1]);
      return new Set(nodes).size === nodes.length;
    });
  });
  fc.assert(property, { seed: 4, numRuns: 30 * Number(process.env.RUNS ?? 4), examples: [twisted] });
  expect(outcomes.size).toBe(2);
});

test("a sound input is not copied, and a simplex that repeats a vertex is still refused", () => {
  const box = asInput(unitBox("hexahedron", 2));
  expect(mendCollapsedCells(box).cellNodes).toBe(box.cellNodes);
  const triangles = { ...unitBox("triangle", 1), boundaries: undefined };
  expect(() => mended({ ...triangles, cellNodes: triangles.cellNodes.with(1, 0) })).toThrow(/is flat/);
});

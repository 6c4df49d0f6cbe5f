import { referenceCell } from "@dualpore/basis";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  boundingBox,
  boxMesh,
  boxPart,
  cellField,
  connectedPieces,
  createMesh,
  fieldAt,
  Halo,
  locatePoint,
  type Mesh,
  type MeshPart,
  memberCount,
  mendCollapsedCells,
  meshPart,
  meshQuality,
  nameBoundary,
  nameRegion,
  ownsCell,
  refineMesh,
  trimPart,
  withoutGhosts,
} from "../src/index.ts";
import { onRanks } from "./ranks.ts";
import { BOX_SHAPES, bend, block, inputOf, randomNumbers, rows, scrambled, sketch, unitBox } from "./support.ts";

const cellsOf = (mesh: Mesh) => [...Array(mesh.cellCount).keys()];
const centres = (mesh: Mesh) => rows(mesh.cellCentres, mesh.dim).map((at) => at.map((x) => x.toFixed(9)).join());
const corners = (mesh: Mesh, cell: number) =>
  Array.from(mesh.cellNodes.subarray(mesh.cellOffsets[cell], mesh.cellOffsets[cell + 1]), (node) =>
    Array.from(mesh.coordinates.subarray(node * mesh.dim, (node + 1) * mesh.dim), (x) => x.toFixed(9)).join(),
  );

/** What each cell has round it, in terms that do not depend on any numbering. */
function surroundings(mesh: Mesh) {
  const { interior, boundary, embeddings } = mesh;
  const names = centres(mesh);
  const lists = names.map((): string[] => []);
  for (let at = 0; at < interior.count; at++) {
    const sides = [interior.plus, interior.minus];
    const text = sides.map((side) => `${names[side.cells[at]]} ${embeddings[side.embeddings[at]].corners}`).join();
    for (const side of sides) lists[side.cells[at]].push(text);
  }
  for (let at = 0; at < boundary.count; at++) {
    const labels = [...mesh.boundaries].filter(([, facets]) => facets.includes(at)).map(([name]) => name);
    lists[boundary.cells[at]].push(`wall ${embeddings[boundary.embeddings[at]].facet} ${labels}`);
  }
  return new Map(names.map((name, cell) => [name, lists[cell].sort()]));
}

/** The first `busy` ranks must have cells, and the rest none. */
function expectPartsOf(whole: Mesh, parts: Mesh[], busy = parts.length) {
  const [expected, order] = [surroundings(whole), centres(whole)];
  const owned = parts.flatMap((part) => centres(part).filter((_, cell) => ownsCell(part, cell)));
  expect(owned.toSorted()).toEqual(order.toSorted());
  for (const [rank, part] of parts.entries()) {
    const [found, names] = [surroundings(part), centres(part)];
    expect(names).toEqual(order.filter((name) => found.has(name)));
    const own = cellsOf(part).filter((cell) => ownsCell(part, cell));
    if (rank < busy) expect(own.length).toBeGreaterThan(0);
    else expect(part).toMatchObject({ cellCount: 0, interior: { count: 0 }, boundary: { count: 0 } });
    for (const cell of own) expect(found.get(names[cell])).toEqual(expected.get(names[cell]));
    for (const [name, list] of found) expect(expected.get(name)).toEqual(expect.arrayContaining(list));
    const ownCorners = new Set(own.flatMap((cell) => corners(part, cell)));
    const touching = order.filter((_, cell) => corners(whole, cell).some((corner) => ownCorners.has(corner)));
    expect(names).toEqual(expect.arrayContaining(touching));
    expect(boundingBox(part)).toEqual(boundingBox(whole));
    for (const [name, facets] of whole.boundaries) expect(memberCount(part, "boundaries", name)).toBe(facets.length);
  }
}

describe("a box in parts", () => {
  it("gives every cell to one rank, with the facets that it has in the whole", () => {
    const counts = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 3 });
    const property = fc.property(fc.constantFrom(...BOX_SHAPES), counts, fc.nat(6), (cell, along, extra) => {
      const divisions = along.slice(0, referenceCell(cell).dim);
      const box = { lengths: divisions.map((_, axis) => 0.7 + axis), divisions, cell };
      const size = 1 + (extra % divisions.reduce((a, b) => a * b));
      expectPartsOf(
        boxMesh(box),
        onRanks(size, (ranks) => trimPart(boxPart(box, ranks))),
      );
    });
    fc.assert(property, { seed: 6, numRuns: 20 });
  });

  it("keeps one layer of ghosts, and can give each rank a single brick", () => {
    const box = { lengths: [1, 1], divisions: [12, 12], cell: "quadrilateral" } as const;
    expect(onRanks(4, (ranks) => trimPart(boxPart(box, ranks)).cellCount)).toEqual([49, 49, 49, 49]);
    const small = { ...box, divisions: [3, 3] };
    const own = onRanks(9, (ranks) => withoutGhosts(trimPart(boxPart(small, ranks)), {}).mesh.cellCount);
    expect(own).toEqual(Array(9).fill(1));
  });

  it.each(["triangle", "hexahedron"] as const)("is refined and named as the whole is: %s", (cell) => {
    const divisions = [6, 2, 2].slice(0, referenceCell(cell).dim);
    const box = { lengths: divisions.map(() => 1), divisions, cell };
    const finish = (mesh: Mesh) => {
      const once = refineMesh(mesh, (x, y) => x > 0.5 && y < 0.5, 3);
      return nameBoundary(trimPart(refineMesh(once, (x) => Math.abs(x - 0.4) < 0.15, 2)), "far", (x) => x > 0.9);
    };
    expectPartsOf(
      finish(boxMesh(box)),
      onRanks(3, (ranks) => finish(boxPart(box, ranks))),
    );
  });
});

describe("any mesh in parts", () => {
  it.each([
    ["curved triangles", inputOf(scrambled(sketch(unitBox("triangle", 8), bend, 2), randomNumbers(1)))],
    ["warped hexahedra", inputOf(scrambled(sketch(unitBox("hexahedron", 5), bend), randomNumbers(2)))],
    ["a hanging interface", inputOf(block("quadrilateral", 12, 0), block("quadrilateral", 36, 1))],
    ["an interface that does not nest", inputOf(block("triangle", 14, 0), block("triangle", 21, 1))],
  ])("matches the whole, refined or not: %s", (name, given) => {
    const input = { ...given, sort: true };
    const stretched = { ...input, coordinates: input.coordinates.map((x, at) => (at % input.dim === 1 ? 5 * x : x)) };
    for (const factor of name === "warped hexahedra" ? [1] : [1, 2]) {
      const finish = (mesh: Mesh) => trimPart(refineMesh(mesh, (x) => x < 1, factor));
      expectPartsOf(
        finish(createMesh(stretched)),
        onRanks(3, (ranks) => finish(meshPart(stretched, ranks))),
      );
    }
  });

  it("keeps each stack of flat cells on one rank, where a layer of prisms pinches out", () => {
    const place = ([x, y, z]: number[]) => [x, y, (z < 0.5 ? z : z - Math.min(1 / 3, 0.4 * (x + y / 2))) / 100];
    const box = boxMesh({ lengths: [1, 1, 1], divisions: [5, 4, 3], cell: "prism" });
    const input = mendCollapsedCells(inputOf(scrambled(sketch(box, place), randomNumbers(3))));
    const parts = onRanks(3, (ranks) => trimPart(meshPart(input, ranks)));
    expectPartsOf(createMesh(input), parts);
    const columns = parts.map((part) => {
      const own = cellsOf(part).filter((cell) => ownsCell(part, cell));
      expect(own.length).toBeGreaterThan(input.cellShapes.length / 4);
      return new Set(own.map((cell) => locatePoint(box, part.cellCentres.slice(3 * cell, 3 * cell + 3))?.cell));
    });
    expect(columns.flatMap((set) => [...set])).toHaveLength(2 * 5 * 4);
  });

  it("numbers connected pieces as the whole does, though a rank sees a ring as two", () => {
    const apart = ([x, y]: number[]) => Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5));
    const cells = sketch(unitBox("quadrilateral", 12)).filter(([, points]) =>
      points.every((point) => apart(point) > 0.4) ? true : points.every((point) => apart(point) < 0.1),
    );
    const input = inputOf(cells);
    const whole = connectedPieces(createMesh(input));
    expect(whole.count).toBe(2);
    onRanks(5, (ranks) => {
      const mesh = trimPart(meshPart(input, ranks));
      const pieceOfCell = Int32Array.from((mesh.part as MeshPart).origins, (origin) => whole.pieceOfCell[origin]);
      expect(connectedPieces(mesh)).toEqual({ count: 2, pieceOfCell });
    });
  });

  it("fills ghosts from their owners, and reads a point between ranks in the highest cell", () => {
    const box = { lengths: [4, 4], divisions: [4, 4], cell: "quadrilateral" } as const;
    onRanks(4, (ranks) => {
      const mesh = trimPart(boxPart(box, ranks));
      const part = mesh.part as MeshPart;
      const values = part.origins.map((origin, cell) => (ownsCell(mesh, cell) ? origin : Number.NaN));
      new Halo(part).update(values);
      expect(values).toEqual(part.origins);
      expect(fieldAt(cellField(mesh, values), [2, 2])).toEqual([10]);
      expect(fieldAt(cellField(mesh, values), [5, 2])).toBeUndefined();
    });
  });
});

describe.each(BOX_SHAPES)("more ranks than there is work for: %s", (cell) => {
  const divisions = [2, 1, 1].slice(0, referenceCell(cell).dim);
  const box = { lengths: divisions, divisions, cell };
  const whole = boxMesh(box);
  const input = { ...inputOf(sketch(whole)), sort: true };
  const finish = (mesh: Mesh) => {
    const refined = trimPart(refineMesh(mesh, (x) => x > 1, 2));
    return nameRegion(
      nameBoundary(refined, "far", (x) => x > 1.99),
      "near",
      (x) => x < 1,
    );
  };

  it("leaves the last ranks of a box empty", () => {
    const parts = onRanks(3, (ranks) => finish(boxPart(box, ranks)));
    expectPartsOf(finish(whole), parts, 2);
    expect(memberCount(parts[2], "regions", "near")).toBe(whole.cellCount / 2);
  });

  it("leaves the last ranks of any mesh empty", () => {
    const parts = onRanks(whole.cellCount + 2, (ranks) => finish(meshPart(input, ranks)));
    expectPartsOf(finish(createMesh(input)), parts, whole.cellCount);
  });

  it("lets an empty rank join in halos, pieces and probes", () => {
    const point = [1.7, 0.4, 0.1].slice(0, whole.dim);
    const expected = fieldAt(cellField(whole, Float64Array.from(cellsOf(whole))), point);
    const found = onRanks(4, (ranks) => {
      const mesh = trimPart(boxPart(box, ranks));
      const part = mesh.part as MeshPart;
      const values = part.origins.map((origin, cell) => (ownsCell(mesh, cell) ? origin : Number.NaN));
      new Halo(part).update(values);
      expect(values).toEqual(part.origins);
      return [connectedPieces(mesh).count, fieldAt(cellField(mesh, values), point)];
    });
    expect(found).toEqual(Array(4).fill([1, expected]));
  });

  it("has no quality to give for an empty part, and still refuses a whole mesh with no cells", () => {
    const empty = onRanks(3, (ranks) => boxPart(box, ranks))[2];
    expect(() => meshQuality(empty)).toThrow("part has no cells");
    const nothing = { ...empty, boundaries: undefined };
    expect(() => onRanks(2, (ranks) => meshPart(nothing, ranks))).toThrow("The mesh has no cells");
  });
});

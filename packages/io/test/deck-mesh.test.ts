import { lagrangeBasis } from "@dualpore/basis";
import { readDeck } from "@dualpore/io";
import {
  boundingBox,
  cellShape,
  connectedPieces,
  embedPoints,
  type FacetSides,
  type Mesh,
  mapPoints,
  refineMesh,
} from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { cornerPointDeck, FAULTED, randomSketch, range, type Sketch } from "./decks.ts";
import { measure } from "./support.ts";

const meshOf = async (text: string) => (await readDeck(Buffer.from(text), "d")).mesh();
const blocks = (size: string, rest: string) => meshOf(`DIMENS\n${size} /\nEQUALS\nDX 10 /\nDY 10 /\n/\n${rest}`);
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
const pieces = (mesh: Mesh) => connectedPieces(mesh).count;

/** A facet's area as seen along x, y and z. */
function shadows(mesh: Mesh, { cells, embeddings }: FacetSides, facet: number) {
  const embedding = mesh.embeddings[embeddings[facet]];
  const points = mapPoints(mesh, cells[facet], embedPoints(embedding, lagrangeBasis(embedding.shape, 1).nodes));
  const last = points.length - 3;
  const [u, v] = [
    range(3).map((a) => points[last + a] - points[a]),
    range(3).map((a) => points[3 + a] - points[6 + a]),
  ];
  return range(3).map((a) => Math.abs(u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]) / 2);
}

const area = (mesh: Mesh, name: string, axis: number) =>
  sum(Array.from(mesh.boundaries.get(name) ?? [], (facet) => shadows(mesh, mesh.boundary, facet)[axis]));

/** The area that each two cells of different columns share, by the midpoint rule along their wall. */
function overlaps({ size: [nx, ny, nz], depth }: Sketch) {
  const areas = new Map<string, number>();
  for (const column of range(nx * ny)) {
    const [i, j] = [column % nx, Math.floor(column / nx)];
    for (const [di, dj] of [
      [1, 0],
      [0, 1],
    ].filter(([di, dj]) => i + di < nx && j + dj < ny)) {
      const line = (side: number, k: number) => {
        const [from, to] = [
          depth(i + side * di, j + side * dj, k, i + di, j + dj),
          depth(i + side * di, j + side * dj, k, i + 1, j + 1),
        ];
        return range(500).map((at) => from + ((at + 0.5) / 500) * (to - from));
      };
      const [near, far] = [0, 1].map((side) => range(nz + 1).map((k) => line(side, k)));
      for (const k of range(nz)) {
        for (const l of range(nz)) {
          const heights = near[k].map(
            (top, at) => Math.min(near[k + 1][at], far[l + 1][at]) - Math.max(top, far[l][at]),
          );
          areas.set(
            `${column + nx * ny * k} ${column + di + nx * dj + nx * ny * l}`,
            sum(heights.filter((h) => h > 0)) / 50,
          );
        }
      }
    }
  }
  return areas;
}

function joints(mesh: Mesh, layer: number) {
  const areas = new Map<string, number>();
  const { count, plus, minus } = mesh.interior;
  for (const facet of range(count)) {
    const pair = [plus, minus]
      .map(({ cells }) => mesh.cellTags[cells[facet]])
      .sort((a, b) => (a % layer) - (b % layer));
    if (pair[0] % layer === pair[1] % layer) continue;
    areas.set(pair.join(" "), (areas.get(pair.join(" ")) ?? 0) + Math.hypot(...shadows(mesh, plus, facet)));
  }
  return areas;
}

describe("faults and pinch-outs", () => {
  const seeds = range(Number(process.env.FUZZ_RUNS ?? 4000) / 100);

  it("joins any two cells over just the area that they share", async () => {
    for (const sketch of [FAULTED, ...seeds.map(randomSketch)]) {
      const mesh = await meshOf(cornerPointDeck(sketch));
      expect(mesh.warnings).toEqual([]);
      const found = joints(mesh, sketch.size[0] * sketch.size[1]);
      const errors = Array.from(overlaps(sketch), ([pair, shared]) => Math.abs((found.get(pair) ?? 0) - shared));
      expect(Math.max(...errors)).toBeLessThan(1e-3);
      // No face between layers is left unjoined: all that faces up or down is the top or the bottom.
      const level = sum(range(mesh.boundary.count).map((facet) => shadows(mesh, mesh.boundary, facet)[2]));
      expect(area(mesh, "top", 2) + area(mesh, "bottom", 2)).toBeCloseTo(level, 8);
    }
  });

  it("does so between leaning pillars, far from the origin, and in either direction of j", async () => {
    for (const seed of seeds) {
      const sketch = randomSketch(seed);
      const pillar = (p: number, q: number, depth: number) => [
        456789.1 + 10 * p + 3 * q + depth * (0.3 + 0.01 * Math.sin(7 * p + 3 * q)),
        6789012.3 + (seed % 2 ? -10 : 10) * q + depth * 0.01 * Math.cos(5 * p + q),
      ];
      const [upright, leaning] = [
        await meshOf(cornerPointDeck(sketch)),
        await meshOf(cornerPointDeck({ ...sketch, pillar })),
      ];
      expect(leaning.warnings).toEqual([]);
      const layer = sketch.size[0] * sketch.size[1];
      expect([...joints(leaning, layer).keys()].sort()).toEqual([...joints(upright, layer).keys()].sort());
    }
  });

  it("keeps each volume, through refinement too, and cuts only the columns that need it", async () => {
    const mesh = await meshOf(cornerPointDeck(FAULTED));
    const fine = refineMesh(mesh, (x) => x < 10, 2);
    expect([measure(mesh), measure(fine)]).toEqual([expect.closeTo(2400, 8), expect.closeTo(2400, 8)]);
    expect(new Set(fine.cellTags).size).toBe(12);
    for (const cell of range(fine.cellCount))
      expect(fine.cellTags[cell] % 2).toBe(Number(fine.cellCentres[3 * cell] > 10));
    const stepped = await meshOf(cornerPointDeck({ size: [6, 1, 2], depth: (i, _, k) => k + (i > 2 ? 0.5 : 0) }));
    expect(range(stepped.cellCount).filter((cell) => cellShape(stepped, cell) === "hexahedron")).toHaveLength(8);
  });

  it("leaves blocks apart that a fault throws clear of each other", async () => {
    expect(pieces(await meshOf(cornerPointDeck({ size: [2, 1, 2], depth: (i, _, k) => k + 2 * i })))).toBe(2);
  });

  it("takes a mismatch from rounding for no fault", async () => {
    const mesh = await meshOf(cornerPointDeck({ size: [2, 1, 2], depth: (i, _, k) => k + 0.001 * i }));
    expect([mesh.cellCount, mesh.interior.count]).toEqual([4, 4]);
  });

  it("meshes columns with a dent, with two pillars in one, and with layers that run upwards", async () => {
    const level = { size: [2, 2, 2], depth: (_i, _j, k) => k };
    for (const middle of [
      [2, 2],
      [18, 2],
      [10, 0],
    ]) {
      const pillar = (p, q) => (p === 1 && q === 1 ? middle : [10 * p, 10 * q]);
      const mesh = await meshOf(cornerPointDeck({ ...level, pillar }));
      expect([measure(mesh), area(mesh, "top", 2), pieces(mesh), mesh.warnings]).toEqual([
        expect.closeTo(800),
        expect.closeTo(400),
        1,
        [],
      ]);
    }
    const upwards = await meshOf(cornerPointDeck({ ...level, depth: (_i, _j, k) => -k }));
    expect([measure(upwards), upwards.warnings]).toEqual([
      expect.closeTo(800),
      [expect.stringMatching(/falls with k/)],
    ]);
  });
});

describe("what is left out", () => {
  const layers = (middle: number, rest: string) => blocks("1 1 3", `DZ\n5 ${middle} 5 /\n${rest}`);

  it.each([
    [1, "ACTNUM\n1 0 1 /", 2],
    [1, "PORO\n.1 0 .1 /", 2],
    [1, "NTG\n1 0 1 /", 2],
    [1, "PERMX\n1 0 1 /\nPERMZ\n1 1 1 /", 1],
    [0, "ACTNUM\n1 0 1 /", 1],
    [0.0005, "ACTNUM\n1 0 1 /", 2],
    [0.0005, "ACTNUM\n1 0 1 /\nPINCH\n/", 1],
    [1, "ACTNUM\n1 0 1 /\nPINCH\n1.5 GAP /", 1],
    [0.0005, "PERMX\n1 0 1 /\nPINCH\n/", 2],
  ])("a layer %d thick with %j leaves %d pieces", async (middle, rest, count) => {
    const mesh = await layers(middle, rest);
    expect([pieces(mesh), mesh.warnings]).toEqual([count, []]);
  });

  it("keeps a thin layer that conducts", async () => expect((await layers(1e-4, "")).cellCount).toBe(3));

  it("puts the boundaries at the first and last cells that are left", async () => {
    const mesh = await blocks("3 2 1", "DZ\n6*2 /\nACTNUM\n0 1 1 0 1 0 /");
    const areas = ["left", "right", "front", "back", "top", "bottom"].map((name, side) => area(mesh, name, side >> 1));
    expect(areas).toEqual([40, 20, 40, 20, 300, 300]);
  });

  it("has axes for a cell whose mean thickness was zero before it was trimmed", async () => {
    const text = `${cornerPointDeck({ size: [1, 1, 1], depth: (_i, _j, k, p) => k * (2 * p - 1) })}PERMX\n1 /`;
    const deck = await readDeck(Buffer.from(text));
    const { values } = deck.property({ role: "permeability", alongGrid: true }, deck)(deck.mesh());
    expect(values[2][2][0] / 9.869233e-16).toBeCloseTo(1, 9);
  });

  it("names the cells that it mends", async () => {
    expect((await layers(1, "TOPS\n0 6 7 /")).warnings).toEqual([
      expect.stringMatching(/first \(1, 1, 2\).* gap, which is sealed/),
    ]);
    const trimmed = await layers(2, "TOPS\n0 4 6 /");
    expect([measure(trimmed), trimmed.warnings]).toEqual([
      expect.closeTo(1100),
      [expect.stringMatching(/are trimmed/)],
    ]);
    const folded = await meshOf(
      cornerPointDeck({ size: [4, 1, 1], depth: (_i, _j, k) => k, pillar: (p, q) => [[0, 10, 20, 30, 25][p], q] }),
    );
    expect(folded.warnings).toEqual([expect.stringMatching(/first \(4, 1, 1\), are inside out/)]);
  });
});

describe("sizes and units", () => {
  it.each([
    ["FIELD", 0.3048],
    ["LAB", 0.01],
    ["FIELD\nGRIDUNIT\n'METRES ' /", 1],
    ["GRIDUNIT\nFEET /", 0.3048],
    ["MAPUNITS\nFEET /", 1],
  ])("%j", async (units, metres) => {
    const mesh = await meshOf(`DIMENS\n2 1 2 /\n${units}\nDXV\n1 2 /\nDYV\n4 /\nDZ\n2*5 /\nTOPS\n2*100 /`);
    const near = (point: number[]) => point.map((x) => expect.closeTo(x * metres, 10));
    expect(boundingBox(mesh)).toEqual({ min: near([0, 0, -110]), max: near([3, 4, -100]) });
  });

  it("reads a stair of TOPS as a dip, one step as a fault, and DEPTHZ as it is", async () => {
    const dip = await blocks("4 1 2", "DZ\n8*1 /\nTOPS\n0 5 10 15 /");
    expect([dip.cellCount, pieces(dip), measure(dip), dip.warnings]).toEqual([
      8,
      1,
      expect.closeTo(800),
      [expect.stringMatching(/as a dip/)],
    ]);
    const fault = await blocks("4 1 2", "DZ\n8*1 /\nTOPS\n2*0 2*1 /");
    expect([joints(fault, 4).get("5 2"), joints(fault, 4).has("1 2"), fault.warnings]).toEqual([
      10,
      false,
      [expect.stringMatching(/as faults/)],
    ]);
    expect(boundingBox(await blocks("1 1 1", "DZV\n1 /\nDEPTHZ\n0 2 0 2 /")).min[2]).toBe(-3);
  });

  it.each([
    ["2 2 1", "DZ\n4*1 /\nDX\n1 2 1 3 /", "DX is 3 in the cell (2, 2, 1) and 2 in another of that i"],
    ["1 1 1", "", "DZ is missing"],
    ["1 1 1", "DZ\n-1 /", "DZ is negative"],
    ["1 1 4", "DZ\n4*1 /\nTOPS\n10,5 /", "write decimals with a point"],
    ["1 1 1", "DZ\n1 /\nTOPS\n1e20 /\nACTNUM\n0 /", "no cell of the grid is active"],
    ["1 1 1", "RADIAL", "RADIAL makes the grid radial"],
    ["1 1 1", "GDFILE\nx /", "GDFILE's binary grid"],
    ["1 1 3", "DUALPORO", "even number of layers"],
    ["1 1 1", "COORD\n23*0 /", "COORD has 23 values, but a grid of 1 × 1 × 1 needs 24"],
    ["1 1 1", "COORD\n24*0 /\nZCORN\n8*0 /\nADDZCORN\n/", "ADDZCORN is not applied"],
    ["1 1 1", "DZ\n1 /\nINCLUDE\nlost /", "could change the grid"],
  ])("refuses %s with %j", (size, rest, message) => expect(blocks(size, rest)).rejects.toThrow(message));
});

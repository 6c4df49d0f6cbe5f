import { describe, expect, test } from "vitest";
import {
  connectedPieces,
  createMesh,
  extrude,
  type Mesh,
  MeshError,
  type Polyline,
  type Site,
  triangulate,
} from "../src/index.ts";
import { expectSound, type Point, randomNumbers, rows, sum, volume } from "./support.ts";

const SEEDS = 24;
const rectangle = (x: number, y: number, width: number, height = width) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];
const named = <T>(record: Record<string, T>) => new Map(Object.entries(record));
const gap = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const length = (path: Polyline) => sum(path.slice(1).map((point, at) => gap([...point], [...path[at]])));
const area = ([o, ...ring]: Polyline) =>
  Math.abs(
    sum(ring.slice(1).map((b, at) => (ring[at][0] - o[0]) * (b[1] - o[1]) - (ring[at][1] - o[1]) * (b[0] - o[0]))),
  ) / 2;

function triangles({ coordinates, cellNodes }: Pick<Mesh, "coordinates" | "cellNodes">): Point[][] {
  const points = rows(coordinates, 2);
  return rows(cellNodes, 3).map((nodes) => nodes.map((node) => points[node]));
}

function leastAngle(corners: Point[]) {
  const [a, b, c] = corners.map((corner, at) => gap(corner, corners[(at + 1) % 3])).sort((p, q) => p - q);
  return (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI;
}

function drawnLength({ coordinates, boundaries }: ReturnType<typeof triangulate>, name: string) {
  const points = rows(coordinates, 2);
  return sum(rows(boundaries?.get(name)?.vertices ?? [], 2).map(([a, b]) => gap(points[a], points[b])));
}

function star(random: () => number, [x, y]: Point, least: number, most: number, corners: number) {
  return Array.from({ length: corners }, (_, at) => {
    const [angle, radius] = [(2 * Math.PI * (at + 0.9 * random())) / corners, least + (most - least) * random()];
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

describe("random sites", () => {
  test("keep their areas and lines, and have no flat cell", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = randomNumbers(seed);
      const [x, y] = seed % 2 ? [0, 0] : [4_512_345.6, 9_876_543.2];
      const outline = star(random, [x, y], 500, 1500, 12 + Math.floor(30 * random()));
      const hole = star(random, [x + 330, y], 20, 60, 6);
      const zones = [0, 1].map(() => star(random, [x - 100 * random(), y], 40, 200, 9));
      const inside = () => [x - 200 + 400 * random(), y - 200 + 400 * random()];
      const lines = { a: [inside(), inside(), inside()], b: [inside(), inside()], shore: outline.slice(2, 6) };
      const across = [-2000, 2000].map((reach) => [x + reach, y + 600 * (random() - 0.5)]);
      const input = triangulate({
        outline: [[seed % 3 ? outline : outline.toReversed()]],
        holes: named({ lake: [[hole]] }),
        zones: named({ 0: [[zones[0]]], 1: [[zones[1]]], half: [[[...across, [x, y + 9000]]]] }),
        lines: named({ a: [lines.a], b: [lines.b], shore: [lines.shore], across: [across] }),
        size: 400,
        snap: 1e-3,
      });
      const mesh = createMesh(input);
      const cells = triangles(mesh);
      const covered = (members: Iterable<number>) => sum(Array.from(members, (cell) => area(cells[cell])));
      expect(covered(cells.keys()) / (area(outline) - area(hole)), `seed ${seed}`).toBeCloseTo(1, 9);
      for (const [name, zone] of zones.entries())
        expect(covered(mesh.regions.get(`${name}`) ?? []) / area(zone), `seed ${seed}`).toBeCloseTo(1, 4);
      for (const [name, line] of Object.entries({ ...lines, lake: [...hole, hole[0]] }))
        expect(drawnLength(input, name) / length(line), `seed ${seed}`).toBeCloseTo(1, 4);
      expect([...(mesh.interfaces?.keys() ?? [])]).toEqual(["a", "b", "across"]);
      expect(mesh.warnings).toEqual([]);
      expect(Math.min(...cells.map(leastAngle)), `seed ${seed}`).toBeGreaterThan(1e-3);
      expect(Math.max(...mesh.cellSizes)).toBeLessThanOrEqual(400);
    }
  });

  test("with no sharp corner have no angle below 25°", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = randomNumbers(seed);
      const outline = star(random, [0, 0], 980, 1000, 8 + Math.floor(12 * random()));
      const input = triangulate({
        outline: [[outline, rectangle(300, 0, 1 + 99 * random(), 1 + 99 * random())]],
        lines: named({ wall: [rectangle(-300 * random(), 0, 200).slice(1)] }),
        foci: [{ at: [0, -400 * random()], halvings: 20, least: 1 }],
        size: 300,
        snap: 0.01,
      });
      expect(Math.min(...triangles(input).map(leastAngle)), `seed ${seed}`).toBeGreaterThan(25 - 1e-9);
    }
  });

  test("whose lines overlap, or miss each other by a hair, still make a mesh", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = randomNumbers(seed);
      const hair = [0, 1e-9, 0.05, 1][seed % 4];
      const point = () => [5e5, 6e6].map((origin) => origin + 25 * Math.floor(5 * random()) + hair * (random() - 0.5));
      const paths = Array.from({ length: 4 }, () => [[5e5 + 10, 6e6 + 10], point(), point(), point()]);
      const input = triangulate({ outline: [[rectangle(5e5, 6e6, 100)]], lines: named({ paths }), size: 50 });
      const cells = triangles(createMesh({ ...input, conforming: false }));
      expect(sum(cells.map(area)) / 1e4, `seed ${seed}`).toBeCloseTo(1, 3);
      expect(Math.min(...cells.map(leastAngle)), `seed ${seed}`).toBeGreaterThan(0.01);
      expect(cells.length, `seed ${seed}`).toBeLessThan(10_000);
    }
  });
});

const square: Site = { outline: [[rectangle(0, 0, 100)]], size: 20 };

test("cells are small at lines, zones and wells, and grow away from them", () => {
  const mesh = createMesh(
    triangulate({
      ...square,
      zones: named({ lens: [[rectangle(70, 70, 20)]] }),
      lines: named({
        river: [
          rectangle(20, -10, 200)
            .slice(0, 1)
            .concat([[20, 110]]),
        ],
      }),
      sizes: named({ lens: 3, river: 4 }),
      foci: [{ at: [70, 20], halvings: 20, least: 0.1 }],
    }),
  );
  const sizesNear = (near: (x: number, y: number) => boolean) =>
    [...mesh.cellSizes].filter((_, cell) => near(mesh.cellCentres[2 * cell], mesh.cellCentres[2 * cell + 1]));
  expect(Math.max(...sizesNear((x) => Math.abs(x - 20) < 1))).toBeLessThanOrEqual(4);
  expect(Math.max(...sizesNear((x, y) => Math.abs(x - 80) < 10 && Math.abs(y - 80) < 10))).toBeLessThanOrEqual(3);
  expect(Math.max(...sizesNear((x, y) => gap([x, y], [70, 20]) < 0.05))).toBeLessThanOrEqual(0.1);
  expect(Math.max(...mesh.cellSizes)).toBeGreaterThan(8);
  expectSound(mesh);
});

test("a notch or a zone that is far thinner than the cells keeps its width", () => {
  const notched = [
    ...rectangle(0, 0, 100).slice(0, 3),
    ...JSON.parse("[[50.05,100],[50.05,60],[50,60],[50,100],[0,100]]"),
  ];
  expect(sum(triangles(triangulate({ ...square, outline: [[notched]] })).map(area))).toBeCloseTo(1e4 - 2, 8);
  for (const liner of [[rectangle(10, 10, 8, 0.05)], [rectangle(10, 10, 2), rectangle(10.05, 10.05, 1.9)]]) {
    const mesh = createMesh(triangulate({ ...square, zones: named({ liner: [liner] }) }));
    expect(volume(mesh, mesh.regions.get("liner") ?? [])).toBeCloseTo(liner.length > 1 ? 0.39 : 0.4, 8);
  }
});

test("a sharp corner costs few cells", () => {
  for (const degrees of [0.5, 5, 20, 30, 45, 59]) {
    const wedge = [0, degrees].map((angle, at) => [Math.cos, Math.sin].map((f) => (90 + 7 * at) * f(angle / 57.3)));
    const mesh = createMesh(triangulate({ outline: [[[[0, 0], ...wedge]]], size: 20, snap: 0.01 }));
    expect(mesh.cellCount).toBeLessThan(50 + 100 / degrees);
  }
});

test.each([0.5, -0.5])("a line that strays from the outline by %d earns a warning, or snaps to it", (stray) => {
  const lines = named({ west: [[0, 0.01, stray].map((x, at) => [x, 40 * at])], far: [rectangle(200, 0, 9)] });
  expect(triangulate({ ...square, lines }).warnings).toEqual([
    expect.stringMatching(/^the line "west" follows the outline only in part/),
    'the line "far" has no part inside the outline, and is left out',
  ]);
  const input = triangulate({ ...square, lines, snap: 1 });
  expect(drawnLength(input, "west")).toBeCloseTo(80, 10);
  expect(createMesh(input).interfaces).toBeUndefined();
});

test.each([
  ["[[0,0],[10,10],[10,0],[0,10]]", "the outline crosses itself at (5, 5)"],
  ["[[0,0],[5,5],[10,10],[10,0],[5,5],[0,10]]", "crosses itself at a corner"],
  ["[[0,0],[5,5],[10,10]]", "the outline encloses nothing"],
  ["[[1,1],[1,1]]", "no two points that differ"],
  ["[[0,0],[1e300,0],[0,1]]", "which is on no map"],
  ["[[0,0],[0.01,0],[0,0.01]]", "nothing is left of the outline"],
])("the ring %s is refused", (ring, message) => {
  const make = () => triangulate({ ...square, snap: 0.2, outline: [[JSON.parse(ring)]] });
  expect(make).toThrow(MeshError);
  expect(make).toThrow(message);
});

test("a mesh that grows too large is stopped", () => {
  const refuse = (cells: number) => (cells > 1000 ? "too many" : undefined);
  const fine = { zones: named({ lens: [[rectangle(10, 10, 50)]] }), sizes: named({ lens: 1e-3 }) };
  expect(() => triangulate({ ...square, ...fine, refuse })).toThrow("too many");
});

test.each([
  ["zones", [[rectangle(10, 10, 50)]]],
  ["lines", [rectangle(10, 10, 50)]],
  ["holes", [[rectangle(10, 10, 50)]]],
])("a tiny size for one of the %s is refused before any triangle is made, and a fair one is not", (kind, shape) => {
  const heard: number[] = [];
  const make = (size: number) =>
    triangulate({
      ...square,
      [kind]: named({ shape }),
      sizes: named({ shape: size }),
      refuse: (cells) => (heard.push(cells) && cells > 1e6 ? "too many" : undefined),
    });
  expect(() => make(1e-4)).toThrow("too many");
  expect(heard.splice(0)).toHaveLength(2);
  expect(make(1).cellShapes.length).toBeGreaterThan(heard[1]);
});

test("all faulty shapes are named at once", () => {
  const [a, b, c, d] = rectangle(10, 10, 10);
  const zones = named({ bow: [[[a, c, b, d]]], flat: [[[a, b]]], sound: [[[a, b, c]]] });
  expect(() => triangulate({ ...square, zones, lines: named({ dot: [[a, a]] }) })).toThrow(
    /^the zone "flat" encloses nothing.*\nthe line "dot" has no two.*\nthe zone "bow" crosses itself at \(15, 15\)$/,
  );
});

describe("snap", () => {
  // By default it is 0.1 here.
  const path = (text: string) => JSON.parse(`[${text}]`);
  const walls = (width: number) =>
    named({ south: [path(`[50,0],[50,${50 - width / 2}]`)], north: [path(`[50,${50 + width / 2}],[50,100]`)] });

  test("keeps a gap between two walls at any place and angle, with small cells, and says so", () => {
    for (let seed = 1; seed <= 8; seed++) {
      const random = randomNumbers(seed);
      const [x, y, angle, width] = [40 + 20 * random(), 40 + 20 * random(), 7 * random(), 0.011 + 0.08 * random()];
      const at = (way: number) => [x + way * Math.cos(angle), y + way * Math.sin(angle)];
      const ways = [30, 0.15, 0.1, 0.06, width / 2];
      const lines = named({
        a: [ways.map(at)],
        b: [ways.map((way) => at(-way))],
        shore: [path("[0.05,0],[-0.05,100]")],
      });
      const input = triangulate({ ...square, lines });
      for (const name of "ab") expect(drawnLength(input, name)).toBeCloseTo(30 - width / 2, 8);
      expect(input.warnings).toEqual([
        expect.stringMatching(/^water can pass a gap of 0.0\d+ between the line "a" and/),
      ]);
      const inGap = triangles(input).filter((corners) => corners.every((point) => gap(point, [x, y]) < width / 2));
      expect(inGap.length).toBeGreaterThan(50);
    }
    expect(triangulate({ ...square, lines: walls(0.05), snap: 0.04 }).warnings).toEqual([]);
  });

  test.each([
    ["a slip", { lines: walls(0.004) }, '0.004 between the line "south" and the line "north" at (50, 50)'],
    ["a gap below the given snap", { lines: walls(0.05), snap: 0.1 }, "gap of 0.05 between"],
    [
      "one at the outline",
      { lines: named({ a: [path("[50,0.06],[50,60]")] }) },
      '0.06 between the outline and the line "a"',
    ],
    [
      "one at a wall's side",
      { lines: named({ a: [path("[50,9],[50,49.98]"), path("[9,50],[90,50]")] }) },
      '0.02 in the line "a"',
    ],
    ["one in a ring", { lines: named({ a: [[...rectangle(9, 9, 50), [9, 9.5]]] }), snap: 1 }, '0.5 in the line "a"'],
    [
      "one between zones",
      { zones: named({ a: [[rectangle(9, 9, 40)]], b: [[rectangle(49.05, 9, 40)]] }) },
      '0.05 between the zone "a"',
    ],
    [
      "a shorter line",
      { lines: named({ a: [path("[9,9],[50,9],[50,9.05],[9,9.05]")] }), walls: [] },
      'the line "a" from 82 to 41',
    ],
    [
      "a lost pond",
      { holes: named({ a: [[rectangle(9, 9, 40)], [rectangle(70, 70, 0.1)]] }), snap: 1 },
      'the hole "a" at (70, 70) from 0.01 to 0',
    ],
  ])("reports %s", (_, site, text) => {
    expect(triangulate({ ...square, ...site }).warnings).toEqual([expect.stringContaining(text)]);
  });

  test.each([1, 0.05, 1e-4])("keeps a line of length %d", (size) => {
    const lines = named({
      inside: [path(`[30,30],[30,${30 + size}]`)],
      outfall: [path(`[0.05,70],[0.05,${70 + size}]`)],
    });
    const input = triangulate({ ...square, lines });
    for (const name of lines.keys()) expect(drawnLength(input, name) / size).toBeCloseTo(1, 6);
    expect(input.boundaries?.get("inside")?.vertices.length).toBeGreaterThanOrEqual(8);
    expect([input.warnings, [...(createMesh(input).interfaces?.keys() ?? [])]]).toEqual([[], ["inside"]]);
  });

  test("says nothing where no gap is closed", () => {
    const dense = (from: Point, to: Point) =>
      Array.from({ length: 2001 }, (_, k) => from.map((x, axis) => x + ((to[axis] - x) * k) / 2000));
    const sites = [
      { lines: walls(0.05), walls: [] },
      { lines: walls(-0.05) },
      { lines: named({ a: [path("[50,-0.05],[50,50.05]")], b: [path("[9,50],[90,50]")] }) },
      { lines: named({ a: [dense([9, 9], [60, 50])], b: [dense([9, 50], [60, 9])] }) },
      {
        lines: named({ pieces: dense([9, 9], [60, 50]).flatMap((point, k, all) => (k ? [[all[k - 1], point]] : [])) }),
      },
    ];
    for (const site of sites) {
      const { warnings, cellShapes } = triangulate({ ...square, ...site });
      expect([warnings, cellShapes.length < 12_000]).toEqual([[], true]);
    }
  });

  test("mends a sloppy patchwork, with one warning", () => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = randomNumbers(seed);
      const sloppy = (points: number[][]) => points.map((point) => point.map((x) => x + 0.06 * (random() - 0.5)));
      const zones = new Map(
        Array.from({ length: 16 }, (_, k) => [`${k}`, [[sloppy(rectangle(25 * (k % 4), 25 * (k >> 2), 25))]]]),
      );
      const input = triangulate({
        ...square,
        zones,
        lines: named({ west: [sloppy(path("[0,0],[0,40],[0,100]"))] }),
        snap: 0.1,
      });
      expect(input.cellShapes.length).toBeLessThan(2000);
      expect(input.warnings).toEqual([expect.stringMatching(/closes a gap of/)]);
    }
  });

  test("cuts tiny loops out of a ring, and is no smaller for them", () => {
    const ring = path("[0,0],[50.001,0],[50,0.001],[50,-0.001],[100,0],[100,100],[0,100]");
    for (const start of ring.keys()) {
      const outline = [[[...ring.slice(start), ...ring.slice(0, start)]]];
      const input = triangulate({ size: 20, outline, lines: named({ west: [path("[0.05,0],[0.05,100]")] }) });
      expect(sum(triangles(input).map(area))).toBeCloseTo(1e4, 0);
      expect([input.warnings, createMesh(input).interfaces]).toEqual([[], undefined]);
    }
  });

  test("takes rings that touch themselves, as those traced from a grid do", () => {
    // Two squares that meet at a corner, and a square whose hole reaches its notch.
    const rings = [
      [path("[10,10],[20,10],[20,20],[30,20],[30,30],[20,30],[20,20],[10,20]"), 200, 2],
      [path("[10,10],[40,10],[40,30],[30,30],[30,20],[20,20],[20,30],[30,30],[30,40],[10,40]"), 700, 1],
    ];
    for (const [ring, size, pieces] of rings) {
      const zoned = triangulate({ ...square, zones: named({ zone: [[ring]] }) });
      const [inside, alone] = [createMesh(zoned), createMesh(triangulate({ outline: [[ring]], size: 8 }))];
      expect([volume(inside, inside.regions.get("zone")), volume(alone)]).toEqual(
        Array(2).fill(expect.closeTo(size, 8)),
      );
      expect([zoned.warnings, alone.warnings, connectedPieces(alone).count]).toEqual([[], [], pieces]);
      const pinch = pieces === 2 ? "20,20" : "30,30";
      expect(rows(alone.coordinates, 2).filter((point) => `${point}` === pinch)).toHaveLength(2);
    }
  });
});

describe("layers", () => {
  const map = triangulate({
    ...square,
    size: 50,
    zones: named({ west: [[rectangle(0, 0, 50, 100)]] }),
    lines: named({ wall: [rectangle(50, 0, 100).filter(([x]) => x === 50)] }),
  });

  test("fill the space between their surfaces, and may pinch out", () => {
    const input = extrude(map, () => 10, [
      { name: "sand", bottom: (x) => x / 5, divisions: 2 },
      { name: "rock", bottom: (_, y) => -y / 10 - 1 },
    ]);
    const mesh = createMesh(input);
    expectSound(mesh);
    expect(mesh.warnings).toEqual([]);
    expect(input.warnings).toEqual([expect.stringContaining('the layer "sand" pinches out')]);
    expect(volume(mesh)).toBeCloseTo(16e4, 6);
    expect(volume(mesh, mesh.regions.get("sand"))).toBeCloseTo(25e3, 6);
    expect(volume(mesh, mesh.regions.get("west"))).toBeCloseTo(8e4, 6);
    expect(mesh.boundaries.get("top")).toHaveLength(map.cellShapes.length);
    expect(mesh.boundaries.get("top of west")).toHaveLength(map.regions?.get("west")?.length ?? 0);
    expect(mesh.interfaces?.get("wall")).toHaveLength((map.boundaries?.get("wall")?.vertices.length ?? 0) / 2);
  });

  test("are refused upside down, or with no height", () => {
    expect(() => extrude(map, () => 0, [{ bottom: () => 5 }])).toThrow("layer 1 is nowhere below its top");
    expect(() => extrude(map, () => 0, [{ bottom: (x) => -Math.sqrt(x - 1) }])).toThrow("is not a number at (0, ");
  });
});

import { locatePoint } from "@dualpore/mesh";
import { expect, test } from "vitest";
import { unitBox } from "../../mesh/test/support.ts";
import {
  BOUNDARY_FACETS,
  coefficient,
  coordinate,
  INTERIOR_FACETS,
  integrateEach,
  normal,
  vector,
} from "../src/index.ts";
import { ParticleTracker, SinkRates } from "../src/internal.ts";
import { signedArea, untangled } from "../src/pathlines/rings.ts";
import { seeded } from "./meshes.ts";

test("a particle in the flow round a corner keeps x y, and gathers speed exponentially", () => {
  const mesh = unitBox("quadrilateral", 4);
  const flux = vector([coordinate(0), coordinate(1).times(-1)]).dot(normal);
  const [[across], [outward]] = [INTERIOR_FACETS, BOUNDARY_FACETS].map((facets) => integrateEach(mesh, facets, [flux]));
  const outflows = Float64Array.of(...across, ...across.map((flow) => -flow), ...outward);
  const none = (count: number) => [0, 1].map(() => new SinkRates(count));
  const flows = { outflows, inCells: none(mesh.cellCount), onSides: none(outflows.length), wells: new Map() };
  const tracker = new ParticleTracker(mesh, flows, { porosity: coefficient(0.5), mobility: coefficient(1) });
  const { points, times } = tracker.follow(locatePoint(mesh, [0.1, 0.9]), 1, Infinity);
  expect(points.at(-1)[0]).toBeCloseTo(1, 12);
  for (const [i, [x, y]] of points.entries()) {
    expect(x * y).toBeCloseTo(0.09, 12);
    expect(times[i]).toBeCloseTo(0.5 * Math.log(x / 0.1), 2);
  }
});

test("a ring that crosses itself becomes a simple one", () => {
  const random = seeded(8);
  const side = (a: number[], b: number[], c: number[]) => Math.sign(signedArea([a, b, c]));
  for (let trial = 0; trial < 30; trial++) {
    const angles = Array.from({ length: 60 }, (_, i) => (-2 * Math.PI * (i + 4 * random())) / 60);
    const given = angles.map((angle) => [Math.cos(angle), Math.sin(angle)].map((x) => x * (1 + 0.02 * random())));
    const ring = untangled(given, 1e-9).outline as number[][];
    expect(signedArea(ring)).toBeCloseTo(Math.PI, 0);
    const edges = ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
    const crossed = edges.filter(([a, b]) =>
      edges.some(([c, d]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0),
    );
    expect(crossed).toEqual([]);
  }
});

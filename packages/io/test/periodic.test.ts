import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as fem from "@dualpore/fem";
import { fieldAt } from "@dualpore/mesh";
import { expect, onTestFinished, test } from "vitest";
import { readGmsh, readPeriodicGmsh } from "../src/index.ts";
import { fixture } from "./support.ts";

const lacksGmsh = spawnSync("gmsh", ["--version"]).status !== 0 && !process.env.DUALPORE_REQUIRE_TOOLS;

const SECTOR = `Point(1) = {1, 0, 0, 0.4}; Point(2) = {2, 0, 0, 0.4}; Point(3) = {0, 2, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};`;
const CUBE = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.6;
Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};`;

function meshed(geometry: string, flags: string) {
  const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "a.geo"), `${geometry}\n`);
  execFileSync("gmsh", ["a.geo", "-3", "-v", "0", "-o", "a.msh", ...flags.split(" ")], { cwd });
  return readFileSync(join(cwd, "a.msh"));
}

test.skipIf(lacksGmsh).each(
  [
    [SECTOR, "-format msh22 -bin", [1.37, 0], [0, 1.37]],
    [SECTOR, "-format msh40", [1.37, 0], [0, 1.37]],
    [SECTOR, "-format msh41 -order 2", [1.37, 0], [0, 1.37]],
    [CUBE, "-format msh41 -bin", [0, 0, 0.3], [1, 1, 0.3]],
    [CUBE, "-format msh22", [0, 0.23, 0.3], [1, 0.23, 0.3]],
  ].map(([geometry, flags, ...points]) => [flags, geometry, points]),
)("a function agrees on the sides that Gmsh has joined, with %s", (flags, geometry, points) => {
  const bytes = meshed(geometry, flags);
  const { mesh, periodic } = readPeriodicGmsh(bytes);
  expect([mesh.warnings, readGmsh(bytes).warnings]).toEqual([
    [],
    [expect.stringContaining("periodic sides are not joined")],
  ]);
  const field = fem.scalarField(fem.createSpace(mesh, 3, { continuous: true, periodic }));
  const uneven = fem.interpolate(field, (x, y, z) => 1 + Math.sin(x + 2 * y + 3 * z));
  const [here, there] = points.map((point) => fieldAt(uneven, point)[0]);
  expect(here).toBeCloseTo(there, 9);
  expect(here).toBeGreaterThan(0.01);
});

test("missing or damaged links are refused only where they are asked for", () => {
  const plain = fixture("plate-41");
  expect(() => readPeriodicGmsh(plain, "a.msh")).toThrow(/a\.msh.*no \$Periodic links/);
  const damaged = Buffer.from(`${plain}$Periodic\n1\n1 2 4\n0\n1\n99999 1\n$EndPeriodic\n`);
  expect(() => readPeriodicGmsh(damaged, "a.msh")).toThrow(/a\.msh:\d+.*a node that the file does not have/);
  expect(readGmsh(damaged).cellCount).toBe(readGmsh(plain).cellCount);
});

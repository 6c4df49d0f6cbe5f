import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The built command (`npm run setup` builds it), or an installed one. */
export const COMMAND = process.env.DUALPORE ?? here("../../../packages/dualpore/bin/dualpore.js");

export const CHROMIUM = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

/** Runs `dualpore studio` on a free port. */
export function startStudio() {
  const child = spawn(process.execPath, [COMMAND, "studio", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  return new Promise((resolve, reject) => {
    child.stdout.once("data", (text) => resolve({ url: /http\S+/.exec(text)[0], stop: () => child.kill() }));
    child.once("exit", (status) => reject(new Error(`dualpore studio ended with status ${status}`)));
  });
}

/** Flow along x through a box: both pressures fall from 10 to 0, and u1 = (2 × 10 / length, 0). */
export const strip = (mesh, more = "") => `mesh: ${mesh}
viscosity: 1
transfer: 1
macro:
  permeability: 2
  boundary: &ends { left: { pressure: 10 }, right: { pressure: 0 } }
micro: { permeability: 1, boundary: *ends }
${more}`;

/** A tracer that enters the strip on the left. With a length of 2, its front moves at 15. */
export const tracer = (time) => `transport:
  diffusivity: 0
  boundary: { left: { concentration: 1 } }
  time: ${time}`;

/** A 200 m × 100 m plot in two quadrilaterals, where a map projection would put it. */
export const MAP_MESH = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "west"
1 2 "east"
2 3 "<i>rock</i>"
$EndPhysicalNames
$Nodes
6
1 512000 6700000 0
2 512100 6700000 0
3 512200 6700000 0
4 512000 6700100 0
5 512100 6700100 0
6 512200 6700100 0
$EndNodes
$Elements
4
1 1 2 1 1 1 4
2 1 2 2 2 3 6
3 3 2 3 1 1 2 5 4
4 3 2 3 1 2 3 6 5
$EndElements
`;

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { reasonOf } from "../disk/system.ts";
import { CaseError } from "../input/issues.ts";
import { print } from "./terminal.ts";

const STARTER = `# A Dualpore case. Units are yours, and must be consistent; these are SI.
title: Flow past a tight block in fissured rock

# Named expressions, for use below. Try: dualpore run case.yaml --set parameters.drop=2e5
parameters:
  length: 100
  drop: 1e5

mesh:
  # For a Gmsh mesh, put "file: site.msh" in place of the next three lines.
  # "dualpore mesh site.msh" lists its regions and boundaries.
  box: [length, 40] # its sides are left, right, bottom and top
  divisions: [20, 8]
  cell: triangle
  regions:
    block: "abs(x - 50) < 15 && y < 25" # a condition on a cell's centre

viscosity: 1e-3
transfer: 1e-16 # how freely the two networks exchange fluid
# bodyForce: [0, -9810] # density times gravity

macro: # the fissures: pressure p1, velocity u1
  permeability:
    regions: { block: 1e-15, rest: 1e-12 }
  boundary: # what is not named here is closed
    left: { pressure: drop }
    right: { pressure: 0 } # or { normalVelocity: ... }, outward

micro: # the rock between them: pressure p2, velocity u2
  permeability: 1e-14
  boundary:
    left: { pressure: drop }

method: { order: 1 }
# adapt: { steps: 3 } # refine where the error is largest

probes: [[52, 11], [52, 33]]
lines:
  middle: { from: [0, 12], to: [length, 12] }
`;

export function init(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, STARTER, { flag: "wx" });
  } catch (error) {
    throw new CaseError([{ source: path, path: [], message: `not written: ${reasonOf(error)}` }]);
  }
  print(`Wrote ${path}. Solve it with: dualpore run ${/\s/.test(path) ? `"${path}"` : path}`);
}

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { reasonOf } from "../disk/system.ts";
import { CaseError } from "../input/issues.ts";
import { listed } from "../words.ts";
import { REGIONAL, regionalTables } from "./regional-starter.ts";
import { print } from "./terminal.ts";

const FLOW = `# A Dualpore case. Units are yours, and must be consistent; these are SI.
title: Flow past a tight block in fissured rock
units: { length: m, time: s, pressure: Pa }

# Named expressions, for use below. Try: dualpore run case.yaml --set parameters.drop=2e5
parameters:
  length: 100
  drop: 1e5

mesh:
  # "dualpore init --starter site" writes a case that is drawn by its outline.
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

const PUMPING_TEST = `# A well is pumped at a steady rate in fissured rock.
# The fissures drain first. Then the matrix feeds them, and the drawdown pauses:
# its derivative dips. At last the two drain as one.
title: A pumping test in fissured rock
units: { length: m, time: d }

parameters:
  pumped: 500 # m³ a day

mesh: # a line along the radius, from the well's face outward
  axisymmetric: true
  origin: [0.1] # the well's radius
  box: [10000] # further than the drawdown will reach
  divisions: [80]
  growth: [1.15] # each cell is this much longer than the last
  cell: interval

thickness: 50 # of the aquifer
exchange: 1e-4 # 1/(m day); with more, the dip comes sooner

macro: # the fissures: head h1
  conductivity: 2 # m a day
  specificStorage: 2e-6 # 1/m; with less, the dip is deeper
  boundary:
    right: { head: 0 } # the head at rest

micro: # the matrix: head h2. Without micro and exchange, this is Theis's test.
  conductivity: 0 # it stores water, but passes none on
  specificStorage: 1e-4

wells:
  PW1:
    boundary: left
    rate: -pumped # for a recovery test: "t < 10 ? -pumped : 0"
    # casingRadius: 0.05 # the water in the casing goes first
    # skin: 2 # a loss at the well's face

time: { end: 30 } # the run chooses its steps
probes: [[10], [40]] # observation wells, by their distance
`;

const SITE = `# A map of an aquifer, with a river and a well. Any consistent units will do.
title: A well beside a river
units: { length: m, time: d }

mesh:
  # For a site from a GIS, put "shapes: site.gpkg" in place of the outline, zones and lines.
  outline: [[0, 300], [900, 0], [2400, 100], [2500, 1500], [1200, 1800], [100, 1400]]
  zones:
    marl: [[300, 1000], [900, 1100], [1000, 1900], [200, 1700]]
  lines: # what lies outside the outline is cut off
    river: [[2000, 0], [1850, 600], [2050, 1100], [1950, 1800]]
  size: 250 # the longest side of a triangle

thickness: 30 # of the aquifer

macro: # the fissures: head h1
  conductivity: { regions: { marl: 0.5, rest: 6 } }
  porosity: 0.05 # for travel times
  recharge: 0.0005
  leakage:
    river: { line: river, head: 40, bottom: 38, conductance: 3 } # per metre of river
  # boundary: # the outline is closed, but where a line along it has a condition
  #   west: { head: 45 }

# exchange: 1e-5
# micro: { conductivity: 0.02 } # the rock between the fissures: head h2

wells:
  PW1: { at: [1500, 800], radius: 0.15, rate: -800, captureZone: [365, 3650] }

contours: 0.5 # writes them for a GIS, at this interval
`;

export const STARTERS = { flow: FLOW, site: SITE, "pumping-test": PUMPING_TEST, regional: REGIONAL };

export function init(path: string, { starter }: { starter: keyof typeof STARTERS }): void {
  const tables = Object.entries(starter === "regional" ? regionalTables() : {});
  const files = [[path, STARTERS[starter]], ...tables.map(([name, text]) => [join(dirname(path), name), text])];
  const refuse = (source: string, reason: string): never => {
    throw new CaseError([{ source, path: [], message: `not written: ${reason}` }]);
  };
  for (const [file] of files.slice(1)) if (existsSync(file)) refuse(path, `it needs ${file}, which already exists`);
  for (const [file, text] of files) {
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: "wx" });
    } catch (error) {
      refuse(file, reasonOf(error));
    }
  }
  const written = listed(files.map(([file]) => file));
  print(`Wrote ${written}. Solve it with: dualpore run ${/\s/.test(path) ? `"${path}"` : path}`);
}

import { fileURLToPath } from "node:url";
import { cornerPointDeck, FAULTED } from "../../io/test/decks.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Two unit squares of 4 × 4 cells, one above the other with a gap, in MSH 2.2. A cut across x halves both. */
function islands() {
  const grid = (count) =>
    [0, 1].flatMap((island) => [...Array(count ** 2).keys()].map((at) => [island, at % count, Math.floor(at / count)]));
  const nodes = grid(5).map(([island, i, j], at) => `${at + 1} ${i} ${j / 4 + 1.5 * island} 0`);
  const cells = grid(4).map(([island, i, j], at) => {
    const first = 1 + 25 * island + 5 * j + i;
    return `${at + 1} 3 2 1 1 ${first} ${first + 1} ${first + 6} ${first + 5}`;
  });
  const section = (name, lines) => [`$${name}`, lines.length, ...lines, `$End${name}`];
  return [
    "$MeshFormat",
    "2.2 0 8",
    "$EndMeshFormat",
    ...section("Nodes", nodes),
    ...section("Elements", cells),
    "",
  ].join("\n");
}

export const FILES = {
  "islands.msh": islands(),
  "faulted.DATA": `${cornerPointDeck(FAULTED)}INCLUDE\nrock.inc /\n`,
  "rock.inc": "PERMX\n1 20 3 400 5 60 7 8 9 10 11 12 /\nACTNUM\n11*1 0 /\n",
  "grid.inc": "PERMX\n1 20 3 400 5 60 7 8 /\n",
  // The ranks meet at x = 1, and so do the second probe and the line.
  "base.yaml": `mesh: { box: [2, 1], divisions: [8, 4], cell: triangle }
viscosity: 0.5
transfer: 7
bodyForce: [0.3, -1]
macro:
  permeability: [[3, 1], [1, 2]]
  source: x * y
  boundary: { left: { pressure: 5 + y }, top: { normalVelocity: x - 1 } }
micro:
  permeability: "x < 0.75 ? 0.2 : 0.004"
  boundary: { right: { pressure: 1 }, rest: { normalVelocity: "0.01 * sqrt(abs(x - 1) + abs(y - 0.5) - 0.5)" } }
exact: { p1: 5 - x, u2: [y, 0] }
probes: [[0.41, 0.33], [1, 0.5], [1.93, 0.09]]
lines: { cut: { from: [1, -0.1], to: [1, 1], points: 12 }, along: { from: [0, 0.3], to: [2, 0.3], points: 9 } }
solver: { tolerance: 1e-12 }
`,
  "plume.yaml": `mesh: { box: [2, 1], divisions: [6, 3], cell: triangle }
viscosity: 1
transfer: 1
macro:
  permeability: 1 + y
  source: "x > 1.5 ? -0.3 : 0"
  boundary: &ends { left: { pressure: 2 }, right: { pressure: 0 } }
micro: { permeability: 0.1, boundary: *ends }
transport:
  diffusivity: 0.05
  initial: exp(-9 * (x - 0.9)^2) * (0.5 + 0.1 * random())
  source: 0.1 * t * y
  boundary: { left: { concentration: y }, top: { flux: -0.02 } }
  time: { step: 0.1, end: 0.2 }
probes: [[1, 0.5], [0.3, 0.7], [1.2, 0.2]]
solver: { tolerance: 1e-12 }
`,
  // The ranks meet at x = 200, within the first well's disc. Each has one end of the strip alone.
  "site.yaml": `mesh: { box: [400, 200], divisions: [8, 4], cell: quadrilateral, interfaces: { pile: abs(x - 300) < 1 && y < 100 } }
thickness: 10
exchange: 1e-3
macro:
  conductivity: [8, 5]
  specificStorage: 1e-4
  recharge: 0.003
  walls: [pile]
  boundary: { left: { head: 20, conductance: 0.1, bottom: 19 }, right: { rate: 20 } }
  leakage: { tiles: { drain: 20.6, conductance: 0.01 } }
micro: { conductivity: 0, specificStorage: 1e-3 }
wells: { W: { at: [190, 110], radius: 0.2, rate: -150, casingRadius: 0.2, skin: 1, refine: 1 } }
probes: [[180, 105], [390, 20]]
solver: { tolerance: 1e-12 }
`,
  "closed.yaml": `mesh: { box: [4, 1], divisions: [8, 3], cell: quadrilateral }
viscosity: 1
transfer: 2
macro: { permeability: 1 + x, source: x - 2 }
micro: { permeability: 0.1 }
probes: [[0.3, 0.4], [3.9, 0.9]]
solver: { tolerance: 1e-12 }
`,
};

const base = (...set) => ({ file: "base.yaml", set });
const closed = (...set) => ({ file: "closed.yaml", set });
const plume = (...set) => ({ file: "plume.yaml", set });
const MUMPS = "solver.petscOptions=-pc_type lu -pc_factor_mat_solver_type mumps";
const REFINED = 'mesh.refine=[{ where: x > 1, factor: 3 }, { where: "x > 0.8 && y < 0.5", factor: 2 }]';

/** Cases whose summary must be that of a serial run. */
export const SOUND = {
  "DG, with files": { ...base(), out: "shared" },
  "a well, a river, drains and a wall": { file: "site.yaml", set: [] },
  "those in time": { file: "site.yaml", set: ["time={ end: 2, step: 1 }"] },
  "those with the error of each answer": { file: "site.yaml", set: ["accuracy.each=true"] },
  CG: base("method={ family: cg, order: 2 }"),
  "primal, with hanging nodes on the cut": base("method.family=primal", REFINED),
  "primal, in time": {
    file: "site.yaml",
    set: ["method.family=primal", "time={ end: 2, step: 1 }", "solver.tolerance=1e-14"],
  },
  "primal, with a floating pressure": closed("method={ family: primal, order: 2 }"),
  "primal, with a solute and a wall in one network": plume(
    "method.family=primal",
    "mesh.interfaces={ pile: abs(x - 4 / 3) < 0.01 && y < 0.6 }",
    "macro.walls=[pile]",
  ),
  "a solute in fractures that cross on the cut": plume(
    "method.family=primal",
    "mesh.interfaces={ joint: abs(y - 1 / 3) < 0.01 && x < 1.7, fault: abs(x - 1) < 0.01 && y < 0.7 }",
    "macro.fractures={ joint: { aperture: 0.01, permeability: 100 }, fault: { aperture: 0.01, permeability: 0.1 } }",
    "probes=[{ at: [1.2, 1 / 3], fracture: joint }]",
  ),
  "orders that only one rank has": base('method.order={ u1: 1, p1: "x > 1.5 ? 3 : 1", u2: "x > 1 ? 2 : 1", p2: 1 }'),
  "hanging nodes on the cut": base(REFINED),
  "names that only one rank has": base(
    "mesh.regions={ clay: x > 1.7 }",
    "mesh.boundaries={ tap: x < 0.2 && y < 1e-9 }",
    "transfer={ regions: { clay: 1, rest: 3 } }",
  ),
  "a grid property": base("macro.permeability={ grdecl: grid.inc, keyword: PERMX, grid: [4, 1, 2] }"),
  "a faulted deck": closed(
    "mesh={ grdecl: faulted.DATA }",
    "macro.permeability={ grdecl: faulted.DATA, scale: 1e14, axes: grid }",
    "macro.boundary={ left: { pressure: 1 } }",
    "probes=[[5, 5, -1]]",
  ),
  tetrahedra: closed("mesh={ box: [4, 1, 1], divisions: [4, 2, 2], cell: tetrahedron }", "probes=[[2, 0.5, 0.5]]"),
  "a floating pressure": closed(),
  "a datum": closed("datum={ at: [3.1, 0.2], pressure: 7 }"),
  "separate pieces and networks": closed("mesh={ file: islands.msh }", "transfer=0"),
  "a Gmsh mesh in SI units": { file: here("../../../examples/dam/case.yaml"), set: ["solver={ tolerance: 1e-12 }"] },
  "transport that thins the fluid": { ...plume("viscosity=exp(1 - c)"), out: "series" },
  "transport over hanging nodes, diffusing on one rank": plume(
    "mesh.refine=[{ where: x > 1, factor: 2 }]",
    "transport.diffusivity=max(0, 100 * (x - 1.7))",
  ),
  "transport with a boundary value in time on one rank": plume(
    "transport.source=0",
    "transport.boundary.left.concentration=1 - t",
  ),
  "a solute in each network, with wells, storage and density": closed(
    "transport={ exchange: 2, density: 1 + c / 5, macro: { porosity: 0.2, dispersivity: [0.1, 0.02], decay: 1 }, micro: { porosity: 0.3, initial: x / 4 } }",
    "time={ end: 0.02, step: 0.01 }",
    "bodyForce=[0, -1]",
    "macro.storage=0.1",
    "wells={ in: { at: [0.6, 0.5], radius: 0.01, rate: 1, concentration: 1, networks: both, refine: 0 } }",
  ),
  "transport with fast cells on both ranks": closed(
    "mesh.box=[400, 100]",
    "macro={ permeability: 1, boundary: { left: { pressure: 0 } } }",
    "transfer=1e-4",
    "wells={ in: { at: [200, 40], radius: 0.1, rate: 1, concentration: 1 } }",
    "transport={ diffusivity: 0, time: { end: 4000, step: 2000 } }",
  ),
  "transport by strong diffusion": plume("transport.diffusivity=1000"),
  "transport with diffusion that is faint on one rank": plume(
    "transport.diffusivity=1e-3 * x^12",
    "transport.time.step=0.2",
  ),
  "transport by SUPG": plume("transport.scheme=supg", "transport.boundary.bottom={ concentration: x }"),
  MUMPS: closed(MUMPS),
  GAMG: base("solver.petscOptions=-coarse_pc_type gamg -ksp_type fgmres"),
  "a field split": base(
    "mesh.divisions=[4, 2]",
    "solver.petscOptions=-pc_type fieldsplit -pc_fieldsplit_type schur -fieldsplit_velocity_pc_type lu",
  ),
};

const TWO_CELLS = ["mesh.divisions=[2, 1]", "mesh.cell=quadrilateral"];

/** The same for three ranks, of which one owns no cells. */
export const SPARSE = {
  "DG, with files": { ...base(...TWO_CELLS), out: "sparse" },
  CG: base(...TWO_CELLS, "method={ family: cg, order: 2 }"),
  "a floating pressure": closed(...TWO_CELLS),
  primal: base(...TWO_CELLS, "method.family=primal", REFINED),
  refinement: base(...TWO_CELLS, REFINED),
  "transport, with files": { ...plume(...TWO_CELLS, "viscosity=exp(1 - c)"), out: "sparse-series" },
  "transport by SUPG": plume(...TWO_CELLS, "transport.scheme=supg"),
};

const LONGER = plume("viscosity=exp(1 - c)", "transport.time.end=0.4");

/** In this order. The second leaves a checkpoint for the third. */
export const INTERRUPTED = {
  whole: { ...LONGER, out: "whole" },
  stopped: { ...LONGER, out: "resumed", stopAfter: 2 },
  resumed: { ...LONGER, out: "resumed", resume: true },
};

/** Cases that must fail alike on all ranks, with this error and one message. */
export const FAULTY = {
  "a value that is bad on the last rank alone": [base("viscosity=1.9 - x"), "CaseError", /^[^\n]*viscosity: [^\n]*$/],
  "a value that is bad everywhere": [base("viscosity=x - 9"), "CaseError", /^[^\n]*viscosity: [^\n]*$/],
  "a fault on each rank": [
    base("viscosity=1.9 - x", "transfer=x - 0.1", "method.variant=paper"),
    "CaseError",
    /transfer: .*\n.*viscosity: /,
  ],
  "a refinement that fails on one rank": [
    base("mesh.refine=[{ where: sqrt(1.9 - x), factor: 2 }]"),
    "CaseError",
    /is not a number/,
  ],
  "a probe outside": [base("probes=[[3, 0]]"), "CaseError", /between \(0, 0\) and \(2, 1\)/],
  "flows that do not balance": [closed("macro.source=x"), "CaseError", /8 enters and 0 leaves/],
  multipliers: [base(REFINED, "method.hangingNodes=multipliers"), "CaseError", /hangingNodes: multipliers cannot/],
  "CG with hanging nodes": [base(REFINED, "method.family=cg"), "CaseError", /family: cg with hanging nodes/],
  "SUPG with hanging nodes": [plume(REFINED, "transport.scheme=supg"), "CaseError", /scheme: supg with hanging nodes/],
  "a source that goes bad on one rank, in time": [
    plume("transport.source=sqrt(2.15 - x - t)"),
    "CaseError",
    /^[^\n]*transport.source: .*reached t = [^\n]*$/,
  ],
  adaptation: [base("adapt.steps=1"), "CaseError", /adapt: cannot be run with PETSc/],
  "too few iterations": [base("solver.maxIterations=3"), "SolverError", /did not converge: after 3 iterations/],
  "a folder that cannot be made": [{ ...base(), out: "base.yaml/results" }, "OutputError", /cannot write results/],
};

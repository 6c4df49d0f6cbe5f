import { type FlowMethod, solveFlow } from "@dualpore/forms";
import { type Box, boxMesh, type Mesh } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
import { noise } from "./reservoir.ts";
import type { Table } from "./table.ts";

/** How a problem departs from the base: the unit box, k₁ = 1, k₂ = 0.01, β = 1, and the method of case files. */
interface Variant extends Omit<FlowMethod, "order"> {
  readonly order?: number;
  readonly aspect?: number;
  readonly pattern?: "checkerboard" | "random";
  readonly transfer?: number;
  readonly refinement?: number;
}

const DIVISIONS = { triangle: [32, 32], quadrilateral: [32, 32], tetrahedron: [8, 8, 8], hexahedron: [8, 8, 8] };
const VARIANTS: Record<string, Variant> = {
  Base: {},
  "Cells half the size": { refinement: 2 },
  "Cells stretched 10 : 1": { aspect: 10 },
  "Cells stretched 100 : 1": { aspect: 100 },
  "Cells stretched 1000 : 1": { aspect: 1000 },
  "Order 2, stretched 100 : 1": { order: 2, refinement: 1 / 2, aspect: 100 },
  "Order 3, stretched 100 : 1": { order: 3, refinement: 3 / 8, aspect: 100 },
  "Order 4, stretched 100 : 1": { order: 4, refinement: 1 / 4, aspect: 100 },
  "The same with the paper's variant": { order: 4, refinement: 1 / 4, aspect: 100, variant: "paper" },
  "Order 4, stretched 1000 : 1": { order: 4, refinement: 1 / 4, aspect: 1000 },
  "k₁ a checkerboard of 1 and 10⁻⁶": { pattern: "checkerboard" },
  "k₁ random by cell over six decades": { pattern: "random" },
  "β = 10⁻⁶": { transfer: 1e-6 },
  "β = 10⁶": { transfer: 1e6 },
  "η_u = η_p = 0": { velocityPenalty: 0, pressurePenalty: 0 },
  "η_u = 1000, η_p = 0": { velocityPenalty: 1000, pressurePenalty: 0 },
  "η_u = 0, η_p = 1000": { velocityPenalty: 0, pressurePenalty: 1000 },
  "η_u = η_p = 1000": { velocityPenalty: 1000, pressurePenalty: 1000 },
  "Order 2": { order: 2, refinement: 1 / 2 },
  "Order 3": { order: 3, refinement: 3 / 8 },
  "Order 4": { order: 4, refinement: 1 / 4 },
  CG: { family: "cg" },
};

function permeability({ cellCount, cellCentres, dim }: Mesh, pattern: Variant["pattern"]): number | Float64Array {
  if (!pattern) return 1;
  return Float64Array.from({ length: cellCount }, (_: unknown, cell: number): number => {
    const square = cellCentres
      .subarray(cell * dim, (cell + 1) * dim)
      .reduce((sum: number, x: number): number => sum + Math.floor(4 * x), 0);
    return 1e-6 ** (pattern === "random" ? noise(cell) : square % 2);
  });
}

function iterationsOf(cell: Box["cell"], counts: number[], variant: Variant): string {
  const { aspect = 1, pattern, transfer = 1, refinement = 1, ...method } = variant;
  const lengths = counts.map((_: number, axis: number): number => (axis === counts.length - 1 ? 1 / aspect : 1));
  const mesh = boxMesh({ lengths, divisions: counts.map((n: number): number => n * refinement), cell });
  const macro = {
    permeability: permeability(mesh, pattern),
    boundary: { left: { pressure: 1 }, right: { pressure: 0 } },
  };
  const micro = {
    permeability: 0.01,
    source: (x: number): number => Math.sin(5 * x),
    boundary: { left: { pressure: 1 } },
  };
  try {
    return `${solveFlow({ mesh, viscosity: 1, transfer, macro, micro }, { variant: "robust", ...method }, { kind: "iterative", threads: nodeThreads() }).solver.iterations}`;
  } catch (error) {
    if (error instanceof SolverError) return "fails";
    throw error;
  }
}

export function iterations(): Table {
  const meshes = Object.entries(DIVISIONS) as [Box["cell"], number[]][];
  const rows = Object.entries(VARIANTS).map(([name, variant]: [string, Variant]): string[] => [
    name,
    ...meshes.map(([cell, counts]: [Box["cell"], number[]]): string => iterationsOf(cell, counts, variant)),
  ]);
  return { columns: ["Problem", "Triangles", "Quadrilaterals", "Tetrahedra", "Hexahedra"], rows };
}

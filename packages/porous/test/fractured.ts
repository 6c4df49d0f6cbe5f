import { type Box, boxMesh, nameInterface, type PointTest, withThinCells } from "@dualpore/mesh";
import type { FlowProblem, Fracture } from "../src/index.ts";

export const FAMILIES = ["dg", "primal"] as const;
export const ENDS = { left: { pressure: 1 }, right: { pressure: 0 } };
export const CROSS = { open: { aperture: 1e-3, permeability: 1e6 }, sealed: { aperture: 1e-3, permeability: 1e-6 } };

export function near(a: number, b: number): boolean {
  return Math.abs(a - b) < 1e-9;
}

export const LINES: Record<"along" | "across", PointTest> = {
  along: (_, y) => near(y, 0.5),
  across: (x) => near(x, 0.5),
};

export function within(name: string, ...at: number[]): number[] {
  return Object.assign(at, { within: name });
}

/** Flow from left to right through a unit box, with a fracture `along` it or `across` it, or both. */
export function fractured(
  macro: Record<string, Fracture>,
  cell: Box["cell"] = "quadrilateral",
  count = 4,
): FlowProblem {
  const lengths = cell === "triangle" || cell === "quadrilateral" ? [1, 1] : [1, 1, 1];
  let mesh = boxMesh({ lengths, divisions: lengths.map(() => count), cell });
  for (const [name, test] of Object.entries(LINES)) mesh = nameInterface(mesh, name, test);
  return {
    mesh: withThinCells(mesh, Object.keys(macro)),
    viscosity: 1,
    transfer: 0,
    macro: { permeability: 1, boundary: ENDS },
    micro: { permeability: 0 },
    fractures: { macro },
  };
}

/** Three fractures of random facets, which bend, branch and end anywhere, and may be open or sealed either way. */
export function scribbled(seed: number, cell: Box["cell"] = "triangle", count = 5): FlowProblem {
  let state = 7919 * seed;
  const random = () => {
    state = (state * 16807) % 2147483647;
    return state / 2147483647;
  };
  const plain = fractured({}, cell, count);
  let mesh = plain.mesh;
  const macro: Record<string, Fracture> = {};
  for (const name of ["a", "b", "c"]) {
    mesh = nameInterface(mesh.thin?.bulk ?? mesh, name, () => random() < 0.2);
    macro[name] = { aperture: 1e-3, permeability: [10 ** (8 * random() - 2), 10 ** (8 * random() - 6)] };
  }
  return { ...plain, mesh: withThinCells(mesh, ["a", "b", "c"]), fractures: { macro } };
}

import { fieldAt, type Mesh } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import type { FlowSolution, NetworkName, Well } from "../problem/problem.ts";
import { cellNearWell, cellsWithin } from "../problem/well-disc.ts";
import { networksOf } from "../problem/well-keys.ts";

/** Cells are cut while they are wider than this many radii of a well, and nearer to it than this many of their widths. */
const FINEST = 12;
const REACH = [0, 0, 3, 1.5];

/** Marks the cells that should be cut in two for the sake of wells at points. */
export function markNearWells(mesh: Mesh, wells: Iterable<Well>): Uint8Array {
  const marked = new Uint8Array(mesh.cellCount);
  for (const well of wells) {
    for (const cell of cellsWithin(mesh, well, 0, REACH[mesh.dim])) {
      const { distance, width, screened } = cellNearWell(mesh, cell, well);
      if (width > FINEST * (well.radius ?? Infinity) && distance < REACH[mesh.dim] * width && screened > -1.5)
        marked[cell] = 1;
    }
  }
  return marked;
}

/** A network's pressure at a point, with the near field of a well that is spread over a disc there. */
export function pressureAt(solution: FlowSolution, network: NetworkName, point: readonly number[]): number | undefined {
  const { problem, scalars = {} } = solution;
  let pressure = fieldAt(network === "macro" ? solution.p1 : solution.p2, point)?.[0];
  for (const { process, disc, faceIn } of modelOf(solution).wells) {
    if (pressure === undefined || !disc || !networksOf(problem.wells?.[process.name] ?? {}).includes(network)) continue;
    pressure += (pressure - faceIn(scalars)) * (disc.sharpening(point) - 1);
  }
  return pressure;
}

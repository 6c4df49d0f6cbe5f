import { type Box, boxMesh } from "@dualpore/mesh";
import { combine, type PairedMatrix, Workspace } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
// No public call hands out the flow's paired matrix.
import { flowModel } from "../../../packages/porous/src/discretizations/index.ts";
import { PairedJacobian } from "../../../packages/porous/src/discretizations/mixed/paired.ts";
import { equationsOf } from "../../../packages/porous/src/solver/jacobians.ts";
import { median } from "./process.ts";
import { megabytes, type Table } from "./table.ts";

const BOXES: Box[] = [
  { lengths: [1, 1], divisions: [240, 240], cell: "triangle" },
  { lengths: [1, 1, 1], divisions: [22, 22, 22], cell: "hexahedron" },
];

function rate(bytes: number, work: () => void): string {
  const { seconds } = median((): { seconds: number } => {
    const start = performance.now();
    work();
    return { seconds: (performance.now() - start) / 1000 };
  }, 15);
  return `${(bytes / seconds / 1e9).toFixed(1)} GB/s`;
}

/** Its values and indices, x read once, and y written once. */
function bytesMoved({ parts, size }: PairedMatrix): number {
  let bytes = 16 * size;
  for (const { slab } of parts) bytes += slab.values.byteLength + slab.indices.byteLength + slab.starts.byteLength;
  return bytes;
}

function measure(matrix: PairedMatrix): string[] {
  const { workspace, size } = matrix;
  const bytes = bytesMoved(matrix);
  const [x, y] = [0, 1].map((): Float64Array => workspace.vector(size).fill(1));
  // As large as the matrix, so that the caches help neither.
  const [from, to] = [0, 1].map((): Float64Array => workspace.vector(Math.round(bytes / 16)).fill(1));
  const copy = rate(2 * from.byteLength, (): void => combine(workspace, 1, from, 0, to));
  return [megabytes(bytes / 2 ** 20), rate(bytes, (): void => matrix.apply(x, y)), copy];
}

/** The operator's bytes per second beside those of a plain copy, counting what it reads and what it writes. */
export function bandwidth(): Table {
  const rows: string[][] = [];
  for (const box of BOXES) {
    for (const threads of [1, 2]) {
      const network = { permeability: 1, boundary: { left: { pressure: 1 }, right: { pressure: 0 } } };
      const problem = { mesh: boxMesh(box), viscosity: 1, transfer: 1, macro: network, micro: network };
      const workspace = new Workspace({ threads: nodeThreads(threads) });
      const jacobian = new PairedJacobian(equationsOf(workspace, flowModel(problem, {})));
      jacobian.assemble([]);
      rows.push([box.cell, `${threads}`, ...measure(jacobian.matrix)]);
      workspace.dispose();
    }
  }
  return { columns: ["Cells", "Threads", "Bytes in a product", "Operator", "Copy"], rows };
}

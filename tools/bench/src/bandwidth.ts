import { nodePatchPreconditioner, type SaddleBlocks, solveFlow } from "@dualpore/forms";
import { type Box, boxMesh } from "@dualpore/mesh";
import { type Coupling, combine, type LinearOperator } from "@dualpore/solvers";
import { nodeThreads } from "@dualpore/solvers/node";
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

/** Its values and indices, its part of x read once, and its part of y read and written. */
function bytesMoved({ matrix }: Coupling): number {
  const { values, pattern, rowCount, columnCount } = matrix;
  return values.byteLength + pattern.indices.byteLength + pattern.starts.byteLength + 8 * columnCount + 16 * rowCount;
}

function measure({ workspace, system }: SaddleBlocks): string[] {
  const bytes = system.couplings.reduce((sum: number, coupling: Coupling): number => sum + bytesMoved(coupling), 0);
  const [x, y] = [0, 1].map((): Float64Array => workspace.vector(system.size).fill(1));
  // As large as the matrix, so that the caches help neither.
  const [from, to] = [0, 1].map((): Float64Array => workspace.vector(Math.round(bytes / 16)).fill(1));
  const copy = rate(2 * from.byteLength, (): void => combine(workspace, 1, from, 0, to));
  return [megabytes(bytes / 2 ** 20), rate(bytes, (): void => system.apply(x, y)), copy];
}

/** The operator's bytes per second beside those of a plain copy, counting what it reads and what it writes. */
export function bandwidth(): Table {
  const rows: string[][] = [];
  for (const box of BOXES) {
    for (const threads of [1, 2]) {
      const network = { permeability: 1, boundary: { left: { pressure: 1 }, right: { pressure: 0 } } };
      const preconditioner = (blocks: SaddleBlocks): LinearOperator => {
        rows.push([box.cell, `${threads}`, ...measure(blocks)]);
        return nodePatchPreconditioner(blocks);
      };
      const problem = { mesh: boxMesh(box), viscosity: 1, transfer: 1, macro: network, micro: network };
      solveFlow(problem, {}, { kind: "iterative", tolerance: 0.5, threads: nodeThreads(threads), preconditioner });
    }
  }
  return { columns: ["Cells", "Threads", "Bytes in a product", "Operator", "Copy"], rows };
}

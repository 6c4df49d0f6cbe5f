import { median, type Run, runOurs, timeProcess } from "./process.ts";
import { count, megabytes, seconds, type Table, times } from "./table.ts";

/** Cells along each axis for one million unknowns and for ten million. */
const SIZES: [name: string, dim: number, divisions: number[]][] = [
  ["smooth-2d", 2, [167, 528]],
  ["hexahedra", 3, [25, 54]],
];

function atSize(name: string, dim: number, divisions: number, repeats: number): Run {
  return runOurs(name, ["--set", `mesh.divisions=[${new Array(dim).fill(divisions)}]`], repeats);
}

export function growth(): Table {
  const rows = SIZES.flatMap(([name, dim, divisions]: (typeof SIZES)[number]): string[][] => {
    const runs = divisions.map((n: number, i: number): Run => atSize(name, dim, n, i === 0 ? 3 : 1));
    return runs.map(({ summary, ...run }: Run): string[] => [
      ...[name, count(summary.unknowns), count(summary.solver.iterations)],
      ...[seconds(run.seconds), times(run.seconds / runs[0].seconds)],
      ...[megabytes(run.megabytes), times(run.megabytes / runs[0].megabytes)],
    ]);
  });
  return { columns: ["Case", "Unknowns", "Iterations", "Time", "Growth", "Memory", "Growth"], rows };
}

export function startup(): Table {
  const node = median((): { seconds: number } => timeProcess([process.execPath, "-e", "0"]), 9);
  const small = atSize("smooth-2d", 2, 10, 9);
  return {
    columns: ["node -e 0", `A run of ${count(small.summary.unknowns)} unknowns`],
    rows: [[node, small].map((run: { seconds: number }): string => `${Math.round(1000 * run.seconds)} ms`)],
  };
}

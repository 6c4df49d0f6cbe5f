// A map of seeded random fractures, as dense at every size.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Summary } from "dualpore";
import { FAMILIES, type Settings } from "./codes.ts";
import { COMMAND, TIME, timeProcess } from "./process.ts";
import { count, megabytes, seconds, type Table, times } from "./table.ts";

/** They are 20 to 200 m long, with one for each 2,500 m². A tenth are sealed, and the rest conduct 10⁴ to 10⁸ times as well as the rock. */
export function fracturedMap(number: number): object {
  let state = 20180101;
  const random = (): number => {
    state = (state * 16807) % 2147483647;
    return state / 2147483647;
  };
  const side = 50 * Math.sqrt(number);
  const edge = (x: number): number[][] => [0, side].map((y: number): number[] => [x, y]);
  const lines: Record<string, number[][]> = { west: edge(0), east: edge(side) };
  const fractures: Record<string, object> = {};
  for (let k = 1; k <= number; k++) {
    const [x, y, angle, half] = [side * random(), side * random(), Math.PI * random(), 10 ** (1 + random())];
    lines[`F${k}`] = [-half, half].map((s: number): number[] => [x + s * Math.cos(angle), y + s * Math.sin(angle)]);
    fractures[`F${k}`] = { aperture: 1e-3, conductivity: k % 10 === 0 ? 1e-8 : 10 ** (4 + 4 * random()) };
  }
  return {
    mesh: { outline: [...edge(0), ...edge(side).toReversed()], lines, size: 25 },
    macro: { conductivity: 1, boundary: { west: { head: 1 }, east: { head: 0 } }, fractures },
  };
}

export function fractures({ small, families = FAMILIES }: Settings): Table {
  const folder = mkdtempSync(join(tmpdir(), "dualpore-fractures-"));
  const path = join(folder, "case.json");
  const rowsOf = (family: string): string[][] => {
    let first: { cells: number; seconds: number } | undefined;
    return (small ? [10, 100] : [100, 1000]).map((number: number): string[] => {
      writeFileSync(
        path,
        JSON.stringify({ ...fracturedMap(number), method: { family }, solver: { kind: "iterative" } }),
      );
      const run = timeProcess([...TIME, ...COMMAND, "run", path, "--json", "--no-output"]);
      const { cells, solver }: Summary = JSON.parse(run.stdout);
      first ??= { cells, seconds: run.seconds };
      return [
        ...[family, count(number), count(cells), times(cells / first.cells), count(solver.iterations)],
        ...[seconds(run.seconds), times(run.seconds / first.seconds), megabytes(run.megabytes)],
      ];
    });
  };
  try {
    const columns = ["Family", "Fractures", "Cells", "Growth", "Iterations", "Time", "Growth", "Memory"];
    return { columns, rows: families.flatMap(rowsOf) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// Compares the inflow of examples/quarry with that by MODFLOW 6's Newton formulation. It needs `mf6` on the PATH, and the case's file
// as its argument.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { markdownTable } from "@dualpore/plot";
import { parseCase, solve } from "dualpore";

/** The pit's floor after each lift, and the days after that on which the inflow is read. */
const [FLOORS, DAYS] = [
  [45, 33, 21],
  [30, 90, 180, 365],
];

/** The edges of cells along an axis. They are finest at both sides of the pit. */
function edgesOf([start, near, far, end]: readonly number[], count: number): number[] {
  const graded = (fine: number, coarse: number, cells: number): number[] =>
    Array.from({ length: cells + 1 }, (_, i) => fine + (coarse - fine) * (i / cells) ** 2);
  const middle = (near + far) / 2;
  const parts = [
    graded(near, start, count),
    graded(near, middle, count / 2),
    graded(far, middle, count / 2),
    graded(far, end, count),
  ];
  return [...new Set(parts.flat())].sort((a, b) => a - b);
}

function block(name: string, ...lines: string[]): string {
  return `BEGIN ${name}\n${lines.join("\n")}\nEND ${name}\n`;
}

/** The packages of the model, by their type. Its first column is a sliver that holds the river's head. */
function packagesOf(count: number): Record<string, string> {
  const [xs, ys] = [[-0.01, ...edgesOf([0, 1400, 1800, 3000], count)], edgesOf([0, 1050, 1350, 2400], count)];
  const widths = (edges: number[]): number[] => edges.slice(1).map((edge, i) => edge - edges[i]);
  const [dx, dy] = [widths(xs), widths(ys)];
  const cells = dy.flatMap((height, row) =>
    dx.map((width, column) => ({
      id: `1 ${row + 1} ${column + 1}`,
      x: xs[column] + width / 2,
      y: ys[row] + height / 2,
      area: width * height,
    })),
  );
  const pit = cells.filter(({ x, y }) => x > 1400 && x < 1800 && y > 1050 && y < 1350);
  const array = (name: string, values: number | number[]): string =>
    `${name}\n${typeof values === "number" ? `CONSTANT ${values}` : `INTERNAL\n${values.join("\n")}`}`;
  const lifts = FLOORS.map((floor, k) =>
    block(`PERIOD ${2 + k * DAYS.length}`, ...pit.map(({ id, area }) => `${id} ${floor} ${area}`)),
  );
  return {
    dis:
      block("DIMENSIONS", "NLAY 1", `NROW ${dy.length}`, `NCOL ${dx.length}`) +
      block(
        "GRIDDATA",
        array("DELR", dx),
        array("DELC", dy),
        array("TOP", 100),
        array(
          "BOTM",
          cells.map(({ x }) => 10 + 0.004 * x),
        ),
      ),
    ic: block("GRIDDATA", array("STRT", 55)),
    npf: block("GRIDDATA", array("ICELLTYPE", 1), array("K", 3)),
    sto:
      block("GRIDDATA", array("ICONVERT", 1), array("SS", 1e-5), array("SY", 0.05)) +
      block("PERIOD 1", "STEADY-STATE") +
      block("PERIOD 2", "TRANSIENT"),
    rch: block("OPTIONS", "READASARRAYS") + block("PERIOD 1", array("RECHARGE", 0.0003)),
    chd: block("DIMENSIONS", `MAXBOUND ${dy.length}`) + block("PERIOD 1", ...dy.map((_, row) => `1 ${row + 1} 1 48`)),
    drn: block("DIMENSIONS", `MAXBOUND ${pit.length}`) + lifts.join(""),
    oc: block("OPTIONS", "BUDGETCSV FILEOUT budget.csv"),
  };
}

/** `count` is that of the cells on each side of the pit, and of the steps between two readings. */
function byModflow(count: number): number[] {
  const packages = packagesOf(count);
  const periods = FLOORS.flatMap(() =>
    DAYS.map((day, k) => `${day - (DAYS[k - 1] ?? 0)} ${count} ${k ? 1 : 10 ** (1 / count)}`),
  );
  const files = {
    ...packages,
    model: block("OPTIONS", "NEWTON") + block("PACKAGES", ...Object.keys(packages).map((type) => `${type}6 ${type}`)),
    tdis: block("DIMENSIONS", `NPER ${periods.length + 1}`) + block("PERIODDATA", "1 1 1", ...periods),
    ims:
      block("OPTIONS", "COMPLEXITY MODERATE") +
      block("NONLINEAR", "OUTER_DVCLOSE 1e-4", "OUTER_MAXIMUM 200") +
      block("LINEAR", "INNER_DVCLOSE 1e-6", "INNER_RCLOSE 1e-2", "LINEAR_ACCELERATION BICGSTAB"),
    "mfsim.nam":
      block("TIMING", "TDIS6 tdis") +
      block("MODELS", "GWF6 model quarry") +
      block("EXCHANGES") +
      block("SOLUTIONGROUP 1", "IMS6 ims quarry"),
  };
  const cwd = mkdtempSync(join(tmpdir(), "quarry-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    execFileSync("mf6", { cwd, encoding: "utf8" });
    const [names, ...rows] = readFileSync(join(cwd, "budget.csv"), "utf8")
      .split("\n")
      .map((line) => line.split(","));
    const column = names.findIndex((name) => /^DRN.*_OUT$/.test(name));
    return periods.map((_, k) => Number(rows[(k + 1) * count][column]));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

async function byDualpore(...set: string[]): Promise<number[]> {
  const { summary } = await solve(parseCase(readFileSync(process.argv[2], "utf8"), { set }));
  return (summary.history?.budget.quarry ?? []).map((inflow) => -inflow);
}

const inflows = [
  byModflow(16),
  byModflow(32),
  await byDualpore("mesh.size=300", "mesh.sizes.pit=50"),
  await byDualpore(),
];
const rows = FLOORS.flatMap((_, lift) =>
  DAYS.map((day, k) => {
    const own = inflows.map((list) => list[lift * DAYS.length + k]);
    return [lift + 1, day, ...own.map(Math.round), `${(100 * (own[3] / own[1] - 1)).toFixed(1)}%`];
  }),
);
const columns = ["Lift", "days since", "MODFLOW, coarse", "fine", "Dualpore, coarse", "fine", "fine against fine"];
console.log(markdownTable({ columns, rows }));

// The plume in MODFLOW 6. The flow is solved once, and a second simulation moves the tracer with what that has saved.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Outcome, runModflow } from "./codes.ts";
import { arrays, type Blocks, writeFiles } from "./modflow/input.ts";
import { concentrationAt, divisionsOf, headAt, PLUME, PROBES } from "./plume-problem.ts";

/** The bytes before an array in a file of results. */
const HEADER = 52;

function writeSimulation(
  folder: string,
  kind: string,
  steps: number,
  linear: string,
  packages: Record<string, Blocks>,
): void {
  const files: Record<string, Blocks> = {
    ...Object.fromEntries(Object.entries(packages).map(([name, blocks]) => [`model.${name}`, blocks])),
    "model.nam": { OPTIONS: ["SAVE_FLOWS"], PACKAGES: Object.keys(packages).map((name) => `${name}6 model.${name}`) },
    "run.tdis": { DIMENSIONS: ["NPER 1"], PERIODDATA: [`${PLUME.end} ${steps} 1`] },
    "run.ims": {
      NONLINEAR: ["OUTER_DVCLOSE 1e3", "OUTER_MAXIMUM 1"],
      LINEAR: ["INNER_MAXIMUM 1000", "INNER_DVCLOSE 1e-6", "INNER_RCLOSE 1e-2", `LINEAR_ACCELERATION ${linear}`],
    },
    "mfsim.nam": {
      TIMING: ["TDIS6 run.tdis"],
      MODELS: [`${kind} model.nam model`],
      EXCHANGES: [],
      "SOLUTIONGROUP 1": ["IMS6 run.ims model"],
    },
  };
  writeFiles(folder, files);
}

/** Cubic in the four nearest of values at whole positions, so that reading between cells adds no error of note. */
function interpolate(valueAt: (index: number) => number, position: number): number {
  const nodes = [-1, 0, 1, 2].map((offset) => Math.floor(position) + offset);
  const weightOf = (i: number): number =>
    nodes.reduce((product, j) => (i === j ? product : (product * (position - j)) / (i - j)), 1);
  return nodes.reduce((sum, i) => sum + weightOf(i) * valueAt(i), 0);
}

/** Writes both simulations, and returns the function that runs them. */
export function modflowPlume(folder: string, rows: number, steps: number): () => Outcome {
  const { lengths, conductivity, porosity, dispersivity } = PLUME;
  const [columns] = divisionsOf(rows);
  const side = lengths[1] / rows;
  const cells = Array.from({ length: rows * columns }, (_, k) => {
    const [row, column] = [Math.floor(k / columns), k % columns];
    return { row, column, x: (column + 0.5) * side, y: (rows - row - 0.5) * side };
  });
  const dis = {
    DIMENSIONS: ["NLAY 1", `NROW ${rows}`, `NCOL ${columns}`],
    GRIDDATA: arrays({ DELR: side, DELC: side, TOP: -100, BOTM: -101 }),
  };
  const rim = cells.filter(({ row, column }) => row % (rows - 1) === 0 || column % (columns - 1) === 0);
  const [flow, tracer] = [join(folder, "flow"), join(folder, "tracer")];
  writeSimulation(flow, "GWF6", 1, "CG", {
    dis,
    ic: { GRIDDATA: arrays({ STRT: 0 }) },
    npf: {
      OPTIONS: ["SAVE_SPECIFIC_DISCHARGE", "SAVE_SATURATION"],
      GRIDDATA: arrays({ ICELLTYPE: 0, K: conductivity }),
    },
    chd: {
      DIMENSIONS: [`MAXBOUND ${rim.length}`],
      "PERIOD 1": rim.map(({ row, column, x, y }) => `1 ${row + 1} ${column + 1} ${headAt(x, y)}`),
    },
    oc: { OPTIONS: ["HEAD FILEOUT heads", "BUDGET FILEOUT flows"], "PERIOD 1": ["SAVE HEAD LAST", "SAVE BUDGET LAST"] },
  });
  writeSimulation(tracer, "GWT6", steps, "BICGSTAB", {
    dis,
    ic: { GRIDDATA: ["STRT", "INTERNAL", ...cells.map(({ x, y }) => concentrationAt(x, y, 0).toFixed(12))] },
    fmi: { PACKAGEDATA: ["GWFHEAD FILEIN ../flow/heads", "GWFBUDGET FILEIN ../flow/flows"] },
    // For so smooth a cloud it is more accurate than TVD and UTVD.
    adv: { OPTIONS: ["SCHEME CENTRAL"] },
    dsp: { GRIDDATA: arrays({ ALH: dispersivity[0], ATH1: dispersivity[1] }) },
    mst: { GRIDDATA: arrays({ POROSITY: porosity }) },
    ssm: { SOURCES: [] },
    oc: { OPTIONS: ["CONCENTRATION FILEOUT tracer"], "PERIOD 1": ["SAVE CONCENTRATION LAST"] },
  });
  return () => {
    const [first, second] = [flow, tracer].map(runModflow);
    const bytes = readFileSync(join(tracer, "tracer"));
    const values = PROBES.map(([x, y]) =>
      interpolate(
        (row) => interpolate((column) => bytes.readDoubleLE(HEADER + 8 * (row * columns + column)), x / side - 0.5),
        rows - 0.5 - y / side,
      ),
    );
    return { seconds: first.seconds + second.seconds, megabytes: Math.max(first.megabytes, second.megabytes), values };
  };
}

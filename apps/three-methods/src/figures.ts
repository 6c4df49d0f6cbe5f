import {
  fieldMap,
  formatNumber,
  linePlot,
  markdownTable,
  panelGrid,
  type Series,
  type TableCell,
} from "@dualpore/plot";
import { type Figures, SYMBOLS } from "app-kit";
import { type Benchmark, LAYERED, METHODS, type Method, type Run, rate, run, SMOOTH } from "./compute.ts";

const DIVISIONS = [5, 10, 20, 40];
const SHOWN = ["p1", "u1"] as const;
type Shown = (typeof SHOWN)[number];

/** Coarse meshes are solved several times, since the compiler's work would otherwise hide theirs. */
function fastest(benchmark: Benchmark, method: Method, order: number, divisions: number): Run {
  const length = Math.max(...DIVISIONS) / divisions;
  const runs = Array.from({ length }, (): Run => run(benchmark, method, order, divisions));
  return runs.reduce((best: Run, one: Run): Run => (one.seconds < best.seconds ? one : best));
}

/** The runs on all meshes, for each order and method. The finest goes first, and warms the compiler up. */
function study(benchmark: Benchmark): Run[][] {
  return [1, 2].flatMap((order: number): Run[][] =>
    METHODS.map((method: Method): Run[] =>
      DIVISIONS.toReversed()
        .map((divisions: number): Run => fastest(benchmark, method, order, divisions))
        .reverse(),
    ),
  );
}

function errorPlots(curves: Run[][], xLabel: string, cost: (one: Run) => number): string[] {
  return SHOWN.map((field: Shown): string => {
    const series = curves.map((runs: Run[]): Series => {
      const [{ method, order }] = runs;
      return {
        label: `${method} ${order}`,
        x: runs.map(cost),
        y: runs.map(({ errors }: Run): number => errors[field]),
        colour: METHODS.indexOf(method),
        ...(order === 1 ? { marker: "circle" } : { marker: "triangle", dash: "dashed" }),
      };
    });
    return linePlot({ series, xLabel, yLabel: `L2 error of ${SYMBOLS[field]}`, xLog: true, yLog: true, width: 320 });
  });
}

function costPlots(curves: Run[][]): string {
  return panelGrid([
    ...errorPlots(curves, "unknowns", ({ flow }: Run): number => flow.unknowns),
    ...errorPlots(curves, "processor seconds", ({ seconds }: Run): number => seconds),
  ]);
}

function table(curves: Run[][], rated: readonly Shown[]): string {
  const row = (runs: Run[]): TableCell[] => {
    const { method, order, flow, errors, imbalance } = runs[runs.length - 1];
    const sizes = [errors.p1, errors.u1, imbalance].map((value: number): string => formatNumber(value, 2));
    return [
      method,
      order,
      flow.unknowns,
      ...sizes,
      ...rated.map((field: Shown): string => rate(runs, field).toFixed(2)),
    ];
  };
  const rates = rated.map((field: Shown): string => `rate of ${SYMBOLS[field]}`);
  const columns = ["Method", "order", "unknowns", "error of p₁", "error of u₁", "worst net outflow", ...rates];
  return markdownTable({ columns, rows: curves.map(row) });
}

function balanceMaps(curves: Run[][], name: string): string[] {
  return curves.slice(0, METHODS.length).map(([, { method, net }]: Run[]): string =>
    fieldMap(net, {
      title: `${method}, ${name}`,
      label: "net outflow of a cell",
      colourMap: "diverging",
      width: 200,
    }),
  );
}

export function figures(): Figures {
  const [smooth, layered] = [study(SMOOTH), study(LAYERED)];
  return {
    "smooth.svg": costPlots(smooth),
    "smooth.md": table(smooth, SHOWN),
    "layered.svg": costPlots(layered),
    "layered.md": table(layered, []),
    "balance.svg": panelGrid([...balanceMaps(smooth, "smooth"), ...balanceMaps(layered, "layered")], { columns: 3 }),
  };
}

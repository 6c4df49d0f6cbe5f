import { fieldMap, linePlot, markdownTable, panelGrid, type Series, type TableCell } from "@dualpore/plot";
import type { FlowSolution } from "@dualpore/porous";
import { type Figures, profile, SYMBOLS } from "app-kit";
import { fiveSpot, PROBE, probePressure, velocityChange } from "./compute.ts";

const DIVISIONS = 100;
const DASHES = ["solid", "dashed", "dash-dot", "dotted"] as const;

function nameOf({ method }: FlowSolution): string {
  return method.family === "cg" ? "CG" : `DG, η = ${method.velocityPenalty}`;
}

function pressureMap(solution: FlowSolution, field: "p1" | "p2"): string {
  const label = `pressure ${SYMBOLS[field]}`;
  return fieldMap(solution[field], {
    title: nameOf(solution),
    label,
    colourMap: "diverging",
    range: [-6.5, 6.5],
    width: 280,
  });
}

function speedMap(solution: FlowSolution, field: "u1" | "u2"): string {
  const label = `speed |${SYMBOLS[field]}|`;
  const range = field === "u1" ? ([0.01, 100] as const) : ([0.001, 10] as const);
  return fieldMap(solution[field], {
    title: nameOf(solution),
    label,
    colourMap: "magma",
    log: true,
    range,
    width: 280,
  });
}

function centreMap(solution: FlowSolution): string {
  const window = { x: [0.42, 0.58], y: [0.42, 0.58] } as const;
  const style = { label: "speed |u₁|", colourMap: "magma", log: true, range: [0.1, 100], width: 280 } as const;
  return fieldMap(solution.u1, { ...style, title: nameOf(solution), window, meshLines: false });
}

function profiles(
  solutions: FlowSolution[],
  field: "p1" | "u1",
  path: (s: number) => number[],
  xLabel: string,
): string {
  const series = solutions.map(
    (solution: FlowSolution, i: number): Series => ({
      label: nameOf(solution),
      ...profile(solution[field], path),
      dash: DASHES[i],
    }),
  );
  return linePlot({
    series,
    xLabel,
    yLabel: field === "p1" ? "pressure p₁" : "velocity u₁ₓ",
    xRange: [0, 1],
    width: 370,
  });
}

export function figures(): Figures {
  const dg = [0, 10, 100].map((penalty: number): FlowSolution => fiveSpot(DIVISIONS, "dg", penalty));
  const cg = fiveSpot(DIVISIONS, "cg", 0);
  const all = [...dg, cg];
  const compared = (draw: (solution: FlowSolution) => string): string[] => [dg[1], cg].map(draw);
  const row = (solution: FlowSolution): TableCell[] => {
    const change = 100 * (probePressure(solution) / probePressure(dg[0]) - 1);
    return [
      nameOf(solution),
      solution.unknowns,
      probePressure(solution),
      `${change.toFixed(1).replace("-", "−")}%`,
      `${(100 * velocityChange(solution, dg[0])).toFixed(1)}%`,
    ];
  };
  return {
    "pressure.svg": panelGrid([
      ...compared((solution: FlowSolution): string => pressureMap(solution, "p1")),
      ...compared((solution: FlowSolution): string => pressureMap(solution, "p2")),
    ]),
    "velocity.svg": panelGrid([
      ...compared((solution: FlowSolution): string => speedMap(solution, "u1")),
      ...compared((solution: FlowSolution): string => speedMap(solution, "u2")),
    ]),
    "centre.svg": panelGrid(compared(centreMap)),
    "profiles.svg": panelGrid([
      profiles(all, "p1", (s: number): number[] => [s, s - 1e-7], "x, on the diagonal y = x"),
      profiles(all, "u1", (s: number): number[] => [0.405, s], "y, on x = 0.405"),
    ]),
    "probe.md": markdownTable({
      columns: ["Method", "unknowns", `p₁(${PROBE.join(", ")})`, "its change from η = 0", "mean change of u₁"],
      rows: all.map(row),
    }),
  };
}

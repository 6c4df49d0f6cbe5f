import {
  fieldMap,
  formatNumber,
  linePlot,
  markdownTable,
  meshMap,
  panelGrid,
  type Series,
  type TableCell,
} from "@dualpore/plot";
import type { FlowSolution } from "@dualpore/porous";
import type { Figures } from "app-kit";
import { type Adaptation, adapt, seepage, velocityError } from "./compute.ts";
import { damMesh } from "./dam.ts";

const REFERENCE: Adaptation = { steps: 14, fraction: 0.015, order: 2 };
const UNIFORM: Adaptation = { steps: 2, fraction: 1 };
const ADAPTIVE: Adaptation[] = [
  { steps: 3, fraction: 0.2 },
  { steps: 6, fraction: 0.03 },
];
const axisLabels = ["x (m)", "y (m)"];

interface Sequence {
  readonly label: string;
  readonly solutions: FlowSolution[];
  readonly errors: number[];
}

function errorPlot(sequences: Sequence[]): string {
  const series = sequences.map(
    ({ label, solutions, errors }: Sequence): Series => ({
      label,
      x: solutions.map(({ unknowns }: FlowSolution): number => unknowns),
      y: errors.map((error: number): number => 100 * error),
      marker: true,
    }),
  );
  const axes = { xLabel: "unknowns", yLabel: "velocity error in the energy norm (%)", xLog: true, yLog: true };
  return linePlot({ series, ...axes, xTicks: [1e5, 2e5, 4e5, 8e5, 1.6e6], yRange: [0.5, 5], width: 480, height: 320 });
}

function meshFigures({ problem: { mesh }, u1 }: FlowSolution): Figures {
  const speed = { label: "speed |u₁| (m/s)", colourMap: "magma", log: true, range: [1e-7, 1e-4] } as const;
  const closeUp = (title: string, x: number, y: number): string =>
    meshMap(mesh, { title, axisLabels, window: { x: [x - 2, x + 2], y: [y - 2, y + 2] }, width: 220 });
  return {
    "speed.svg": fieldMap(u1, { ...speed, arrows: true, axisLabels, width: 780 }),
    "mesh.svg": meshMap(mesh, { axisLabels, width: 840 }),
    "close-ups.svg": panelGrid(
      [closeUp("heel", 45, 38), closeUp("tip of the pile", 50.5, 26), closeUp("toe", 75, 38)],
      { columns: 3 },
    ),
  };
}

export function figures(): Figures {
  const mesh = damMesh();
  const references = adapt(mesh, REFERENCE);
  const reference = references[REFERENCE.steps];
  const sequences = [UNIFORM, ...ADAPTIVE].map((plan: Adaptation): Sequence => {
    const solutions = adapt(mesh, plan);
    const errors = solutions.map((solution: FlowSolution): number => velocityError(solution, reference));
    return { label: plan === UNIFORM ? "uniform" : `adaptive, fraction ${plan.fraction}`, solutions, errors };
  });
  const row = (label: string, step: number, solution: FlowSolution, error: number): TableCell[] => {
    const miss = Math.abs(seepage(solution) / seepage(reference) - 1);
    return [label, step, solution.unknowns, `${(100 * error).toFixed(2)}%`, formatNumber(miss, 2)];
  };
  const rows = sequences.flatMap(({ label, solutions, errors }: Sequence, i: number): TableCell[][] =>
    solutions
      .map((solution: FlowSolution, step: number): TableCell[] => row(label, step, solution, errors[step]))
      .slice(i === 0 ? 0 : 1),
  );
  const earlier = REFERENCE.steps - 3;
  rows.push(row("towards the reference", earlier, references[earlier], velocityError(references[earlier], reference)));
  return {
    ...meshFigures(sequences[2].solutions[ADAPTIVE[1].steps]),
    "errors.svg": errorPlot(sequences),
    "errors.md": markdownTable({
      columns: ["Refinement", "step", "unknowns", "velocity error", "relative error of the seepage"],
      rows,
    }),
  };
}

import type { FlowSolution } from "@dualpore/forms";
import { cellField, type NodalField } from "@dualpore/mesh";
import {
  fieldMap,
  formatNumber,
  linePlot,
  markdownTable,
  panelGrid,
  type Range,
  type Series,
  type TableCell,
} from "@dualpore/plot";
import { type Figures, profile, smoothSolution, unitBox } from "app-kit";
import { type MixedOrders, mixedOrders } from "./compute.ts";

const PENALTIES = [0, 1, 10, 100];
const [exact] = smoothSolution(2);

interface Quantity {
  readonly field: "p1" | "u1";
  readonly label: string;
  readonly exact: (x: number, y: number, z: number) => number;
  readonly range: Range;
}
const PRESSURE: Quantity = { field: "p1", label: "pressure p₁", exact: exact.p, range: [-30, 5] };
const VELOCITY: Quantity = { field: "u1", label: "velocity u₁ₓ", exact: exact.u[0], range: [-25, 5] };

function sampled(value: Quantity["exact"]): NodalField {
  const mesh = unitBox(2, 200);
  const at = mesh.cellCentres;
  const values = new Float64Array(mesh.cellCount);
  return cellField(
    mesh,
    values.map((_: number, cell: number): number => value(at[2 * cell], at[2 * cell + 1], 0)),
  );
}

function penaltiesOf({ method }: FlowSolution): string {
  return `ηᵤ = ${method.velocityPenalty}, ηₚ = ${method.pressurePenalty}`;
}

function maps({ field, label, exact, range }: Quantity, runs: MixedOrders[]): string[] {
  const style = { label, range, component: 0, width: 220 };
  return [
    fieldMap(sampled(exact), { ...style, title: "exact" }),
    ...runs.map(({ solution }: MixedOrders): string =>
      fieldMap(solution[field], { ...style, title: penaltiesOf(solution) }),
    ),
  ];
}

/** Both sides' traces on x = 0.5, less `offset`. */
function sides(field: NodalField, offset: (y: number) => number): Series[] {
  return [-1e-7, 1e-7].map((step: number): Series => {
    const { x, y } = profile(field, (s: number): number[] => [0.5 + step, s]);
    const label = step < 0 ? "order 3" : "order 1";
    return { label, x, y: x.map((s: number, i: number): number => (y[i] as number) - offset(s)) };
  });
}

function tracePlot(solution: FlowSolution, series: Series[], yLabel: string, yRange: Range): string {
  const xLabel = "y, on x = 0.5";
  return linePlot({
    series,
    title: penaltiesOf(solution),
    xLabel,
    yLabel,
    xRange: [0, 1],
    yRange,
    width: 190,
    height: 210,
  });
}

function velocityTraces({ solution }: MixedOrders): string {
  const series = sides(solution.u1, (): number => 0);
  const x = series[0].x as number[];
  const y = x.map((s: number): number => VELOCITY.exact(0.5, s, 0));
  const range: Range = solution.method.velocityPenalty === 0 ? [-40, 10] : [-7, 5];
  return tracePlot(solution, [...series, { label: "exact", x, y, colour: 6, dash: "dotted" }], VELOCITY.label, range);
}

function pressureTraces({ solution }: MixedOrders): string {
  const series = sides(solution.p1, (y: number): number => PRESSURE.exact(0.5, y, 0));
  return tracePlot(solution, series, "error of p₁", [-0.25, 0.42]);
}

function row({ solution: { method }, jumps, errors }: MixedOrders): TableCell[] {
  const norms = [jumps.u1, jumps.p1, errors.u1, errors.p1];
  return [method.velocityPenalty, method.pressurePenalty, ...norms.map((v: number): string => formatNumber(v, 3))];
}

export function figures(): Figures {
  const runs = PENALTIES.map((u: number): MixedOrders[] =>
    PENALTIES.map((p: number): MixedOrders => mixedOrders(10, u, p)),
  );
  const sweeps = [...runs.map(([first]: MixedOrders[]): MixedOrders => first), ...runs[0]];
  const shown = [runs[0][0], runs[2][1]];
  return {
    "fields.svg": panelGrid([...maps(PRESSURE, shown), ...maps(VELOCITY, shown)], { columns: 3 }),
    "velocity-traces.svg": panelGrid(sweeps.map(velocityTraces), { columns: 4 }),
    "pressure-traces.svg": panelGrid(sweeps.map(pressureTraces), { columns: 4 }),
    "jumps.md": markdownTable({
      columns: ["ηᵤ", "ηₚ", "‖⟦u₁⟧‖ on x = 0.5", "‖⟦p₁⟧‖ on x = 0.5", "L2 error of u₁", "L2 error of p₁"],
      rows: runs.flat().map(row),
    }),
  };
}

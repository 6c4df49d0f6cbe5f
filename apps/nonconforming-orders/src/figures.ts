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
import type { FieldName, FlowSolution } from "@dualpore/porous";
import { type Figures, profile, SYMBOLS, smoothSolution, unitBox } from "app-kit";
import { type MixedOrders, mixedOrders } from "./compute.ts";

const PENALTIES = [0, 1, 10, 100];

interface Quantity {
  readonly field: FieldName;
  readonly label: string;
  readonly exact: (x: number, y: number, z: number) => number;
  readonly range: Range;
}

interface Network {
  readonly name: string;
  readonly pressure: Quantity;
  readonly velocity: Quantity;
  /** Of the velocity's traces without and with its penalty, and of the errors of the pressure's. */
  readonly traces: Record<"loose" | "tight" | "errors", Range>;
}

const [macro, micro] = smoothSolution(2);
const NETWORKS: Network[] = [
  {
    name: "macro",
    pressure: { field: "p1", label: "pressure p₁", exact: macro.p, range: [-30, 5] },
    velocity: { field: "u1", label: "velocity u₁ₓ", exact: macro.u[0], range: [-25, 5] },
    traces: { loose: [-40, 10], tight: [-7, 5], errors: [-0.25, 0.42] },
  },
  {
    name: "micro",
    pressure: { field: "p2", label: "pressure p₂", exact: micro.p, range: [0, 280] },
    velocity: { field: "u2", label: "velocity u₂ₓ", exact: micro.u[0], range: [-3, 1] },
    traces: { loose: [-10, 40], tight: [-7, 5], errors: [-4.2, 2.5] },
  },
];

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

function velocityTraces({ velocity, traces }: Network, { solution }: MixedOrders): string {
  const series = sides(solution[velocity.field], (): number => 0);
  const x = series[0].x as number[];
  const y = x.map((s: number): number => velocity.exact(0.5, s, 0));
  const range = solution.method.velocityPenalty === 0 ? traces.loose : traces.tight;
  return tracePlot(solution, [...series, { label: "exact", x, y, colour: 6, dash: "dotted" }], velocity.label, range);
}

function pressureTraces({ pressure, traces }: Network, { solution }: MixedOrders): string {
  const series = sides(solution[pressure.field], (y: number): number => pressure.exact(0.5, y, 0));
  return tracePlot(solution, series, `error of ${SYMBOLS[pressure.field]}`, traces.errors);
}

function row({ solution: { method }, jumps, errors }: MixedOrders): TableCell[] {
  const norms = [jumps.u1, jumps.p1, errors.u1, errors.p1, errors.u2, errors.p2];
  return [method.velocityPenalty, method.pressurePenalty, ...norms.map((v: number): string => formatNumber(v, 3))];
}

export function figures(): Figures {
  const runs = PENALTIES.map((u: number): MixedOrders[] =>
    PENALTIES.map((p: number): MixedOrders => mixedOrders(10, u, p)),
  );
  const sweeps = [...runs.map(([first]: MixedOrders[]): MixedOrders => first), ...runs[0]];
  const shown = [runs[0][0], runs[2][1]];
  const plots = NETWORKS.flatMap((network) => {
    const { name, pressure, velocity } = network;
    return [
      [`${name}-fields.svg`, panelGrid([...maps(pressure, shown), ...maps(velocity, shown)], { columns: 3 })],
      [
        `${name}-velocity-traces.svg`,
        panelGrid(
          sweeps.map((run) => velocityTraces(network, run)),
          { columns: 4 },
        ),
      ],
      [
        `${name}-pressure-traces.svg`,
        panelGrid(
          sweeps.map((run) => pressureTraces(network, run)),
          { columns: 4 },
        ),
      ],
    ];
  });
  return {
    ...Object.fromEntries(plots),
    "jumps.md": markdownTable({
      columns: ["ηᵤ", "ηₚ", "‖⟦u₁⟧‖ on x = 0.5", "‖⟦p₁⟧‖ on x = 0.5", "L2 error of u₁", "of p₁", "of u₂", "of p₂"],
      rows: runs.flat().map(row),
    }),
  };
}

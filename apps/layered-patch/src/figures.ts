import { fieldMap, formatNumber, linePlot, markdownTable, panelGrid, type TableCell } from "@dualpore/plot";
import { type Figures, LAYERED_SIZE, LAYERED_SOLUTION, profile, SYMBOLS } from "app-kit";
import { layeredPatch, type Patch } from "./compute.ts";

const [WIDTH, HEIGHT] = LAYERED_SIZE;
const DIVISIONS = [125, 100];

function nameOf({ solution }: Patch): string {
  return solution.method.family.toUpperCase();
}

function velocityMaps(patches: Patch[]): string {
  const maps = (field: "u1" | "u2", top: number): string[] =>
    patches.map((patch: Patch): string =>
      fieldMap(patch.solution[field], {
        title: nameOf(patch),
        label: `velocity ${SYMBOLS[field]}ₓ`,
        component: 0,
        range: [0, top],
        width: 320,
      }),
    );
  return panelGrid([...maps("u1", 20), ...maps("u2", 4)]);
}

function pressureMaps(patches: Patch[]): string {
  const maps = (field: "p1" | "p2"): string[] =>
    patches.map((patch) =>
      fieldMap(patch.solution[field], {
        title: nameOf(patch),
        label: `pressure ${SYMBOLS[field]}`,
        colourMap: "diverging",
        range: [-2.5, 2.5],
        width: 320,
      }),
    );
  return panelGrid([...maps("p1"), ...maps("p2")]);
}

function velocityProfile(dg: Patch, cg: Patch, field: "u1" | "u2"): string {
  const [exact] = LAYERED_SOLUTION[field === "u1" ? 0 : 1].u;
  const middle = (y: number): number[] => [WIDTH / 2, y];
  const { x, y } = profile(dg.solution[field], middle, HEIGHT, 4000);
  return linePlot({
    series: [
      { label: "DG", x, y, colour: 5 },
      { label: "CG", ...profile(cg.solution[field], middle, HEIGHT, 4000), colour: 1 },
      { label: "exact", x, y: x.map((s: number): number => exact(0, s, 0)), colour: 6, dash: "dotted" },
    ],
    xLabel: "y, on x = 2.5",
    yLabel: `velocity ${SYMBOLS[field]}ₓ`,
    xRange: [0, HEIGHT],
    width: 370,
  });
}

export function figures(): Figures {
  const [dg, cg] = [layeredPatch("dg", DIVISIONS), layeredPatch("cg", DIVISIONS)];
  const row = (patch: Patch): TableCell[] => [
    nameOf(patch),
    patch.solution.unknowns,
    ...patch.range.map((value: number): string => value.toFixed(patch === dg ? 9 : 4)),
    ...[patch.error, patch.pressureError].map((error) => formatNumber(error, 2)),
  ];
  return {
    "pressure.svg": pressureMaps([dg, cg]),
    "velocity.svg": velocityMaps([dg, cg]),
    "profiles.svg": panelGrid([velocityProfile(dg, cg, "u1"), velocityProfile(dg, cg, "u2")]),
    "range.md": markdownTable({
      columns: ["Method", "unknowns", "least u₁ₓ", "greatest u₁ₓ", "L2 error of u₁", "L2 error of p₁"],
      rows: [row(dg), row(cg)],
    }),
  };
}

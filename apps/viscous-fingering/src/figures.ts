import {
  FieldAnimation,
  fieldMap,
  linePlot,
  markdownTable,
  panelGrid,
  type Series,
  type TableCell,
} from "@dualpore/plot";
import type { Figures } from "app-kit";
import { type Frame, fingering, frontShape, RUNS, type Run } from "./compute.ts";

type Named = [name: string, run: Run];

const SNAPSHOTS = [5, 10, 15, 20];
const STYLE = { label: "c", range: [0, 1], meshLines: false } as const;

function snapshot([name, { frames }]: Named, step: number): string {
  return fieldMap(frames[step].c, { ...STYLE, title: `${name}, step ${step}`, width: 360 });
}

function animation([name, { frames }]: Named): string {
  const film = new FieldAnimation(frames[0].c.mesh, {
    ...STYLE,
    title: name,
    width: 600,
    resolution: 1,
    framesPerSecond: 5,
  });
  for (const { c, time } of frames) film.add(c, time);
  return film.svg();
}

function growth([label, { frames }]: Named, index: number): Series {
  const y = frames.map(({ c }: Frame): number => frontShape(c).mixingLength);
  return { label, x: [...frames.keys()], y, dash: (["solid", "dashed", "dotted"] as const)[index] };
}

function row([name, { frames, transport }]: Named): TableCell[] {
  const { min, max, massError } = transport;
  const { mixingLength, lowerShare } = frontShape(frames[15].c);
  return [name, Math.max(0, -min), Math.max(0, max - 1), massError, mixingLength, `${Math.round(100 * lowerShare)}%`];
}

export function figuresOf(runs: readonly Named[]): Figures {
  const [conservative, supg, control] = runs;
  const sideBySide = (step: number): string[] => [snapshot(conservative, step), snapshot(supg, step)];
  return {
    "snapshots.svg": panelGrid(SNAPSHOTS.flatMap(sideBySide)),
    "control.svg": panelGrid([snapshot(control, 10), snapshot(control, 20)]),
    "conservative.svg": animation(conservative),
    "supg.svg": animation(supg),
    "mixing.svg": linePlot({ series: runs.map(growth), xLabel: "step", yLabel: "mixing length" }),
    "schemes.md": markdownTable({
      columns: ["Run", "below 0", "above 1", "solute lost", "mixing length", "in the lower layer"],
      rows: runs.map(row),
    }),
  };
}

export async function figures(): Promise<Figures> {
  const runs: Named[] = [];
  for (const [name, set] of Object.entries(RUNS)) runs.push([name, await fingering(set)]);
  return figuresOf(runs);
}

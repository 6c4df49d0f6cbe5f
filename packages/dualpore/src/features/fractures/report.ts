import type { DrawnLine } from "@dualpore/io";
import type { CurveSet, Table } from "@dualpore/plot";
import { type Block, noteInPlaceOfMaps, type Section, tableBlock } from "../../core/blocks.ts";
import type { FracturePiece, Result, Summary } from "../../core/types.ts";
import { unitOf } from "../../core/units.ts";
import { LARGE, wellMarks, wholeView } from "../../core/views.ts";
import { FRACTURES } from "../../file-names.ts";
import { rounded } from "../../words.ts";

/** From the least to the most. */
const COLOURS = ["#9a9a9a", "#56b4e9", "#0072b2", "#e69f00", "#c1121f"];
/** Each class of flow ends at this many times that of the class below. */
const RATIO = Math.sqrt(10);

/** Those that carry most come first. */
export function table({ fractures = [] }: Summary): Table {
  const hasMicro = fractures.some(({ network }) => network === "micro");
  const rows = fractures
    .toSorted((a, b) => b.flow - a.flow)
    .map(({ name, network, size, flow, gained, crossing }) => [
      hasMicro ? `${name} (${network})` : name,
      size,
      flow,
      gained,
      crossing,
    ]);
  return { columns: ["Fracture", "size", "most flow along", "net from the rock", "flow across"], rows };
}

/** The pieces in classes, between some ascending `limits`. */
function classes(
  pieces: readonly FracturePiece[],
  read: (piece: FracturePiece) => number,
  limits: readonly number[],
): CurveSet[] {
  const texts = limits.map((limit) => rounded(limit, 2));
  const sets = COLOURS.map((colour, k): CurveSet => {
    const own = pieces.filter((piece) => limits.filter((limit) => read(piece) > limit).length === k);
    const label =
      k === 0 ? `up to ${texts[0]}` : k === limits.length ? `over ${texts[k - 1]}` : `${texts[k - 1]} to ${texts[k]}`;
    const filled = own.some(({ corners }) => corners.length > 2);
    return { label, lines: own.map(({ corners }) => corners), colour, width: filled ? 0.5 : 1.2 + 0.7 * k, filled };
  });
  return sets.filter(({ lines }) => lines.length > 0);
}

function maps(result: Result, pieces: readonly FracturePiece[], rate: string | undefined): Block[] {
  const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
  const speedOf = ({ flow }: FracturePiece): number => Math.hypot(...flow);
  const concentrationOf = ({ concentration = 0 }: FracturePiece): number => concentration;
  const [fastest, richest] = [speedOf, concentrationOf].map((of) => largest(pieces.map(of)));
  const shown: [string, CurveSet[]][] = [
    [
      `Flow along the fractures${rate ? ` (${rate})` : ""}`,
      classes(
        pieces,
        speedOf,
        [4, 3, 2, 1].map((k) => fastest / RATIO ** k),
      ),
    ],
  ];
  if (richest > 0)
    shown.push([
      "Concentration in the fractures",
      classes(
        pieces,
        concentrationOf,
        [1, 2, 3, 4].map((k) => (richest * k) / 5),
      ),
    ]);
  const view = { ...wholeView(result), ...LARGE };
  const { markers, curves = [] } = wellMarks(result, view);
  return shown.map(
    ([title, sets]) =>
      (plot) =>
        plot.meshMap(result.mesh, { title, ...view, meshLines: "faint", markers, curves: [...sets, ...curves] }),
  );
}

function drawn({ corners, flow, pressure, size: _, ...others }: FracturePiece, word: string): DrawnLine {
  const parts = flow.map((part, axis) => [`flow_${"xyz"[axis]}`, part]);
  const properties = { ...others, [word]: pressure, flow: Math.hypot(...flow), ...Object.fromEntries(parts) };
  return { points: corners, closed: corners.length > 2, filled: corners.length > 2, properties };
}

export function report(result: Result): Section[] {
  const { fractures: pieces, mesh, summary, presentation } = result;
  if (!pieces) return [];
  const [rate, length] = [unitOf(result, "rate"), unitOf(result, "length")];
  const along = mesh.dim === 3 ? rate && `${rate} per ${length}` : rate;
  const measures = mesh.dim === 3 ? "The size is an area, and the flow along is per width." : "The size is a length.";
  const caption = `${summary.time ? "At the end. " : ""}${measures}${rate ? ` Flows are in ${rate}.` : ""}`;
  const pictures = mesh.dim === 1 || noteInPlaceOfMaps(mesh) ? [] : maps(result, pieces, along);
  const lines = (): DrawnLine[] => pieces.map((piece) => drawn(piece, presentation?.inHeads ? "head" : "pressure"));
  const blocks = [...pictures, ...tableBlock(table(summary), caption)];
  return [{ place: 12, heading: "Fractures", blocks, drawings: new Map([[FRACTURES, lines]]) }];
}

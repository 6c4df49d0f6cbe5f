import { lagrangeBasis } from "@dualpore/basis";
import { boundingBox, cellShape, geometryOrder, type Mesh, mapPoints, type NodalField } from "@dualpore/mesh";
import type { CurveSet, FieldMapOptions } from "@dualpore/plot";
import { flowLines, type NetworkName } from "@dualpore/porous";
import { type Block, type Drawing, MOST_ROWS, noteInPlaceOfMaps, paragraph } from "../../core/blocks.ts";
import type { Feature } from "../../core/feature.ts";
import { isLevel } from "../../core/rest.ts";
import type { Result } from "../../core/types.ts";
import { labelOf, timeText } from "../../core/units.ts";
import { isRadialLine, LARGE, slicesOf, titleOf, viewsOf, wellMarks } from "../../core/views.ts";
import { CONTOURS, drawingFiles } from "../../file-names.ts";
import { rounded } from "../../words.ts";
import type { PresentationSpec } from "../presentation.ts";
import { dryCover, seepageFaces } from "../water-table/report.ts";
import { landmarks } from "./site.ts";

/** A section over four times as long as high has room for only half as many. */
const FLOW_LINES = 20;
/** Flow lines need the flux of every facet. Beyond this many cells that takes seconds, and arrows stand in. */
const MOST_CELLS = 250_000;

function hasFlowLines({ dim, cellCount }: Mesh): boolean {
  return dim === 2 && cellCount <= MOST_CELLS;
}

/** The fluid's weight per volume, as a vector, if the case is in pressures and that is the same everywhere. */
export function weightOf({ solution }: Result): number[] | undefined {
  const force = solution.problem.bodyForce ?? [];
  return force.every((part) => typeof part === "number") && force.some(Boolean) ? [...force] : undefined;
}

/** (p − b·x) / |b|, which under gravity is the height to which the fluid would rise. */
function headOf(pressure: NodalField, weight: readonly number[]): NodalField {
  const { mesh, orders, cellOffsets, cellNodes } = pressure;
  const { dim } = mesh;
  const values = new Float64Array(pressure.values.length);
  const size = Math.hypot(...weight);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const isOwn = orders[cell] === geometryOrder(mesh, cell);
    const places = isOwn
      ? mesh.coordinates
      : mapPoints(mesh, cell, lagrangeBasis(cellShape(mesh, cell), orders[cell]).nodes);
    for (let k = 0; k < cellOffsets[cell + 1] - cellOffsets[cell]; k++) {
      const node = cellNodes[cellOffsets[cell] + k];
      const place = isOwn ? mesh.cellNodes[mesh.cellOffsets[cell] + k] : k;
      values[node] = pressure.values[node] / size;
      for (let axis = 0; axis < dim; axis++) values[node] -= (weight[axis] / size) * places[place * dim + axis];
    }
  }
  return { ...pressure, values };
}

/** What drives the flow in one network. */
export interface Potential {
  readonly network: NetworkName;
  readonly word: "head" | "pressure";
  readonly title: string;
  field(): NodalField;
}

export function potentialsOf(result: Result): Potential[] {
  const { h1, h2, p1, p2 } = result.fields;
  const weight = weightOf(result);
  const word = h1 || weight ? "head" : "pressure";
  const given = [h1 ?? p1, h2 ?? p2].filter(Boolean);
  return given.map((field, i) => {
    const network = i === 0 ? "macro" : "micro";
    return {
      network,
      word,
      title: titleOf(result, network, word),
      field: () => (weight ? headOf(field, weight) : field),
    };
  });
}

/** How a potential is drawn in any view. */
export function potentialStyle(result: Result, { word, network }: Potential): FieldMapOptions {
  const contours = result.presentation?.contours ?? true;
  return { label: labelOf(result, word), colourMap: "pale", contours, meshLines: false, ...dryCover(result, network) };
}

function maps(result: Result): Block[] {
  const { mesh, solution, summary } = result;
  const points = mesh.dim === 2 ? summary.probes.slice(0, MOST_ROWS).map(({ at }) => at) : [];
  const probes = points.length > 0 ? [{ label: "probes", points, marker: "plus", colour: "#d55e00" } as const] : [];
  const { min, max } = boundingBox(mesh);
  const count = max[0] - min[0] > 4 * (max[1] - min[1]) ? FLOW_LINES / 2 : FLOW_LINES;
  const [potentials, moves] = [potentialsOf(result), !isLevel(result)];
  return viewsOf(result).flatMap((view) =>
    potentials.map<Block>((potential) => (plot) => {
      const velocity = moves && result.fields[potential.network === "macro" ? "u1" : "u2"];
      const lines = velocity && hasFlowLines(mesh) ? flowLines(solution, potential.network, count) : [];
      const net: CurveSet = { label: "flow lines", lines, colour: "#0b4fa8", width: 1.1, arrows: true };
      const { markers = [], curves = [] } = wellMarks(result, view);
      return plot.fieldMap(potential.field(), {
        title: potential.title,
        ...potentialStyle(result, potential),
        ...view,
        ...(mesh.dim === 2 && potentials.length === 1 && LARGE),
        xLog: isRadialLine(result),
        facets: [
          ...landmarks(result, view),
          ...(mesh.dim === 2 || view.cut ? seepageFaces(result, potential.network) : []),
        ],
        arrows: (view.cut || (mesh.dim === 2 && !hasFlowLines(mesh))) && velocity,
        markers: [...markers, ...probes],
        curves: [...(lines.length > 0 ? [net] : []), ...curves],
      });
    }),
  );
}

/** In 3D, those of each level slice. */
function contoursOf(result: Result): Drawing {
  const cuts = result.mesh.dim === 3 ? slicesOf(result).filter(({ axis }) => axis === "z") : [undefined];
  return (plot) =>
    (cuts.length > 0 ? cuts : [{ axis: "z" } as const]).flatMap((cut) =>
      potentialsOf(result).flatMap(({ field, network, word }) =>
        plot
          .contourLines(field(), { cut, contours: result.presentation?.contours })
          .map(({ level, points }) => ({ points, properties: { network, [word]: level } })),
      ),
    );
}

/** The heads, with their contours and the flow lines across them. */
export const heads = {
  measure: ({ model }) => (model.spec.contours ? { contours: drawingFiles(CONTOURS) } : undefined),
  report(result) {
    const { mesh, summary } = result;
    const weight = weightOf(result);
    const word = potentialsOf(result)[0].word === "head" ? "Heads" : "Pressures";
    const notes = [
      weight && `Head is the pressure over the fluid's weight, ${rounded(Math.hypot(...weight))}, plus the elevation.`,
      hasFlowLines(mesh) && !isLevel(result) && "The flow lines divide the flow equally where it enters or leaves.",
    ].filter(Boolean);
    const end =
      summary.transport?.flowSolves === 1 ? summary.time?.end : (summary.time?.end ?? summary.transport?.time);
    return [
      {
        place: 8,
        heading: end === undefined ? word : `${word} at ${timeText(result, end)}`,
        blocks: noteInPlaceOfMaps(mesh) ?? [...maps(result), ...(notes.length > 0 ? [paragraph(notes.join(" "))] : [])],
        drawings: summary.contours && new Map([[CONTOURS, contoursOf(result)]]),
      },
    ];
  },
} satisfies Feature<PresentationSpec>;

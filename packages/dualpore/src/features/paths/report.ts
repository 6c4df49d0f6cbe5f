import type { DrawnLine } from "@dualpore/io";
import { boundingBox } from "@dualpore/mesh";
import type { CurveSet, MeshMapOptions, Table } from "@dualpore/plot";
import type { PathLine } from "@dualpore/porous";
import { type Block, type Drawing, paragraph, type Section, tableBlock } from "../../core/blocks.ts";
import type { Result, Summary, WellZone } from "../../core/types.ts";
import { amountOf, tableInUnits } from "../../core/units.ts";
import { LARGE, viewsOf, wellMarks } from "../../core/views.ts";
import { PATHS, ZONES } from "../../file-names.ts";
import { pointText, rounded } from "../../words.ts";
import { potentialStyle, potentialsOf } from "../maps/heads.ts";
import { landmarks } from "../maps/site.ts";

const COLOURS = [
  "#d55e00",
  "#7b3294",
  "#007a59",
  "#b8860b",
  "#c2185b",
  "#0b4fa8",
  "#5d4037",
  "#00838f",
  "#6b8e23",
  "#444444",
];
/** A map shows no more of each named set of paths, and no more sets. */
const MOST_SHOWN = 60;
const MOST_SETS = 12;

export function pathTable({ paths = {} }: Summary): Table {
  const rows = Object.entries(paths).flatMap(([name, all]) =>
    all.map(({ from, to, time, end }) => [name, pointText(from, 7), pointText(to, 7), end ?? "", time]),
  );
  return { columns: ["Path", "from", "to", "ends at", "travel time"], rows };
}

export function zoneTable({ captureZones = [] }: Summary): Table {
  const rows = captureZones.map(({ well, network, time, area, reach }) => [well, network, time, reach, area || null]);
  return { columns: ["Capture zone of", "network", "travel time", "reach", "area"], rows };
}

function drawn({ points, times, shares, end }: PathLine, properties: DrawnLine["properties"]): DrawnLine {
  const last = points.length - 1;
  return {
    points,
    properties: { ...properties, end: end ?? null, travelTime: times[last] },
    along: { time: times, share: shares },
  };
}

/** A zone's outline, and then its holes. They are in plan; in 3D they are drawn where the paths leave the well, on average. */
function ringsOf({ outline, holes, paths }: WellZone): number[][][] {
  const level = paths.reduce((sum, { points }) => sum + points[0][2] / paths.length, 0);
  return [outline, ...holes].map((ring) => ring.map((point) => (Number.isNaN(level) ? [...point] : [...point, level])));
}

/** The zones of longest time, whose paths include those of the others. */
function widest(zones: readonly WellZone[]): WellZone[] {
  return zones.filter((a) => !zones.some((b) => a.well === b.well && a.network === b.network && b.time > a.time));
}

function drawingsOf({ paths = [], captureZones = [] }: Result): Map<string, Drawing> {
  const lines = (): DrawnLine[] => [
    ...paths.flatMap(({ lines, ...properties }) => lines.map((line) => drawn(line, properties))),
    ...widest(captureZones).flatMap(({ well, network, paths, direction }) =>
      paths.map((line) => drawn(line, { name: well, network, direction })),
    ),
  ];
  const outlines = (): DrawnLine[] =>
    captureZones
      .filter(({ outline }) => outline.length > 2)
      .map((zone) => ({
        points: ringsOf(zone)[0],
        holes: ringsOf(zone).slice(1),
        closed: true,
        properties: { well: zone.well, network: zone.network, time: zone.time, area: zone.area },
      }));
  return new Map<string, Drawing>([[PATHS, lines], ...(captureZones.length > 0 ? [[ZONES, outlines] as const] : [])]);
}

function curvesOf(result: Result, isPlan: boolean): CurveSet[] {
  const { paths = [], captureZones = [] } = result;
  const downstream = (lines: readonly PathLine[], direction: string, most = MOST_SHOWN): PathLine["points"][] =>
    lines
      .filter((_, i) => i % Math.ceil(lines.length / most) === 0)
      .map(({ points }) => (direction === "forward" ? points : points.toReversed()));
  // The longest time is drawn first, so that the shorter ones lie over it.
  const kinds = new Map<string, WellZone[]>();
  for (const zone of captureZones.toSorted((a, b) => b.time - a.time)) {
    const label = `within ${amountOf(result, "time", rounded(zone.time))}${zone.network === "micro" ? ", micro" : ""}`;
    kinds.set(label, [...(kinds.get(label) ?? []), zone]);
  }
  const groups = Array.from(kinds, ([label, zones]): CurveSet[] => [
    {
      lines: zones.flatMap(({ paths, direction }) =>
        downstream(paths, direction, Math.min(MOST_SHOWN, (MOST_SETS * MOST_SHOWN) / captureZones.length)),
      ),
      width: 0.6,
      label: isPlan ? undefined : label,
    },
    ...(isPlan ? [{ lines: zones.flatMap(ringsOf), filled: true, label }] : []),
  ]);
  for (const { name, lines, direction } of paths.slice(0, MOST_SETS))
    groups.push([{ label: name, lines: downstream(lines, direction), width: 1.3, arrows: true }]);
  return groups.flatMap((sets, i) => sets.map((set) => ({ ...set, colour: COLOURS[i % COLOURS.length] })));
}

/** The part of a plan that holds all the paths, if that is a small part. */
function closeUp({ mesh, paths = [], captureZones = [] }: Result): MeshMapOptions["window"] {
  const lines = [...paths.flatMap(({ lines }) => lines), ...captureZones.flatMap(({ paths }) => paths)];
  const points = [...lines.flatMap(({ points }) => points), ...captureZones.flatMap(({ outline }) => outline)];
  const { min, max } = boundingBox(mesh);
  const spans = [0, 1].map((axis) =>
    points.reduce(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      [Infinity, -Infinity],
    ),
  );
  const reach = 0.65 * Math.max(...spans.map(([low, high]) => high - low));
  const [x, y] = spans.map(
    ([low, high], axis) =>
      [Math.max(min[axis], (low + high) / 2 - reach), Math.min(max[axis], (low + high) / 2 + reach)] as const,
  );
  return reach > 0 && 4 * reach < Math.max(max[0] - min[0], max[1] - min[1]) ? { x, y } : undefined;
}

function maps(result: Result): Block[] {
  if (result.mesh.dim === 1) return [];
  const [potential] = potentialsOf(result);
  return viewsOf(result).map((view) => (plot) => {
    const isPlan = result.mesh.dim === 2 || view.cut?.axis === "z";
    const { markers, curves = [] } = wellMarks(result, view);
    return plot.fieldMap(potential.field(), {
      title: `Paths over the ${potential.title.toLowerCase()}`,
      ...potentialStyle(result, potential),
      ...view,
      ...(result.mesh.dim === 2 && LARGE),
      window: isPlan ? closeUp(result) : undefined,
      markers,
      facets: landmarks(result, view),
      curves: [...curvesOf(result, isPlan), ...curves],
    });
  });
}

export function report(result: Result): Section[] {
  const { summary, mesh } = result;
  if (!summary.paths && !summary.captureZones) return [];
  const solid = mesh.dim === 3 ? " Each view shows all the paths, in front of its plane or behind it." : "";
  const blocks = [
    ...maps(result),
    ...tableBlock(tableInUnits(result, zoneTable(summary))),
    ...tableBlock(tableInUnits(result, pathTable(summary))),
    paragraph(`A path keeps to its network, and passes through a sink that takes only part of its water.${solid}`),
  ];
  const heading = summary.captureZones ? (summary.paths ? "Capture zones and paths" : "Capture zones") : "Paths";
  return [{ place: 9, heading, blocks, drawings: drawingsOf(result) }];
}

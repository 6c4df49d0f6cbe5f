import { SHAPES } from "@dualpore/basis";
import { DisjointSets } from "../disjoint-sets.ts";
import { formatPoint, MeshError } from "../errors.ts";
import type { FacetList, MeshInput } from "../input.ts";
import { snapWarnings } from "./changes.ts";
import { planarGraph } from "./graph.ts";
import { gates, shortLines, snapAround, wallTips } from "./narrows.ts";
import {
  between,
  distance,
  endsOf,
  finderOf,
  nearestOn,
  type PlanePoint,
  ringArea,
  type Segment,
  segmentsOf,
  turn,
} from "./plane.ts";
import { type Goal, refine } from "./refinement.ts";
import { checkedPath, checkedRing, narrowest, withoutLoops } from "./rings.ts";
import { type Drawing, type Shape, subjectOf } from "./shapes.ts";
import { NONE, nextSide, Triangulation, triangleOf } from "./triangulation.ts";

/** Points `[x, y]` in order. */
export type Polyline = readonly (readonly number[])[];

/** A ring, and then the rings of its holes. They may run either way, and need not repeat their first point. */
export type Polygon = readonly Polyline[];

/** A site as it is drawn on a map. Its shapes may cross each other, and are cut off at the outline. */
export interface Site {
  readonly outline: readonly Polygon[];
  /** They are cut out, and each one's rim is a boundary. */
  readonly holes?: ReadonlyMap<string, readonly Polygon[]>;
  /** Each is a region. */
  readonly zones?: ReadonlyMap<string, readonly Polygon[]>;
  /** Each is a boundary where it follows the outline, and an interface inside. */
  readonly lines?: ReadonlyMap<string, readonly Polyline[]>;
  /** The lines that water cannot cross. A gap at the end of one is kept or reported, and has small cells. Default: all. */
  readonly walls?: readonly string[];
  /** Lines that are treated as walls are. As they may be thousands, only a gap that is narrow beside the cells gets small ones. */
  readonly fractures?: readonly string[];
  /** Whether short lines, and gaps at the ends of walls, are kept and get small cells. Default: true. */
  readonly narrows?: boolean;
  /** The longest side of a triangle. Default: a twelfth of the root of the outline's area. */
  readonly size?: number;
  /** The same in a zone, or along a line or a hole, by name. Default: `size`, and half of it along lines. */
  readonly sizes?: ReadonlyMap<string, number>;
  /**
   * Points, such as wells, at which the sides are shorter: `size` halved so many times, but at least `least`. Away from one, a side
   * may be `growth` times its distance. Default: 0.3.
   */
  readonly foci?: readonly {
    readonly at: readonly number[];
    readonly halvings: number;
    readonly least: number;
    readonly growth?: number;
  }[];
  /** Points that are closer than this are one. Default: a hundredth of the least size, or less for a thin polygon or at a gap between walls. */
  readonly snap?: number;
  /** Says why a mesh of so many triangles must not be made, if it must not. */
  refuse?(cells: number): string | undefined;
}

/** What `createMesh` takes, with oddities that may be meant, in words for the user. */
export interface DrawnInput extends MeshInput {
  readonly warnings: readonly string[];
}

/** Away from where it must be small, a triangle's sides may be this much of its distance. */
const GROWTH = 0.3;
/** A typical triangle's area, over the square of the longest side allowed. */
const TYPICAL_AREA = 0.2;
/** The cells along a short line, and those that would span a gap at the end of a wall. */
const CELLS_ALONG = 4;
const CELLS_ACROSS = 32;
/** Beside the size of its cells, the widest gap at the end of a fracture that gets small ones. */
const FRACTURE_GAP = 0.01;

/** The path that `make` gives, or none if it has a fault, which joins the others. */
function attempt(faults: Set<string>, make: () => PlanePoint[]): PlanePoint[] | undefined {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof MeshError)) throw error;
    faults.add(error.message);
    return undefined;
  }
}

/** The site's shapes, without their faulty paths. */
function drawingOf({ outline, holes, zones, lines, walls, fractures }: Site, faults: Set<string>): Drawing {
  const paths: PlanePoint[][] = [];
  const shapeOf = (kind: Shape["kind"], name: string, parts: readonly Polygon[]): Shape => {
    const checked = kind === "line" ? checkedPath : checkedRing;
    const add = (given: Polyline): number[] => {
      const path = attempt(faults, () => checked(given, subjectOf({ kind, name })));
      return path ? [paths.push(path) - 1] : [];
    };
    const isBarrier = kind !== "line" || (walls?.includes(name) ?? true) || Boolean(fractures?.includes(name));
    return { kind, name, parts: parts.map((part) => part.flatMap(add)), isBarrier };
  };
  const shapes = [
    shapeOf("outline", "", outline),
    ...Array.from(holes ?? [], ([name, parts]) => shapeOf("hole", name, parts)),
    ...Array.from(zones ?? [], ([name, parts]) => shapeOf("zone", name, parts)),
    ...Array.from(lines ?? [], ([name, parts]) => shapeOf("line", name, [parts])),
  ];
  return { shapes, paths, owners: shapes.flatMap((shape) => shape.parts.flat().map(() => shape)) };
}

function withSimpleRings(drawing: Drawing, snap: number, faults: Set<string>): Drawing {
  const paths = drawing.paths.map((path, at) => {
    const shape = drawing.owners[at];
    return shape.kind === "line" ? path : (attempt(faults, () => withoutLoops(path, snap, subjectOf(shape))) ?? path);
  });
  return { ...drawing, paths };
}

function holds({ parts }: Shape, inside: ReadonlySet<number>): boolean {
  return parts.some(([ring, ...holes]) => inside.has(ring) && !holes.some((hole) => inside.has(hole)));
}

/** Wide enough to mend a sloppy drawing, but not to close a sheet pile's notch or a thin zone. */
function snapFor({ shapes, paths }: Drawing, size: number): number {
  const polygons = shapes.flatMap(({ kind, parts }) => (kind === "line" ? [] : parts));
  const width = polygons.reduce(
    (most, rings) =>
      narrowest(
        rings.map((ring) => paths[ring]),
        most,
        size / 1e6,
      ),
    size / 50,
  );
  return Math.max(width / 2, size / 1e5);
}

/** Holds each triangle to its patch's size, and to what grows from each source's. */
function sizeTest(
  patchSizes: readonly number[],
  sources: readonly { segment: Segment; size: number; growth?: number }[],
): Goal["tooLarge"] {
  // Sources of like size are sought together, so that a well does not widen the search for a river.
  const classOf = ({ size }: { size: number }): number => Math.floor(Math.log2(size));
  const classes = [...new Set(sources.map(classOf))].map((level) => {
    const members = sources.filter((source) => classOf(source) === level);
    const least = members.reduce((smallest, { size }) => Math.min(smallest, size), Infinity);
    const slowest = members.reduce((smallest, { growth = GROWTH }) => Math.min(smallest, growth), Infinity);
    return { members, least, slowest, near: finderOf(members.map(({ segment }) => segment)) };
  });
  return (centre, longest, patch) => {
    const isNear = ({ segment, size, growth = GROWTH }: (typeof sources)[number]): boolean =>
      longest > size && distance(centre, nearestOn(segment, centre)) < longest / growth;
    return (
      longest > patchSizes[patch] ||
      classes.some(
        ({ members, least, slowest, near }) =>
          longest > least && near(centre, centre, longest / slowest).some((at) => isNear(members[at])),
      )
    );
  };
}

/** Fewer triangles than the sizes will make: those that fill the patches, or those that line the graph's edges. */
function fewestCells(mesh: Triangulation, patchSizes: readonly number[], pathSizes: readonly number[]): number {
  let [filling, lining] = [0, 0];
  for (const [side, edge] of mesh.edges.entries()) {
    const [a, b, c] = [mesh.from(side), mesh.to(side), mesh.to(nextSide(side))];
    filling += turn(a, b, c) / 6 / (TYPICAL_AREA * patchSizes[mesh.patches[triangleOf(side)]] ** 2);
    const size = Math.min(...(mesh.graph.edges[edge]?.paths ?? []).map((path) => pathSizes[path]));
    lining += distance(a, b) / (GROWTH * TYPICAL_AREA * size);
  }
  return Math.max(filling, lining);
}

/** The triangles with only the points that they use, and with the shapes' names. */
function inputOf(mesh: Triangulation, shapes: readonly Shape[], warnings: string[]): DrawnInput {
  const { corners, twins, edges, patches, insides, graph } = mesh;
  // Where the outline touches itself, each side has a node of its own, so that no water passes through the point.
  const fans = new DisjointSets(corners.length);
  for (const [side, twin] of twins.entries()) if (twin !== NONE) fans.join(side, nextSide(twin));
  const { count, setOf: cellNodes } = fans.numbered();
  const coordinates = new Float64Array(2 * count);
  for (const [side, node] of cellNodes.entries()) coordinates.set(mesh.from(side), 2 * node);
  const drawnSides = [...edges.keys()].filter((side) => edges[side] !== NONE && twins[side] < side);
  const [regions, boundaries] = [new Map<string, Int32Array>(), new Map<string, FacetList>()];
  for (const shape of shapes.slice(1)) {
    const { kind, name } = shape;
    const own = new Set(shape.parts.flat());
    const isInside = insides.map((inside) => kind === "zone" && holds(shape, inside));
    const members: number[] = [];
    if (kind === "zone")
      for (let cell = 0; cell < patches.length; cell++) isInside[patches[cell]] && members.push(cell);
    else
      for (const side of drawnSides)
        if (graph.edges[edges[side]].paths.some((path) => own.has(path))) members.push(side);
    if (members.length === 0) {
      const isLeft =
        kind === "line"
          ? graph.edges.some(({ paths }) => paths.some((path) => own.has(path)))
          : insides.some((inside) => holds(shape, inside));
      warnings.push(
        `${subjectOf(shape)} ${isLeft ? "has no part inside the outline" : 'is narrower than "snap"'}, and is left out`,
      );
    } else if (kind === "zone") regions.set(name, Int32Array.from(members));
    else {
      const vertices = Int32Array.from(members.flatMap((side) => [cellNodes[side], cellNodes[nextSide(side)]]));
      boundaries.set(name, { offsets: Int32Array.from({ length: members.length + 1 }, (_, at) => 2 * at), vertices });
      const outer = new Set(members.filter((side) => twins[side] === NONE).map((side) => edges[side]));
      const stray =
        kind === "line" &&
        outer.size > 0 &&
        graph.edges.find(({ paths }, edge) => !outer.has(edge) && paths.some((path) => own.has(path)));
      if (stray)
        warnings.push(
          `${subjectOf(shape)} follows the outline only in part, and is no boundary where it leaves it, as at ` +
            `${formatPoint(between(graph.points[stray.ends[0]], graph.points[stray.ends[1]], 0.5))}; ` +
            'if it should follow all the way, give a larger "snap"',
        );
    }
  }
  return {
    dim: 2,
    coordinates,
    cellShapes: new Uint8Array(mesh.count).fill(SHAPES.indexOf("triangle")),
    cellOffsets: Int32Array.from({ length: mesh.count + 1 }, (_, cell) => 3 * cell),
    cellNodes,
    regions,
    boundaries,
    conforming: true,
    sort: true,
    warnings,
  };
}

/**
 * Fills a site with graded triangles, for `createMesh`, `meshPart` or `extrude`. Their angles are 25° or more, but
 * beside a sharp corner of the drawing.
 * @throws {MeshError} for faulty shapes, such as rings that cross themselves, with a line for each.
 */
export function triangulate(site: Site): DrawnInput {
  const faults = new Set<string>();
  const given = drawingOf(site, faults);
  const { shapes, owners } = given;
  const area = shapes[0].parts
    .flatMap((rings) => rings.map((ring, at) => Math.abs(ringArea(given.paths[ring])) * (at === 0 ? 1 : -1)))
    .reduce((sum, part) => sum + part, 0);
  const { size = Math.sqrt(Math.max(area, 0)) / 12 } = site;
  const sizeOf = ({ kind, name }: Shape): number => site.sizes?.get(name) ?? (kind === "line" ? size / 2 : size);
  const least = shapes.reduce((smallest, shape) => Math.min(smallest, sizeOf(shape)), size);
  const drawing = withSimpleRings(given, site.snap ?? least / 100, faults);
  if (faults.size > 0) throw new MeshError([...faults].join("\n"));
  if (!(area > 0)) throw new MeshError("the outline encloses nothing, or crosses itself at a corner");
  const { paths } = drawing;
  const snap = site.snap ?? snapFor(drawing, least);
  if (!(least > 0 && snap > 0)) throw new MeshError("sizes and snap must be positive");
  const watch = (cells: number): void => {
    const refusal = site.refuse?.(Math.round(cells));
    if (refusal) throw new MeshError(refusal);
  };
  watch(area / (TYPICAL_AREA * size * size));

  // No side may be lost in the round-off of its ends.
  const noise = 1e-11 * paths.flat(2).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const reach = Math.max(snap, noise);
  const hasNarrows = site.narrows ?? true;
  const short = hasNarrows ? shortLines(drawing, reach, sizeOf) : [];
  const open = hasNarrows && site.snap === undefined ? gates(drawing, reach) : [];
  const graph = planarGraph(drawing, reach, snapAround([...short, ...open], reach, noise));
  const isCovered = (inside: ReadonlySet<number>): boolean =>
    holds(shapes[0], inside) && !shapes.some((shape) => shape.kind === "hole" && holds(shape, inside));
  const mesh =
    graph.points.length > 2 ? new Triangulation(graph, owners.filter(({ kind }) => kind !== "line").length) : undefined;
  if (!mesh?.insides.some(isCovered))
    throw new MeshError(`nothing is left of the outline, without its holes and all that is narrower than ${snap}`);
  mesh.keep(isCovered);

  const zones = shapes.filter(({ kind }) => kind === "zone");
  const patchSizes = mesh.insides.map((inside) => {
    const own = zones.filter((zone) => holds(zone, inside)).map(sizeOf);
    return own.length > 0 ? Math.min(...own) : size;
  });
  watch(
    fewestCells(
      mesh,
      patchSizes,
      owners.map((shape) => (sizeOf(shape) < size ? sizeOf(shape) : Infinity)),
    ),
  );
  const inMesh = new Set(mesh.corners);
  const fractures = new Set(site.fractures?.filter((name) => !site.walls?.includes(name)));
  const widestGap = (shape: Shape): number => sizeOf(shape) * (fractures.has(shape.name) ? FRACTURE_GAP : 1);
  const narrows = [
    ...short.map(({ segment, width }) => ({ segment, size: width / CELLS_ALONG })),
    ...wallTips(drawing, graph, widestGap)
      .filter(({ vertex }) => hasNarrows && inMesh.has(vertex))
      .map(({ vertex, gap }) => ({ segment: endsOf([graph.points[vertex]]), size: gap / CELLS_ACROSS })),
  ];
  const sources = [
    ...narrows.map(({ segment, size }) => ({ segment, size: Math.max(size, 100 * noise) })),
    ...shapes
      .filter((shape) => sizeOf(shape) < size)
      .flatMap((shape) =>
        shape.parts
          .flat()
          .flatMap((path) => segmentsOf(paths[path]).map((segment) => ({ segment, size: sizeOf(shape) }))),
      ),
    ...(site.foci ?? []).map(({ at, halvings, least, growth }) => ({
      segment: [at, at] as const,
      growth,
      size: Math.max(least, size / 2 ** halvings, 100 * noise),
    })),
  ];
  refine(mesh, {
    tooLarge: sizeTest(patchSizes, sources),
    floor: Math.max(narrows.reduce((most, { size }) => Math.min(most, size), Math.min(snap, least / 100)) / 100, noise),
    watch,
  });
  return inputOf(mesh, shapes, snapWarnings(drawing, graph, reach, open));
}

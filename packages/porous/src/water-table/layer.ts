// Each cell is a piece of a layer, with a bottom and a thickness. In a map the problem gives those, and in a section or a solid
// they are the cell's own.

import { lagrangeBasis, referenceCell, type Shape } from "@dualpore/basis";
import { coefficient, type Expression, FINITE, known, POSITIVE, type Requirement, required } from "@dualpore/fem";
import { cellByCell, type FieldLayout, memo, unchanging, valuesAtVertices } from "@dualpore/fem/internal";
import { boundingBox, cellShape, type Mesh, mapPoints, maxOverRanks } from "@dualpore/mesh";
import type { FlowProblem } from "../problem/problem.ts";

/** The smoothing width, as a share of the mesh's diameter. */
const SMOOTHING = 1e-7;
/** The thickness of an aquifer without a top. */
const ENDLESS = 1e30;
/** An edge that leans by less than this is upright. */
const PLUMB = 1e-6;

const ABOVE_BOTTOM: Requirement = { ...POSITIVE, complaint: () => "is not above the bottom" };

/** Its lists have an entry for each vertex of each cell, which is called a corner. */
export interface Layer {
  readonly layout: FieldLayout;
  readonly diameter: number;
  /** The width over which the saturated thickness is smoothed. */
  readonly width: number;
  readonly places: Float64Array;
  readonly bottoms: Float64Array;
  readonly thicknesses: Float64Array;
  /** The corner straight above or below, or -1. */
  readonly partners: Int32Array;
  /** Whether the cells' edges show how water moves in plan: in a map, or where all cells stand upright. */
  readonly hasPlanEdges: boolean;
}

const neighbourLists = new Map<Shape, number[][]>();

/** For each vertex of a shape but a pyramid, those with which it shares an edge. */
export function neighboursIn(shape: Shape): number[][] {
  return memo(neighbourLists, shape, () => {
    const { nodes, size } = lagrangeBasis(shape, 1);
    const dim = nodes.length / size;
    const all = Array.from({ length: size }, (_, vertex) => vertex);
    const areJoined = (a: number, b: number): boolean => {
      const axes = [0, 1, 2].slice(0, dim).filter((axis) => nodes[a * dim + axis] !== nodes[b * dim + axis]);
      return axes.length === 1 || referenceCell(shape).simplex || (shape === "prism" && !axes.includes(2));
    };
    return all.map((a) => all.filter((b) => a !== b && areJoined(a, b)));
  });
}

/** A map's bottom and thickness, as they are given. */
export function givenLayer({ bottom, top }: Exclude<FlowProblem["waterTable"], true | undefined>): Expression[] {
  const floor = required(coefficient(bottom), FINITE, ["bottom"]);
  return [
    floor,
    top === undefined ? coefficient(ENDLESS) : required(coefficient(top).minus(floor), ABOVE_BOTTOM, ["top"]),
  ];
}

/** Values at the corners, as a field. */
export function fromCorners({ layout }: Pick<Layer, "layout">, values: Float64Array): Expression {
  return unchanging(known({ ...layout, components: 1, values }));
}

/** An upright cell's layer lies between the ends of its upright edges, and another's between its lowest and highest vertices. */
function ownLayer(
  { mesh, cellOffsets }: FieldLayout,
  places: Float64Array,
  width: number,
): Pick<Layer, "bottoms" | "thicknesses" | "partners" | "hasPlanEdges"> {
  const { dim, cellCount } = mesh;
  const [bottoms, thicknesses] = [0, 1].map(() => new Float64Array(cellOffsets[cellCount]));
  const partners = new Int32Array(bottoms.length).fill(-1);
  const heightOf = (corner: number): number => places[corner * dim + dim - 1];
  const isPlumb = (a: number, b: number): boolean => {
    let lean = 0;
    for (let axis = 0; axis < dim - 1; axis++) lean += Math.abs(places[a * dim + axis] - places[b * dim + axis]);
    return lean <= PLUMB * Math.abs(heightOf(a) - heightOf(b));
  };
  let hasPlanEdges = true;
  for (let cell = 0; cell < cellCount; cell++) {
    const [first, end] = [cellOffsets[cell], cellOffsets[cell + 1]];
    let [lowest, highest, isUpright] = [Infinity, -Infinity, true];
    for (let corner = first; corner < end; corner++) {
      for (let other = first; other < end; other++)
        if (other !== corner && isPlumb(corner, other)) partners[corner] = other;
      [lowest, highest] = [Math.min(lowest, heightOf(corner)), Math.max(highest, heightOf(corner))];
      isUpright &&= neighboursIn(cellShape(mesh, cell))[corner - first].includes(partners[corner] - first);
    }
    for (let corner = first; corner < end; corner++) {
      const [a, b] = isUpright ? [heightOf(corner), heightOf(partners[corner])] : [lowest, highest];
      [bottoms[corner], thicknesses[corner]] = [Math.min(a, b), Math.max(Math.abs(a - b), width)];
    }
    hasPlanEdges &&= isUpright;
  }
  return { bottoms, thicknesses, partners, hasPlanEdges: maxOverRanks(mesh, Number(!hasPlanEdges)) === 0 };
}

/**
 * Data are sampled just inside each corner, as they may jump. Where they differ round a vertex by less than `width`, this makes
 * them one, so that what depends on them is worked out once for the vertex.
 */
function joinAtVertices({ mesh, cellOffsets }: FieldLayout, values: Float64Array, width: number): Float64Array {
  // Ranks might choose different values.
  if (mesh.part) return values;
  const first = new Float64Array(mesh.coordinates.length / mesh.dim).fill(Number.NaN);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (let corner = cellOffsets[cell]; corner < cellOffsets[cell + 1]; corner++) {
      const vertex = mesh.cellNodes[mesh.cellOffsets[cell] + corner - cellOffsets[cell]];
      if (Number.isNaN(first[vertex])) first[vertex] = values[corner];
      else if (Math.abs(values[corner] - first[vertex]) < width) values[corner] = first[vertex];
    }
  }
  return values;
}

const layers = new WeakMap<Mesh, Map<FlowProblem["waterTable"], Layer>>();

/** The layer of a problem that has a water table. Collective on a part, when it is first asked for. */
export function layerOf({ mesh, waterTable }: Pick<FlowProblem, "mesh" | "waterTable">): Layer {
  return memo(
    memo(layers, mesh, () => new Map()),
    waterTable,
    (): Layer => {
      const { min, max } = boundingBox(mesh);
      const diameter = Math.hypot(...Array.from(max, (high, axis) => high - min[axis]));
      const layout = cellByCell(mesh, new Uint8Array(mesh.cellCount).fill(1));
      const places = new Float64Array(layout.cellNodes.length * mesh.dim);
      for (let cell = 0; cell < mesh.cellCount; cell++)
        places.set(
          mapPoints(mesh, cell, lagrangeBasis(cellShape(mesh, cell), 1).nodes),
          layout.cellOffsets[cell] * mesh.dim,
        );
      const common = { layout, diameter, places, width: SMOOTHING * diameter };
      if (typeof waterTable !== "object") return { ...common, ...ownLayer(layout, places, common.width) };
      const [bottoms, thicknesses] = givenLayer(waterTable).map((value) =>
        joinAtVertices(layout, valuesAtVertices(layout, value), common.width),
      );
      return { ...common, bottoms, thicknesses, partners: new Int32Array(bottoms.length).fill(-1), hasPlanEdges: true };
    },
  );
}

// What people read of a water table.

import { lagrangeBasis } from "@dualpore/basis";
import { known } from "@dualpore/fem";
import { largestSize, memo, valuesAtVertices } from "@dualpore/fem/internal";
import {
  boundingBox,
  cellShape,
  evaluateField,
  fieldAt,
  type Mesh,
  maxOverRanks,
  type NodalField,
} from "@dualpore/mesh";
import { lazyField } from "../problem/lazy-field.ts";
import type { FlowProblem } from "../problem/problem.ts";
import { layerOf } from "./layer.ts";
import { FILM } from "./saturation.ts";

type Site = Pick<FlowProblem, "mesh" | "waterTable">;

/** A vertical is searched at this many heights for its highest water, which is then found by so many halvings. */
const SEARCH = { heights: 64, halvings: 30 };

/** Beside that of the wettest cell, the water that a dry one counts as holding. */
const DAMP = 1e-3;

/** The bottom and the thickness of a map at a point. Collective on a part. */
export function layerAt(site: Site, point: readonly number[]): number[] | undefined {
  const { layout, bottoms, thicknesses } = layerOf(site);
  const both = [bottoms, thicknesses].flatMap((values) => fieldAt({ ...layout, components: 1, values }, point) ?? []);
  return both.length > 0 ? both : undefined;
}

/** In a map with a water table: the saturated thickness under a `head` at a point, and that head, but no lower than the bottom. */
export function saturatedAt(site: Site, point: readonly number[], head: number): { thickness: number; head: number } {
  const [bottom, full] = layerAt(site, point) ?? [head, 0];
  return { thickness: Math.min(full, Math.max(0, head - bottom)), head: Math.max(head, bottom) };
}

/** Under some heads, the saturated thickness of a map; or in a section or a solid, the saturated share of each cell. */
export function saturatedField(site: Site, heads: NodalField): NodalField {
  const { layout, bottoms, thicknesses } = layerOf(site);
  return lazyField({ ...layout, components: 1 }, () =>
    valuesAtVertices(layout, known(heads)).map((head, corner) => {
      const depth = Math.min(thicknesses[corner], Math.max(0, head - bottoms[corner]));
      return site.waterTable === true ? depth / thicknesses[corner] : depth;
    }),
  );
}

/** How far some heads stand above the floor, less the depth of a film. It is negative where the ground is dry. */
export function wetnessField(site: Site, heads: NodalField): NodalField {
  const { layout, bottoms, places, width } = layerOf(site);
  const { dim } = site.mesh;
  // The heads on a seepage face are at its own height, and it is wet.
  const floorAt = (corner: number): number =>
    site.waterTable === true ? places[corner * dim + dim - 1] - width : bottoms[corner] + FILM * width;
  return lazyField({ ...layout, components: 1 }, () =>
    valuesAtVertices(layout, known(heads)).map((head, corner) => head - floorAt(corner)),
  );
}

/**
 * What multiplies the porosity of each cell under some heads: its mean `saturatedField`. Dry ground keeps a little, for water that
 * trickles through. Collective on a part.
 */
export function wetShares(site: Site, heads: NodalField): Float64Array {
  const { mesh, cellOffsets, values } = saturatedField(site, heads);
  const means = new Float64Array(mesh.cellCount).map((_, cell) => {
    const own = values.subarray(cellOffsets[cell], cellOffsets[cell + 1]);
    return own.reduce((sum, value) => sum + value) / own.length;
  });
  const least = DAMP * Math.max(maxOverRanks(mesh, largestSize(means)), layerOf(site).width);
  return means.map((mean) => Math.max(mean, least));
}

/** The heads of a map, with those of dry ground raised to its bottom. Below that they mean nothing. */
export function wettedField(site: Site, heads: NodalField): NodalField {
  const { layout, bottoms } = layerOf(site);
  const { mesh, orders, cellOffsets, cellNodes } = heads;
  return lazyField(heads, () => {
    const floors = new Float64Array(heads.values.length).fill(Infinity);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const own =
        orders[cell] === 1
          ? bottoms.subarray(layout.cellOffsets[cell], layout.cellOffsets[cell + 1])
          : evaluateField(
              { ...layout, components: 1, values: bottoms },
              cell,
              lagrangeBasis(cellShape(mesh, cell), orders[cell]).nodes,
            );
      for (let k = 0; k < own.length; k++) {
        const node = cellNodes[cellOffsets[cell] + k];
        floors[node] = Math.min(floors[node], own[k]);
      }
    }
    return heads.values.map((head, node) => (floors[node] < Infinity ? Math.max(head, floors[node]) : head));
  });
}

/** The greatest height, between one at which a condition holds and one at which it does not, up to which it holds. */
function limitOf(holds: (z: number) => boolean, inside: number, outside: number): number {
  let [near, far] = [inside, outside];
  for (let step = 0; step < SEARCH.halvings; step++) {
    const middle = (near + far) / 2;
    if (holds(middle)) near = middle;
    else far = middle;
  }
  return near;
}

const verticals = new WeakMap<Mesh, Map<string, number[][]>>();

/**
 * In a section or a solid, the height of the highest water at the place in plan of a point of the mesh. Where all is dry, it is
 * that of the mesh's bottom. `headAt` gives the head at a point, unless that is outside. Collective on a part.
 */
export function waterTableAt(
  mesh: Mesh,
  point: readonly number[],
  headAt: (point: readonly number[]) => number | undefined,
): number {
  const up = mesh.dim - 1;
  const at = (z: number): number[] => point.with(up, z);
  const samples = memo(
    memo(verticals, mesh, () => new Map()),
    `${point}`,
    (): number[][] => {
      const { min, max } = boundingBox(mesh);
      const step = (max[up] - min[up]) / SEARCH.heights;
      const isInside = (z: number): boolean => headAt(at(z)) !== undefined;
      const even = Array.from({ length: SEARCH.heights + 1 }, (_, k) => min[up] + k * step);
      const heights = [...even, point[up]].filter(isInside).sort((a, b) => b - a);
      const [top, bottom] = [heights[0], heights[heights.length - 1]];
      return [limitOf(isInside, top, top + step), ...heights, limitOf(isInside, bottom, bottom - step)].map(at);
    },
  );
  const isWet = (place: readonly number[]): boolean => (headAt(place) ?? -Infinity) >= place[up];
  const first = samples.findIndex(isWet);
  if (first <= 0) return samples.at(first)?.[up] ?? point[up];
  return limitOf((z) => isWet(at(z)), samples[first][up], samples[first - 1][up]);
}

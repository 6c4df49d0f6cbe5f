import { boundingBox } from "@dualpore/mesh";
import type { Domain } from "../domains/domain.ts";
import { formatPoint } from "../errors.ts";
import { memo } from "../memo.ts";
import { Constraints, type Tie } from "./constraints.ts";
import { nodeCoordinates } from "./coordinates.ts";
import { forEachSlot, type Space } from "./space.ts";

/** Two parts of the boundary on which a function takes the same values. */
export interface PeriodicSides {
  readonly from: Domain;
  readonly to: Domain;
  /** Takes a point of the first to its image on the second. Default: a translation. */
  map?(x: number, y: number, z: number): readonly number[];
}

/** Beside the mesh's extent, the distance within which two nodes are at one place. */
const TOLERANCE = 1e-7;

function placesOn(space: Space, side: Domain, coordinates: Float64Array): Map<number, number[]> {
  if (side.kind !== "boundary") throw new RangeError("Periodic sides must be parts of the boundary");
  const { dim } = space.mesh;
  const places = new Map<number, number[]>();
  const spare = space.ties.find(({ masters }) => masters.size === 0)?.index;
  forEachSlot(space, side, (slot) => {
    const node = space.cellNodes[slot];
    if (node !== spare) places.set(node, [...coordinates.subarray(node * dim, (node + 1) * dim)]);
  });
  return places;
}

/** A function that finds the node at a place. It looks in the boxes of a fine grid that the tolerance reaches. */
function finder(
  places: ReadonlyMap<number, number[]>,
  tolerance: number,
): (point: readonly number[]) => number | undefined {
  const boxOf = (x: number): number => Math.round(x / (16 * tolerance));
  const boxes = new Map<string, number[]>();
  for (const [node, place] of places) memo(boxes, `${place.map(boxOf)}`, () => []).push(node);
  return (point) =>
    point
      .reduce<number[][]>(
        (keys, x) => keys.flatMap((key) => [-1, 1].map((way) => [...key, boxOf(x + way * tolerance)])),
        [[]],
      )
      .flatMap((key) => boxes.get(`${key}`) ?? [])
      .find((node) => places.get(node)?.every((x, axis) => Math.abs(x - point[axis]) <= tolerance));
}

/** A space's ties, with those that join its periodic sides. Throws a RangeError if the sides' nodes do not match. */
export function periodicTies(space: Space, pairs: readonly PeriodicSides[]): Tie[] {
  const { mesh } = space;
  if (!space.continuous || mesh.part)
    throw new RangeError("Periodic sides need a continuous space, and the whole mesh in one process");
  const coordinates = nodeCoordinates(space);
  const { min, max } = boundingBox(mesh);
  const tolerance = TOLERANCE * Math.max(...max.map((high, axis) => high - min[axis]));
  const constraints = new Constraints();
  for (const { index, masters } of space.ties)
    constraints.add({ indices: [index, ...masters.keys()], weights: [-1, ...masters.values()] });
  for (const { from, to, map } of pairs) {
    const [sources, images] = [from, to].map((side) => placesOn(space, side, coordinates));
    if (sources.size !== images.size || sources.size === 0)
      throw new RangeError(
        `Periodic sides need matching nodes, but one has ${sources.size} and the other ${images.size}`,
      );
    const [low, lowImage] = [sources, images].map((places) =>
      [...places.values()].reduce((least, place) => least.map((x, axis) => Math.min(x, place[axis]))),
    );
    const find = finder(images, tolerance);
    for (const [node, place] of sources) {
      const [x, y = 0, z = 0] = place;
      const target = map?.(x, y, z).slice(0, mesh.dim) ?? place.map((own, axis) => own - low[axis] + lowImage[axis]);
      const image = find(target);
      if (image === undefined)
        throw new RangeError(
          `The periodic side has no node at ${formatPoint(target)}, the image of ${formatPoint(place)}`,
        );
      // A flux that leaves through one side enters through the other.
      constraints.add({ indices: [image, node], weights: [1, space.element?.isVector ? 1 : -1] });
    }
  }
  return constraints.ties();
}

/** Whether one side is the other's image under more than a translation. */
export function isTurned({ map }: PeriodicSides, dim: number): boolean {
  if (!map) return false;
  const [origin, moved] = [map(0, 0, 0), map(1, 2, 4).slice(0, dim)];
  return moved.some((x, axis) => Math.abs(x - origin[axis] - 2 ** axis) > 1e-6);
}

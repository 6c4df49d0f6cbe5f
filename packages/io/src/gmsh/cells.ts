import { SHAPES } from "@dualpore/basis";
import type { ElementSet } from "@dualpore/gmsh-parser";
import { type MissingNode, type NodeOrder, nodeOrder } from "./node-order.ts";

/** The cells of a file, set after set, on the nodes that they use. */
export interface Cells {
  readonly cellShapes: Uint8Array;
  readonly cellOffsets: Int32Array;
  readonly cellNodes: Int32Array;
  readonly cellLabels: Float64Array;
  /** x, y and z of each node. */
  readonly points: Float64Array;
  /** The new index of each of the file's nodes, or -1 if no cell uses it. */
  readonly renumbered: Int32Array;
}

/** Turns elements into cells: reorders their nodes, drops unused nodes and adds those that incomplete elements lack. */
export function collectCells(sets: readonly ElementSet[], coordinates: Float64Array): Cells {
  const orders = sets.map((set) => nodeOrder(set.type));
  const total = (each: (order: NodeOrder) => number): number =>
    sets.reduce((sum, set, i) => sum + set.tags.length * each(orders[i]), 0);
  const cellCount = total(() => 1);
  const cellShapes = new Uint8Array(cellCount);
  const cellOffsets = new Int32Array(cellCount + 1);
  const cellLabels = new Float64Array(cellCount);
  const cellNodes = new Int32Array(total((order) => order.size));
  const nodes = new UsedNodes(
    sets,
    coordinates,
    total((order) => order.missing.length),
  );
  let cell = 0;
  sets.forEach((set, i) => {
    const { shape, size, slots, missing } = orders[i];
    cellShapes.fill(SHAPES.indexOf(shape), cell, cell + set.tags.length);
    cellLabels.set(set.tags, cell);
    for (let first = 0; first < set.nodes.length; first += slots.length) {
      const start = cellOffsets[cell];
      for (let k = 0; k < slots.length; k++) cellNodes[start + slots[k]] = nodes.renumbered[set.nodes[first + k]];
      for (let k = 0; k < missing.length; k++)
        cellNodes[start + missing[k].slot] = nodes.add(missing[k], set.nodes, first);
      cellOffsets[++cell] = start + size;
    }
  });
  const points = nodes.points.subarray(0, 3 * nodes.count);
  return { cellShapes, cellOffsets, cellNodes, cellLabels, points, renumbered: nodes.renumbered };
}

class UsedNodes {
  count = 0;
  readonly renumbered: Int32Array;
  readonly points: Float64Array;
  private readonly coordinates: Float64Array;
  /** Middle nodes that wait for the cell on the other side of their face. */
  private readonly middles = new Map<number, number>();

  constructor(sets: readonly ElementSet[], coordinates: Float64Array, room: number) {
    const renumbered = new Int32Array(coordinates.length / 3).fill(-1);
    for (const { nodes } of sets) for (let i = 0; i < nodes.length; i++) renumbered[nodes[i]] = 0;
    const points = new Float64Array(coordinates.length + 3 * room);
    for (let node = 0; node < renumbered.length; node++) {
      if (renumbered[node] < 0) continue;
      for (let axis = 0; axis < 3; axis++) points[3 * this.count + axis] = coordinates[3 * node + axis];
      renumbered[node] = this.count++;
    }
    this.renumbered = renumbered;
    this.points = points;
    this.coordinates = coordinates;
  }

  /** Returns the missing node of the element whose nodes start at `nodes[first]`. */
  add({ sources, weights }: MissingNode, nodes: Int32Array, first: number): number {
    const { coordinates } = this;
    if (sources.length === 8) {
      const key = this.faceKey(sources, nodes, first);
      const shared = this.middles.get(key);
      if (shared !== undefined) {
        this.middles.delete(key);
        return shared;
      }
      this.middles.set(key, this.count);
    }
    for (let axis = 0; axis < 3; axis++) {
      // Summing differences keeps the digits of map coordinates.
      const origin = coordinates[3 * nodes[first + sources[0]] + axis];
      let offset = 0;
      for (let k = 1; k < sources.length; k++)
        offset += weights[k] * (coordinates[3 * nodes[first + sources[k]] + axis] - origin);
      this.points[3 * this.count + axis] = origin + offset;
    }
    return this.count++;
  }

  /** Two edges fix a face, so its lowest and highest edge nodes name it. */
  private faceKey(sources: readonly number[], nodes: Int32Array, first: number): number {
    let low = this.renumbered.length;
    let high = 0;
    for (let k = 4; k < 8; k++) {
      low = Math.min(low, nodes[first + sources[k]]);
      high = Math.max(high, nodes[first + sources[k]]);
    }
    return low * this.renumbered.length + high;
  }
}

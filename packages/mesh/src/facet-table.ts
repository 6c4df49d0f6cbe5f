import { LAYOUTS, type MeasuredCells } from "./cells.ts";
import { cellAndPlace, cellName, MeshError } from "./errors.ts";

/** What `partners` holds for a facet that shares its vertices with no other. */
export const UNMATCHED = -1;
/** Known beforehand to be on the boundary. */
export const WALL = -2;
/** Part of a hanging interface. */
export const JOINED = -3;

/** Refuses a cell that has the same vertices as another. */
export function refuseRepeat(cells: MeasuredCells, first: number, second: number): void {
  const [a, b] = [first, second].map((cell) => {
    const start = cells.cellOffsets[cell];
    const vertices = cells.cellNodes.slice(start, start + LAYOUTS[cells.cellShapes[cell]].vertexCount);
    return vertices.sort().join();
  });
  if (a !== b) return;
  throw new MeshError(
    `A cell is repeated: ${cellAndPlace(cells, second)} has the vertices of ${cellName(cells, first)}.`,
  );
}

/**
 * Pairs the facets that have the same vertices. A cell's facet is known by its slot, `cell * stride + facet`, and is
 * filed in a linked list under its lowest vertex.
 */
export class FacetTable {
  readonly stride: number;
  /** For each slot, the slot across it, or one of the marks above. */
  readonly partners: Int32Array;
  pairCount = 0;
  facetCount = 0;
  private readonly cells: MeasuredCells;
  /** For each node, the number of its newest record, counted from 1. */
  private readonly heads: Int32Array;
  /** Records of: the next record, the slot, and the facet's other vertices, ascending. */
  private readonly records: Int32Array;
  private readonly width: number;
  private used = 1;
  private readonly key = new Int32Array(4);

  /** `walls` has, for each cell, a bit for each facet that is to be left unpaired. */
  constructor(cells: MeasuredCells, walls?: Uint8Array) {
    const present = LAYOUTS.filter(
      (layout, shape) => layout.reference.dim === cells.dim && cells.cellShapes.includes(shape),
    );
    this.cells = cells;
    this.stride = Math.max(0, ...present.map((layout) => layout.facetCount));
    this.width = 1 + Math.max(0, ...present.flatMap((layout) => [...layout.cornerCounts]));
    this.partners = new Int32Array(cells.cellCount * this.stride).fill(UNMATCHED);
    this.heads = new Int32Array(cells.coordinates.length / cells.dim);
    // About half of these are used, and pages that are never touched cost no memory.
    this.records = new Int32Array((this.partners.length + 1) * this.width);
    for (let cell = 0; cell < cells.cellCount; cell++) this.addCell(cell, walls ? walls[cell] : 0);
  }

  /** The slot of a facet with these vertices, in any order, or −1. */
  find(vertices: ArrayLike<number>): number {
    if (vertices.length < 1 || vertices.length >= this.width) return -1;
    this.key.fill(-1).set(Int32Array.from(vertices).sort());
    return this.lookUp();
  }

  /** The ascending slots that are still unmatched. */
  unmatched(): Int32Array {
    const slots: number[] = [];
    for (let slot = 0; slot < this.partners.length; slot++) {
      if (this.partners[slot] !== UNMATCHED) continue;
      const shape = this.cells.cellShapes[Math.floor(slot / this.stride)];
      if (slot % this.stride < LAYOUTS[shape].facetCount) slots.push(slot);
    }
    return Int32Array.from(slots);
  }

  private addCell(cell: number, walls: number): void {
    const { key, partners } = this;
    const { cellNodes, cellOffsets, cellShapes } = this.cells;
    const { facetCount, cornerCounts, facetVertices } = LAYOUTS[cellShapes[cell]];
    const start = cellOffsets[cell];
    this.facetCount += facetCount;
    for (let facet = 0, slot = cell * this.stride; facet < facetCount; facet++, slot++) {
      if ((walls >> facet) & 1) {
        partners[slot] = WALL;
        continue;
      }
      key[3] = -1;
      for (let corner = 0; corner < cornerCounts[facet]; corner++) {
        const vertex = cellNodes[start + facetVertices[4 * facet + corner]];
        let at = corner;
        for (; at > 0 && key[at - 1] > vertex; at--) key[at] = key[at - 1];
        key[at] = vertex;
      }
      const other = this.lookUp();
      if (other < 0) {
        this.record(slot);
        continue;
      }
      if (partners[other] >= 0) this.refuseThird(other, slot);
      partners[other] = slot;
      partners[slot] = other;
      this.pairCount++;
    }
  }

  private lookUp(): number {
    const { key, records, width } = this;
    for (let record = this.heads[key[0]]; record > 0; record = records[record * width]) {
      let at = 2;
      while (at < width && records[record * width + at] === key[at - 1]) at++;
      if (at === width) return records[record * width + 1];
    }
    return -1;
  }

  private record(slot: number): void {
    const { key, records, width, heads } = this;
    const start = this.used * width;
    records[start] = heads[key[0]];
    records[start + 1] = slot;
    for (let at = 2; at < width; at++) records[start + at] = key[at - 1];
    heads[key[0]] = this.used++;
  }

  private refuseThird(first: number, third: number): never {
    const { cells } = this;
    const [a, b, c] = [first, this.partners[first], third].map((slot) => Math.floor(slot / this.stride));
    refuseRepeat(cells, a, b);
    refuseRepeat(cells, a, c);
    refuseRepeat(cells, b, c);
    throw new MeshError(
      `Three cells share one facet: ${cellName(cells, a)}, ${cellName(cells, b)} and ${cellAndPlace(cells, c)}.`,
    );
  }
}

import { BoxTree, writeBox } from "../box-tree.ts";
import { geometryOrder, isCurved, type MeasuredCells, roundOff } from "../cells.ts";
import { type ElementMap, facetMap, localFacetNodes } from "../element-map.ts";
import type { FacetTable } from "../facet-table.ts";
import { FacetPlane } from "../geometry.ts";

/** A gap of less than this share of a cell's thickness was perhaps not meant. */
export const NEAR = 0.1;

/** The facets that share their vertices with no other, and a cheap way to the pairs of them that might overlap. */
export class LooseFacets {
  readonly slots: Int32Array;
  readonly areas: Float64Array;
  /** The smaller of each facet's width and its distance from its cell's centre. */
  readonly thicknesses: Float64Array;
  private readonly cells: MeasuredCells;
  private readonly stride: number;
  private readonly widths: Float64Array;
  private readonly centres: Float64Array;
  private readonly normals: Float64Array;
  private readonly boxes: Float64Array;
  private readonly maps = new Map<number, ElementMap>();

  constructor(cells: MeasuredCells, table: FacetTable) {
    this.cells = cells;
    this.stride = table.stride;
    this.slots = table.unmatched();
    const count = this.slots.length;
    this.areas = new Float64Array(count);
    this.thicknesses = new Float64Array(count);
    this.widths = new Float64Array(count);
    this.centres = new Float64Array(3 * count);
    this.normals = new Float64Array(3 * count);
    this.boxes = new Float64Array(2 * cells.dim * count);
    const plane = new FacetPlane();
    for (let loose = 0; loose < count; loose++) this.measure(loose, plane);
  }

  cell(loose: number): number {
    return Math.floor(this.slots[loose] / this.stride);
  }

  facet(loose: number): number {
    return this.slots[loose] % this.stride;
  }

  centre(loose: number): Float64Array {
    return this.centres.subarray(3 * loose, 3 * loose + this.cells.dim);
  }

  map(loose: number): ElementMap {
    const map = this.maps.get(loose) ?? facetMap(this.cells, this.cell(loose), this.facet(loose));
    this.maps.set(loose, map);
    return map;
  }

  /** Visits the close pairs that face each other, and those that look the same way with one in the other's middle. */
  forEachPair(visit: (fine: number, coarse: number, facing: boolean) => void): void {
    const { areas, centres, normals } = this;
    const tree = new BoxTree(this.boxes, this.cells.dim);
    for (let coarse = 0; coarse < areas.length; coarse++) {
      const hits: number[] = [];
      tree.search(this.boxes, coarse, hits);
      for (const fine of hits) {
        if (areas[fine] > areas[coarse] || (areas[fine] === areas[coarse] && fine >= coarse)) continue;
        let cosine = 0;
        let square = 0;
        for (let axis = 0; axis < 3; axis++) {
          cosine += normals[3 * fine + axis] * normals[3 * coarse + axis];
          square += (centres[3 * fine + axis] - centres[3 * coarse + axis]) ** 2;
        }
        const candidate = cosine < -0.2 || (cosine > 0.5 && square < (0.3 * this.widths[coarse]) ** 2);
        if (candidate && this.cell(fine) !== this.cell(coarse)) visit(fine, coarse, cosine < 0);
      }
    }
  }

  private measure(loose: number, plane: FacetPlane): void {
    const { cells } = this;
    const cell = this.cell(loose);
    const facet = this.facet(loose);
    plane.moveTo(cells, cell, facet);
    this.areas[loose] = plane.area;
    this.widths[loose] = plane.width;
    this.thicknesses[loose] = Math.min(plane.width, plane.depth);
    for (let axis = 0; axis < 3; axis++) {
      this.centres[3 * loose + axis] = plane.centre[axis];
      this.normals[3 * loose + axis] = plane.normal[axis];
    }
    const nodes = localFacetNodes(cells.cellShapes[cell], geometryOrder(cells, cell), facet);
    const margin = NEAR * this.thicknesses[loose] + roundOff(cells, cell);
    writeBox(cells, cell, nodes, isCurved(cells, cell), margin, this.boxes, loose);
  }
}

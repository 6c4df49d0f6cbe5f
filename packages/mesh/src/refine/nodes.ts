import { DisjointSets } from "../disjoint-sets.ts";
import { mapTabulated } from "../geometry.ts";
import { nonZero } from "../names.ts";
import { pick } from "../partition/subset.ts";
import type { Mesh } from "../types.ts";
import { Star } from "./star.ts";
import type { Subdivision } from "./subdivision.ts";

const UNSET = -1;

/** Gives a node to each lattice point of each cell. Points that coincide across interior facets share one. */
export class LatticeNodes {
  /** The old nodes in their old places, then the new ones. */
  readonly coordinates: Float64Array;
  /** Those of the old cells, as the mesh lists them; and then those of the lattice of each cell that is cut. */
  readonly nodes: Int32Array;
  private readonly mesh: Mesh;
  private readonly cutOf: (cell: number) => Subdivision;
  /** Where a cell's lattice starts in `nodes`, or zero if it stays whole. */
  private readonly offsets: Int32Array;
  private readonly star: Star;
  private nodeCount: number;

  constructor(mesh: Mesh, cut: Int32Array, cutOf: (cell: number) => Subdivision) {
    const { dim, cellCount, cellNodes } = mesh;
    this.mesh = mesh;
    this.cutOf = cutOf;
    this.star = new Star(mesh);
    this.nodeCount = mesh.coordinates.length / dim;
    this.offsets = new Int32Array(cellCount);
    let length = cellNodes.length;
    for (const cell of cut) {
      this.offsets[cell] = length;
      length += cutOf(cell).pointCount;
    }
    this.nodes = new Int32Array(length).fill(UNSET, cellNodes.length);
    this.nodes.set(cellNodes);
    for (const cell of cut) this.keepOldNodes(cell);
    this.mergeAcrossInterfaces();
    const room = new Float64Array((this.nodeCount + length - cellNodes.length) * dim);
    room.set(mesh.coordinates);
    for (const cell of cut) this.addNodes(cell, room);
    this.coordinates = room.slice(0, this.nodeCount * dim);
  }

  nodeAt(cell: number, point: number): number {
    return this.nodes[this.placeOf(cell, point)];
  }

  private placeOf(cell: number, point: number): number {
    const offset = this.offsets[cell];
    return offset > 0 ? offset + point : this.mesh.cellOffsets[cell] + this.cutOf(cell).parentNodes.indexOf(point);
  }

  private keepOldNodes(cell: number): void {
    const { cellOffsets, cellNodes } = this.mesh;
    const { parentNodes } = this.cutOf(cell);
    for (let node = 0; node < parentNodes.length; node++)
      this.nodes[this.offsets[cell] + parentNodes[node]] = cellNodes[cellOffsets[cell] + node];
  }

  /** Blocks that were meshed apart have their own nodes where they meet, which must be one if their facets come to match. */
  private mergeAcrossInterfaces(): void {
    const { dim, interior, embeddings } = this.mesh;
    const isPart = Uint8Array.from(embeddings, ({ whole }) => Number(!whole));
    let twins: DisjointSets | undefined;
    for (const facet of nonZero(pick(isPart, interior.minus.embeddings))) {
      const cell = interior.plus.cells[facet];
      const { parentNodes, points } = this.cutOf(cell);
      for (const point of parentNodes) {
        this.star.walk(cell, points, point * dim);
        for (let member = 1; member < this.star.size; member++) {
          const twin = this.nodeOfMember(member);
          if (twin === UNSET || twin === this.nodeAt(cell, point)) continue;
          twins ??= new DisjointSets(this.nodeCount);
          twins.join(this.nodeAt(cell, point), twin);
        }
      }
    }
    for (let at = 0; twins && at < this.nodes.length; at++)
      if (this.nodes[at] !== UNSET) this.nodes[at] = twins.lowest(this.nodes[at]);
  }

  private addNodes(cell: number, coordinates: Float64Array): void {
    const { star, mesh } = this;
    const { pointCount, points, values, parentNodes } = this.cutOf(cell);
    for (let point = 0; point < pointCount; point++) {
      if (this.nodeAt(cell, point) !== UNSET) continue;
      star.walk(cell, points, point * mesh.dim);
      let node = UNSET;
      for (let member = 1; member < star.size && node === UNSET; member++) node = this.nodeOfMember(member);
      if (node === UNSET) {
        node = this.nodeCount++;
        mapTabulated(mesh, cell, values, point * parentNodes.length, coordinates, node * mesh.dim);
      }
      for (let member = 0; member < star.size; member++) {
        const at = this.placeOfMember(member);
        if (at >= 0 && this.nodes[at] === UNSET) this.nodes[at] = node;
      }
    }
  }

  /** Where in `nodes` a cell of the star has the star's point, or −1 if that is not on its lattice. */
  private placeOfMember(member: number): number {
    const cell = this.star.cells[member];
    const point = this.cutOf(cell).pointAt(this.star.points, member * this.mesh.dim);
    return point < 0 ? -1 : this.placeOf(cell, point);
  }

  private nodeOfMember(member: number): number {
    const at = this.placeOfMember(member);
    return at < 0 ? UNSET : this.nodes[at];
  }
}

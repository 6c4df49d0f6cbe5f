import type { Mesh } from "@dualpore/mesh";

/**
 * A spanning tree of each piece of the mesh. A flow solve balances cells only to its tolerance; the little that each
 * has too much is passed along the tree, which balances them all to round-off.
 */
export class ImbalanceTree {
  /** The cells, each after its parent. */
  private readonly order: Int32Array;
  /** A root is its own parent. */
  private readonly parents: Int32Array;
  /** The fluid that goes from each cell to its parent. */
  private readonly flows: Float64Array;

  constructor({ cellCount, interior }: Mesh) {
    const ends = [interior.plus.cells, interior.minus.cells];
    const firstLink = new Int32Array(cellCount).fill(-1);
    const nextLink = new Int32Array(2 * interior.count);
    for (let link = 0; link < nextLink.length; link++) {
      const cell = ends[link & 1][link >> 1];
      nextLink[link] = firstLink[cell];
      firstLink[cell] = link;
    }
    this.order = new Int32Array(cellCount);
    this.parents = new Int32Array(cellCount).fill(-1);
    this.flows = new Float64Array(cellCount);
    for (let root = 0, reached = 0, visited = 0; root < cellCount; root++) {
      if (this.parents[root] >= 0) continue;
      this.parents[root] = root;
      this.order[reached++] = root;
      while (visited < reached) {
        const cell = this.order[visited++];
        for (let link = firstLink[cell]; link >= 0; link = nextLink[link]) {
          const neighbour = ends[1 - (link & 1)][link >> 1];
          if (this.parents[neighbour] >= 0) continue;
          this.parents[neighbour] = cell;
          this.order[reached++] = neighbour;
        }
      }
    }
  }

  /** Routes each cell's surplus, whose sum over each piece is zero. Returns the fluid that then passes through each. */
  route(surplus: Float64Array): Float64Array {
    const { order, parents, flows } = this;
    const traffic = new Float64Array(order.length);
    flows.set(surplus);
    for (let k = order.length - 1; k >= 0; k--) {
      const cell = order[k];
      if (parents[cell] === cell) continue;
      flows[parents[cell]] += flows[cell];
      traffic[cell] += Math.abs(flows[cell]);
      traffic[parents[cell]] += Math.abs(flows[cell]);
    }
    return traffic;
  }

  /** The solute that the routed fluid brings to each cell, beyond what as much of the cell's own would hold. */
  gains(means: Float64Array, out: Float64Array): void {
    const { parents, flows } = this;
    out.fill(0);
    for (let cell = 0; cell < parents.length; cell++) {
      const parent = parents[cell];
      out[flows[cell] > 0 ? parent : cell] += flows[cell] * (means[cell] - means[parent]);
    }
  }
}

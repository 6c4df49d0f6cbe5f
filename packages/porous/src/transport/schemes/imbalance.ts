import {
  type Forest,
  type Ghosts,
  indicesWhere,
  type Lists,
  listsByKey,
  multiples,
  spanningForest,
} from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";

/** For each cell, the cells that pass fluid to it, and how much. */
export interface Inflows extends Lists {
  readonly amounts: Float64Array;
}

/**
 * A spanning tree of each piece of the mesh. A flow solve balances cells only to its tolerance; the little that each
 * has too much is passed along the tree, which balances them all to round-off. A cell of a second layer
 * hangs from its twin in the first.
 */
export class ImbalanceTree {
  private readonly forest: Pick<Forest, "parents" | "rounds">;
  private readonly twins: Int32Array;
  /** The fluid that goes from each cell to its parent. */
  private readonly flows: Float64Array;

  constructor(
    mesh: Mesh,
    private readonly ghosts: Ghosts,
    count: number,
  ) {
    const { parents, rounds } = spanningForest(mesh);
    const { cellCount } = mesh;
    this.twins = multiples(count).subarray(cellCount);
    this.forest = {
      rounds,
      parents: multiples(count).map((cell) => (cell < cellCount ? parents[cell] : cell - cellCount)),
    };
    this.flows = new Float64Array(count);
  }

  /** Routes each cell's surplus, whose sum over each piece is zero. Returns the fluid that then passes through each. */
  route(surplus: Float64Array): Float64Array {
    const { flows } = this;
    const { parents, rounds } = this.forest;
    const traffic = new Float64Array(flows.length);
    const passOn = (order: Int32Array): void => {
      for (let k = order.length - 1; k >= 0; k--) {
        const cell = order[k];
        if (parents[cell] === cell) continue;
        flows[parents[cell]] += flows[cell];
        traffic[cell] += Math.abs(flows[cell]);
        traffic[parents[cell]] += Math.abs(flows[cell]);
      }
    };
    flows.set(surplus);
    passOn(this.twins);
    for (const { own, ghosts } of rounds.toReversed()) {
      passOn(own);
      this.ghosts.update(flows);
      passOn(ghosts);
    }
    return traffic;
  }

  /** Where the routed fluid goes. It brings its giver's mean c. */
  inflows(): Inflows {
    const { flows } = this;
    const { parents } = this.forest;
    const children = indicesWhere(flows.length, (cell) => parents[cell] !== cell && flows[cell] !== 0);
    const takers = children.map((cell) => (flows[cell] > 0 ? parents[cell] : cell));
    const { starts, members } = listsByKey(flows.length, [takers], [children]);
    const amounts = new Float64Array(members.length);
    for (let k = 0; k < members.length; k++) {
      const child = members[k];
      amounts[k] = Math.abs(flows[child]);
      if (flows[child] < 0) members[k] = parents[child];
    }
    return { starts, members, amounts };
  }
}

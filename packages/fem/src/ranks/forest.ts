import { connectedPieces, fromAllRanks, type Mesh, type MeshPart, ownsCell } from "@dualpore/mesh";
import { Ghosts } from "./ghosts.ts";
import { bestOfRanks } from "./sums.ts";

/** A spanning tree of each piece of a mesh, as a rank sees it: its own cells, and the ghosts that hang from them. */
export interface Forest {
  /** A root is its own parent, and so is a ghost that hangs from no cell of this rank. */
  readonly parents: Int32Array;
  readonly rounds: readonly Round[];
}

/** The cells that a tree reaches without crossing to another rank. A whole mesh has one round. */
export interface Round {
  /** This rank's, each after its parent. */
  readonly own: Int32Array;
  /** Those of other ranks that hang from earlier rounds of this one. */
  readonly ghosts: Int32Array;
}

/** Breadth-first search over a rank's own cells. */
class Search {
  readonly order: Int32Array;
  readonly parents: Int32Array;
  reached = 0;
  private visited = 0;
  private readonly ends: Int32Array[];
  private readonly firstLink: Int32Array;
  private readonly nextLink: Int32Array;

  constructor(private readonly mesh: Mesh) {
    const { cellCount, interior } = mesh;
    this.ends = [interior.plus.cells, interior.minus.cells];
    this.firstLink = new Int32Array(cellCount).fill(-1);
    this.nextLink = new Int32Array(2 * interior.count);
    for (let link = 0; link < this.nextLink.length; link++) {
      const cell = this.ends[link & 1][link >> 1];
      this.nextLink[link] = this.firstLink[cell];
      this.firstLink[cell] = link;
    }
    this.order = new Int32Array(cellCount);
    this.parents = new Int32Array(cellCount).fill(-1);
  }

  /** Hangs a cell from `parent`, and from the cell all that can be reached without leaving this rank's own. */
  grow(start: number, parent: number): void {
    const { mesh, order, parents, ends, firstLink, nextLink } = this;
    parents[start] = parent;
    order[this.reached++] = start;
    while (this.visited < this.reached) {
      const cell = order[this.visited++];
      for (let link = ownsCell(mesh, cell) ? firstLink[cell] : -1; link >= 0; link = nextLink[link]) {
        const neighbour = ends[1 - (link & 1)][link >> 1];
        if (parents[neighbour] >= 0 || !ownsCell(mesh, neighbour)) continue;
        parents[neighbour] = cell;
        order[this.reached++] = neighbour;
      }
    }
  }

  /** Visits each facet between a cell of this rank and a ghost. */
  forEachCut(visit: (own: number, ghost: number) => void): void {
    const [plus, minus] = this.ends;
    for (let facet = 0; facet < plus.length; facet++) {
      const isPlus = ownsCell(this.mesh, plus[facet]);
      if (isPlus !== ownsCell(this.mesh, minus[facet]))
        visit((isPlus ? plus : minus)[facet], (isPlus ? minus : plus)[facet]);
    }
  }
}

/** The trees start on one rank each, and in every round they cross to the ranks next to those that they have reached. */
function growAcrossRanks(mesh: Mesh, { origins, places }: MeshPart, search: Search): Round[] {
  const { order, parents } = search;
  const { count, pieceOfCell } = connectedPieces(mesh);
  const firsts = new Int32Array(count).fill(-1);
  for (let cell = mesh.cellCount - 1; cell >= 0; cell--) if (ownsCell(mesh, cell)) firsts[pieceOfCell[cell]] = cell;
  for (const first of firsts) {
    const { cell } = bestOfRanks(mesh, { cell: first, score: 0 });
    if (cell >= 0 && ownsCell(mesh, cell)) search.grow(cell, cell);
  }
  const ghosts = Ghosts.ofCells(mesh);
  const [parentOrigins, parentPlaces] = [0, 1].map(() => new Float64Array(mesh.cellCount));
  const rounds: Round[] = [];
  for (let start = 0; fromAllRanks(mesh, search.reached > start).includes(true); ) {
    const grown = order.subarray(start, search.reached);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      parentOrigins[cell] = parents[cell] < 0 ? -1 : origins[parents[cell]];
      parentPlaces[cell] = parents[cell] < 0 ? -1 : places[parents[cell]];
    }
    for (const values of [parentOrigins, parentPlaces]) ghosts.update(values);
    search.forEachCut((own, ghost) => {
      const hangsHere = parentOrigins[ghost] === origins[own] && parentPlaces[ghost] === places[own];
      if (hangsHere && parents[ghost] < 0) search.grow(ghost, own);
    });
    rounds.push({ own: grown, ghosts: order.subarray(start + grown.length, search.reached) });
    start = search.reached;
    search.forEachCut((own, ghost) => {
      if (parents[own] < 0 && parentOrigins[ghost] >= 0) search.grow(own, ghost);
    });
  }
  return rounds;
}

/** Collective on a part. */
export function spanningForest(mesh: Mesh): Forest {
  const search = new Search(mesh);
  const { order, parents } = search;
  const rounds = mesh.part ? growAcrossRanks(mesh, mesh.part, search) : [{ own: order, ghosts: new Int32Array(0) }];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (parents[cell] >= 0) continue;
    if (mesh.part) parents[cell] = cell;
    else search.grow(cell, cell);
  }
  return { parents, rounds };
}

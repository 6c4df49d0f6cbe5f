import type { MeasuredCells } from "../cells.ts";
import { connectCells } from "../connect.ts";
import { EmbeddingTable } from "../embeddings.ts";
import { nonZero } from "../names.ts";
import { pick, pickLayout, positions } from "../partition/subset.ts";
import { type BareMesh, emptySides, MOST_FACETS } from "../topology.ts";
import type { FacetSides, Mesh } from "../types.ts";

/** Facets in order, of which some are to be kept, with the number that each of their cells has among the children. */
interface Source {
  readonly mesh: BareMesh;
  readonly cells: Int32Array;
  /** Whether its facets count where they touch a cell that is new, or where they do not. */
  readonly isForNew: boolean;
}

function whereNew(one: Int32Array, other: Int32Array, isNew: Uint8Array, wanted: boolean): Int32Array {
  const kept = new Int32Array(one.length);
  let count = 0;
  for (let at = 0; at < one.length; at++) if (isNew[one[at]] + isNew[other[at]] > 0 === wanted) kept[count++] = at;
  return kept.subarray(0, count);
}

/** The facets of one kind that a source gives, in the children's cells and embeddings. */
function take(source: Source, sides: readonly FacetSides[], isNew: Uint8Array, table: EmbeddingTable): FacetSides[] {
  const { mesh, cells, isForNew } = source;
  const kept = whereNew(sides[0].cells, sides[sides.length - 1].cells, pick(isNew, cells), isForNew);
  const numbers = new Int32Array(mesh.embeddings.length).fill(-1);
  return sides.map((side) => {
    const [own, embeddings] = [pick(side.cells, kept), pick(side.embeddings, kept)];
    for (let old = 0; old < numbers.length; old++) {
      const first = numbers[old] < 0 ? embeddings.indexOf(old) : -1;
      const { facet, shape, corners, whole } = mesh.embeddings[old];
      if (first >= 0) numbers[old] = table.piece(mesh.cellShapes[own[first]], facet, shape, corners, whole);
    }
    return { cells: pick(cells, own), embeddings: pick(numbers, embeddings) };
  });
}

/** Merges two lists of facets in the order of `listFacets`. */
function merge(old: readonly FacetSides[], fresh: readonly FacetSides[], { list }: EmbeddingTable): FacetSides[] {
  const slot = ({ cells, embeddings }: FacetSides, at: number): number =>
    cells[at] * MOST_FACETS + list[embeddings[at]].facet;
  const last = old.length - 1;
  const merged = old.map(() => emptySides(old[0].cells.length + fresh[0].cells.length));
  for (let next = 0, done = 0; next <= fresh[0].cells.length; next++) {
    let [low, high] = [next === fresh[0].cells.length ? old[0].cells.length : done, old[0].cells.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((slot(old[0], middle) - slot(fresh[0], next) || slot(old[last], middle) - slot(fresh[last], next)) < 0)
        low = middle + 1;
      else high = middle;
    }
    for (let side = 0; side <= last; side++) {
      if (low > done) {
        merged[side].cells.set(old[side].cells.subarray(done, low), done + next);
        merged[side].embeddings.set(old[side].embeddings.subarray(done, low), done + next);
      }
      if (next === fresh[0].cells.length) continue;
      merged[side].cells[low + next] = fresh[side].cells[next];
      merged[side].embeddings[low + next] = fresh[side].embeddings[next];
    }
    done = low;
  }
  return merged;
}

function withFacetNeighbours({ plus, minus }: Mesh["interior"], marks: Uint8Array): Uint8Array {
  const near = marks.slice();
  for (let facet = 0; facet < plus.cells.length; facet++) {
    near[plus.cells[facet]] |= marks[minus.cells[facet]];
    near[minus.cells[facet]] |= marks[plus.cells[facet]];
  }
  return near;
}

/**
 * What `connectCells` makes of a mesh's children, at the cost of those that are new: only they and their neighbours are
 * searched. `marks` flags each parent that was cut.
 */
export function reconnect(
  mesh: Mesh,
  marks: Uint8Array,
  children: MeasuredCells,
  parents: Int32Array,
  walls: Uint8Array,
): BareMesh {
  const { dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, cellSizes, cellCentres } = children;
  const [isNew, near] = [marks, withFacetNeighbours(mesh.interior, marks)].map((own) => pick(own, parents));
  const chosen = nonZero(near);
  const local = {
    ...{
      dim,
      coordinates,
      cellCount: chosen.length,
      cellShapes: pick(cellShapes, chosen),
      ...pickLayout(children, chosen),
    },
    ...{ cellSizes: pick(cellSizes, chosen), cellCentres: pick(cellCentres, chosen, dim), cellLabels: chosen },
    affine: new Uint8Array(chosen.length).fill(1),
    rim: pick(isNew, chosen).map((own, at) => (own ? (children.rim?.[chosen[at]] ?? 0) : 1)),
  };
  const found = connectCells(local, pick(walls, chosen)).mesh;
  const affine = pick(mesh.affine, parents);
  for (let at = 0; at < chosen.length; at++) if (isNew[chosen[at]]) affine[chosen[at]] = found.affine[at];
  const childOf = positions(parents, mesh.cellCount);
  const table = new EmbeddingTable();
  const [[plus, minus], [outer]] = [
    ({ interior }: BareMesh) => [interior.plus, interior.minus],
    ({ boundary }: BareMesh) => [boundary],
  ].map((sidesOf) =>
    merge(
      take({ mesh, cells: childOf, isForNew: false }, sidesOf(mesh), isNew, table),
      take({ mesh: found, cells: chosen, isForNew: true }, sidesOf(found), isNew, table),
      table,
    ),
  );
  return {
    ...{ dim, coordinates, cellCount, cellShapes, cellOffsets, cellNodes, affine, cellSizes, cellCentres },
    embeddings: table.list,
    interior: { count: plus.cells.length, plus, minus },
    boundary: { count: outer.cells.length, ...outer },
  };
}

import { type Buckets, bucketsOf, gather, invert } from "../sparse/lists.ts";
import { eliminationFlops } from "./elimination-tree.ts";
import type { Graph } from "./graph.ts";
import type { Supernodes } from "./supernodes.ts";

/** The most columns in a panel, as in kernels/direct-plan.ts. */
export const WIDEST = 96;

// The fields of a panel's record, as in kernels/direct-plan.ts.
export const FIRST = 0;
export const WIDTH = 1;
export const ROW_START = 2;
export const ROW_COUNT = 3;
export const VALUE_START = 4;
export const UPDATE_START = 5;
export const UPDATE_END = 6;
export const PRODUCT_START = 7;
export const FIELDS = 8;

/** The supernodes, cut into panels. */
export interface Panels {
  readonly count: number;
  readonly records: Int32Array;
  /** A tree in postorder, in which a panel depends only on its descendants. */
  readonly parents: Int32Array;
  /** The lengths of the arrays that the records point into. */
  readonly valueCount: number;
  readonly rowCount: number;
  readonly productCount: number;
  readonly entries: number;
  readonly flops: number;
}

/** All that the kernels need to know of the factor's structure. */
export interface Layout {
  readonly unknownAt: Int32Array;
  readonly placeOf: Int32Array;
  /** For each supernode, its own columns and then the rows below them. Its panels' rows are tails of this list. */
  readonly rows: Int32Array;
  /** By target panel: the source panel, and the range of the source's rows that are the target's columns. */
  readonly updates: Int32Array;
  /** The flops that it takes to finish each panel. */
  readonly work: Float64Array;
}

function padded(rows: number): number {
  return (rows + 3) & ~3;
}

/** Cuts between groups only, so that a group's unknowns can be pivots together. */
export function cutPanels({ weights }: Graph, supernodes: Supernodes): Panels {
  const { starts, items } = supernodes.vertices;
  const records: number[] = [];
  const firstPanels = new Int32Array(supernodes.count + 1);
  let [first, rowCount, valueCount, productCount, entries, flops] = [0, 0, 0, 0, 0, 0];
  for (let s = 0; s < supernodes.count; s++) {
    let left = supernodes.widths[s];
    for (let k = starts[s]; left > 0; ) {
      const even = left / Math.ceil(left / WIDEST);
      let width = 0;
      while (width < left && (width < even || width % 4 > 0) && width + weights[items[k]] <= WIDEST) {
        width += weights[items[k++]];
      }
      left -= width;
      rowCount += width;
      const below = left + supernodes.below[s];
      records.push(first, width, rowCount, below, valueCount, 0, 0, productCount);
      first += width;
      valueCount += width * (padded(width) + padded(below));
      productCount += padded(below);
      entries += width * (below + (width + 1) / 2);
      flops += eliminationFlops(width, below);
    }
    rowCount += supernodes.below[s];
    firstPanels[s + 1] = records.length / FIELDS;
  }
  const parents = new Int32Array(records.length / FIELDS);
  for (let panel = 0; panel < parents.length; panel++) parents[panel] = panel + 1;
  for (let s = 0; s < supernodes.count; s++) {
    parents[firstPanels[s + 1] - 1] = supernodes.parents[s] < 0 ? -1 : firstPanels[supernodes.parents[s]];
  }
  const count = parents.length;
  return { count, records: new Int32Array(records), parents, valueCount, rowCount, productCount, entries, flops };
}

/** Visits the vertices in order and appends each to the supernodes whose rows it is among, so lists come out sorted. */
function listRows(graph: Graph, { count, vertices, parents, widths, below }: Supernodes, length: number): Int32Array {
  const { starts, indices, weights } = graph;
  const { starts: firsts, items } = vertices;
  const rows = new Int32Array(length);
  const ends = new Int32Array(count);
  for (let s = 1; s < count; s++) ends[s] = ends[s - 1] + widths[s - 1] + below[s - 1];
  const supernodeOf = new Int32Array(graph.rows).fill(count);
  const marks = new Int32Array(count).fill(-1);
  for (let own = 0, row = 0; own < count; own++) {
    for (let m = firsts[own]; m < firsts[own + 1]; m++) {
      const vertex = items[m];
      const weight = weights[vertex];
      supernodeOf[vertex] = own;
      for (let i = 0; i < weight; i++) rows[ends[own]++] = row + i;
      for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
        for (let s = supernodeOf[indices[k]]; s < own && marks[s] !== vertex; s = parents[s]) {
          marks[s] = vertex;
          for (let i = 0; i < weight; i++) rows[ends[s]++] = row + i;
        }
      }
      row += weight;
    }
  }
  return rows;
}

/** Also fills in each panel's range of updates. */
function listUpdates({ count, records }: Panels, rows: Int32Array, size: number): Pick<Layout, "updates" | "work"> {
  const panelOf = new Int32Array(size);
  for (let panel = 0; panel < count; panel++) {
    const first = records[panel * FIELDS + FIRST];
    panelOf.fill(panel, first, first + records[panel * FIELDS + WIDTH]);
  }
  const work = new Float64Array(count);
  const targets: number[] = [];
  const found: number[] = [];
  for (let source = 0; source < count; source++) {
    const width = records[source * FIELDS + WIDTH];
    const offset = records[source * FIELDS + ROW_START];
    const below = records[source * FIELDS + ROW_COUNT];
    work[source] += width * width * (below + width);
    for (let start = 0, end = 0; start < below; start = end) {
      const target = panelOf[rows[offset + start]];
      while (end < below && panelOf[rows[offset + end]] === target) end++;
      targets.push(target);
      found.push(source, start, end);
      work[target] += width * (end - start) * (2 * below - start - end);
    }
  }
  const { starts, items } = bucketsOf(new Int32Array(targets), count);
  const updates = new Int32Array(found.length);
  for (let k = 0; k < items.length; k++) for (let i = 0; i < 3; i++) updates[3 * k + i] = found[3 * items[k] + i];
  for (let panel = 0; panel < count; panel++) {
    records[panel * FIELDS + UPDATE_START] = starts[panel];
    records[panel * FIELDS + UPDATE_END] = starts[panel + 1];
  }
  return { updates, work };
}

export function layOut(graph: Graph, members: Buckets, supernodes: Supernodes, panels: Panels): Layout {
  const { items } = supernodes.vertices;
  const slots = new Int32Array(members.items.length);
  for (let k = 0, place = 0; k < items.length; k++) {
    for (let m = members.starts[items[k]]; m < members.starts[items[k] + 1]; m++) slots[place++] = m;
  }
  const unknownAt = gather(members.items, slots);
  const rows = listRows(graph, supernodes, panels.rowCount);
  return { unknownAt, placeOf: invert(unknownAt), rows, ...listUpdates(panels, rows, unknownAt.length) };
}

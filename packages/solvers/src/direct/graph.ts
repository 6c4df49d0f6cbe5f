import { type Buckets, bucketsOf, gather } from "../sparse/lists.ts";
import { type Pattern, squarePattern, transposePattern } from "../sparse/pattern.ts";

/** An undirected graph without loops. Row v lists the neighbours of vertex v, which stands for `weights[v]` unknowns. */
export interface Graph extends Pattern {
  readonly weights: Int32Array;
}

/** A partition of the unknowns. */
export interface Groups {
  readonly groupOf: Int32Array;
  readonly members: Buckets;
}

/** Labels rows alike if they have the same columns, counting the diagonal as present. */
export function indistinguishableRows({ rows: size, starts, indices }: Pattern): Int32Array {
  const labels = new Int32Array(size);
  const hashes = new Int32Array(size);
  const counts = new Int32Array(size);
  const marks = new Int32Array(size).fill(-1);
  const mix = (i: number): number => Math.imul(i + 1, Math.imul(i + 1, 0x9e3779b1) >>> 7);
  const covers = (row: number, other: number): boolean => {
    for (let k = starts[other]; k < starts[other + 1]; k++) if (marks[indices[k]] !== row) return false;
    return true;
  };
  for (let row = 0; row < size; row++) {
    const end = starts[row + 1];
    let hash = mix(row);
    marks[row] = row;
    for (let k = starts[row]; k < end; k++) {
      if (marks[indices[k]] === row) continue;
      marks[indices[k]] = row;
      hash = (hash + mix(indices[k])) | 0;
      counts[row]++;
    }
    hashes[row] = hash;
    labels[row] = row;
    // Equal rows are neighbours.
    for (let k = starts[row]; k < end && labels[row] === row; k++) {
      const other = indices[k];
      if (other < row && hashes[other] === hash && counts[other] === counts[row] && covers(row, other)) {
        labels[row] = labels[other];
      }
    }
  }
  return labels;
}

/** Numbers the groups from zero, in order of appearance, and cuts up those of more than `largest` unknowns. */
export function numberGroups(labels: Int32Array, largest: number): Groups {
  const groupOf = new Int32Array(labels.length);
  const open = new Map<number, number>();
  const sizes: number[] = [];
  let group = -1;
  for (let i = 0; i < labels.length; i++) {
    if (i === 0 || labels[i] !== labels[i - 1]) group = open.get(labels[i]) ?? -1;
    if (group < 0 || sizes[group] === largest) {
      group = sizes.push(0) - 1;
      open.set(labels[i], group);
    }
    sizes[group]++;
    groupOf[i] = group;
  }
  return { groupOf, members: bucketsOf(groupOf, sizes.length) };
}

/** Adds to each group's row the groups that its members' rows name, in any of the patterns. */
function mergeRows(patterns: Pattern[], groupOf: Int32Array, { starts: firsts, items }: Buckets): Pattern {
  const size = firsts.length - 1;
  const starts = new Int32Array(size + 1);
  const merged = new Int32Array(patterns.length * patterns[0].indices.length);
  const marks = new Int32Array(size).fill(-1);
  let count = 0;
  for (let group = 0; group < size; group++) {
    marks[group] = group;
    for (let p = 0; p < patterns.length; p++) {
      const { starts: from, indices } = patterns[p];
      for (let m = firsts[group]; m < firsts[group + 1]; m++) {
        for (let k = from[items[m]], end = from[items[m] + 1]; k < end; k++) {
          const other = groupOf[indices[k]];
          if (marks[other] === group) continue;
          marks[other] = group;
          merged[count++] = other;
        }
      }
    }
    starts[group + 1] = count;
  }
  return squarePattern(starts, merged.subarray(0, count));
}

export function identity(size: number): Int32Array {
  const result = new Int32Array(size);
  for (let i = 0; i < size; i++) result[i] = i;
  return result;
}

/** The graph of the groups. Two are neighbours if an entry couples them in either direction. */
export function quotientGraph(pattern: Pattern, { groupOf, members }: Groups): Graph {
  const directed = mergeRows([pattern], groupOf, members);
  const each = identity(directed.rows + 1);
  const weights = new Int32Array(directed.rows);
  for (let group = 0; group < weights.length; group++)
    weights[group] = members.starts[group + 1] - members.starts[group];
  return { ...mergeRows([directed, transposePattern(directed)], each, { starts: each, items: each }), weights };
}

/** The graph on some of the vertices, numbered as listed. */
export function subgraph(graph: Graph, vertices: Int32Array): Graph {
  const { starts: from, indices: neighbours } = graph;
  const size = vertices.length;
  const places = new Int32Array(graph.rows).fill(-1);
  let most = 0;
  for (let i = 0; i < size; i++) {
    places[vertices[i]] = i;
    most += from[vertices[i] + 1] - from[vertices[i]];
  }
  const starts = new Int32Array(size + 1);
  const indices = new Int32Array(most);
  let count = 0;
  for (let i = 0; i < size; i++) {
    for (let k = from[vertices[i]], end = from[vertices[i] + 1]; k < end; k++) {
      if (places[neighbours[k]] >= 0) indices[count++] = places[neighbours[k]];
    }
    starts[i + 1] = count;
  }
  return { ...squarePattern(starts, indices.subarray(0, count)), weights: gather(graph.weights, vertices) };
}

export function totalWeight({ weights }: Graph): number {
  let total = 0;
  for (let v = 0; v < weights.length; v++) total += weights[v];
  return total;
}

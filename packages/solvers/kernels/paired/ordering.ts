import { chunkStart, doubleAt, getInt, setInt, thread } from "../common";
import { Slab } from "./slab";

// The nodes of a patch are joined only across facets, so its factor is sparse in an order of least degree. A node's
// neighbours are a row of bits, in `words` words.

function wordAt(graph: usize, words: i32, node: i32, word: i32): usize {
  return doubleAt(graph, node * words + word);
}

function flip(graph: usize, words: i32, node: i32, other: i32): void {
  const at = wordAt(graph, words, node, other >> 6);
  store<u64>(at, load<u64>(at) ^ (u64(1) << other));
}

function degreeOf(graph: usize, words: i32, node: i32): i32 {
  let degree = 0;
  for (let word = 0; word < words; word++) degree += i32(popcnt(load<u64>(wordAt(graph, words, node, word))));
  return degree;
}

/** Each node is its own neighbour. */
function readGraph(slab: Slab, first: i32, size: i32, words: i32, graph: usize): void {
  for (let k = 0; k < size * words; k++) store<u64>(doubleAt(graph, k), 0);
  for (let node = 0; node < size; node++) {
    const run = slab.rows + first + node;
    for (let k = getInt(slab.starts, run); k < getInt(slab.starts, run + 1); k++) {
      const other = getInt(slab.indices, k) - slab.first - first;
      flip(graph, words, node, other);
      if (other !== node) flip(graph, words, other, node);
    }
  }
}

/** Joins a node's neighbours to each other, and takes it from their rows. Returns the one of least degree, or the node. */
function eliminate(graph: usize, words: i32, node: i32, degrees: usize): i32 {
  let best = node;
  setInt(degrees, node, i32.MAX_VALUE);
  for (let word = 0; word < words; word++) {
    for (let left = load<u64>(wordAt(graph, words, node, word)); left !== 0; left &= left - 1) {
      const other = 64 * word + i32(ctz(left));
      if (other === node) continue;
      for (let k = 0; k < words; k++) {
        const at = wordAt(graph, words, other, k);
        store<u64>(at, load<u64>(at) | load<u64>(wordAt(graph, words, node, k)));
      }
      flip(graph, words, other, node);
      setInt(degrees, other, degreeOf(graph, words, other));
      if (getInt(degrees, other) < getInt(degrees, best)) best = other;
    }
  }
  return best;
}

/** The first node from `from` on whose degree is at most `enough`; or if there is none, that of least degree of all. */
function nextNode(degrees: usize, size: i32, from: i32, enough: i32): i32 {
  for (let node = from; node < size; node++) if (getInt(degrees, node) <= enough) return node;
  let best = 0;
  for (let node = 1; node < size; node++) if (getInt(degrees, node) < getInt(degrees, best)) best = node;
  return best;
}

/** Writes the places of a node's neighbours in rising order, which puts its own first. */
function listPlaces(graph: usize, words: i32, node: i32, places: usize, out: usize): void {
  let count = 0;
  for (let word = 0; word < words; word++) {
    for (let left = load<u64>(wordAt(graph, words, node, word)); left !== 0; left &= left - 1) {
      const place = getInt(places, 64 * word + i32(ctz(left)));
      let at = count++;
      for (; at > 0 && getInt(out, at - 1) > place; at--) setInt(out, at, getInt(out, at - 1));
      setInt(out, at, place);
    }
  }
}

/**
 * Without `fill`, gives each row its place in its patch's order, and each place the count of its column's blocks.
 * With `fill`, and those counts turned into starts, lists the places of the blocks.
 */
export function orderPatches(
  chunk: i32,
  chunks: i32,
  slab: Slab,
  patches: i32,
  places: usize,
  fillStarts: usize,
  fill: usize,
  scratch: usize,
  scratchLength: i32,
): void {
  const graph = doubleAt(scratch, thread * scratchLength);
  const end = chunkStart(chunk + 1, chunks, patches);
  for (let patch = chunkStart(chunk, chunks, patches); patch < end; patch++) {
    const first = getInt(slab.patchStarts, patch);
    const size = getInt(slab.patchStarts, patch + 1) - first;
    const words = (size + 63) >> 6;
    const degrees = doubleAt(graph, size * words);
    const own = places + (usize(first) << 2);
    readGraph(slab, first, size, words, graph);
    for (let node = 0; node < size; node++) setInt(degrees, node, degreeOf(graph, words, node));
    // A degree that has been met before is low enough, which spares long patches a search at every step.
    for (let place = 0, next = 0, cursor = 0, enough = 0; place < size; place++) {
      if (getInt(degrees, next) > enough) {
        next = nextNode(degrees, size, cursor, enough);
        cursor = next;
        enough = max(enough, getInt(degrees, next));
      }
      if (fill) listPlaces(graph, words, next, own, fill + (usize(getInt(fillStarts, first + place)) << 2));
      else {
        setInt(own, next, place);
        setInt(fillStarts, first + place, getInt(degrees, next));
      }
      next = eliminate(graph, words, next, degrees);
    }
  }
}

/** See src/paired/factor-pattern.ts. */
export function mostInPatch(_chunk: i32, _chunks: i32, patches: i32, patchStarts: usize, starts: usize): i32 {
  let most = 0;
  for (let patch = 0; patch < patches; patch++) {
    const first = getInt(patchStarts, patch);
    const end = getInt(patchStarts, patch + 1);
    most = max(most, starts ? getInt(starts, end) - getInt(starts, first) : end - first);
  }
  return most;
}

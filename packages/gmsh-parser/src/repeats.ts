import type { ElementSet } from "./types.ts";

/** Version 2 lists an element once for each of its groups, under a new number and perhaps reversed. Keeps the first. */
export function mergeRepeats(set: ElementSet): ElementSet {
  const { type, tags, nodes } = set;
  const size = type.nodeCount;
  const mask = 2 ** Math.ceil(Math.log2(2 * tags.length)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const merged = new Int32Array(tags.length);
  let kept = 0;
  for (let element = 0; element < tags.length; element++) {
    let slot = hashNodes(nodes, element * size, size) & mask;
    while (table[slot] >= 0 && !sameNodes(nodes, table[slot] * size, element * size, size)) slot = (slot + 1) & mask;
    if (table[slot] < 0) {
      if (kept < element) nodes.copyWithin(kept * size, element * size, (element + 1) * size);
      tags[kept] = tags[element];
      table[slot] = kept++;
    }
    merged[element] = table[slot];
  }
  if (kept === tags.length) return set;
  const groups = new Map<number, Int32Array>();
  for (const [group, members] of set.groups) {
    const sorted = members.map((element) => merged[element]).sort();
    groups.set(
      group,
      sorted.filter((element, i) => i === 0 || element !== sorted[i - 1]),
    );
  }
  return { type, tags: tags.slice(0, kept), nodes: nodes.slice(0, kept * size), groups };
}

/** A hash that the order of the nodes does not change. */
function hashNodes(nodes: Int32Array, start: number, size: number): number {
  let sum = 0;
  for (let i = start; i < start + size; i++) {
    const spread = Math.imul(nodes[i] + 1, 0x9e3779b1);
    const mixed = Math.imul(spread ^ (spread >>> 15), 0x85ebca6b);
    sum = (sum + (mixed ^ (mixed >>> 13))) | 0;
  }
  return sum;
}

function sameNodes(nodes: Int32Array, a: number, b: number, size: number): boolean {
  return holdsAll(nodes, a, b, size) && holdsAll(nodes, b, a, size);
}

function holdsAll(nodes: Int32Array, holder: number, held: number, size: number): boolean {
  for (let i = 0; i < size; i++) {
    let j = 0;
    while (j < size && nodes[holder + j] !== nodes[held + i]) j++;
    if (j === size) return false;
  }
  return true;
}

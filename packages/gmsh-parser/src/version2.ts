import { type ElementList, ElementLists } from "./elements.ts";
import { Nodes } from "./nodes.ts";
import { mergeRepeats } from "./repeats.ts";
import type { Scanner } from "./scanner.ts";
import type { ElementSet } from "./types.ts";

/** The count that opens a section. It is a line of text in binary files too. */
function readTotal(scanner: Scanner, things: string): number {
  const total = scanner.checkCount(scanner.textInteger(`the number of ${things}`), things, 4);
  scanner.restOfLine();
  return total;
}

/** Reads `$Nodes` or `$ParametricNodes`. */
export function readNodes2(scanner: Scanner, parametric: boolean): Nodes {
  const section = scanner.position;
  const nodes = new Nodes(readTotal(scanner, "nodes"));
  for (let node = 0; node < nodes.tags.length; node++) {
    const start = scanner.startRecord();
    nodes.tags[node] = scanner.tag("a node number");
    nodes.readPoint(scanner, node);
    if (parametric) {
      const dim = scanner.int("an entity's dimension");
      scanner.int("an entity number");
      if (dim === 1 || dim === 2) scanner.skipReals(dim, "a parametric coordinate");
    }
    scanner.endRecord(start, "node");
  }
  return nodes.index(scanner, section);
}

/** Reads `$Elements`. */
export function readElements2(scanner: Scanner, nodes: Nodes, binary: boolean): ElementSet[] {
  const lists = new ElementLists();
  const read = binary ? readBlock : readLine;
  let left = readTotal(scanner, "elements");
  while (left > 0) left -= read(scanner, nodes, lists);
  if (left < 0) scanner.fail("this section holds more elements than its header says");
  return lists.finish().map(mergeRepeats);
}

function readLine(scanner: Scanner, nodes: Nodes, lists: ElementLists): number {
  const start = scanner.startRecord();
  const tag = scanner.tag("an element number");
  const list = lists.readType(scanner);
  readElement(scanner, nodes, list, tag, scanner.int("the number of tags"), start);
  return 1;
}

/** A binary file gives the type and the number of tags once for a run of elements. Returns the run's length. */
function readBlock(scanner: Scanner, nodes: Nodes, lists: ElementLists): number {
  const list = lists.readType(scanner);
  const count = scanner.checkCount(scanner.int("the number of elements"), "elements", 1 + list.type.nodeCount);
  const tagCount = scanner.int("the number of tags");
  for (let i = 0; i < count; i++) {
    const start = scanner.startRecord();
    readElement(scanner, nodes, list, scanner.tag("an element number"), tagCount, start);
  }
  return count;
}

function readElement(
  scanner: Scanner,
  nodes: Nodes,
  list: ElementList,
  tag: number,
  tagCount: number,
  start: number,
): void {
  scanner.checkCount(tagCount, "tags", 1);
  // The first tag is the physical group, or 0. The entity and the partitions follow.
  const group = tagCount > 0 ? Math.abs(scanner.int("a physical group's number")) : 0;
  for (let i = 1; i < tagCount; i++) scanner.int("an element's tag");
  list.reserve(1);
  list.read(scanner, nodes, tag, start);
  if (group > 0) list.join(group, list.count - 1, list.count);
}

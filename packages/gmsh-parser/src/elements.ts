import { elementType } from "./element-types.ts";
import type { Nodes } from "./nodes.ts";
import type { Scanner } from "./scanner.ts";
import type { ElementSet, ElementType } from "./types.ts";

/** Gathers the elements of one type as they are read. */
export class ElementList {
  readonly type: ElementType;
  count = 0;
  tags: Float64Array = new Float64Array(0);
  nodes: Int32Array = new Int32Array(0);
  /** Physical tag → the start and end of each run of its elements. */
  private readonly runs = new Map<number, number[]>();

  constructor(type: ElementType) {
    this.type = type;
  }

  reserve(more: number): void {
    if (this.count + more <= this.tags.length) return;
    const { tags, nodes } = this;
    this.tags = new Float64Array(Math.max(this.count + more, 2 * tags.length));
    this.nodes = new Int32Array(this.tags.length * this.type.nodeCount);
    this.tags.set(tags);
    this.nodes.set(nodes);
  }

  /** Reads the nodes of the element `tag`, whose record began at `start`, into room that was reserved. */
  read(scanner: Scanner, known: Nodes, tag: number, start: number): void {
    const { nodeCount } = this.type;
    const first = this.count * nodeCount;
    for (let i = 0; i < nodeCount; i++) {
      const nodeTag = scanner.tag("a node number");
      const node = known.indexOf(nodeTag);
      if (node < 0) scanner.fail(`element ${tag} uses node ${nodeTag}, which the file does not define`, start);
      this.nodes[first + i] = node;
    }
    scanner.endRecord(start, "element");
    this.tags[this.count++] = tag;
  }

  /** Puts the elements from `start` up to `end` in a physical group. */
  join(group: number, start: number, end: number): void {
    if (start === end) return;
    const runs = this.runs.get(group);
    if (!runs) this.runs.set(group, [start, end]);
    else if (runs[runs.length - 1] === start) runs[runs.length - 1] = end;
    else runs.push(start, end);
  }

  finish(): ElementSet {
    const groups = new Map<number, Int32Array>();
    for (const [group, runs] of this.runs) groups.set(group, expandRuns(runs));
    const { type, count } = this;
    return { type, tags: this.tags.subarray(0, count), nodes: this.nodes.subarray(0, count * type.nodeCount), groups };
  }
}

function expandRuns(runs: readonly number[]): Int32Array {
  let size = 0;
  for (let i = 0; i < runs.length; i += 2) size += runs[i + 1] - runs[i];
  const members = new Int32Array(size);
  let next = 0;
  for (let i = 0; i < runs.length; i += 2) {
    for (let element = runs[i]; element < runs[i + 1]; element++) members[next++] = element;
  }
  return members;
}

/** One `ElementList` for each type that a file uses. */
export class ElementLists {
  private readonly lists = new Map<number, ElementList>();

  /** Reads a type number and returns the list for it. */
  readType(scanner: Scanner): ElementList {
    const start = scanner.startRecord();
    const id = scanner.int("an element type");
    let list = this.lists.get(id);
    if (!list) {
      list = new ElementList(elementType(id) ?? scanner.fail(`element type ${id} is not supported`, start));
      this.lists.set(id, list);
    }
    return list;
  }

  finish(): ElementSet[] {
    return [...this.lists.values()].filter((list) => list.count > 0).map((list) => list.finish());
  }
}

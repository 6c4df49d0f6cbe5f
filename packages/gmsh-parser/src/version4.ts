import { type ElementList, ElementLists } from "./elements.ts";
import type { Entities } from "./entities.ts";
import { Nodes } from "./nodes.ts";
import type { Scanner } from "./scanner.ts";
import type { ElementSet, Msh } from "./types.ts";

type Version = Msh["version"];

/** Reads a section's header and returns its numbers of blocks and of `things`. */
function readTotals(scanner: Scanner, version: Version, things: string, numbersEach: number): [number, number] {
  const totals: [number, number] = [scanner.count("blocks", 4), scanner.count(things, numbersEach)];
  // The range of the tags is not needed, and an empty mesh gives the largest size_t for it.
  if (version === "4.1") scanner.skipSizes(2, "the range of the tags");
  return totals;
}

/** Reads the entity that opens a block. Version 4.1 swapped the two numbers. */
function readEntity(scanner: Scanner, version: Version): { dim: number; tag: number } {
  const first = scanner.int("the start of a block");
  const second = scanner.int("a block's entity");
  const [dim, tag] = version === "4.1" ? [first, second] : [second, first];
  if (dim < 0 || dim > 3) scanner.fail(`a block's dimension is ${dim}, not 0 to 3`);
  return { dim, tag };
}

/** Reads `$Nodes`. */
export function readNodes4(scanner: Scanner, version: Version): Nodes {
  const section = scanner.position;
  const [blocks, total] = readTotals(scanner, version, "nodes", 4);
  const nodes = new Nodes(total);
  let end = 0;
  for (let block = 0; block < blocks; block++) {
    const { dim } = readEntity(scanner, version);
    // Version 4.0 has parametric coordinates on curves and surfaces only.
    const parameters = scanner.int("the parametric flag") !== 0 && (dim < 3 || version === "4.1") ? dim : 0;
    const first = end;
    end += scanner.count("nodes", 4);
    if (end > total) scanner.fail(`the blocks hold more nodes than the ${total} that the section's header gives`);
    if (version === "4.1") for (let node = first; node < end; node++) nodes.tags[node] = scanner.tag("a node number");
    for (let node = first; node < end; node++) {
      const start = scanner.startRecord();
      if (version === "4.0") nodes.tags[node] = scanner.tag("a node number");
      nodes.readPoint(scanner, node);
      scanner.skipReals(parameters, "a parametric coordinate");
      scanner.endRecord(start, "node");
    }
  }
  if (end < total) scanner.fail(`the header gives ${total} nodes, but the blocks hold ${end}`, section);
  return nodes.index(scanner, section);
}

/** Reads `$Elements`. */
export function readElements4(scanner: Scanner, version: Version, nodes: Nodes, entities: Entities): ElementSet[] {
  const section = scanner.position;
  const [blocks, total] = readTotals(scanner, version, "elements", 2);
  const lists = new ElementLists();
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const start = scanner.startRecord();
    const { dim, tag } = readEntity(scanner, version);
    const list = lists.readType(scanner);
    if (list.type.dim !== dim) scanner.fail(`a block of dimension ${dim} cannot hold a ${list.type.shape}`, start);
    const count = scanner.count("elements", 1 + list.type.nodeCount);
    const groups = entities.groupsOf(dim, tag, start);
    if (groups) {
      readBlock(scanner, nodes, list, count);
      for (const group of groups) list.join(group, list.count - count, list.count);
    } else {
      for (let left = count * (1 + list.type.nodeCount); left > 0; left--) scanner.tag("a node number");
    }
    found += count;
  }
  if (found !== total) scanner.fail(`the header gives ${total} elements, but the blocks hold ${found}`, section);
  return lists.finish();
}

function readBlock(scanner: Scanner, nodes: Nodes, list: ElementList, count: number): void {
  list.reserve(count);
  for (let i = 0; i < count; i++) {
    const start = scanner.startRecord();
    list.read(scanner, nodes, scanner.tag("an element number"), start);
  }
}

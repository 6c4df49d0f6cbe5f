import { Entities } from "./entities.ts";
import { listGroups, readNames } from "./groups.ts";
import { type Header, readHeader } from "./header.ts";
import type { Nodes } from "./nodes.ts";
import { joinPartGroups } from "./part-groups.ts";
import { readPeriodic } from "./periodic.ts";
import type { Scanner } from "./scanner.ts";
import { closeSection, nextSection, skipRepeat, skipSection } from "./sections.ts";
import type { ElementSet, Msh, PeriodicLink, PhysicalGroup } from "./types.ts";
import { readElements2, readNodes2 } from "./version2.ts";
import { readElements4, readNodes4 } from "./version4.ts";

interface Contents {
  readonly entities: Entities;
  names: PhysicalGroup[];
  nodes?: Nodes;
  elements?: ElementSet[];
  periodic?: PeriodicLink[];
  skippedPeriodic?: boolean;
}

/**
 * Reads a Gmsh mesh of version 2.2, 4.0 or 4.1, ASCII or binary.
 * Sections that do not describe the mesh, such as data, are passed over, and so are periodic links unless asked for.
 * @throws {MshError} for any fault in the file.
 */
export function parseMsh(bytes: Uint8Array, { periodic = false }: { periodic?: boolean } = {}): Msh {
  const header = readHeader(bytes);
  const { version, binary } = header;
  const scanner: Scanner = header.scanner;
  const contents: Contents = { entities: new Entities(scanner, version), names: [] };
  const sections = new Map<string, Uint8Array>();
  for (let name = nextSection(scanner); name !== undefined; name = nextSection(scanner)) {
    const start = scanner.position;
    const earlier = sections.get(name);
    if (earlier) skipRepeat(scanner, name, earlier);
    else if (periodic && name === "Periodic")
      contents.periodic = readPeriodic(header, contents.nodes ?? scanner.fail("$Nodes must come before $Periodic"));
    else if (!readSection(name, header, contents)) {
      contents.skippedPeriodic ||= name === "Periodic";
      skipSection(scanner, name);
      continue;
    }
    sections.set(name, scanner.bytes.subarray(start, scanner.position));
    closeSection(scanner, name);
  }
  const { nodes, entities } = contents;
  if (!nodes || !contents.elements) {
    scanner.fail(
      `the file has no $${nodes ? "Elements" : "Nodes"} section; it is cut short, or was saved before meshing`,
    );
  }
  const { names, elements } = joinPartGroups(contents.names, contents.elements);
  return {
    version,
    binary,
    nodeTags: nodes.tags,
    coordinates: nodes.coordinates,
    elements,
    groups: listGroups(names, elements),
    geometryDim: entities.geometryDim,
    partitions: entities.partitions,
    ...(contents.periodic && { periodic: contents.periodic }),
    ...(contents.skippedPeriodic && { skippedPeriodic: true }),
  };
}

/** Reads the body of a section that describes the mesh. Returns false for any other section. */
function readSection(name: string, { scanner, version, binary }: Header, contents: Contents): boolean {
  const old = version === "2.2";
  const heading = scanner.position - 1;
  if (name === "PhysicalNames") {
    contents.names = readNames(scanner);
  } else if (!old && (name === "Entities" || name === "PartitionedEntities")) {
    if (contents.elements) scanner.fail(`$${name} must come before $Elements`, heading);
    if (name === "Entities") contents.entities.read();
    else contents.entities.readPartitioned();
  } else if (name === "Nodes" || (old && name === "ParametricNodes")) {
    if (contents.nodes) scanner.fail("the file has both $Nodes and $ParametricNodes", heading);
    contents.nodes = old ? readNodes2(scanner, name !== "Nodes") : readNodes4(scanner, version);
  } else if (name === "Elements") {
    const nodes = contents.nodes ?? scanner.fail("$Nodes must come before $Elements", heading);
    contents.elements = old
      ? readElements2(scanner, nodes, binary)
      : readElements4(scanner, version, nodes, contents.entities);
  } else {
    return false;
  }
  return true;
}

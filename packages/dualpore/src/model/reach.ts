import { locatePoint, type Mesh } from "@dualpore/mesh";

/** Where a condition, a leakage or a well acts. A `line` may be a boundary. */
export interface Place {
  readonly region?: string;
  readonly line?: string;
  readonly at?: readonly number[];
}

function cellsAlong({ boundaries, boundary, interfaces, interior }: Mesh, line: string): number[] | undefined {
  const [outer, inner] = [boundaries.get(line), interfaces?.get(line)];
  if (!outer && !inner) return undefined;
  return [
    ...Array.from(outer ?? [], (facet) => boundary.cells[facet]),
    ...Array.from(inner ?? []).flatMap((facet) => [interior.plus.cells[facet], interior.minus.cells[facet]]),
  ];
}

/** Whether the values of a place are read in a cell, unless they may be in any. A grid or a list of zones need cover no other cell. */
export function reachOf(mesh: Mesh, { region, line, at }: Place): ((cell: number) => boolean) | undefined {
  const ofLine = line === undefined ? undefined : cellsAlong(mesh, line);
  const ofRegion = region === undefined ? undefined : mesh.regions.get(region);
  // Ranks agree on the cell of a point only later.
  const ofPoint = at?.length === mesh.dim && !mesh.part ? locatePoint(mesh, at) : undefined;
  const cells = ofPoint ? [ofPoint.cell] : (ofLine ?? ofRegion);
  let members: Set<number> | undefined;
  return (
    cells &&
    ((cell) => {
      members ??= new Set(cells);
      return members.has(cell);
    })
  );
}

import type { ElementSet, Msh } from "@dualpore/gmsh-parser";

const ENTITIES = ["Point", "Curve", "Surface", "Volume"];

/** Why a well-formed file, whose highest elements are of dimension `dim`, cannot be a mesh. */
export function whyNoMesh(msh: Msh, dim: number): string | undefined {
  const { geometryDim = 0 } = msh;
  if (geometryDim > dim) {
    const [whole, part] = [ENTITIES[geometryDim].toLowerCase(), ENTITIES[dim].toLowerCase()];
    const held = msh.elements.length === 0 ? "no elements" : `only ${part} elements`;
    return `the geometry has a ${whole}, but the file holds ${held}. ${addGroup(geometryDim)}`;
  }
  if (dim === 0) return `the file has no cells. ${addGroup(2)}`;
  for (const set of [...msh.elements].sort((a, b) => b.type.dim - a.type.dim)) {
    const reason = set.type.dim >= dim - 1 ? whyUnsupported(set) : undefined;
    if (reason) return reason;
  }
  return whyGroupsLost(msh) ?? whyNameAmbiguous(msh, dim);
}

/** The message for cells of dimension `dim` that fill more than `dim` axes. */
export function whyNotFlat(msh: Msh, dim: number): string {
  const fault =
    dim === 2
      ? "the file holds only surface elements, and they are tilted or not planar; a 2D mesh must lie in a plane of constant x, y or z"
      : "the file holds only curve elements, and they are slanted or bent; a 1D mesh must lie along x, y or z";
  // Version 4 describes the geometry, so a missing volume was ruled out already.
  if (msh.geometryDim !== undefined) return fault;
  return `${fault}. If they are the boundary of a ${ENTITIES[dim + 1].toLowerCase()}, its cells are missing. ${addGroup(dim + 1)}`;
}

function addGroup(dim: number): string {
  return `Once there is a physical group, Gmsh saves only the elements in groups: add a Physical ${ENTITIES[dim]}, and mesh with gmsh -${dim}`;
}

function whyUnsupported({ type, tags }: ElementSet): string | undefined {
  const subject = `element ${tags[0]} is a ${type.shape}`;
  const others = tags.length > 1 ? ` (the file has ${tags.length})` : "";
  if (type.order <= 2) return undefined;
  return `${subject} of order ${type.order}${others}; the geometry may be of order 1 or 2, so set Mesh.ElementOrder = 2 (the solution's order is chosen apart from it)`;
}

function whyGroupsLost({ version, groups, elements }: Msh): string | undefined {
  if (version !== "2.2" || groups.length === 0 || elements.some((set) => set.groups.size > 0)) return undefined;
  return "the file names physical groups, but no element is in one. In version 2.2, Mesh.SaveAll (-save_all) drops them: turn it off, or save as version 4.1";
}

function whyNameAmbiguous({ groups }: Msh, dim: number): string | undefined {
  for (const level of [dim, dim - 1]) {
    const peers = groups.filter((group) => group.dim === level);
    const names = new Set(peers.map((group) => group.name));
    const clash = peers.find((group) => group.name === undefined && names.has(String(group.tag)));
    if (clash)
      return `Physical ${ENTITIES[level]} ${clash.tag} has no name, and another is named "${clash.tag}"; rename one`;
  }
  return undefined;
}

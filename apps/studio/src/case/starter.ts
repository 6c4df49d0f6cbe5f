import { boundingBox, type Mesh } from "@dualpore/mesh";

/** Two sides of the mesh to drive a flow between: its own boundaries, or else its ends along x. */
function sides(mesh: Mesh): { names: string[]; definitions: string } {
  if (mesh.boundaries.size >= 2) return { names: [...mesh.boundaries.keys()], definitions: "" };
  const { min, max } = boundingBox(mesh);
  const margin = (max[0] - min[0]) / 10;
  const definitions = `\n  boundaries:\n    low x: x < ${min[0] + margin}\n    high x: x > ${max[0] - margin}`;
  return { names: ["low x", "high x"], definitions };
}

/** A first case for a mesh that came without one. */
export function starterCase(fileName: string, mesh: Mesh): string {
  const { names, definitions } = sides(mesh);
  const quoted = (all: Iterable<string>): string[] => Array.from(all, (name: string): string => JSON.stringify(name));
  const [inlet, outlet] = quoted(names);
  return `# A first case for this mesh: put your own values in.
# Regions: ${quoted(mesh.regions.keys()).join(", ") || "none"}
# Boundaries: ${quoted(mesh.boundaries.keys()).join(", ") || "none"}
mesh:
  file: ${JSON.stringify(fileName)}${definitions}

viscosity: 1
transfer: 1

macro:
  permeability: 1
  boundary:
    ${inlet}: { pressure: 1 }
    ${outlet}: { pressure: 0 }

micro:
  permeability: 0.01
`;
}

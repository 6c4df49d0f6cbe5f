import { boundingBox, type Mesh } from "@dualpore/mesh";
import { type Case, parseCase } from "dualpore";

function quoted(all: Iterable<string>): string[] {
  return Array.from(all, (name) => JSON.stringify(name));
}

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

/** A case in time that has no observations, with a first guess at what some tables hold, and at what to fit to them. */
export function withObservations(text: string, tables: readonly string[]): string | undefined {
  const { data, issues } = parseCase(text);
  if (issues.length > 0 || text.trimStart().startsWith("{")) return undefined;
  const { time, observations, fit, wells = {}, probes = [], parameters = {}, macro } = data as Case;
  const places = [
    ...Object.keys(wells).map((well: string): string => `of: drawdown, well: ${JSON.stringify(well)}`),
    ...probes.map(
      (at): string =>
        `of: ${Object.keys(wells).length > 0 ? "drawdown" : macro.conductivity ? "h1" : "p1"}, at: [${(Array.isArray(at) ? at : at.at).join(", ")}]`,
    ),
  ];
  // Beside a list of wells, a table is as likely their rates, the rain or some boreholes' levels.
  const hasList = Object.values(wells).some((well): boolean => "each" in well);
  if (!time || observations || places.length === 0 || hasList) return undefined;
  const rows = tables.map((file: string, i: number): string => {
    const name = JSON.stringify(file);
    return `  ${name}: { ${places[i % places.length]}, file: ${name} }\n`;
  });
  // A zero is no guess at a value, but something that is switched off.
  const numbers = Object.keys(parameters).filter(
    (name: string): boolean => typeof parameters[name] === "number" && parameters[name] !== 0,
  );
  const request = fit || numbers.length === 0 ? "" : `fit: { parameters: [${numbers.join(", ")}] }\n`;
  return `${text.trimEnd()}\n\nobservations: # check what was measured, and where\n${rows.join("")}${request}`;
}

import { type Msh, MshError, parseMsh } from "@dualpore/gmsh-parser";
import {
  createMesh,
  type MendedInput,
  type Mesh,
  MeshError,
  mendCollapsedCells,
  meshPart,
  type Ranks,
} from "@dualpore/mesh";
import { FormatError } from "../errors.ts";
import { collectCells } from "./cells.ts";
import { flatten } from "./flatten.ts";
import { collectBoundaries, collectRegions, emptyRegionWarnings, interiorWarnings } from "./names.ts";
import { type GmshPeriodicSides, periodicSides } from "./periodic.ts";
import { whyNoMesh, whyNotFlat } from "./refusals.ts";

/**
 * Reads a Gmsh file. Its elements of the highest dimension become cells, renumbered so that neighbours are close in
 * memory; their physical groups become regions, and the groups one dimension lower become boundaries, or
 * interfaces where they lie inside.
 * With `ranks`, each of which reads the whole file, it gives this rank's part, as `meshPart` does.
 * @throws {FormatError} for any fault in the file or its mesh.
 */
export function readGmsh(bytes: Uint8Array, fileName: string = "MSH", ranks?: Ranks): Mesh {
  return inFile(fileName, () => toMesh(parseMsh(bytes), fileName, ranks));
}

/** As `readGmsh`, with the sides that the file's `$Periodic` section joins. */
export function readPeriodicGmsh(
  bytes: Uint8Array,
  fileName: string = "MSH",
): { mesh: Mesh; periodic: GmshPeriodicSides[] } {
  return inFile(fileName, () => {
    const msh = parseMsh(bytes, { periodic: true });
    const mesh = toMesh(msh, fileName, undefined);
    return { mesh, periodic: periodicSides(msh, mesh, fileName) };
  });
}

function inFile<Result>(fileName: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof MshError && cause.line)
      throw new FormatError(fileName, cause.reason, { line: cause.line, cause });
    if (cause instanceof MshError || cause instanceof MeshError)
      throw new FormatError(fileName, cause.message, { cause });
    throw cause;
  }
}

function toMesh(msh: Msh, fileName: string, ranks: Ranks | undefined): Mesh {
  const dim = Math.max(0, ...msh.elements.map((set) => set.type.dim));
  const refusal = whyNoMesh(msh, dim);
  if (refusal) throw new FormatError(fileName, refusal);
  const sets = msh.elements.filter((set) => set.type.dim === dim);
  const { points, renumbered, ...cells } = collectCells(sets, msh.coordinates);
  const flat = flatten(points, dim);
  if (!flat) throw new FormatError(fileName, whyNotFlat(msh, dim));
  const { boundaries, warnings } = collectBoundaries(msh, dim, renumbered);
  const regions = collectRegions(msh, sets, dim);
  const input = mendCollapsedCells({ dim, coordinates: flat.coordinates, ...cells, regions, boundaries, sort: true });
  const mesh = ranks ? meshPart(input, ranks) : createMesh(input);
  const all = [
    partitionWarnings(msh),
    msh.skippedPeriodic ? ["the file's periodic sides are not joined: each is an ordinary boundary"] : [],
    flat.warnings,
    emptyRegionWarnings(msh, regions, dim),
    warnings,
    collapseWarnings(input, cells.cellLabels),
    interiorWarnings(mesh, input.boundaries ?? boundaries),
    mesh.warnings,
  ];
  return { ...mesh, warnings: all.flat() };
}

/** A mistyped node looks like a pinch-out, and would leave a hole. */
function collapseWarnings({ collapsed }: MendedInput, labels: Float64Array): string[] {
  if (collapsed.length === 0) return [];
  return [
    `${collapsed.length} of the ${labels.length} elements have an edge of no length, first element ${labels[collapsed[0]]}; ` +
      "they are read as a layer that pinches out",
  ];
}

function partitionWarnings({ partitions }: Msh): string[] {
  if (!partitions || partitions.present >= partitions.total) return [];
  return [
    `the file holds only ${partitions.present} of the mesh's ${partitions.total} partitions; ` +
      "for the whole mesh, save it with Mesh.PartitionSplitMeshFiles = 0",
  ];
}

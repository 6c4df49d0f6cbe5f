import { basename } from "node:path";
import { FormatError, readDeck, readGmsh } from "@dualpore/io";
import { boundingBox, type Mesh, type MeshQuality, meshQuality, type WorstCell } from "@dualpore/mesh";
import { loadMesh, withFiles } from "../case/load.ts";
import { documentOf, parseCase } from "../case/parse.ts";
import { machineMemory } from "../disk/memory.ts";
import { type CaseFile, filesBeside, readCaseFile, readNamedFile } from "../disk/read.ts";
import { CaseError } from "../input/issues.ts";
import { isLayer } from "../model/layers.ts";
import { grouped, plural, pointText, rounded } from "../words.ts";
import { paragraphs, print, printWarnings, tableText } from "./terminal.ts";

interface MeshFacts {
  readonly dim: number;
  readonly cells: number;
  readonly bounds: { min: number[]; max: number[] };
  /** Cells in each. */
  readonly regions: Record<string, number>;
  /** Facets in each. */
  readonly boundaries: Record<string, number>;
  readonly interfaces: Record<string, number>;
  readonly unnamedFacets: number;
  readonly quality: MeshQuality;
  readonly warnings: readonly string[];
}

/** The least case that meshes the layers of a GIS. */
function drawingCase(path: string, set: string[] | undefined): CaseFile {
  const text = JSON.stringify({ mesh: { shapes: basename(path) }, macro: { conductivity: 1 } });
  return { parsed: parseCase(text, { set }), options: filesBeside(path) };
}

async function meshOf(path: string, set: string[] | undefined): Promise<Mesh> {
  const isCase = /\.(ya?ml|json)$/i.test(path);
  if (isCase || isLayer(path)) {
    const isDrawing = !isCase;
    const { parsed, options } = (isDrawing ? drawingCase : readCaseFile)(path, set);
    const document = parsed.issues.length > 0 ? documentOf(parsed) : await withFiles(documentOf(parsed), options);
    const [checker, mesh] = await loadMesh(document, options);
    // The rest of the case may be unfinished: this command is how its author finds the names to put there.
    const doubtful = parsed.issues.some(({ path }) => path.length === 0 || path[0] === "mesh");
    if (!mesh || doubtful || checker.faults.length > 0) {
      const error = document.error(checker.faults);
      throw isDrawing ? new CaseError(error.issues.map(({ path, message }) => ({ path, message }))) : error;
    }
    return { ...mesh, warnings: [...mesh.warnings, ...checker.warnings] };
  }
  try {
    if (!/\.(data|grdecl)$/i.test(path)) return readGmsh(readNamedFile(path), path);
    const deck = await readDeck(readNamedFile(path), path, { readFile: readNamedFile, memoryLimit: machineMemory() });
    const mesh = deck.mesh();
    return { ...mesh, warnings: [...mesh.warnings, ...deck.warnings()] };
  } catch (error) {
    throw error instanceof FormatError ? new CaseError([{ path: [], message: error.message }]) : error;
  }
}

function sizes(groups: ReadonlyMap<string, Int32Array>): Record<string, number> {
  return Object.fromEntries(Array.from(groups, ([name, members]) => [name, members.length]));
}

function factsOf(mesh: Mesh): MeshFacts {
  const unnamed = new Uint8Array(mesh.boundary.count).fill(1);
  for (const facets of mesh.boundaries.values()) for (const facet of facets) unnamed[facet] = 0;
  return {
    dim: mesh.dim,
    cells: mesh.cellCount,
    bounds: boundingBox(mesh),
    regions: sizes(mesh.regions),
    boundaries: sizes(mesh.boundaries),
    interfaces: sizes(mesh.interfaces ?? new Map()),
    unnamedFacets: unnamed.reduce((sum, mark) => sum + mark, 0),
    quality: meshQuality(mesh),
    warnings: mesh.warnings,
  };
}

function countTable(columns: string[], counts: [string, number][]): string {
  return tableText({ columns, rows: counts.map(([name, count]) => [name, grouped(count)]), whole: true });
}

function qualityText(quality: MeshQuality): string {
  const { smallestSize, largestSize, shapeRegularity, neighbourSizeRatio, hangingFacets } = quality;
  const where = ({ worst, at }: WorstCell): string => `at worst ${rounded(worst, 3)}, at ${pointText(at, 6)}`;
  return [
    `Cell size (longest edge): ${rounded(smallestSize, 3)} to ${rounded(largestSize, 3)}`,
    `Shape regularity (inscribed diameter / size): mean ${rounded(shapeRegularity.mean, 3)}; ${where(shapeRegularity)}`,
    `Size ratio of neighbours: ${where(neighbourSizeRatio)}`,
    `Hanging facets: ${grouped(hangingFacets)}`,
  ].join("\n");
}

function factsText({ dim, cells, bounds, regions, boundaries, interfaces, unnamedFacets, quality }: MeshFacts): string {
  const outer = Object.entries(boundaries).filter(([name, count]) => count > 0 || !Object.hasOwn(interfaces, name));
  const unnamed: [string, number][] = unnamedFacets > 0 ? [["(no name)", unnamedFacets]] : [];
  return paragraphs(
    `${plural(cells, "cell")} in ${dim}D, from ${pointText(bounds.min)} to ${pointText(bounds.max)}`,
    countTable(["Shape", "cells"], Object.entries(quality.cellsByShape)),
    countTable(["Region", "cells"], Object.entries(regions)) || "No regions are named.",
    countTable(["Boundary", "facets"], [...outer, ...unnamed]),
    countTable(["Interface", "facets"], Object.entries(interfaces)),
    qualityText(quality),
  );
}

export async function describeMesh(path: string, { json, set }: { json?: boolean; set?: string[] }): Promise<void> {
  const facts = factsOf(await meshOf(path, set));
  printWarnings(facts.warnings);
  print(json ? JSON.stringify(facts, null, 2) : factsText(facts));
}

import { SHAPES } from "@dualpore/basis";
import { mendCollapsedCells } from "../collapsed/mend.ts";
import { formatPoint, MeshError } from "../errors.ts";
import type { FacetList } from "../input.ts";
import type { DrawnInput } from "./triangulate.ts";

/** A height at each point of the map. */
export type Surface = (x: number, y: number) => number;

/** A layer lies between its bottom and the surface above it. */
export interface Layer {
  /** Makes it a region. Layers may share one. */
  readonly name?: string;
  readonly bottom: Surface;
  /** Its cells from top to bottom, of equal height. Default: 1. */
  readonly divisions?: number;
}

/** A layer that is thinner than this share of its greatest thickness is absent there. */
const THINNEST = 1e-3;

function listOf(count: number, member: (index: number) => number): Int32Array {
  const list = new Int32Array(count);
  for (let index = 0; index < count; index++) list[index] = member(index);
  return list;
}

/** Facets or cells of one size. */
function evenList(count: number, size: number, vertex: (index: number, corner: number) => number): FacetList {
  return {
    offsets: listOf(count + 1, (index) => size * index),
    vertices: listOf(size * count, (slot) => vertex(Math.floor(slot / size), slot % size)),
  };
}

/** The heights of each sheet of nodes, from the top down. */
function sheetsOf(places: readonly number[][], top: Surface, layers: readonly Layer[], warnings: string[]): number[][] {
  const sheets = [places.map(([x, y]) => top(x, y))];
  for (const [index, { name, bottom, divisions = 1 }] of layers.entries()) {
    const subject = name === undefined ? `layer ${index + 1}` : `the layer "${name}"`;
    const above = sheets[sheets.length - 1];
    const thickness = places.map(([x, y], node) => above[node] - bottom(x, y));
    const faulty = thickness.findIndex((value) => !Number.isFinite(value));
    if (faulty >= 0) throw new MeshError(`a surface of ${subject} is not a number at ${formatPoint(places[faulty])}`);
    const least = THINNEST * thickness.reduce((most, value) => Math.max(most, value), 0);
    if (least === 0)
      throw new MeshError(`the bottom of ${subject} is nowhere below its top; list the layers from the top down`);
    const absent = thickness.findIndex((value) => value < least);
    if (absent >= 0)
      warnings.push(`${subject} pinches out where its bottom reaches its top, as at ${formatPoint(places[absent])}`);
    for (let sheet = 1; sheet <= divisions; sheet++)
      sheets.push(above.map((z, node) => (thickness[node] < least ? z : z - (thickness[node] * sheet) / divisions)));
  }
  return sheets;
}

/**
 * Stacks upright prisms under a map's triangles, with the layers listed from the top down. Zones and lines go all the way
 * down. The new boundaries are `top`, `bottom`, and `top of ZONE` for each zone. A layer pinches out where its bottom is
 * not below its top.
 */
export function extrude(map: DrawnInput, top: Surface, layers: readonly Layer[]): DrawnInput {
  const [nodeCount, cellCount] = [map.coordinates.length / 2, map.cellShapes.length];
  const places = Array.from({ length: nodeCount }, (_, node) => [...map.coordinates.subarray(2 * node, 2 * node + 2)]);
  const warnings = [...map.warnings];
  const sheets = sheetsOf(places, top, layers, warnings);
  const slabs = layers.flatMap(({ name, divisions = 1 }) => new Array<string | undefined>(divisions).fill(name));
  const triangles = listOf(cellCount, (cell) => cell);
  const nodeOf = (cell: number, corner: number, sheet: number): number =>
    map.cellNodes[3 * cell + corner] + sheet * nodeCount;
  const faces = (cells: Int32Array, sheet: number): FacetList =>
    evenList(cells.length, 3, (k, corner) => nodeOf(cells[k], corner, sheet));
  const regions = new Map<string, Int32Array>();
  const boundaries = new Map<string, FacetList>();
  const add = <Members>(names: Map<string, Members>, name: string, members: Members): void => {
    if (names.has(name)) throw new MeshError(`with layers, the name "${name}" is taken; give the shape another`);
    names.set(name, members);
  };
  const cellsOf = (cells: Int32Array, layer?: string): Int32Array => {
    const own = [...slabs.keys()].filter((slab) => layer === undefined || slabs[slab] === layer);
    const { length } = cells;
    return listOf(own.length * length, (k) => cells[k % length] + own[Math.floor(k / length)] * cellCount);
  };
  for (const name of new Set(slabs)) if (name !== undefined) add(regions, name, cellsOf(triangles, name));
  add(boundaries, "top", faces(triangles, 0));
  add(boundaries, "bottom", faces(triangles, slabs.length));
  for (const [name, cells] of map.regions ?? []) {
    add(regions, name, cellsOf(cells));
    add(boundaries, `top of ${name}`, faces(cells, 0));
  }
  for (const [name, { vertices }] of map.boundaries ?? []) {
    const sides = vertices.length / 2;
    // Along the side on the upper sheet, and back on the lower.
    const vertexOf = (wall: number, corner: number): number =>
      vertices[2 * (wall % sides) + Math.min(corner, 3 - corner)] +
      (Math.floor(wall / sides) + (corner >> 1)) * nodeCount;
    add(boundaries, name, evenList(slabs.length * sides, 4, vertexOf));
  }
  const count = slabs.length * cellCount;
  const { offsets, vertices } = evenList(count, 6, (prism, corner) =>
    nodeOf(prism % cellCount, corner % 3, Math.floor(prism / cellCount) + (corner < 3 ? 1 : 0)),
  );
  const prisms = mendCollapsedCells({
    ...map,
    dim: 3,
    coordinates: new Float64Array(3 * nodeCount * sheets.length).map((_, k) => {
      const node = Math.floor(k / 3) % nodeCount;
      return k % 3 < 2 ? places[node][k % 3] : sheets[Math.floor(k / 3 / nodeCount)][node];
    }),
    cellShapes: new Uint8Array(count).fill(SHAPES.indexOf("prism")),
    cellOffsets: offsets,
    cellNodes: vertices,
    regions,
    boundaries,
  });
  return { ...prisms, warnings };
}

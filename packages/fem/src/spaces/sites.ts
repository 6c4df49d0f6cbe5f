import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, type Embedding, type Mesh } from "@dualpore/mesh";
import { CELLS, INTERIOR_FACETS } from "../domains/domain.ts";
import { type Group, groupsOf } from "../domains/groups.ts";
import type { NodalBasis } from "../elements/element.ts";
import { indicesWhere, lengthsToStarts, multiples, pick, put, unite } from "../lists.ts";
import type { Lines } from "./lines.ts";

/** The points in space at which cells have nodes. Nodes that meet across a facet share a site. */
export interface Sites {
  readonly count: number;
  readonly cellOffsets: Int32Array;
  /** The site of each node of each cell. Sites are numbered as the cells first reach them. */
  readonly ofSlot: Int32Array;
  /** Each group of interior facets with the local nodes, plus and minus in turn, that meet on it. */
  readonly contacts: readonly { readonly group: Group; readonly pairs: Int32Array }[];
  /** The groups of interior facets on which some node has no partner: hanging ones, and those between unlike orders. */
  readonly unmatched: readonly Group[];
  /** If they are numbered line by line instead. */
  readonly lines?: Lines;
}

/** Gives the basis of a cell. */
type Bases = (cell: number) => NodalBasis;

function lagrangeBases(mesh: Mesh, orders: Uint8Array): Bases {
  return (cell) => lagrangeBasis(cellShape(mesh, cell), orders[cell]);
}

/** A cell's facet nodes in the coordinates of a piece of that facet, which both sides share. */
function pieceCoordinates(
  { nodes, facetNodes }: NodalBasis,
  order: number,
  { facet, corners }: Embedding,
  dim: number,
): Map<number, number[]> {
  const from = (points: Float64Array, index: number): number[] =>
    Array.from({ length: dim }, (_, axis) => points[index * dim + axis] - corners[axis]);
  const dot = (a: number[], b: number[]): number => a.reduce((sum, v, i) => sum + v * b[i], 0);
  const coordinates = new Map<number, number[]>();
  for (const node of order === 0 ? [] : facetNodes[facet]) {
    const point = from(nodes, node);
    const [s, t] = [from(corners, 1), from(corners, 2)];
    const area = dot(s, s) * dot(t, t) - dot(s, t) ** 2;
    const along = (a: number[], b: number[]): number => (dot(point, a) * dot(b, b) - dot(point, b) * dot(a, b)) / area;
    coordinates.set(node, dim === 1 ? [] : dim === 2 ? [dot(point, s) / dot(s, s)] : [along(s, t), along(t, s)]);
  }
  return coordinates;
}

/** The local nodes, plus and minus in turn, that coincide on a group of facets, and whether all of them do. */
function matchNodes(
  mesh: Mesh,
  orders: Uint8Array,
  group: Group,
  basisOf: Bases,
): { pairs: Int32Array; complete: boolean } {
  const embeddings = group.sides.map(({ embedding }) => mesh.embeddings[embedding ?? 0]);
  const [plus, minus] = group.sides.map(({ cells: [cell] }, i) =>
    pieceCoordinates(basisOf(cell), orders[cell], embeddings[i], mesh.dim),
  );
  const pairs: number[] = [];
  for (const [first, here] of plus) {
    for (const [second, there] of minus) {
      if (here.every((value, i) => Math.abs(value - there[i]) < 1e-9)) pairs.push(first, second);
    }
  }
  const whole = embeddings[0].whole && embeddings[1].whole;
  return { pairs: Int32Array.from(pairs), complete: whole && pairs.length === 2 * Math.max(plus.size, minus.size) };
}

/** Where each cell's nodes start in a list of all. */
export function slotOffsets(mesh: Mesh, orders: Uint8Array, basisOf: Bases = lagrangeBases(mesh, orders)): Int32Array {
  const groups = groupsOf(mesh, CELLS, [orders]);
  const sizeOf = ({ entities: [cell] }: Group): number => basisOf(cell).size;
  if (groups.length === 1) return multiples(mesh.cellCount + 1, sizeOf(groups[0]));
  const sizes = new Int32Array(mesh.cellCount + 1);
  for (const group of groups) put(sizes, group.entities, new Int32Array(group.entities.length).fill(sizeOf(group)));
  return lengthsToStarts(sizes);
}

/** Unites the sets of slot `here` of each of `slots` and slot `there` of each of `others`. */
function joinSlots(parents: Int32Array, slots: Int32Array, here: number, others: Int32Array, there: number): void {
  for (let k = 0; k < slots.length; k++) unite(parents, slots[k] + here, others[k] + there);
}

function joinGroup(
  parents: Int32Array,
  offsets: Int32Array,
  group: Group,
  pairs: Int32Array,
  joined?: Uint8Array,
): void {
  const { entities, sides } = group;
  const chosen = joined && indicesWhere(entities.length, (e) => joined[entities[e]] === 1);
  const [plus, minus] = sides.map(({ cells }) => pick(offsets, chosen ? pick(cells, chosen) : cells));
  for (let k = 0; k < pairs.length; k += 2) joinSlots(parents, plus, pairs[k], minus, pairs[k + 1]);
}

/** Replaces each slot's parent by its set's number. A parent precedes its children, so it has one when they ask. */
function numberSets(parents: Int32Array): number {
  let count = 0;
  for (let slot = 0; slot < parents.length; slot++)
    parents[slot] = parents[slot] === slot ? count++ : parents[parents[slot]];
  return count;
}

/** Finds the sites by topology alone. With `joined`, nodes meet only across the interior facets that it marks. */
export function findSites(
  mesh: Mesh,
  orders: Uint8Array,
  joined?: Uint8Array,
  basisOf: Bases = lagrangeBases(mesh, orders),
): Sites {
  const cellOffsets = slotOffsets(mesh, orders, basisOf);
  const parents = multiples(cellOffsets[mesh.cellCount]);
  const unmatched: Group[] = [];
  const contacts: Sites["contacts"][number][] = [];
  for (const group of groupsOf(mesh, INTERIOR_FACETS, [orders])) {
    const { pairs, complete } = matchNodes(mesh, orders, group, basisOf);
    joinGroup(parents, cellOffsets, group, pairs, joined);
    contacts.push({ group, pairs });
    if (!complete) unmatched.push(group);
  }
  return { count: numberSets(parents), cellOffsets, ofSlot: parents, contacts, unmatched };
}

import type { FacetSides, Mesh } from "@dualpore/mesh";
import type { Domain } from "../language/terms.ts";
import { identity, memo } from "../memo.ts";

/** Cells or facets that are alike in shape, map, orders and placement, and so share all tables. */
export interface Group {
  readonly entities: Int32Array;
  /** One side for cells and boundary facets; plus and minus for interior facets. */
  readonly sides: readonly { readonly cells: Int32Array; readonly embedding: number | undefined }[];
}

const ranges = new WeakMap<Uint8Array, { lowest: number; highest: number }>();

export function orderRange(orders: Uint8Array): { lowest: number; highest: number } {
  return memo(ranges, orders, (): { lowest: number; highest: number } => {
    let [lowest, highest] = [255, 0];
    for (let cell = 0; cell < orders.length; cell++) {
      lowest = Math.min(lowest, orders[cell]);
      highest = Math.max(highest, orders[cell]);
    }
    return { lowest, highest };
  });
}

/** Numbers keys from 0 in the order of their first use. */
class Numbering {
  private readonly numbers = new Map<number, number>();
  private lastKey = -1;
  private lastNumber = 0;

  get count(): number {
    return this.numbers.size;
  }

  of(key: number): number {
    if (key === this.lastKey) return this.lastNumber;
    this.lastKey = key;
    this.lastNumber = this.numbers.get(key) ?? this.numbers.size;
    if (this.lastNumber === this.numbers.size) this.numbers.set(key, this.lastNumber);
    return this.lastNumber;
  }
}

interface Classes {
  readonly classes: Int32Array;
  readonly count: number;
}

/** Keyed by an array that is a mesh's own, but that its copies with other names share. */
const classifications = new WeakMap<Uint8Array, Map<string, Classes>>();

function classifyCells(mesh: Mesh, orders: readonly Uint8Array[]): Classes {
  const { cellCount, cellOffsets, cellShapes, affine } = mesh;
  const classes = new Int32Array(cellCount);
  let numbering = new Numbering();
  for (let cell = 0; cell < cellCount; cell++) {
    classes[cell] = numbering.of(
      16 * (cellOffsets[cell + 1] - cellOffsets[cell]) + 2 * cellShapes[cell] + affine[cell],
    );
  }
  for (const order of orders) {
    numbering = new Numbering();
    for (let cell = 0; cell < cellCount; cell++) classes[cell] = numbering.of(256 * classes[cell] + order[cell]);
  }
  return { classes, count: numbering.count };
}

function pick(values: Int32Array, indices: Int32Array): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

function formGroups(mesh: Mesh, { kind, subset }: Domain, orders: readonly Uint8Array[]): Group[] {
  const { interior, boundary } = mesh;
  const sides: FacetSides[] = { cells: [], interior: [interior.plus, interior.minus], boundary: [boundary] }[kind];
  const all = sides[0]?.cells.length ?? mesh.cellCount;
  const length = subset?.length ?? all;
  if (subset?.some((entity: number): boolean => entity < 0 || entity >= all)) {
    throw new RangeError(`A domain's subset must hold indices from 0 to ${all - 1}`);
  }
  const classified = memo(classifications, mesh.affine, (): Map<string, Classes> => new Map());
  const { classes, count } = memo(classified, `${orders.map(identity)}`, (): Classes => classifyCells(mesh, orders));
  const numbering = new Numbering();
  const groupOf = new Int32Array(length);
  const sizes: number[] = [];
  for (let i = 0; i < length; i++) {
    const entity = subset ? subset[i] : i;
    let key = sides.length === 0 ? classes[entity] : 0;
    for (let s = 0; s < sides.length; s++) {
      key = (key * count + classes[sides[s].cells[entity]]) * mesh.embeddings.length + sides[s].embeddings[entity];
    }
    groupOf[i] = numbering.of(key);
    if (groupOf[i] === sizes.length) sizes.push(0);
    sizes[groupOf[i]]++;
  }
  const members = sizes.map((size: number): Int32Array => new Int32Array(size));
  for (let i = length - 1; i >= 0; i--) members[groupOf[i]][--sizes[groupOf[i]]] = subset ? subset[i] : i;
  return members.map((entities: Int32Array): Group => {
    const placed = sides.map(({ cells, embeddings }: FacetSides): Group["sides"][number] => {
      return { cells: pick(cells, entities), embedding: embeddings[entities[0]] };
    });
    return { entities, sides: kind === "cells" ? [{ cells: entities, embedding: undefined }] : placed };
  });
}

const groupings = new WeakMap<object, Map<string, Group[]>>();

/** A domain in groups within which each of `orders` is constant on each side. */
export function groupsOf(mesh: Mesh, domain: Domain, orders: readonly Uint8Array[]): Group[] {
  const varying = [...new Set(orders)].filter((o: Uint8Array): boolean => orderRange(o).lowest < orderRange(o).highest);
  const known = memo(groupings, domain.subset ?? mesh, (): Map<string, Group[]> => new Map());
  const key = `${identity(mesh)} ${domain.kind} ${varying.map(identity).sort()}`;
  return memo(known, key, (): Group[] => formGroups(mesh, domain, varying));
}

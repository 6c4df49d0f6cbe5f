import { SHAPES } from "@dualpore/basis";
import type { FacetSides, Mesh } from "@dualpore/mesh";
import { listsByKey, multiples, pick } from "../lists.ts";
import { identity, memo } from "../memo.ts";
import type { Domain } from "./domain.ts";

/** Cells or facets that are alike in shape, map, orders and placement, and so share all tables. */
export interface Group {
  readonly entities: Int32Array;
  /** One side for cells and boundary facets; plus and minus for interior facets. */
  readonly sides: readonly { readonly cells: Int32Array; readonly embedding: number | undefined }[];
}

const ranges = new WeakMap<Uint8Array, { lowest: number; highest: number }>();

export function uniformOrders(count: number, order: number): Uint8Array {
  const orders = new Uint8Array(count).fill(order);
  ranges.set(orders, { lowest: order, highest: order });
  return orders;
}

export function orderRange(orders: Uint8Array): { lowest: number; highest: number } {
  return memo(ranges, orders, () => {
    let [lowest, highest] = [255, 0];
    for (let cell = 0; cell < orders.length; cell++) {
      lowest = Math.min(lowest, orders[cell]);
      highest = Math.max(highest, orders[cell]);
    }
    return { lowest, highest };
  });
}

/** A class for each of some entities, numbered from 0 in the order of first use. */
interface Classes {
  readonly classes: Int32Array;
  readonly count: number;
}

/** Beyond this many possible classes, a table of them all would cost more than a map of those in use. */
const TABULATED = 2 ** 16;

function numberByTable(keys: Int32Array, more: Int32Array, base: number, numbers: Int32Array): number {
  let found = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] * base + more[i];
    if (numbers[key] < 0) numbers[key] = found++;
    keys[i] = numbers[key];
  }
  return found;
}

function numberByMap(keys: Int32Array, more: Int32Array, base: number): number {
  const numbers = new Map<number, number>();
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] * base + more[i];
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    keys[i] = numbers.get(key) as number;
  }
  return numbers.size;
}

/** Splits classes, in place, by a number below `base` for each entity. */
function split({ classes, count }: Classes, more: Int32Array, base: number): Classes {
  if (count * base > TABULATED) return { classes, count: numberByMap(classes, more, base) };
  return { classes, count: numberByTable(classes, more, base, new Int32Array(count * base).fill(-1)) };
}

/** Keyed by an array that is a mesh's own, but that its copies with other names share. */
const classifications = new WeakMap<Uint8Array, Map<string, Classes>>();

/** Cells have fewer than 32 nodes. */
const KINDS = 32 * 4 * SHAPES.length;

function kindsOfCells({ cellCount, cellOffsets, cellShapes, affine, thin }: Mesh): Int32Array {
  const kinds = new Int32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++)
    kinds[cell] = cellOffsets[cell + 1] - cellOffsets[cell] + 32 * (2 * cellShapes[cell] + affine[cell]);
  for (let cell = thin?.bulk.cellCount ?? cellCount; cell < cellCount; cell++) kinds[cell] += KINDS / 2;
  return kinds;
}

function classifyCells(mesh: Mesh, orders: readonly Uint8Array[]): Classes {
  const byKind = split({ classes: new Int32Array(mesh.cellCount), count: 1 }, kindsOfCells(mesh), KINDS);
  return orders.reduce((all, order) => split(all, new Int32Array(order), 256), byKind);
}

function formGroups(mesh: Mesh, { kind, subset }: Domain, orders: readonly Uint8Array[]): Group[] {
  const { interior, boundary } = mesh;
  const sides: FacetSides[] = { cells: [], interior: [interior.plus, interior.minus], boundary: [boundary] }[kind];
  const all = sides[0]?.cells.length ?? mesh.cellCount;
  if (subset?.some((entity) => entity < 0 || entity >= all)) {
    throw new RangeError(`A domain's subset must hold indices from 0 to ${all - 1}`);
  }
  const classified = memo(classifications, mesh.affine, () => new Map());
  const ofCells = memo(classified, `${orders.map(identity)}`, () => classifyCells(mesh, orders));
  const chosen = subset ?? multiples(all);
  const ofChosen = (values: Int32Array): Int32Array => (subset ? pick(values, subset) : values);
  let groups: Classes = { classes: new Int32Array(chosen.length), count: Math.min(1, chosen.length) };
  for (const cells of kind === "cells" ? [chosen] : sides.map(({ cells }) => ofChosen(cells))) {
    if (ofCells.count > 1) groups = split(groups, pick(ofCells.classes, cells), ofCells.count);
  }
  for (const { embeddings } of sides) groups = split(groups, ofChosen(embeddings), mesh.embeddings.length);
  const { starts, members } =
    groups.count === 1
      ? { starts: [0, chosen.length], members: chosen }
      : listsByKey(groups.count, [groups.classes], [chosen]);
  return Array.from({ length: groups.count }, (_, group) => {
    const entities = members.subarray(starts[group], starts[group + 1]);
    const placed = sides.map(({ cells, embeddings }) => {
      return { cells: pick(cells, entities), embedding: embeddings[entities[0]] };
    });
    return { entities, sides: kind === "cells" ? [{ cells: entities, embedding: undefined }] : placed };
  });
}

const groupings = new WeakMap<object, Map<string, Group[]>>();

/** A domain in groups within which each of `orders` is constant on each side. */
export function groupsOf(mesh: Mesh, domain: Domain, orders: readonly Uint8Array[]): Group[] {
  const varying = [...new Set(orders)].filter((o) => orderRange(o).lowest < orderRange(o).highest);
  const known = memo(groupings, domain.subset ?? mesh, () => new Map());
  const key = `${identity(mesh)} ${domain.kind} ${varying.map(identity).sort()}`;
  return memo(known, key, () => formGroups(mesh, domain, varying));
}

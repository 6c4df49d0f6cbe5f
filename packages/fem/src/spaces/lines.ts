import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape, type Mesh } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import { groupsOf } from "../domains/groups.ts";
import { multiples, pick, put, startsOfKeys } from "../lists.ts";
import { type Direction, directionsOf, hasFlatCells, thinDirection } from "./flat-cells.ts";
import type { Sites } from "./sites.ts";

/** Runs of sites through stacks of flat cells. A site outside them is a line of its own. */
export interface Lines {
  /** The first site of each, and the end. */
  readonly starts: Int32Array;
  /** Marks the sites all of whose cells are flat, and whose neighbours across those are all in its line. */
  readonly enclosed: Uint8Array;
}

/** Beyond this many nodes a line is cut, as ordering its factor costs their square. */
const LONGEST = 4096;

/** The local nodes, in pairs, that follow each other in a direction. */
function stepsOf(shape: Shape, order: number, { step }: Direction): Int32Array {
  const { lattice, size } = lagrangeBasis(shape, order);
  const pointOf = (node: number): number[] => [...lattice.subarray(node * step.length, (node + 1) * step.length)];
  const nodes = new Map(Array.from(multiples(size), (node): [string, number] => [`${pointOf(node)}`, node]));
  const pairs = [...nodes.values()].flatMap((node) => {
    const next = nodes.get(`${pointOf(node).map((x, axis) => x + step[axis])}`);
    return next === undefined ? [] : [node, next];
  });
  return Int32Array.from(pairs);
}

/** Sites with up to two neighbours each. */
class Chains {
  readonly enclosed: Uint8Array;
  private readonly neighbours: Int32Array;

  constructor(count: number) {
    this.enclosed = new Uint8Array(count).fill(1);
    this.neighbours = new Int32Array(2 * count).fill(-1);
  }

  link(a: number, b: number): void {
    const { neighbours } = this;
    if (neighbours[2 * a] === b || neighbours[2 * a + 1] === b) return;
    // Where fractures cross, both faces of a thin cell may share a site.
    if (a === b || neighbours[2 * a + 1] >= 0 || neighbours[2 * b + 1] >= 0) this.open(a, b);
    else {
      neighbours[neighbours[2 * a] < 0 ? 2 * a : 2 * a + 1] = b;
      neighbours[neighbours[2 * b] < 0 ? 2 * b : 2 * b + 1] = a;
    }
  }

  open(a: number, b: number): void {
    this.enclosed[a] = 0;
    this.enclosed[b] = 0;
  }

  /** Writes the chain that holds a site to `order`, from `start` on, and returns its end. A ring is cut anywhere. */
  list(site: number, order: Int32Array, start: number): number {
    let end = site;
    for (let from = -1, next = this.beyond(end, from); next >= 0 && next !== site; next = this.beyond(end, from)) {
      from = end;
      end = next;
    }
    let count = start;
    for (
      let from = -1, at = end;
      at >= 0 && (count === start || at !== end);
      at = this.beyond(order[count - 1], from)
    ) {
      from = count > start ? order[count - 1] : -1;
      order[count++] = at;
    }
    return count;
  }

  private beyond(site: number, from: number): number {
    return this.neighbours[this.neighbours[2 * site] === from ? 2 * site + 1 : 2 * site];
  }
}

function chainsOf(mesh: Mesh, orders: Uint8Array, { count, cellOffsets, ofSlot }: Sites): Chains {
  const chains = new Chains(count);
  for (const { entities } of groupsOf(mesh, CELLS, [orders])) {
    const shape = cellShape(mesh, entities[0]);
    const directions = directionsOf(shape);
    const steps = directions.map((direction) => stepsOf(shape, orders[entities[0]], direction));
    for (let e = 0; e < entities.length; e++) {
      const thin = thinDirection(mesh, entities[e], directions);
      const first = cellOffsets[entities[e]];
      if (thin < 0)
        for (let slot = first; slot < cellOffsets[entities[e] + 1]; slot++) chains.enclosed[ofSlot[slot]] = 0;
      else
        for (let k = 0; k < steps[thin].length; k += 2)
          chains.link(ofSlot[first + steps[thin][k]], ofSlot[first + steps[thin][k + 1]]);
    }
  }
  return chains;
}

/** The same sites, numbered line by line if the mesh has flat cells. */
export function alongLines(mesh: Mesh, orders: Uint8Array, sites: Sites): Sites {
  if (!hasFlatCells(mesh)) return sites;
  const { count, ofSlot } = sites;
  const chains = chainsOf(mesh, orders, sites);
  const firstNodes = startsOfKeys(count, [ofSlot]);
  const order = new Int32Array(count);
  const listed = new Uint8Array(count);
  const starts: number[] = [];
  for (let site = 0, start = 0; site >= 0; site = listed.indexOf(0, site)) {
    const end = chains.list(site, order, start);
    starts.push(start);
    for (let nodes = 0; start < end; start++) {
      const size = firstNodes[order[start] + 1] - firstNodes[order[start]];
      listed[order[start]] = 1;
      nodes += size;
      if (nodes <= LONGEST || nodes === size) continue;
      chains.open(order[start - 1], order[start]);
      starts.push(start);
      nodes = size;
    }
  }
  starts.push(count);
  const enclosed = new Uint8Array(pick(new Int32Array(chains.enclosed), order));
  const numbers = put(new Int32Array(count), order, multiples(count));
  return { ...sites, ofSlot: pick(numbers, ofSlot), lines: { starts: Int32Array.from(starts), enclosed } };
}

import type { Mesh } from "@dualpore/mesh";
import { quote } from "../errors.ts";
import type { CornerPoints } from "./grid/corners.ts";
import type { Rock } from "./grid/rock.ts";
import { boxOf, forEachCell, type GridSize, indicesOf, product } from "./script/box.ts";
import { fail, nameAt, numberAt } from "./script/scanner.ts";

/** A fault whose transmissibility a deck multiplies. */
export interface DeckFault {
  /** That of its interface in the deck's mesh. */
  readonly name: string;
  readonly multiplier: number;
  /** In metres, half the length of a cell of the grid towards its neighbour beyond the fault. Both go by their `cellTags`. */
  halfLength(cell: number, neighbour: number): number;
}

/** A side of a cell, as six times the cell, plus twice the axis, plus one if it is the far side. */
type Side = number;

/** The sides of cells that each fault of FAULTS names. The two halves of a dual-porosity deck are one. */
function sidesOfFaults(rock: Rock): Map<string, Set<Side>> {
  const faults = new Map<string, Set<Side>>();
  for (const record of rock.arrays.script.faults) {
    const [name = "", face] = [record.items[0], /^([XYZIJK])([+-]?)$/.exec(nameAt(record, 7))];
    if (!face) fail(record, `FAULTS needs a face such as X or Y- as item 8, not ${quote(nameAt(record, 7))}`);
    const side = 2 * ("XYZIJK".indexOf(face[1]) % 3) + Number(face[2] !== "-");
    const sides = faults.get(name) ?? new Set();
    const box = boxOf({ ...record, items: record.items.slice(1, 7) }, rock.arrays.size);
    forEachCell(box, rock.arrays.size, (cell) => sides.add(6 * (cell % product(rock.size)) + side));
    faults.set(name, sides);
  }
  return faults;
}

/** The side of a cell on which it meets another. Across a throw, that one may be in any layer. */
function sideTowards(cell: number, other: number, size: GridSize): Side {
  const [here, there] = [indicesOf(cell, size), indicesOf(other, size)];
  const axis = here.findIndex((index, k) => index !== there[k]);
  return axis < 0 ? -1 : 6 * cell + 2 * axis + Number(there[axis] > here[axis]);
}

/** A deck's mesh, with an interface for each of its faults. */
export function withFaults(mesh: Mesh, rock: Rock): Mesh {
  const faults = [...sidesOfFaults(rock)];
  const { cellTags, interior } = mesh;
  if (faults.length === 0 || !cellTags) return mesh;
  const faultsOn = new Map<Side, number[]>();
  for (const [k, [, sides]] of faults.entries())
    for (const side of sides) faultsOn.set(side, [...(faultsOn.get(side) ?? []), k]);
  const facets = faults.map(() => new Set<number>());
  for (let facet = 0; facet < interior.count; facet++) {
    const [a, b] = [cellTags[interior.plus.cells[facet]], cellTags[interior.minus.cells[facet]]];
    for (const side of [sideTowards(a, b, rock.size), sideTowards(b, a, rock.size)])
      for (const k of faultsOn.get(side) ?? []) facets[k].add(facet);
  }
  const named = faults.map(([name], k): [string, Int32Array] => [name, Int32Array.from(facets[k])]);
  return { ...mesh, interfaces: new Map([...(mesh.interfaces ?? []), ...named]) };
}

/** Half the length along each axis of each cell that has one of some sides, or lies in the column beyond one. */
function halfLengths(grid: CornerPoints, sides: ReadonlySet<Side>): DeckFault["halfLength"] {
  const { size } = grid;
  const [steps, layer] = [[1, size[0], 0], size[0] * size[1]];
  const lengths = new Map<number, number[]>();
  for (const side of sides) {
    const column = Math.floor(side / 6) % layer;
    for (const first of [column, column + (side % 2 ? 1 : -1) * steps[(side % 6) >> 1]]) {
      if (lengths.has(first) || first < 0 || first >= layer) continue;
      for (let cell = first; cell < product(size); cell += layer)
        lengths.set(
          cell,
          grid.edges(cell).map((edge) => Math.hypot(...edge) / 2),
        );
    }
  }
  return lookUp(lengths, size);
}

/** Made apart, as a closure keeps all that its neighbours use. */
function lookUp(lengths: ReadonlyMap<number, number[]>, size: GridSize): DeckFault["halfLength"] {
  return (cell, neighbour) => lengths.get(cell)?.[(sideTowards(cell, neighbour, size) % 6) >> 1] ?? Number.NaN;
}

/** The faults that MULTFLT names. In each section its last value counts, and that of EDIT multiplies that of GRID. */
export function multipliedFaults(rock: Rock, grid: CornerPoints): DeckFault[] {
  const faults = sidesOfFaults(rock);
  const bySection = [new Map<string, number>(), new Map<string, number>()];
  for (const record of rock.arrays.script.faultMultipliers) {
    const [pattern = "", multiplier] = [record.items[0], numberAt(record, 1, 1)];
    const isMeant = (name: string): boolean =>
      pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
    const names = [...faults.keys()].filter(isMeant);
    if (names.length === 0) fail(record, `MULTFLT names ${quote(pattern)}, but FAULTS has no such fault`);
    if (!(multiplier >= 0)) fail(record, `MULTFLT must be zero or more, but is ${multiplier}`);
    for (const name of names) bySection[Number(record.inEdit)].set(name, multiplier);
  }
  return [...faults].flatMap(([name, sides]) => {
    const multiplier = (bySection[0].get(name) ?? 1) * (bySection[1].get(name) ?? 1);
    return multiplier === 1 ? [] : [{ name, multiplier, halfLength: halfLengths(grid, sides) }];
  });
}

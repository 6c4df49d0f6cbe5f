import { FormatError, quote } from "../../errors.ts";
import type { Arrays } from "../script/arrays.ts";
import { type GridSize, product } from "../script/box.ts";
import { fail, type Items, nameAt } from "../script/scanner.ts";

/** One of the two lists of layers in a dual-porosity deck. Any other deck has one list, which stands for both. */
export type Half = "matrix" | "fractures";

export const MILLIDARCY = 9.869233e-16;

const METRES: Record<string, number> = { METRIC: 1, "PVT-M": 1, FIELD: 0.3048, LAB: 0.01 };
const GRID_UNITS: Record<string, number> = { METRES: 1, METERS: 1, M: 1, FEET: 0.3048, FT: 0.3048, CM: 0.01 };

/** What a deck's arrays say of the cells in space, of which a dual-porosity deck has half as many as it lists. */
export class Rock {
  readonly arrays: Arrays;
  readonly size: GridSize;
  readonly halves: readonly Half[];

  constructor(arrays: Arrays) {
    const [nx, ny, nz] = arrays.size;
    this.arrays = arrays;
    this.size = [nx, ny, arrays.dual ? nz / 2 : nz];
    this.halves = arrays.dual ? ["matrix", "fractures"] : ["matrix"];
    if (this.record("TRPLPORO")) this.fail("TRPLPORO gives three pore networks, and Dualpore has two");
    if (arrays.dual && nz % 2 === 1) this.fail(`DUALPORO needs an even number of layers, not ${nz}`);
  }

  fail(reason: string): never {
    throw new FormatError(this.arrays.script.fileName, reason);
  }

  note(words: string): string {
    return `${this.arrays.script.fileName}: ${words}`;
  }

  record(keyword: string): Items | undefined {
    return this.arrays.script.keywords.get(keyword);
  }

  /** Metres in the deck's unit of length. */
  unit(): number {
    const stated = this.record("FILEUNIT");
    const system = Object.keys(METRES).find((name) => this.record(name)) ?? (stated && nameAt(stated, 0));
    return METRES[system ?? "METRIC"] ?? 1;
  }

  /** Metres in the unit of its geometry. */
  gridUnit(): number {
    const record = this.record("GRIDUNIT");
    const name = record && nameAt(record, 0);
    if (!record || !name) return this.unit();
    return GRID_UNITS[name] ?? fail(record, `GRIDUNIT must be METRES, FEET or CM, not ${quote(name)}`);
  }

  /** One half of an array, if the deck has it. */
  get(name: string, half: Half): Float64Array | undefined {
    const count = product(this.size);
    const start = this.arrays.dual && half === "fractures" ? count : 0;
    return this.arrays.get(name)?.subarray(start, start + count);
  }

  need(name: string, half: Half): Float64Array {
    this.arrays.need(name);
    return this.get(name, half) as Float64Array;
  }

  /** Whether ACTNUM lets a cell take part. */
  isSwitchedOn(half: Half): (cell: number) => boolean {
    const flags = this.get("ACTNUM", half);
    return (cell) => flags?.[cell] !== 0;
  }

  /** Whether Eclipse would simulate a cell: it is switched on, and has pores. */
  isActive(half: Half): (cell: number) => boolean {
    const [on, porosity, net] = [this.isSwitchedOn(half), this.get("PORO", half), this.get("NTG", half)];
    return (cell) => on(cell) && porosity?.[cell] !== 0 && net?.[cell] !== 0;
  }

  /** Whether either half of a cell is active. */
  isPresent(): (cell: number) => boolean {
    const tests = this.halves.map((half) => this.isActive(half));
    return (cell) => tests.some((test) => test(cell));
  }

  /** Whether either half of a cell is active and has some permeability, or may get one from elsewhere. */
  isPermeable(): (cell: number) => boolean {
    const tests = this.halves.map((half) => {
      const active = this.isActive(half);
      const given = ["PERMX", "PERMY", "PERMZ"].flatMap((name) => this.get(name, half) ?? []);
      return (cell: number) => active(cell) && (given.length === 0 || given.some((values) => values[cell] !== 0));
    });
    return (cell) => tests.some((test) => test(cell));
  }
}

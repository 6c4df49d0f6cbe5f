import { FormatError, quote } from "../../errors.ts";
import { type Box, boxOf, firstCell, forEachCell, type GridSize, product } from "./box.ts";
import type { Step } from "./edits.ts";
import { fail, numberAt, type Place } from "./scanner.ts";
import type { Script } from "./script.ts";
import { failCount, hasTightComma, readValues } from "./values.ts";

/** Arrays that are 1 where they are not given. */
const ONES = /^(ACTNUM|NTG|MULT(NUM|PV|[XYZ]-?))$/;
/** Arrays whose values may stop after the top layer. */
const MAY_STOP = /^(D[XYZ]|TOPS)$/;
/** Arrays whose top layer, given in a box, fills the layers below. */
const FILLS_DOWN = /^(PERM[XYZ]|PORO)$/;
/** Arrays that a dual-porosity deck gives for its matrix alone. */
export const MATRIX_ONLY = /^(SIGMAV|SIGMAGDV|DZMTRXV|L[XYZ])$/;

/** Applies a script's steps to the arrays of a grid. A value that is never given is NaN. */
export class Arrays {
  readonly script: Script;
  readonly size: GridSize;
  /** Whether the layers are listed twice, as matrix and then as fractures. */
  readonly dual: boolean;
  private readonly memoryLimit: number;
  private readonly known = new Map<string, Float64Array>();
  private bytes = 0;

  constructor(script: Script, size: GridSize, memoryLimit: number) {
    this.script = script;
    this.size = size;
    this.dual = script.keywords.has("DUALPORO") || script.keywords.has("DUALPERM");
    this.memoryLimit = memoryLimit;
  }

  /** A new array, unless the deck would then leave the run less than half of the memory. */
  allocate(count: number, place: Place, subject = place.keyword): Float64Array {
    const gibibytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;
    this.bytes += 8 * count;
    const need = `${subject} has ${count} values, and with them the run needs more than ${gibibytes(2 * this.bytes)}`;
    if (2 * this.bytes > this.memoryLimit) fail(place, `${need} of memory; there is ${gibibytes(this.memoryLimit)}`);
    try {
      return new Float64Array(count);
    } catch {
      return fail(place, `${subject} has ${count} values, and there is no memory for them`);
    }
  }

  /** An array as the deck leaves it, or undefined if the deck does not have it. */
  get(name: string): Float64Array | undefined {
    if (!this.known.has(name) && this.script.steps.some(({ target }) => target === name)) {
      const before = this.bytes;
      const arrays = new Map<string, Float64Array>();
      for (const step of this.stepsFor(name).steps) this.apply(step, arrays);
      const values = arrays.get(name) as Float64Array;
      this.copyToFractures(values);
      if (ONES.test(name)) for (let cell = 0; cell < values.length; cell++) values[cell] = orOne(values[cell]);
      this.known.set(name, values);
      this.bytes = before + values.byteLength;
    }
    return this.known.get(name);
  }

  /** The same, for an array that must be there, and that no unread file may have changed. */
  need(name: string): Float64Array {
    const { gaps, early, keywords, fileName } = this.script;
    const { since } = this.stepsFor(name);
    const gap = gaps.find((gap) => gap.after > since && (gap.early || !early.has(name)));
    if (gap) fail(gap.place, `${gap.reason}, and it could set ${name}`);
    const values = this.get(name);
    if (values) return values;
    const others = [...keywords.keys()].sort((a, b) => Number(b.startsWith("PERM")) - Number(a.startsWith("PERM")));
    const has = others.slice(0, 20).map(quote).join(", ") || "no keywords";
    throw new FormatError(fileName, `no line starts with ${quote(name)}; the file has ${has}`);
  }

  /** The values of a keyword that has not one for each cell. There must be one of `counts` of them. */
  list(name: string, ...counts: number[]): Float64Array | undefined {
    const step = this.script.steps.findLast(({ target }) => target === name);
    if (!step) return undefined;
    if (step.change) fail(step.place, `${step.place.keyword} cannot change ${name}; write out its final values`);
    const values = this.allocate(counts[0], step.place);
    const total = readValues(step.place, values);
    if (!counts.includes(total)) failCount(step.place, total, `a grid of ${this.size.join(" × ")} needs ${counts[0]}`);
    if (values.includes(Number.NaN)) fail(step.place, `${name} asks for default values, and has none`);
    return values;
  }

  /** The steps on which an array depends, and the index of one before which nothing matters, or −1. */
  private stepsFor(name: string): { steps: Step[]; since: number } {
    const live = new Set([name]);
    const steps: Step[] = [];
    let since = this.script.steps.length;
    while (live.size > 0 && --since >= 0) {
      const step = this.script.steps[since];
      if (!live.has(step.target)) continue;
      steps.push(step);
      if (this.setsAll(step)) live.delete(step.target);
      for (const other of [step.source, step.region?.array]) if (other !== undefined) live.add(other);
    }
    return { steps: steps.reverse(), since };
  }

  private setsAll({ replaces, region, box, change, place, target }: Step): boolean {
    if (!replaces || region || product(boxOf(box, this.size).size) < product(this.size)) return false;
    if (change) return true;
    // Values that stop early, or ask for defaults, leave those of an earlier step.
    const isFirst = this.script.steps.find((step) => step.target === target)?.place === place;
    return isFirst || readValues(place, new Float64Array(0), false) === product(this.size);
  }

  private apply(step: Step, arrays: Map<string, Float64Array>): void {
    const { place, target, region } = step;
    const { size } = this;
    const given = (name: string): Float64Array => {
      if (ONES.test(name) && !arrays.has(name)) arrays.set(name, this.allocate(product(size), place, name).fill(1));
      return arrays.get(name) ?? fail(place, `${place.keyword} needs ${name}, which has no values yet`);
    };
    const source = step.source === undefined ? undefined : given(step.source);
    if (!step.replaces && !ONES.test(target)) given(target);
    const values = arrays.get(target) ?? this.allocate(product(size), place, target).fill(Number.NaN);
    const box = boxOf(step.box, size);
    if (!step.change) this.fill(values, place, box, arrays.has(target));
    else {
      const change = step.change();
      const [regions, number] = region ? [given(region.array), numberAt(region, 0)] : [];
      const shift = step.from ? this.shift(step, box) : 0;
      const sources = shift === 0 ? source : source?.slice();
      if (2 * box.first[2] >= size[2]) for (const array of [values, sources]) if (array) this.copyToFractures(array);
      const read = (array: Float64Array | undefined, name: string | undefined): ((cell: number) => number) =>
        !array ? () => 0 : ONES.test(name ?? "") ? (cell) => orOne(array[cell]) : (cell) => array[cell];
      const [oldAt, sourceAt, regionAt] = [
        read(values, target),
        read(sources, step.source),
        read(regions, region?.array),
      ];
      forEachCell(box, size, (cell) => {
        if (!region || regionAt(cell) === number) values[cell] = change(oldAt(cell), sourceAt(cell + shift));
      });
    }
    arrays.set(target, values);
  }

  private shift({ place, from }: Step, box: Box): number {
    const other = boxOf(from, this.size);
    if (other.size.join() !== box.size.join()) fail(place, `${place.keyword} has boxes of two sizes`);
    return firstCell(other, this.size) - firstCell(box, this.size);
  }

  /** Puts the values that follow a keyword in its box. */
  private fill(values: Float64Array, place: Place, box: Box, hasValues: boolean): void {
    const { size, dual, script } = this;
    const { keyword } = place;
    const [count, layer] = [product(box.size), size[0] * size[1]];
    const whole = count === values.length;
    const given = whole && !hasValues ? values : this.allocate(count, place).fill(Number.NaN);
    const total = readValues(place, given);
    const half = dual && whole && 2 * total === count && (script.keywords.has("DPGRID") || MATRIX_ONLY.test(keyword));
    const stops = MAY_STOP.test(keyword) && total < count && total > 0 && total % (box.size[0] * box.size[1]) === 0;
    // Decimal commas double a count, and so might make one that stops early look sound.
    const fits = total === count || ((half || stops) && !hasTightComma(place));
    if (!fits) failCount(place, total, `the ${whole ? "grid" : "BOX"} has ${count} cells`);
    if (given === values) return;
    const fillsDown = FILLS_DOWN.test(keyword) && box.first[2] === 0 && box.size[2] === 1;
    const end = fillsDown ? values.length / (dual ? 2 : 1) : 0;
    forEachCell(box, size, (cell, index) => {
      if (!Number.isNaN(given[index])) values[cell] = given[index];
      for (let below = cell + layer; below < end; below += layer) {
        if (Number.isNaN(values[below])) values[below] = given[index];
      }
    });
    this.bytes -= given.byteLength;
  }

  /** With DPGRID, a fracture cell that has no value takes that of its matrix cell. */
  private copyToFractures(values: Float64Array): void {
    if (!this.dual || !this.script.keywords.has("DPGRID")) return;
    const half = values.length / 2;
    for (let cell = 0; cell < half; cell++) if (Number.isNaN(values[half + cell])) values[half + cell] = values[cell];
  }
}

function orOne(value: number): number {
  return Number.isNaN(value) ? 1 : value;
}

import fc from "fast-check";
import { expect, it } from "vitest";
import { Scratch } from "../src/index.ts";

const scratch = new Scratch();
const numbers = (length: number) => fc.array(fc.integer({ min: 1, max: 99 }), { minLength: length, maxLength: length });
const sizes = fc.tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 5 }));
/** A value for each of some entities, and a run of values for each. */
const operands = sizes.chain(([count, run]) => fc.tuple(numbers(count), numbers(count * run), fc.constant(run)));

function placed(values: number[]) {
  const array = scratch.take(values.length);
  array.set(values);
  return array;
}

const holds = (check) =>
  fc.assert(
    fc.property(operands, ([short, long, run]) => scratch.scope(() => check(short, long, run))),
    { seed: 9, numRuns: 150 },
  );

it("adds and multiplies, with a shorter operand on either side, and leaves its operands whole", () =>
  holds((short, long, run) => {
    const [a, b] = [placed(short), placed(long)];
    const spread = long.map((_, i) => short[Math.floor(i / run)]);
    const results = [scratch.multiply(a, b), scratch.multiply(b, a), scratch.add(2, a, 3, b), scratch.add(3, b, 2, a)];
    const [products, sums] = [long.map((v, i) => v * spread[i]), long.map((v, i) => 3 * v + 2 * spread[i])];
    expect([...results, a, b].map((array) => [...array])).toEqual([products, products, sums, sums, short, long]);
  }));

it("maps functions, and finds the first value out of range", () =>
  holds((_, long) => {
    const values = long.map((value) => value - 50.5);
    const a = placed(values);
    expect([...scratch.map("abs", 2, a)]).toEqual(values.map((v) => Math.abs(2 * v)));
    expect([...scratch.map("reciprocal", 2, a)]).toEqual(values.map((v) => 1 / (2 * v)));
    expect([...scratch.map("positivePart", -1, a)]).toEqual(values.map((v) => Math.max(-v, 0)));
    expect([...scratch.map("sqrt", 1, a)]).toEqual(values.map(Math.sqrt));
    expect(scratch.firstOutside(2, a, -80, 80)).toBe(values.findIndex((v) => Math.abs(v) > 40));
    expect(scratch.firstOutside(Number.NaN, a, -80, 80)).toBe(0);
  }));

it("applies a table to each run, and collapses only runs of one value", () =>
  holds((short, long, run) => {
    const table = Float64Array.from({ length: 3 * run }, (_, k) => k - 2);
    const entry = (e, row) =>
      long.slice(e * run, (e + 1) * run).reduce((sum, v, j) => sum + v * table[row * run + j], 0);
    expect([...scratch.applyTable(table, run, placed(long))]).toEqual(
      short.flatMap((_, e) => [0, 1, 2].map((row) => entry(e, row))),
    );
    const even = placed(long.map((_, i) => short[Math.floor(i / run)]));
    expect([...scratch.collapse(even, run)]).toEqual(short);
    even[even.length - 1] += 1e-9;
    expect(scratch.collapse(even, run) === undefined).toBe(run > 1);
  }));

it("reuses what a scope took, and holds arrays larger than its blocks", () => {
  const take = () => scratch.scope(() => [5, 2 ** 19, 5].map((length) => scratch.take(length).fill(1).byteOffset));
  expect(take()).toEqual(take());
  expect(new Set(take()).size).toBe(3);
});

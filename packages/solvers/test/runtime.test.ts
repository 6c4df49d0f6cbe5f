import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { blockMatrix, gmres, multigrid, SolverError, Workspace } from "../src/index.ts";
import { nodeThreads } from "../src/node.ts";
import { Allocator } from "../src/runtime/allocator.ts";
import { laplacian, largestGap, residualOf } from "./block-matrices.ts";
import { randomVector, seeded } from "./direct-matrices.ts";

describe("the allocator", () => {
  it("hands out aligned ranges that never overlap, and joins what comes back", () => {
    const steps = fc.array(fc.record({ take: fc.boolean(), size: fc.nat(3000) }), { minLength: 30, maxLength: 80 });
    const property = fc.property(steps, (list) => {
      const allocator = new Allocator();
      const first = allocator.top;
      const live: [number, number][] = [];
      for (const { take, size } of list) {
        if (!take && live.length > 0) allocator.give(live.splice(size % live.length, 1)[0][0]);
        else {
          const start = allocator.take(size, 2 ** 30);
          const clear = live.every(([from, to]) => start > to || start + size < from);
          expect(clear && start > 0 && start % 16 === 0 && start + size <= allocator.top).toBe(true);
          live.push([start, start + size]);
        }
      }
      allocator.giveBetween(0, allocator.taken);
      expect([allocator.used, allocator.take(1e6, 2 ** 30)]).toEqual([0, first]);
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it("keeps to its limit, and refuses a second free", () => {
    const allocator = new Allocator();
    const start = allocator.take(500, 1000);
    expect(allocator.take(500, 1000)).toBeUndefined();
    allocator.give(start);
    expect(() => allocator.give(start)).toThrow("not allocated");
    expect(allocator.take(800, 1000)).toBe(start);
  });
});

describe("a workspace", () => {
  it("gives zeros from used memory, and keeps vectors whole as it grows", () => {
    const workspace = new Workspace();
    const kept = workspace.vector(10).fill(7);
    workspace.free(workspace.vector(1000).fill(1));
    expect(
      workspace
        .vector(2_000_000)
        .subarray(0, 2000)
        .every((value) => value === 0),
    ).toBe(true);
    expect([...kept]).toEqual(Array(10).fill(7));
  });

  it("frees what a scope made, in every memory, even after an error", () => {
    const workspace = new Workspace({ spillBytes: 1000 });
    const work = () => {
      multigrid(laplacian(workspace, [20, 20]));
      throw new Error("stopped");
    };
    const sizes = Array.from({ length: 5 }, () => {
      expect(() => workspace.scope(work)).toThrow("stopped");
      return workspace.bytes;
    });
    expect(sizes[4]).toBe(sizes[1]);
  });

  it("refuses more than a memory can hold, and works on", () => {
    const workspace = new Workspace();
    expect(() => workspace.vector(2 ** 29)).toThrow(SolverError);
    expect(workspace.vector(3)).toHaveLength(3);
  });

  it("does not free its own vector in place of another's", () => {
    const [one, other] = [new Workspace(), new Workspace()];
    one.vector(5);
    expect(() => one.free(other.vector(5))).toThrow();
  });
});

describe("a multigrid solve gives the same bits", () => {
  const source = laplacian(new Workspace(), [130, 130], 3, 1e-3, (i) => 1 + (i % 7));
  const b = randomVector(source.rowCount, seeded(13));
  const solve = (options) => {
    const workspace = new Workspace(options);
    // Threads start only once the workspace is large.
    workspace.vector(2 ** 21);
    const matrix = blockMatrix(workspace, source.pattern, source.values, 3);
    const x = workspace.vector(b.length);
    gmres(workspace, matrix, b, x, { preconditioner: multigrid(matrix) });
    workspace.dispose();
    expect(residualOf(matrix, b, x)).toBeLessThan(1e-8);
    return { x, spilled: matrix.values.buffer.byteLength < 8 * 2 ** 21 };
  };
  const wanted = solve({}).x;

  it.each([
    [2, undefined],
    [3, undefined],
    [1, 2 ** 20],
    [2, 2 ** 20],
  ])("on %i threads, spilling beyond %s bytes", (count, spillBytes) => {
    const threads = nodeThreads(count);
    const start = vi.spyOn(threads, "start");
    const { x, spilled } = solve({ threads, spillBytes });
    expect(largestGap(x, wanted)).toBe(0);
    expect([start.mock.calls.length, spilled]).toEqual([count > 1 ? 1 : 0, spillBytes !== undefined]);
  });
});

it("starts no thread for a small problem, and refuses a bad count", () => {
  const threads = nodeThreads(2);
  const start = vi.spyOn(threads, "start");
  multigrid(laplacian(new Workspace({ threads }), [40, 40]));
  expect(start).not.toHaveBeenCalled();
  for (const count of [0, 1.5, Number.NaN]) expect(() => nodeThreads(count)).toThrow(RangeError);
});

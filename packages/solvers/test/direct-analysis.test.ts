import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fixedRandom } from "../src/direct/coarsen.ts";
import { eliminationTree } from "../src/direct/elimination-tree.ts";
import { type Graph, identity, indistinguishableRows, numberGroups, quotientGraph } from "../src/direct/graph.ts";
import { minimumDegree } from "../src/direct/minimum-degree.ts";
import { SEPARATOR, SeparatorRefiner } from "../src/direct/separator.ts";
import { analyzeSparse, factorLdlt, type ScalarMatrix, Workspace } from "../src/index.ts";
import {
  definiteBlock,
  type Entry,
  entriesOf,
  fromEntries,
  grid,
  gridEntries,
  mirrored,
  randomVector,
  relativeError,
  seeded,
  spring,
  times,
} from "./direct-matrices.ts";

function forGraphs(check: (graph: Graph, random: () => number) => void) {
  const inputs = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 0, max: 3 }), fc.integer()] as const;
  const property = fc.property(...inputs, (size, links, seed) => {
    const random = seeded(seed);
    const labels = Int32Array.from({ length: size }, () => 2 * size * random());
    check(
      quotientGraph(fromEntries(size, definiteBlock(0, size, links, 1, random)).pattern, numberGroups(labels, 96)),
      random,
    );
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
}

function neighbours({ starts, indices }: Graph, vertex: number) {
  return [...indices.subarray(starts[vertex], starts[vertex + 1])];
}

function errorOfSolve(matrix: ScalarMatrix, analysis: ReturnType<typeof analyzeSparse>) {
  const exact = randomVector(matrix.pattern.rows, seeded(1));
  const x = times(matrix, exact);
  factorLdlt(new Workspace(), matrix, analysis).solve(x, x);
  return relativeError(x, exact);
}

describe("the parts of the analysis", () => {
  it("counts the rows that eliminating vertex by vertex fills", () => {
    forGraphs((graph) => {
      const { order, below } = eliminationTree(graph, identity(graph.rows));
      const sets = Array.from({ length: graph.rows }, (_, v) => new Set(neighbours(graph, v)));
      const counts = Array.from(order, (v) => {
        for (const a of sets[v]) {
          sets[a].delete(v);
          for (const b of sets[v]) if (a !== b) sets[a].add(b);
        }
        return [...sets[v]].reduce((sum, a) => sum + graph.weights[a], 0);
      });
      expect([...below]).toEqual(counts);
    });
  });

  it("orders every vertex once, stage by stage", () => {
    forGraphs((graph, random) => {
      const stages = Int32Array.from({ length: graph.rows }, () => 3 * random());
      const order = minimumDegree(graph, stages);
      expect(order.toSorted()).toEqual(identity(graph.rows));
      expect(order.map((v) => stages[v])).toEqual(stages.toSorted());
    });
  });

  it("keeps a separator a separator", () => {
    forGraphs((graph, random) => {
      const parts = Int32Array.from({ length: graph.rows }, () => 2 * random());
      const crosses = (v: number) => neighbours(graph, v).some((other) => parts[v] + parts[other] === 1);
      for (let v = 0; v < graph.rows; v++) if (crosses(v)) parts[v] = SEPARATOR;
      new SeparatorRefiner(graph.rows).refine(graph, parts);
      expect(identity(graph.rows).some(crosses)).toBe(false);
    });
  });

  it("orders a tree without fill", () => {
    const random = fixedRandom();
    const tree = fromEntries(500, Array.from({ length: 499 }, (_, i) => spring(i + 1, random(i + 1), 1)).flat());
    const graph = quotientGraph(tree.pattern, numberGroups(identity(500), 1));
    expect(Math.max(...eliminationTree(graph, minimumDegree(graph)).below)).toBe(1);
  });

  it("finds rows with equal patterns, with or without a diagonal", () => {
    const path = [...spring(0, 2, 1), ...mirrored(0, 1, 1), ...mirrored(2, 1, 1), ...spring(1, 3, 1)];
    const withoutDiagonal = path.filter(([i, j]) => i !== 2 || j !== 2);
    expect([...indistinguishableRows(fromEntries(4, withoutDiagonal).pattern)]).toEqual([0, 1, 0, 3]);
  });
});

describe("fill", () => {
  it.each(["minimum-degree", "nested-dissection"] as const)("grows as n log n on grids with %s", (ordering) => {
    for (const side of [40, 160]) {
      const { factorEntries } = analyzeSparse(grid([side, side]).pattern, { ordering });
      // George's bound for nested dissection of a nine-point grid. A band has n × side entries.
      expect(factorEntries).toBeLessThan((31 / 4) * side ** 2 * Math.log2(side));
    }
  });

  it("is lower by dissection in three dimensions, where it is chosen", () => {
    const matrix = grid([24, 24, 24]);
    const blocks = entriesOf(matrix).map(([i, j]): Entry => [4 * i, 4 * j, 1]);
    const { pattern } = fromEntries(4 * matrix.pattern.rows, blocks);
    const groups = identity(pattern.rows).map((i) => i >> 2);
    const chosen = analyzeSparse(pattern, { groups });
    expect(chosen.ordering).toBe("nested-dissection");
    expect(chosen.flops).toBeLessThan(0.8 * analyzeSparse(pattern, { groups, ordering: "minimum-degree" }).flops);
  });

  it("grows by one row for a full border", () => {
    const border = Array.from({ length: 2500 }, (_, i) => mirrored(2500, i, 1)).flat();
    const bordered = analyzeSparse(fromEntries(2501, [...gridEntries([50, 50], 1), ...border]).pattern);
    expect(bordered.factorEntries).toBeLessThan(1.1 * analyzeSparse(grid([50, 50]).pattern).factorEntries + 2501);
  });

  it("dissects a graph in many pieces", () => {
    const pieces = [[30, 30], [200], [6, 6, 6], [1], [1], [15, 20]].map((sides) => grid(sides));
    let size = 0;
    const entries = pieces.flatMap((piece) => {
      const first = size;
      size += piece.pattern.rows;
      return entriesOf(piece).map(([i, j, value]): Entry => [first + i, first + j, value]);
    });
    const matrix = fromEntries(size, entries);
    expect(errorOfSolve(matrix, analyzeSparse(matrix.pattern, { ordering: "nested-dissection" }))).toBeLessThan(1e-11);
  });
});

describe("splitting groups", () => {
  // Three unknowns at each point of a grid, each coupled along one axis only.
  const side = 14;
  const size = 3 * side ** 3;
  const entries: Entry[] = [];
  for (let i = 0; i < size; i++) {
    const stride = 3 * side ** (i % 3);
    entries.push([i, i, 0.1], ...spring(i, i - (i % 3) + ((i + 1) % 3), 1));
    if (Math.floor(i / stride) % side > 0) entries.push(...spring(i, i - stride, 1));
  }
  const groups = identity(size).map((i) => i / 3);
  const flops = (matrix: ScalarMatrix, splitGroups: boolean) =>
    analyzeSparse(matrix.pattern, { groups, splitGroups }).flops;

  it("thins separators that few components cross", () => {
    const matrix = fromEntries(size, entries);
    expect(flops(matrix, true)).toBeLessThan(0.6 * flops(matrix, false));
    expect(errorOfSolve(matrix, analyzeSparse(matrix.pattern, { groups, splitGroups: true }))).toBeLessThan(1e-11);
  });

  it("leaves whole the groups that lack a diagonal entry", () => {
    const matrix = fromEntries(
      size,
      entries.filter(([i, j]) => i !== j || i % 3 > 0),
    );
    expect(flops(matrix, true)).toBe(flops(matrix, false));
  });
});

import { describe, expect, it } from "vitest";
import { lowerGalerkin } from "../src/conductance/galerkin.ts";
import { ConductanceMatrix } from "../src/conductance/matrix.ts";
import { blockMatrix, transpose, Workspace } from "../src/index.ts";
import { aggregationProlongation } from "../src/multigrid/aggregation.ts";
import { applied, type Dense, denseOf, largestGap, product, transposed, zeros } from "./block-matrices.ts";
import { randomVector, seeded } from "./direct-matrices.ts";

const random = seeded(5);
const workspace = new Workspace();

/** A matrix with a value for each lane wherever `has` says. */
function inLanes(rows: number, columns: number, lanes: number, has: (row: number, column: number) => boolean) {
  const all = [...Array(columns).keys()];
  const lists = Array.from({ length: rows }, (_, row) => all.filter((j) => has(row, j)));
  const starts = new Int32Array(rows + 1);
  for (const [row, list] of lists.entries()) starts[row + 1] = starts[row] + list.length;
  const pattern = { rows, columns, starts, indices: Int32Array.from(lists.flat()) };
  return blockMatrix(workspace, pattern, randomVector(starts[rows] * lanes, random), lanes, 1);
}

const laneOf = (matrix, lane: number): Dense => denseOf(matrix).filter((_, row) => row % matrix.height === lane);
const mirrored = (a: Dense): Dense => a.map((row, i) => row.map((value, j) => (j > i ? a[j][i] : value)));

describe.each([1, 2])("a conductance matrix of %i lanes", (lanes) => {
  const nodes = 60;
  const links = inLanes(nodes, nodes, lanes, (i, j) => i === j || (j < i && random() < 0.1));
  const matrix = new ConductanceMatrix(links);

  it("multiplies as its links, leaks and exchange say", () => {
    matrix.leaks.set(randomVector(matrix.leaks.length, random));
    matrix.exchange.set(randomVector(matrix.exchange.length, random));
    matrix.refresh();
    const whole = zeros(nodes * lanes, nodes * lanes);
    for (let lane = 0; lane < lanes; lane++) {
      for (const [i, row] of mirrored(laneOf(links, lane)).entries()) {
        const own = i * lanes + lane;
        for (const [j, value] of row.entries()) whole[own][j * lanes + lane] = value;
        const coupling = lanes === 1 ? 0 : (matrix.exchange[own] + matrix.exchange[own ^ 1]) / 2;
        whole[own][own] += matrix.leaks[own] + coupling;
        whole[own][own ^ (lanes - 1)] -= coupling;
      }
    }
    const [x, y] = [randomVector(whole.length, random), new Float64Array(whole.length)];
    matrix.apply(x, y);
    expect(largestGap(y, applied(whole, x))).toBeLessThan(1e-12);
  });

  it.each([
    ["few", 10, 0.1],
    ["more than it has itself", 50, 0.3],
  ])("has Galerkin's coarse links where they are %s", (_, groups, share) => {
    const prolongation = inLanes(nodes, groups, lanes, (i, j) => j === i % groups || random() < share);
    const coarse = matrix.withRows((rows) => lowerGalerkin(transpose(prolongation), links, rows, prolongation));
    for (let lane = 0; lane < lanes; lane++) {
      const p = laneOf(prolongation, lane);
      const wanted = product(transposed(p), product(mirrored(laneOf(links, lane)), p));
      const lower = wanted.flatMap((row, i) => row.map((value, j) => (j > i ? 0 : value)));
      expect(largestGap(laneOf(coarse, lane).flat(), lower)).toBeLessThan(1e-12);
    }
  });
});

it("interpolates with weights from 0 to 1 where a link pulls in one lane and pushes in the other", () => {
  // A smaller level of this kind would be factored.
  const nodes = 4200;
  const links = inLanes(nodes, nodes, 2, (i, j) => j <= i && i - j < 5);
  const { pattern, values } = links;
  const diagonal = (row: number) => 2 * (pattern.starts[row + 1] - 1);
  values.fill(0);
  for (let row = 0; row < nodes; row++) {
    for (let k = pattern.starts[row]; pattern.indices[k] < row; k++) {
      const pair = row - pattern.indices[k] === 1 ? [-1 - random(), 1e-3 * (random() - 0.5)] : [-0.01, -1e-2];
      for (const [lane, link] of pair.entries()) {
        values[2 * k + lane] = link;
        for (const end of [row, pattern.indices[k]]) values[diagonal(end) + lane] -= link;
      }
    }
  }
  const weights = new ConductanceMatrix(links).withRows((rows) => aggregationProlongation(links, rows)).values;
  expect(weights.filter((weight) => weight > 0 && weight < 1).length).toBeGreaterThan(nodes);
  expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...weights)).toBeLessThan(1 + 1e-12);
});

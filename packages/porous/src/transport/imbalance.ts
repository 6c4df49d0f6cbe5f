import { avg, BOUNDARY_FACETS, cellHeight, integral, normal, ProblemError, pointwise } from "@dualpore/fem";
import {
  type Forest,
  formatPoint,
  type Ghosts,
  indicesWhere,
  type Lists,
  largestCell,
  listsByKey,
  mapTerms,
  multiples,
  sharesOfCells,
  spanningForest,
  sumOverCells,
} from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import { statesOf } from "../model/fields.ts";
import { inState, ofKind, tested } from "../model/outflows.ts";
import { conservedFlux } from "../postprocess/flux.ts";
import type { FlowSolution } from "../problem/problem.ts";

/** For each cell, the cells that pass fluid to it, and how much. */
export interface Inflows extends Lists {
  readonly amounts: Float64Array;
}

/**
 * A spanning tree of each piece of the mesh. A flow solve balances cells only to its tolerance; the little that each
 * has too much is passed along the tree, which balances them all to round-off. A cell of a second layer
 * hangs from its twin in the first.
 */
export class ImbalanceTree {
  private readonly forest: Pick<Forest, "parents" | "rounds">;
  private readonly twins: Int32Array;
  /** The fluid that goes from each cell to its parent. */
  private readonly flows: Float64Array;

  constructor(
    mesh: Mesh,
    private readonly ghosts: Ghosts,
    count: number,
  ) {
    const { parents, rounds } = spanningForest(mesh);
    const { cellCount } = mesh;
    this.twins = multiples(count).subarray(cellCount);
    this.forest = {
      rounds,
      parents: multiples(count).map((cell) => (cell < cellCount ? parents[cell] : cell - cellCount)),
    };
    this.flows = new Float64Array(count);
  }

  /** Routes each cell's surplus, whose sum over each piece is zero. Returns the fluid that then passes through each. */
  route(surplus: Float64Array): Float64Array {
    const { flows } = this;
    const { parents, rounds } = this.forest;
    const traffic = new Float64Array(flows.length);
    const passOn = (order: Int32Array): void => {
      for (let k = order.length - 1; k >= 0; k--) {
        const cell = order[k];
        if (parents[cell] === cell) continue;
        flows[parents[cell]] += flows[cell];
        traffic[cell] += Math.abs(flows[cell]);
        traffic[parents[cell]] += Math.abs(flows[cell]);
      }
    };
    flows.set(surplus);
    passOn(this.twins);
    for (const { own, ghosts } of rounds.toReversed()) {
      passOn(own);
      this.ghosts.update(flows);
      passOn(ghosts);
    }
    return traffic;
  }

  /** Where the routed fluid goes. It brings its giver's mean c. */
  inflows(): Inflows {
    const { flows } = this;
    const { parents } = this.forest;
    const children = indicesWhere(flows.length, (cell) => parents[cell] !== cell && flows[cell] !== 0);
    const takers = children.map((cell) => (flows[cell] > 0 ? parents[cell] : cell));
    const { starts, members } = listsByKey(flows.length, [takers], [children]);
    const amounts = new Float64Array(members.length);
    for (let k = 0; k < members.length; k++) {
      const child = members[k];
      amounts[k] = Math.abs(flows[child]);
      if (flows[child] < 0) members[k] = parents[child];
    }
    return { starts, members, amounts };
  }
}

/** Round-off leaves this share of the flows that the pressures themselves, and not their differences, would drive. */
const ROUND_OFF = 1e-12;
/** A floating piece's pin, and the rounding of the residual itself, can each add as much again. */
const MARGIN = 4;

/** Throws a ProblemError if the cells' surpluses are more than the flow's solver explains. Collective on a part. */
export function requireBalance(flow: FlowSolution, surplus: Float64Array): void {
  const { mesh } = flow.problem;
  const sizes = surplus
    .slice(0, mesh.cellCount)
    .map((first, cell) => Math.abs(first + (surplus[mesh.cellCount + cell] ?? 0)));
  const excess = sumOverCells(mesh, sizes) - MARGIN * (flow.unbalanced ?? 0);
  if (excess <= 0) return;
  const { networks, facets, cells, sinks } = conservedFlux(flow);
  const model = modelOf(flow);
  const { symbols, bilinear } = model;
  const { exchange } = symbols;
  // In a short step, storage is a small difference of large terms.
  const stored = tested(symbols, inState(symbols, ofKind("cells", bilinear), statesOf(model, flow)), [0, 1]);
  const gross = networks.flatMap(({ u, p, kappa }) => {
    const onFacet = pointwise("abs", kappa.times(p).over(cellHeight)).plus(pointwise("abs", u.dot(normal)));
    return [
      integral(facets, avg(onFacet)),
      integral(BOUNDARY_FACETS, onFacet),
      integral(cells, pointwise("abs", exchange.times(p))),
    ];
  });
  const [flows] = sharesOfCells(mesh, [
    [...gross, ...mapTerms([...sinks, ...stored], (rate) => pointwise("abs", rate))],
  ]);
  if (excess <= ROUND_OFF * sumOverCells(mesh, flows)) return;
  const at = largestCell(mesh, sizes);
  throw new ProblemError(
    ["transport"],
    `the flow does not balance, so the solute would be wrong: ${excess.toPrecision(3)} more water per time is missing than its solver explains, most of it near ${formatPoint(at)}. Has a field or a coefficient changed since the flow was solved?`,
  );
}

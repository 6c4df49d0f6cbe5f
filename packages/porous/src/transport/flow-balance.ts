import {
  avg,
  BOUNDARY_FACETS,
  cellHeight,
  formatPoint,
  integral,
  normal,
  ProblemError,
  pointwise,
} from "@dualpore/fem";
import { largestCell, mapTerms, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import { modelOf } from "../discretizations/index.ts";
import { statesOf } from "../model/fields.ts";
import { inState, ofKind, tested } from "../model/outflows.ts";
import { conservedFlux } from "../postprocess/flux.ts";
import type { FlowSolution } from "../problem/problem.ts";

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

import { BOUNDARY_FACETS, CELLS, INTERIOR_FACETS, indicator, known } from "@dualpore/fem";
import { memo, placeholder, uniform } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { boundaryParts, junctionFacets, leakyFacets, wallsOf } from "../problem/boundary.ts";
import { conducts, hasMicro, type Medium, NETWORKS } from "../problem/medium.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols, NetworkSymbols } from "../problem/process.ts";
import { heldAt } from "../processes/given-pressure.ts";
import type { Discretization } from "./discretization.ts";
import { heldBelowLevel } from "./held-below-level.ts";
import { zeroField } from "./spaces.ts";

/** Degrees beyond the exact one, for data that need not be smooth. */
const SOURCE_MARGIN = 6;
export const BOUNDARY_MARGIN = 8;

/** The symbols of a problem. `latest` gets the field behind each network's `latest` that a process reads. */
export function symbolsOf(
  problem: FlowProblem,
  { variant, velocityPenalty, pressurePenalty }: Required<FlowMethod>,
  { networks: media, ...medium }: Medium,
  discretization: Discretization,
  latest: Map<number, NodalField>,
): FlowSymbols {
  const { mesh } = problem;
  const exact = 2 * discretization.symbols.order;
  const [macro, micro] = NETWORKS.map((network, i): NetworkSymbols => {
    const parts = boundaryParts(problem, network).map(({ facets: subset, ...part }) => {
      const facets = { ...BOUNDARY_FACETS, subset, degree: exact + BOUNDARY_MARGIN };
      return { ...part, facets, dataFacets: facets };
    });
    const [velocityParts, pressureParts] = ["normalVelocity", "pressure"].map((kind) =>
      parts.filter(({ given }) => given === kind),
    );
    // A process of their own joins the branches of a junction.
    const closed = Int32Array.from([...wallsOf(problem, network), ...junctionFacets(mesh)]);
    const [open, tight] = [closed, leakyFacets(problem, network)].map((subset) =>
      subset.length > 0 ? uniform(1).minus(indicator(mesh, { ...INTERIOR_FACETS, subset })) : uniform(1),
    );
    const [p, q] = [placeholder("trial"), placeholder("test")];
    const { u, w, nitsche } = discretization.network(i, p, q);
    const own = { u, p, w, q };
    const held = problem.waterTable
      ? heldBelowLevel({ ...own, ...media[i] }, medium.saturation, discretization)
      : heldAt(own, nitsche);
    const symbols = { ...media[i], ...own, open, tight, velocityParts, pressureParts, heldAt: held };
    const made = new Map();
    const field = (): NodalField => zeroField(discretization.spaceOf(i === 0 ? "p1" : "p2"));
    // It is made on demand, as it needs the pressure's space.
    return Object.defineProperty(symbols, "latest", {
      get: () => memo(made, i, () => known(memo(latest, i, field))),
    }) as unknown as NetworkSymbols;
  });
  return {
    ...medium,
    ...discretization.symbols,
    mesh,
    networks: conducts(problem, "micro") ? [macro, micro] : [macro],
    macro,
    micro,
    hasMicro: hasMicro(problem),
    lag: uniform(0),
    variant,
    velocityPenalty,
    pressurePenalty,
    sourceCells: { ...CELLS, degree: exact + SOURCE_MARGIN },
  };
}

import type { Expression } from "../language/expression.ts";
import { add, avg, dot, grad, minus, mul, normal, plus, sub } from "../language/operators.ts";
import { known, knownVector } from "../language/terminals.ts";
import type { Domain } from "../language/terms.ts";
import { pressureJumpWeight } from "./form.ts";
import type { NetworkMedium } from "./medium.ts";
import { flowModel } from "./model.ts";
import type { FlowSolution } from "./problem.ts";

/** One network's solution and conserved flux, as expressions. */
export interface NetworkFlux extends NetworkMedium {
  readonly u: Expression;
  readonly p: Expression;
  /** ũ = ½ u − ½ K (∇p − b), the velocity in cells that goes with û. */
  readonly inCells: Expression;
  /** û·n⁺ = {u}·n⁺ + η_p {κ}/h (p⁺ − p⁻) on interior facets. */
  readonly onFacets: Expression;
  /** û·n on each part of the boundary: what is given, or u·n where the pressure is. */
  readonly onBoundary: readonly { readonly domain: Domain; readonly outward: Expression }[];
}

/** The flux that balances over every cell of a DG solution, when integrated over the domains that come with it. */
export interface ConservedFlux {
  /** Macro, then micro. */
  readonly networks: readonly NetworkFlux[];
  /** (β/μ)(p₁ − p₂), what passes from the macro-pores to the micro-pores. */
  readonly transfer: Expression;
  /** The body force. */
  readonly b: Expression;
  readonly cells: Domain;
  readonly facets: Domain;
  readonly sourceCells: Domain;
}

export function conservedFlux({ problem, method, u1, p1, u2, p2 }: FlowSolution): ConservedFlux {
  const model = flowModel(problem, method);
  const { b, cells, facets, sourceCells } = model;
  const networks = model.networks.map((medium, i) => {
    const [u, p] = [knownVector([u1, u2][i]), known([p1, p2][i])];
    const penalty = pressureJumpWeight(method.family === "dg" ? method.pressurePenalty : 0, medium.kappa);
    return {
      ...medium,
      u,
      p,
      inCells: mul(1 / 2, sub(u, mul(medium.K, sub(grad(p), b)))),
      onFacets: add(dot(avg(u), plus(normal)), mul(penalty, sub(plus(p), minus(p)))),
      onBoundary: model.boundaries[i].map((part) =>
        part.given === "pressure"
          ? { domain: model.on(part), outward: dot(u, normal) }
          : { domain: model.on(part, "data"), outward: part.value },
      ),
    };
  });
  return { networks, transfer: mul(model.exchange, sub(networks[0].p, networks[1].p)), b, cells, facets, sourceCells };
}

// The stabilized mixed form of docs/method.md, term by term. CG is the same without the interior facets.
import type { Expression } from "../language/expression.ts";
import { add, avg, div, dot, grad, inv, jump, mul, normal as n, neg, sub } from "../language/operators.ts";
import { cellSize } from "../language/terminals.ts";
import { integral } from "../language/terms.ts";
import type { FlowForm, FlowSymbols, NetworkSymbols } from "./symbols.ts";

const h = avg(cellSize);

/** η_p {κ}/h, which the conserved flux shares with the form. */
export function pressureJumpWeight(pressurePenalty: number, kappa: Expression): Expression {
  return mul(pressurePenalty, avg(kappa), inv(h));
}

/** η_u h {1/κ}. */
export function velocityJumpWeight(velocityPenalty: number, kappa: Expression): Expression {
  return mul(velocityPenalty, h, avg(inv(kappa)));
}

function networkForm(symbols: FlowSymbols, network: NetworkSymbols, stabilization: number): FlowForm {
  const { cells, facets, sourceCells, b, velocityPenalty, pressurePenalty } = symbols;
  const { u, p, w, q, K, kappa, f, velocityParts, pressureParts } = network;
  const adjoint = mul(-stabilization, sub(mul(inv(K), w), grad(q)));

  const inCells = {
    drag: dot(w, mul(inv(K), u)),
    pressureForce: neg(mul(div(w), p)),
    continuity: mul(q, div(u)),
    stabilization: dot(adjoint, add(u, mul(K, grad(p)))),
  };
  const onFacets = {
    pressureFlux: mul(jump(w), avg(p)),
    velocityFlux: neg(mul(avg(q), jump(u))),
    velocityPenalty: mul(velocityJumpWeight(velocityPenalty, kappa), mul(jump(w), jump(u))),
    pressurePenalty: mul(pressureJumpWeight(pressurePenalty, kappa), dot(jump(q), jump(p))),
  };
  const weakVelocity = sub(mul(dot(w, n), p), mul(q, dot(u, n)));
  const bodyForce = add(dot(w, b), dot(adjoint, mul(K, b)));

  return {
    bilinear: [
      integral(cells, add(...Object.values(inCells))),
      ...(symbols.discontinuous ? [integral(facets, add(...Object.values(onFacets)))] : []),
      ...velocityParts.map((part) => integral(part.facets, weakVelocity)),
    ],
    linear: [
      integral(cells, bodyForce),
      integral(sourceCells, mul(q, f)),
      ...pressureParts.map(({ dataFacets, value: p0 }) => integral(dataFacets, neg(mul(dot(w, n), p0)))),
      ...velocityParts.map(({ dataFacets, value: g }) => integral(dataFacets, neg(mul(q, g)))),
    ],
  };
}

/** The form of the two-network flow. With a `stabilization` of 0 and no penalties it is the classical mixed one. */
export function flowForm(symbols: FlowSymbols, { stabilization = 1 / 2 }: { stabilization?: number } = {}): FlowForm {
  const [macro, micro] = symbols.networks;
  const [first, second] = [networkForm(symbols, macro, stabilization), networkForm(symbols, micro, stabilization)];
  const transfer = mul(sub(macro.q, micro.q), symbols.exchange, sub(macro.p, micro.p));
  return {
    bilinear: [...first.bilinear, ...second.bilinear, integral(symbols.cells, transfer)],
    linear: [...first.linear, ...second.linear],
  };
}

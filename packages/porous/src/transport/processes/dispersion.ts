import {
  avg,
  CELLS,
  difference,
  type Expression,
  grad,
  INTERIOR_FACETS,
  integral,
  minusSide,
  mul,
  normal,
  plusSide,
} from "@dualpore/fem";
import { givenValue, reciprocal, type SolutePart } from "../model.ts";
import type { SoluteProcess } from "../process.ts";
import type { Water } from "../water.ts";

/** The coefficients of one concentration's dispersion. */
export interface DispersionCoefficients {
  /** θD, a scalar or a matrix. */
  readonly D: Expression;
  /** n·θD n on a facet. */
  readonly across: Expression;
  /** The factor of that in the penalty of a jump. */
  readonly penalty: Expression;
}

function normalFlux(D: Expression, c: Expression): Expression {
  return grad(c).dot(D.times(normal));
}

/** −div(θD ∇c) by the symmetric interior penalty method. Where fractures branch, the penalty alone joins them. */
export function dispersion(
  layer: number,
  { D, across, penalty }: DispersionCoefficients,
  { open, branching }: Water["layers"][number],
): SoluteProcess {
  // Each side's flux is weighted by the other's conductance, so that nothing crosses into a cell that has none.
  const [plus, minus] = [plusSide(across), minusSide(across)];
  const share = reciprocal(plus.plus(minus));
  const mean = (w: Expression): Expression =>
    mul(minus, share, plusSide(normalFlux(D, w))).minus(mul(plus, share, minusSide(normalFlux(D, w))));
  return {
    name: "dispersion",
    terms({ solutes }) {
      const { c, v } = solutes[layer];
      const jumps = mul(2, plus, share, minus, avg(penalty), difference(c), difference(v));
      const onFacets = jumps.minus(mean(c).times(difference(v))).minus(mean(v).times(difference(c)));
      return [
        integral(CELLS, grad(v).dot(D.times(grad(c)))),
        integral(INTERIOR_FACETS, onFacets.times(open).plus(jumps.times(branching))),
      ];
    },
  };
}

/** A concentration that is given on a part of the boundary, imposed on the dispersion by Nitsche's method. */
export function givenConcentration(
  layer: number,
  { D, across, penalty }: DispersionCoefficients,
  part: SolutePart,
  time: number,
): SoluteProcess {
  return {
    name: "given concentration",
    terms({ solutes }) {
      const { c, v } = solutes[layer];
      const excess = c.minus(givenValue(part, time));
      return [
        integral(
          part.domain,
          excess.times(mul(across, penalty, v).minus(normalFlux(D, v))).minus(normalFlux(D, c).times(v)),
        ),
      ];
    },
  };
}
